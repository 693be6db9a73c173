"""New activity lists: sampled, crossed and mutated. All keep precedence order.

The crossover is Hartmann's with two points (Naval Research Logistics 45, 1998), but picks its stretch by the work done.
"""

import numpy as np

from rcpsp.engine.jit import inlined, subroutine
from rcpsp.engine.simd import Array, copy
from rcpsp.solvers.decoding.arrays import Links, Plan
from rcpsp.solvers.decoding.schemes import sort_by_key
from rcpsp.solvers.methods.memetic.members import Members
from rcpsp.solvers.methods.memetic.rng import below, uniform

STRETCH_TRIES = 3
SHORTEST_STRETCH, LONGEST_STRETCH = 0.05, 0.45  # as shares of the list
SLIDE_RATE = 0.3
KEY_RANGE = 2**20


@subroutine
def sample(links: Links, plan: Plan, direction: int, network: Array, tails: Array, length: int, rng: Array) -> None:
    """A list by latest start, with noise. `tails` are the times of an opposite pass without resources."""
    noise = 0.1 + 0.3 * uniform(rng)
    copy(network, plan.spare)
    for activity in network:
        latest = 1 - tails[2 * activity + 1] / max(length, 1)
        plan.key[activity] = int(KEY_RANGE * (latest + noise * uniform(rng)))
    sort_by_key(links, plan, direction, 2 * KEY_RANGE, False)


@subroutine
def cross(members: Members, parent: int, mate: int, direction: int, plan: Plan, zone: Array, rng: Array) -> None:
    """Take a stretch of the mate's list, with its modes, and order what lies before and after it as the parent does.

    Of a few stretches, the one is taken in which the mate gets the most work done, relative to the parent.
    """
    size = len(plan.order)
    length = max(int(size * (SHORTEST_STRETCH + (LONGEST_STRETCH - SHORTEST_STRETCH) * uniform(rng))), 1)
    first, advantage = 0, -1.0
    for _ in range(STRETCH_TRIES):
        candidate = max(min(below(rng, size + length - 1) - length + 1, size - length), 0)
        ratio = _pace(members, mate, direction, candidate, length) / _pace(
            members, parent, direction, candidate, length
        )
        if ratio > advantage:
            first, advantage = candidate, ratio

    copy(members.mode[parent], plan.mode)
    donor = members.order[mate, direction]
    for position in range(size):
        zone[donor[position]] = (position >= first) + (position >= first + length)
    for position in range(first, first + length):
        plan.mode[donor[position]] = members.mode[mate, donor[position]]
    # Every activity is written to both parts but advances only its own, which needs no branch.
    head = tail = np.uint64(0)
    for activity in members.order[parent, direction]:
        plan.order[head] = plan.spare[tail] = activity
        head += np.uint64(zone[activity] == 0)
        tail += np.uint64(zone[activity] == 2)
    copy(donor[first : first + length], plan.order[first:])
    copy(plan.spare[: size - first - length], plan.order[first + length :])


@inlined
def _pace(members: Members, slot: int, direction: int, first: int, length: int) -> float:
    order, clock, work = members.order[slot, direction], members.clock[slot, direction], members.work[slot, direction]
    last = first + length - 1
    return (work[last] - work[first] + 1) / (abs(clock[order[last]] - clock[order[first]]) + 2)


@subroutine
def shift(links: Links, order: Array, zone: Array, rng: Array) -> None:
    """Move one activity to a random place between its last predecessor and its first successor."""
    position = below(rng, len(order))
    activity = order[position]
    zone[:] = 0
    for direction in range(2):
        for index in range(links.first_before[direction, activity], links.first_before[direction, activity + 1]):
            zone[links.before[direction, index]] = 1
    low = high = position
    while low > 0 and not zone[order[low - 1]]:
        low -= 1
    while high < len(order) - 1 and not zone[order[high + 1]]:
        high += 1
    target = low + below(rng, high - low + 1)
    if target < position:
        copy(order[target:position], order[target + 1 :])
    else:
        copy(order[position + 1 : target + 1], order[position:])
    order[target] = activity


@subroutine
def slide(end: int, horizon: int, afresh: bool, rng: Array) -> int:
    """Another period to end in: any at all, or at times one near `end`, on any scale."""
    if afresh:
        return below(rng, horizon + 1)
    step = int(float(horizon + 1) ** uniform(rng)) * (uniform(rng) < SLIDE_RATE)
    return min(max(end + step * (2 * below(rng, 2) - 1), 0), horizon)
