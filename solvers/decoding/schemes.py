"""Schedule generation schemes: from an activity list to start times, and back to a list.

The serial scheme gives each activity in turn its earliest feasible start. The parallel one steps through time and
starts what fits (Kolisch, EJOR 90, 1996). A serial pass from the other end, last finish first, never lengthens a
schedule: that is justification, or forward-backward improvement (Valls, Ballestín and Quintanilla, EJOR 165, 2005).
"""

from typing import Any

from rcpsp.engine.jit import by_form, inlined, kernel, subroutine
from rcpsp.engine.simd import Array, copy, unsigned
from rcpsp.solvers.decoding import irregular
from rcpsp.solvers.decoding.arrays import ARC_GROUP, BUCKETS, DIGIT_BITS, NEVER, Links, Modes, Plan
from rcpsp.solvers.decoding.crowding import forget, remember, skip
from rcpsp.solvers.decoding.diary import Diary
from rcpsp.solvers.decoding.periods import Periods
from rcpsp.solvers.decoding.profile import Profile, Regular, book_and_fit, clear, close, is_simple
from rcpsp.solvers.decoding.staff import Staff
from rcpsp.solvers.decoding.steps import Steps


@inlined
def allowed_from(links: Links, time: Array, direction: int, event: int) -> int:
    """The earliest time that its links allow an event."""
    groups = links.groups[unsigned(direction)]
    group = groups[unsigned(event)]
    earliest = _allowed_by(group, time)
    while group.next:
        group = groups[group.next]
        earliest = max(earliest, _allowed_by(group, time))
    return earliest


@inlined
def _allowed_by(group: Any, time: Array) -> int:
    earliest = time[group.source[0]] + group.lag[0]
    for arc in range(1, ARC_GROUP):
        earliest = max(earliest, time[group.source[arc]] + group.lag[arc])
    return earliest


@inlined
def earliest_start(links: Links, time: Array, direction: int, activity: int, duration: int) -> int:
    earliest = allowed_from(links, time, direction, 2 * activity)
    if not links.plain:
        earliest = max(earliest, allowed_from(links, time, direction, 2 * activity + 1) - duration)
    return earliest


@kernel
def serial(links: Links, modes: Modes, profile: Profile, plan: Plan, direction: int, end: int) -> int:
    """Give each activity of the list in turn its earliest feasible start. Returns the last finish."""
    return _serial(profile, links, modes, plan, direction, end)


@kernel
def parallel(links: Links, modes: Modes, profile: Profile, plan: Plan, direction: int, end: int) -> int:
    """Step through time and start what fits, earlier in the list first. Returns the last finish.

    The list may be in any order. It is left in the order in which the activities were placed.
    """
    return _parallel(profile, links, modes, plan, direction, end)


@inlined
def _regular_serial(profile: Regular, links: Links, modes: Modes, plan: Plan, direction: int, end: int) -> int:
    simple = is_simple(profile) and links.plain
    clear(profile, direction, end)
    if simple:
        makespan = _place_in_turn(profile, links, modes, plan, direction, True)
    else:
        forget(profile.crowding)
        makespan = _place_in_turn(profile, links, modes, plan, direction, False)
    close(profile, makespan)
    return makespan


@inlined
def _place_in_turn(profile: Regular, links: Links, modes: Modes, plan: Plan, direction: int, simple: bool) -> int:
    makespan = 0
    last = unsigned(0), 0, 0
    for activity in plan.order:
        mode = plan.mode[activity]
        duration = modes.duration[mode]
        if simple:
            earliest = allowed_from(links, plan.time, direction, 2 * activity)
            start = book_and_fit(profile, True, last, mode, earliest, duration)
        else:
            earliest = earliest_start(links, plan.time, direction, activity, duration)
            start = book_and_fit(profile, False, last, mode, skip(profile.crowding, mode, earliest), duration)
            remember(profile.crowding, mode, earliest, start)
        last = mode, start, duration
        plan.time[2 * activity], plan.time[2 * activity + 1] = start, start + duration
        makespan = max(makespan, start + duration)
    return makespan


@inlined
def _regular_parallel(profile: Regular, links: Links, modes: Modes, plan: Plan, direction: int, end: int) -> int:
    clear(profile, direction, end)
    order, waiting, ready = plan.order, plan.spare, plan.key
    for activity in order:
        waiting[activity] = links.first_before[direction, activity + 1] - links.first_before[direction, activity]
        ready[activity] = links.release[direction, activity]

    makespan = placed = now = 0
    position, soonest, last = 0, NEVER, (unsigned(0), 0, 0)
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
            ready[activity] = book_and_fit(profile, False, last, mode, earliest, duration)
            last = mode, 0, 0
        if ready[activity] > now:
            soonest = min(soonest, ready[activity])
            continue

        last = mode, ready[activity], duration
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
    close(profile, makespan)
    return makespan


@inlined
def _irregular_serial(diary: Diary, links: Links, modes: Modes, plan: Plan, direction: int, end: int) -> int:
    return irregular.serial(diary, plan, direction, end)


@inlined
def _irregular_parallel(diary: Diary, links: Links, modes: Modes, plan: Plan, direction: int, end: int) -> int:
    """It only orders the list, without calendars and dates, and a serial pass follows."""
    _regular_parallel(diary.rough, links, modes, plan, direction, end)
    return irregular.serial(diary, plan, direction, end)


@inlined
def _nothing_missed(profile: Regular, plan: Plan, direction: int, end: int) -> int:
    return 0


_serial = by_form({Periods: _regular_serial, Steps: _regular_serial, Staff: _regular_serial, Diary: _irregular_serial})
_parallel = by_form(
    {Periods: _regular_parallel, Steps: _regular_parallel, Staff: _regular_parallel, Diary: _irregular_parallel}
)
_missed = by_form({Periods: _nothing_missed, Steps: _nothing_missed, Staff: _nothing_missed, Diary: irregular.missed})


@kernel
def missed(profile: Profile, plan: Plan, direction: int, end: int) -> int:
    """The periods by which the last pass breaks maximum lags, and the dates on the side that it did not come from."""
    return _missed(profile, plan, direction, end)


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
