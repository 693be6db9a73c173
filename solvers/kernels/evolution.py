"""The memetic search's inner loop: make a child, improve it, and let it take its parent's place."""

import math
from typing import NamedTuple

from rcpsp.core.jit import inlined, kernel, subroutine
from rcpsp.core.lanes import BLOCK, byte_distance, copy
from rcpsp.solvers.kernels.arrays import BACKWARD, FORWARD, NEVER, Array, Links, Modes, Plan, Profile
from rcpsp.solvers.kernels.chance import below, uniform
from rcpsp.solvers.kernels.decoders import parallel, serial, sort_by_key, turn
from rcpsp.solvers.kernels.members import GIVEN, INVALID, VACANT, Guide, Members, Workshop
from rcpsp.solvers.kernels.mode_search import aim_modes, other_mode, overspent, relax
from rcpsp.solvers.kernels.variation import cross, sample, shift, slide

PARALLEL_SHARE = 0.7  # of the first members come from the parallel decoder,
PARALLEL_SIZE = 1000  # up to this many activities: its time grows with their square
HOPE = 0.005  # a child is given up if its first pass ends more than a period and this share after its parent
MODE_STEPS = 8
MODE_TRIES = 10  # children dropped in a row, undecoded, because their modes cannot match the parent


class Round(NamedTuple):
    """One thread's share of the work between two returns to Python."""

    slots: Array  # where each member is, as this thread sees it
    spare: Array  # by member: the slot that this thread may write, which no other thread reads in this round
    first: int  # this thread's members are first, first + stride, ...
    stride: int
    founding: bool  # only fill the vacant slots
    passes: int  # at most
    goal: float  # a fitness that cannot be beaten
    spacing: float  # a child must be further than this from every member that is no worse
    scale: float  # from periods to the bytes of a signature
    shifts: int  # a child gets from one to this many


@kernel
def evolve(
    links: Links, modes: Modes, profile: Profile, plan: Plan, guide: Guide, members: Members, shop: Workshop, job: Round
) -> int:
    """Work on this thread's members in turn. Returns the number of decoder passes made."""
    passes = 0
    count = (len(job.slots) - job.first + job.stride - 1) // job.stride
    visited = 0
    while passes < job.passes and shop.best_fitness[0] > job.goal and not (job.founding and visited == count):
        member = job.first + job.stride * (shop.next_member[0] % count)
        shop.next_member[0] += 1
        visited += 1
        parent = job.slots[member]
        origin = members.span[parent]
        if job.founding and origin >= 0:
            continue

        direction = below(shop.chance, 2) if guide.two_way and origin != GIVEN else guide.home
        shop.child.end[0] = members.end[parent]
        if guide.sliding and origin != GIVEN:
            shop.child.end[0] = slide(members.end[parent], guide.horizon, origin == VACANT, shop.chance)
        if origin == VACANT:
            _found(links, modes, plan, guide, shop, direction)
        elif origin == GIVEN:
            copy(members.order[parent, direction], plan.order)
            copy(members.mode[parent], plan.mode)
        else:
            _breed(links, modes, plan, guide, members, shop, job, member, direction)
        in_parallel = origin == VACANT and len(plan.order) <= PARALLEL_SIZE and uniform(shop.chance) < PARALLEL_SHARE
        rival = members.fitness[parent]
        passes += _develop(links, modes, profile, plan, guide, shop, direction, in_parallel, rival, job.passes - passes)

        if shop.child.fitness[0] <= rival and shop.child.fitness[0] < math.inf:
            _sign(modes, plan, guide, shop.child, job.scale)
            if origin < 0 or not _crowded(members, job, member, shop.child):
                job.slots[member] = job.spare[member]
                _store(plan, guide, shop.child, members, job.slots[member])
    return passes


@subroutine
def _found(links: Links, modes: Modes, plan: Plan, guide: Guide, shop: Workshop, direction: int) -> None:
    """A first member: random modes aimed at a short makespan and then at the budgets alone, and a sampled list."""
    size = len(plan.order)
    if guide.multi_mode:
        for activity in range(size):
            plan.mode[activity] = modes.first[activity] + below(
                shop.chance, modes.first[activity + 1] - modes.first[activity]
            )
        length = relax(links, modes, guide, plan.mode, shop.free_time)
        steps = min(3 * size, 500)
        aim_modes(links, modes, guide, plan, shop, int(length * (0.4 + 0.6 * uniform(shop.chance))), size, steps)
        aim_modes(links, modes, guide, plan, shop, NEVER, size, 10 * size)
    length = relax(links, modes, guide, plan.mode, shop.free_time)
    sample(links, plan, direction, guide.network[direction], shop.free_time[1 - direction], length, shop.chance)


@inlined
def _breed(
    links: Links,
    modes: Modes,
    plan: Plan,
    guide: Guide,
    members: Members,
    shop: Workshop,
    job: Round,
    member: int,
    direction: int,
) -> None:
    """Cross the member with the better of two others, and mutate the child."""
    chance, parent, size = shop.chance, job.slots[member], len(plan.order)
    for _ in range(MODE_TRIES):
        one = job.slots[(member + 1 + below(chance, len(job.slots) - 1)) % len(job.slots)]
        other = job.slots[(member + 1 + below(chance, len(job.slots) - 1)) % len(job.slots)]
        mate = one if members.fitness[one] <= members.fitness[other] else other
        cross(members, parent, mate, direction, plan, shop.zone, chance)
        if not guide.multi_mode:
            break
        changed = size
        for _ in range(below(chance, 3)):
            changed = below(chance, size)
            plan.mode[changed] = other_mode(modes, plan, changed, chance)
        span = shop.child.end[0] if guide.holding else members.span[parent]
        valid = members.fitness[parent] < INVALID
        target = span if guide.holding else span - below(chance, 2) if valid else NEVER
        if aim_modes(links, modes, guide, plan, shop, target, changed, MODE_STEPS) <= span or not valid:
            break
    for _ in range(1 + below(chance, job.shifts)):
        shift(links, plan.order, shop.zone, chance)


