"""The serial scheme with calendars, stints and dates. Each resource has steps of its own, as a task uses few.

A pass keeps to the dates on the side that it comes from. `missed` tells by how much it breaks those on the other.
"""

from typing import Any

from rcpsp.engine.jit import inlined, subroutine, view
from rcpsp.solvers.decoding.arrays import BACKWARD, FORWARD, Plan
from rcpsp.solvers.decoding.diary import NEVER, UNRESERVED, Array, Diary
from rcpsp.solvers.decoding.working_time import (
    after,
    before,
    finish_of,
    reach,
    start_by,
    start_from,
    start_of,
    start_reaching,
    start_until,
    stretches_of,
    worked,
)


@subroutine
def irregular_serial(diary: Diary, plan: Plan, direction: int, end: int) -> int:
    """As `serial`. An activity that is not in the list keeps its reservation, and the times that it has."""
    for pool in diary.pools:
        pool.last = pool.first + pool.given
        for index in range(pool.first, pool.last):
            diary.steps[index].time, diary.steps[index].free = (
                diary.capacities[index].time,
                diary.capacities[index].free,
            )
    for activity, start in enumerate(diary.reserved):
        if start != UNRESERVED:
            _book(diary, plan.mode[activity], start, 1)

    span = 0
    for activity in plan.order:
        mode = plan.mode[activity]
        if diary.reserved[activity] != UNRESERVED:
            _book(diary, mode, diary.reserved[activity], -1)
        if direction == FORWARD:
            start = _first_fit(diary, mode, _earliest(diary, plan, activity))
            plan.time[2 * activity], plan.time[2 * activity + 1] = start, _book(diary, mode, start, 1)
        else:
            start = _last_fit(diary, mode, _latest(diary, plan, activity, end))
            plan.time[2 * activity], plan.time[2 * activity + 1] = end - _book(diary, mode, start, 1), end - start
        span = max(span, plan.time[2 * activity + 1])
    return span


@subroutine
def missed(diary: Diary, plan: Plan, direction: int, end: int) -> int:
    """The periods by which the last pass starts activities too late for their dates, or going backward too early."""
    periods = 0
    for activity, mode in enumerate(plan.mode):
        if direction == FORWARD:
            periods += max(plan.time[2 * activity] - diary.paces[mode].latest, 0)
        else:
            periods += max(diary.paces[mode].earliest - (end - plan.time[2 * activity + 1]), 0)
    return periods


@inlined
def _earliest(diary: Diary, plan: Plan, activity: int) -> int:
    mode = plan.mode[activity]
    start, finish = diary.paces[mode].earliest, 0
    for arc in diary.arcs[diary.first_arc[FORWARD, activity] : diary.first_arc[FORWARD, activity + 1]]:
        time = after(diary, arc.calendar, plan.time[2 * arc.other + arc.from_finish], arc.lag)
        if arc.to_finish:
            finish = max(finish, time)
        else:
            start = max(start, time)
    return max(start, start_reaching(diary, mode, finish)) if finish > start else start


@inlined
def _latest(diary: Diary, plan: Plan, activity: int, end: int) -> int:
    mode = plan.mode[activity]
    start, finish = diary.paces[mode].latest, end
    for arc in diary.arcs[diary.first_arc[BACKWARD, activity] : diary.first_arc[BACKWARD, activity + 1]]:
        time = end - plan.time[2 * arc.other + 1]
        if arc.to_finish:
            time = reach(diary, plan.mode[arc.other], time, end - plan.time[2 * arc.other])
        time = before(diary, arc.calendar, time, arc.lag)
        if arc.from_finish:
            finish = min(finish, time)
        else:
            start = min(start, time)
    return min(start, start_by(diary, mode, finish))


@inlined
def _first_fit(diary: Diary, mode: int, earliest: int) -> int:
    start = -NEVER
    while start < earliest:
        start = start_from(diary, mode, earliest)
        for stretch in stretches_of(diary, mode):
            calendar, (begin, end) = stretch.calendar, _span(diary, stretch, start)
            room = begin
            for claim in diary.claims[stretch.first : stretch.last]:
                steps = _steps_of(diary, claim.pool)
                room = _room_from(steps, claim.amount, room, end, stretch.end - stretch.delay)
            if room > begin:
                earliest = max(earliest, finish_of(diary, calendar, worked(diary, calendar, room) - stretch.delay))
    return start


@inlined
def _last_fit(diary: Diary, mode: int, latest: int) -> int:
    start = NEVER
    while start > latest:
        start = start_until(diary, mode, latest)
        for stretch in stretches_of(diary, mode):
            calendar, (begin, end) = stretch.calendar, _span(diary, stretch, start)
            room = end
            for claim in diary.claims[stretch.first : stretch.last]:
                steps = _steps_of(diary, claim.pool)
                room = _room_until(steps, claim.amount, begin, room, stretch.end - stretch.delay)
            if room < end:
                latest = min(latest, start_of(diary, calendar, worked(diary, calendar, room) - stretch.end))
    return start


@inlined
def _span(diary: Diary, stretch: Any, start: int) -> tuple[int, int]:
    """When a stretch begins and ends, if its activity starts then."""
    calendar, work = stretch.calendar, worked(diary, stretch.calendar, start)
    return start_of(diary, calendar, work + stretch.delay), finish_of(diary, calendar, work + stretch.end)


@inlined
def _room_from(steps: Array, amount: int, begin: int, end: int, length: int) -> int:
    """No work that lasts `length` or more, and until `end` or later, has room from `begin` up to this time."""
    index = _step_at(steps, begin)
    while index < len(steps) and steps[index].time < max(end, begin + length):
        index += 1
        if steps[index - 1].free < amount:
            begin = steps[index].time
    return begin


@inlined
def _room_until(steps: Array, amount: int, begin: int, end: int, length: int) -> int:
    """`_room_from`, with time running backwards."""
    index = _step_at(steps, end - 1)
    while True:
        if steps[index].free < amount:
            end = steps[index].time
        if steps[index].time <= min(begin, end - length):
            return end
        index -= 1


@subroutine
def _book(diary: Diary, mode: int, start: int, sign: int) -> int:
    """Take what the mode holds from this start, or with a negative sign give it back. Returns its finish."""
    finish = -NEVER
    for stretch in stretches_of(diary, mode):
        begin, end = _span(diary, stretch, start)
        finish = max(finish, end)
        for claim in diary.claims[stretch.first : stretch.last]:
            first = _step_from(diary, claim.pool, begin)
            for index in range(first, _step_from(diary, claim.pool, end)):
                diary.steps[index].free -= sign * claim.amount
    return finish


@inlined
def _step_from(diary: Diary, index: int, time: int) -> int:
    """The step of a pool that begins at this time, which is made if there is none."""
    pool, steps = diary.pools[index], diary.steps
    place = pool.first + _step_at(_steps_of(diary, index), time)
    if steps[place].time == time:
        return place
    for later in range(pool.last, place, -1):
        steps[later].time, steps[later].free = steps[later - 1].time, steps[later - 1].free
    steps[place + 1].time = time
    pool.last += 1
    return place + 1


@view
def _steps_of(diary: Diary, pool: int) -> Array:
    return diary.steps[diary.pools[pool].first : diary.pools[pool].last]


@inlined
def _step_at(steps: Array, time: int) -> int:
    index, count = 0, len(steps)
    while count > 1:
        half = count // 2
        index += half if steps[index + half].time <= time else 0
        count -= half
    return index
