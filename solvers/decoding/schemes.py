"""Schedule generation schemes: from an activity list to start times, and back to a list.

The serial scheme gives each activity in turn its earliest feasible start. The parallel one steps through time and
starts what fits (Kolisch, EJOR 90, 1996). A serial pass from the other end, last finish first, never lengthens a
schedule: that is justification, or forward-backward improvement (Valls, Ballestín and Quintanilla, EJOR 165, 2005).
"""

from rcpsp.engine.jit import inlined, kernel, subroutine
from rcpsp.engine.simd import copy, unsigned
from rcpsp.solvers.decoding.arrays import ARC_GROUP, BUCKETS, DIGIT_BITS, NEVER, Array, Links, Modes, Plan, Profile
from rcpsp.solvers.decoding.irregular import irregular_serial
from rcpsp.solvers.decoding.profile import book, clear, first_fit


@inlined
def allowed_from(links: Links, time: Array, direction: int, event: int) -> int:
    """The earliest time that its links allow an event."""
    earliest, group = 0, unsigned(event)
    while True:
        for arc in range(ARC_GROUP):
            index = ARC_GROUP * group + arc
            earliest = max(earliest, time[links.source[direction, index]] + links.lag[direction, index])
        group = links.next_group[direction, group]
        if group == 0:
            return earliest


@inlined
def earliest_start(links: Links, time: Array, direction: int, activity: int, duration: int) -> int:
    earliest = max(links.release[direction, activity], allowed_from(links, time, direction, 2 * activity))
    if not links.plain:
        earliest = max(earliest, allowed_from(links, time, direction, 2 * activity + 1) - duration)
    return earliest


@kernel
def serial(links: Links, modes: Modes, profile: Profile, plan: Plan, direction: int, end: int) -> int:
    """Give each activity of the list in turn its earliest feasible start. Returns the last finish."""
    if profile.irregular:
        return irregular_serial(profile.diary, plan, direction, end)
    clear(profile, direction, end)
    if profile.packed:  # a loop for each form of the profile, neither crowded by the other's registers
        makespan = profile.length[0] = _serial(links, modes, profile, plan, direction, True)
        return makespan
    return _serial(links, modes, profile, plan, direction, False)


@inlined
def _serial(links: Links, modes: Modes, profile: Profile, plan: Plan, direction: int, packed: bool) -> int:
    makespan = start = duration = 0
    mode = unsigned(0)
    for position in range(len(plan.order)):
        activity = plan.order[position]
        earliest = earliest_start(links, plan.time, direction, activity, modes.duration[plan.mode[activity]])
        # The activity before is booked only now: the loads above need not wait for a store whose place comes late.
        book(profile, packed, mode, start, duration)
        mode = plan.mode[activity]
        duration = modes.duration[mode]
        start = first_fit(profile, packed, mode, earliest, duration)
        plan.time[2 * activity], plan.time[2 * activity + 1] = start, start + duration
        makespan = max(makespan, start + duration)
    return makespan


@kernel
def parallel(links: Links, modes: Modes, profile: Profile, plan: Plan, direction: int, end: int) -> int:
    """Step through time and start what fits, earlier in the list first. Returns the last finish.

    The list may be in any order. It is left in the order in which the activities were placed.
    For an irregular problem this only orders the list, without calendars and dates, and a serial pass follows.
    """
    clear(profile, direction, end)
    order, waiting, ready = plan.order, plan.spare, plan.key
    for activity in order:
        waiting[activity] = links.first_before[direction, activity + 1] - links.first_before[direction, activity]
        ready[activity] = links.release[direction, activity]

    makespan = placed = now = 0
    position, soonest = 0, NEVER
    while placed < len(order):
        if position == len(order):
            now, position, soonest = soonest, placed, NEVER
        activity = order[position]
        position += 1
        if waiting[activity]:
            continue
        mode = plan.mode[activity]
        duration = modes.duration[mode]
        if ready[activity] <= now:
            earliest = max(ready[activity], earliest_start(links, plan.time, direction, activity, duration))
            ready[activity] = first_fit(profile, profile.packed, mode, earliest, duration)
        if ready[activity] > now:
            soonest = min(soonest, ready[activity])
            continue

        book(profile, profile.packed, mode, ready[activity], duration)
        plan.time[2 * activity], plan.time[2 * activity + 1] = ready[activity], ready[activity] + duration
        makespan = max(makespan, ready[activity] + duration)
        copy(order[placed : position - 1], order[placed + 1 :])
        order[placed] = activity
        placed += 1
        for index in range(
            links.first_before[1 - direction, activity], links.first_before[1 - direction, activity + 1]
        ):
            successor = links.before[1 - direction, index]
            waiting[successor] -= 1
            if waiting[successor] == 0:
                position = placed  # it may outrank those already passed over
    if profile.packed:
        profile.length[0] = makespan
    return irregular_serial(profile.diary, plan, direction, end) if profile.irregular else makespan


@kernel
def turn(links: Links, plan: Plan, direction: int, makespan: int) -> None:
    """After a pass in `direction`, make the list for the opposite pass: the last finish first."""
    size = len(plan.order)
    for position in range(size):
        activity = plan.order[size - 1 - position]
        plan.spare[position] = activity
        plan.key[activity] = makespan - plan.time[2 * activity + 1]
    sort_by_key(links, plan, 1 - direction, makespan, links.plain)


@subroutine
def sort_by_key(links: Links, plan: Plan, direction: int, largest: int, consistent: bool) -> None:
    """Sort the list in `spare` into `order`, by keys from 0 to `largest`. Ties keep their order.

    Unless the keys are known to be `consistent` with precedence, each is first raised to its predecessors'.
    """
    key, bucket = plan.key, plan.bucket
    if not consistent:
        for activity in plan.spare:
            for index in range(links.first_before[direction, activity], links.first_before[direction, activity + 1]):
                key[activity] = max(key[activity], key[links.before[direction, index]])
    shift = 0
    while True:
        used = min((largest >> shift) + 1, BUCKETS)
        bucket[: used + 1] = 0
        for activity in plan.spare:
            bucket[((key[activity] >> shift) & (BUCKETS - 1)) + 1] += 1
        total = 0
        for digit in range(used):
            total += bucket[digit]
            bucket[digit] = total
        for activity in plan.spare:
            digit = (key[activity] >> shift) & (BUCKETS - 1)
            plan.order[bucket[digit]] = activity
            bucket[digit] += 1
        shift += DIGIT_BITS
        if largest >> shift == 0:
            return
        copy(plan.order, plan.spare)