@inlined
def _develop(
    links: Links,
    modes: Modes,
    profile: Profile,
    plan: Plan,
    guide: Guide,
    shop: Workshop,
    direction: int,
    in_parallel: bool,
    rival: float,
    most: int,
) -> int:
    """Decode the plan, and improve it by passes back and forth while it promises to match the fitness `rival`.

    Leaves the outcome in `shop.child`, with an infinite fitness if it was given up. Returns the passes made.
    """
    child, excess = shop.child, overspent(modes, plan.mode)
    child.fitness[0] = math.inf
    span = previous = NEVER
    for passes in range(1, min(most, 3) + 1):
        end = child.end[0] if guide.holding else span if direction == BACKWARD and not guide.two_way else 0
        if in_parallel and passes == 1:
            span = parallel(links, modes, profile, plan, direction, end)
        else:
            span = serial(links, modes, profile, plan, direction, end)
        fitness = math.inf
        if guide.two_way or direction == guide.home:
            fitness = _assess(links, modes, plan, guide, shop, direction, span, excess)
            if guide.holding and (fitness < INVALID or passes == 3):
                if fitness <= rival:
                    _sort_by_start(links, plan, direction, span)
                    _keep(plan, child, direction, span, fitness)
                return passes
            if not guide.holding and fitness > (rival + 1 + HOPE * span if passes == 1 else rival + (passes == 2)):
                return passes
        turn(links, plan, direction, span)
        direction = 1 - direction
        finished = passes == 3 or (passes == 2 and guide.two_way and span >= previous)
        _keep(plan, child, direction, span, fitness if finished else math.inf)
        if finished:
            return passes
        previous = span
    return most


@inlined
def _assess(
    links: Links, modes: Modes, plan: Plan, guide: Guide, shop: Workshop, direction: int, span: int, excess: int
) -> float:
    """The fitness of the pass just made, which is noted if it is the best so far."""
    time, size = plan.time, len(plan.order)
    score, end = span, span
    if guide.holding:
        score, end, last, weight = 0, shop.child.end[0], span, 0
        for activity in range(size):
            score += modes.weight[plan.mode[activity]] * time[2 * activity]
            weight += modes.weight[plan.mode[activity]]
            last = min(last, time[2 * activity])
            excess += max(links.release[FORWARD, activity] + time[2 * activity + 1] - end, 0)
        score -= weight * last
    fitness = float(score) if excess == 0 else INVALID * excess + max(score, 0)
    if fitness < shop.best_fitness[0]:
        shop.best_fitness[0] = fitness
        copy(plan.mode, shop.best_mode)
        for activity in range(size):
            shop.best_start[activity] = time[2 * activity] if direction == FORWARD else end - time[2 * activity + 1]
    return fitness


@inlined
def _sort_by_start(links: Links, plan: Plan, direction: int, span: int) -> None:
    copy(plan.order, plan.spare)
    for activity in range(len(plan.order)):
        plan.key[activity] = plan.time[2 * activity]
    sort_by_key(links, plan, direction, span, links.plain)


@inlined
def _keep(plan: Plan, child: Members, direction: int, span: int, fitness: float) -> None:
    copy(plan.order, child.order[0, direction])
    copy(plan.key, child.clock[0, direction])
    child.span[0], child.fitness[0] = span, fitness


@inlined
def _sign(modes: Modes, plan: Plan, guide: Guide, child: Members, scale: float) -> None:
    size, signature, clock = len(plan.order), child.signature[0], child.clock[0, guide.home]
    for activity in range(size):
        signature[activity] = int(min(clock[activity] * scale, 255.0))
    if guide.multi_mode:
        for activity in range(size):
            signature[size + activity] = min(16 * (plan.mode[activity] - modes.first[activity]), 255)


@inlined
def _crowded(members: Members, job: Round, member: int, child: Members) -> bool:
    for other, slot in enumerate(job.slots):
        if members.fitness[slot] <= child.fitness[0] and other != member:
            distance = 0
            for offset in range(0, child.signature.shape[1], BLOCK):
                distance += byte_distance(members.signature[slot], child.signature[0], offset)
            if distance <= job.spacing:
                return True
    return False


@inlined
def _store(plan: Plan, guide: Guide, child: Members, members: Members, slot: int) -> None:
    members.span[slot], members.end[slot], members.fitness[slot] = child.span[0], child.end[0], child.fitness[0]
    copy(plan.mode, members.mode[slot])
    copy(child.signature[0], members.signature[slot])
    for direction in range(2):
        copy(child.order[0, direction], members.order[slot, direction])
        copy(child.clock[0, direction], members.clock[slot, direction])
        work = 0
        for position, activity in enumerate(child.order[0, direction]):
            work += guide.work[plan.mode[activity]]
            members.work[slot, direction, position] = work
