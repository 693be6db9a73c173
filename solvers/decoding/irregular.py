"""The serial scheme with calendars, stints, dates and maximum lags.

A pass keeps to the dates on the side that it comes from. An activity that comes too late for a maximum lag makes the
other one wait: the pass goes back to that, and takes out all that it placed since. That is the unscheduling of Franck,
Neumann and Schwindt (OR Spektrum 23, 2001). `missed` tells by how much a pass still breaks dates and lags.
"""

from typing import Any

from rcpsp.engine.jit import inlined, subroutine, view
from rcpsp.engine.simd import Array, unsigned
from rcpsp.solvers.decoding.arrays import BACKWARD, FORWARD, NEVER, Plan
from rcpsp.solvers.decoding.crowding import forget, remember, skip
from rcpsp.solvers.decoding.diary import UNBOOKED, Arcs, Diary
from rcpsp.solvers.decoding.steps import claims_of, clear, hold, release, room_from, room_until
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
    worked,
)

# Placements, as multiples of the activities. After the first, only the cycle structure at fault is taken out, which
# fails less often but packs less well. After the second, nothing is.
THOROUGH, PLACEMENTS = 3, 8
VISITS = 200  # likewise, with the activities that are looked at and left in place


@subroutine
def serial(diary: Diary, plan: Plan, direction: int, end: int) -> int:
    """As `schemes.serial`. An activity that is not in the list keeps its reservation."""
    clear(diary.steps, FORWARD, 0)
    forget(diary.steps.crowding)
    rising = len(diary.max_lags.arcs) == 0  # the load, as nothing is taken out
    for activity, start in enumerate(diary.reserved):
        place, mode = diary.places[activity], plan.mode[activity]
        place.booked, place.position = UNBOOKED, NEVER
        place.limit = diary.paces[mode].earliest if direction == FORWARD else diary.paces[mode].latest
        if start != UNBOOKED:
            _reserve(diary, plan, direction, end, activity, start)
            rising = False

    position = placements = visits = 0
    size = len(plan.order)
    while position < size:
        activity, visits = plan.order[position], visits + 1
        place, mode = diary.places[activity], plan.mode[activity]
        limit = _earliest(diary, plan, activity) if direction == FORWARD else _latest(diary, plan, activity, end)
        if place.booked != UNBOOKED:
            if place.position != NEVER and not _beyond(direction, place.booked, limit):
                position += 1
                continue
            _take_out(diary, plan, activity)
        start = _fit(diary, direction, mode, limit, rising)
        _book(diary, plan, direction, end, activity, start)
        place.position = position
        position, placements = position + 1, placements + 1
        if len(diary.max_lags.arcs) and placements < PLACEMENTS * size and visits < VISITS * size:
            back = _hold_back(diary, plan, direction, end, activity)
            thorough = placements < THOROUGH * size
            while position > back:
                position -= 1
                other = diary.places[plan.order[position]]
                if other.booked != UNBOOKED and (thorough or other.cycle == place.cycle):
                    _take_out(diary, plan, plan.order[position])

    span = 0
    for activity in plan.order:
        span = max(span, plan.time[2 * activity + 1])
    return span


@subroutine
def missed(diary: Diary, plan: Plan, direction: int, end: int) -> int:
    periods = 0
    for activity, mode in enumerate(plan.mode):
        start, pace = diary.places[activity].booked, diary.paces[mode]
        periods += max(start - pace.latest if direction == FORWARD else pace.earliest - start, 0)
        for arc in _arcs_of(diary.max_lags, direction, activity):
            periods += _beyond(direction, start, _lag_limit(diary, plan, direction, end, arc, arc.other, activity))
    return periods


@inlined
def _hold_back(diary: Diary, plan: Plan, direction: int, end: int, activity: int) -> int:
    """Make those wait that the activity is too far from. Returns the first of their places in the list."""
    back = NEVER
    for arc in _arcs_of(diary.max_lags, 1 - direction, activity):
        other = diary.places[arc.other]
        if other.booked != UNBOOKED and other.position != NEVER:
            limit = _lag_limit(diary, plan, direction, end, arc, activity, arc.other)
            if _beyond(direction, other.booked, limit):
                other.limit = max(other.limit, limit) if direction == FORWARD else min(other.limit, limit)
                back = min(back, other.position)
    return back


@inlined
def _beyond(direction: int, start: int, limit: int) -> int:
    return max(limit - start if direction == FORWARD else start - limit, 0)


@subroutine
def _lag_limit(diary: Diary, plan: Plan, direction: int, end: int, arc: Any, placed: int, other: int) -> int:
    """The first start that a maximum lag with a placed activity allows the other, or going backward the last."""
    if direction == FORWARD:
        work = worked(diary, arc.calendar, plan.time[2 * placed + arc.from_finish]) + arc.lag
        time = finish_of(diary, arc.calendar, work)
        return start_by(diary, plan.mode[other], time - 1) + 1 if arc.to_finish else time
    work = worked(diary, arc.calendar, end - plan.time[2 * placed + 1 - arc.to_finish]) - arc.lag
    time = start_of(diary, arc.calendar, work)
    return start_by(diary, plan.mode[other], time) if arc.from_finish else time


@inlined
def _earliest(diary: Diary, plan: Plan, activity: int) -> int:
    start, finish = diary.places[activity].limit, 0
    for arc in _arcs_of(diary.links, FORWARD, activity):
        time = after(diary, arc.calendar, plan.time[unsigned(2 * arc.other + arc.from_finish)], arc.lag)
        if arc.to_finish:
            finish = max(finish, time)
        else:
            start = max(start, time)
    for arc in _arcs_of(diary.max_lags, FORWARD, activity):
        if diary.places[arc.other].booked != UNBOOKED:
            start = max(start, _lag_limit(diary, plan, FORWARD, 0, arc, arc.other, activity))
    return max(start, start_reaching(diary, plan.mode[activity], finish)) if finish > start else start


@inlined
def _latest(diary: Diary, plan: Plan, activity: int, end: int) -> int:
    start, finish = diary.places[activity].limit, end
    for arc in _arcs_of(diary.links, BACKWARD, activity):
        time = end - plan.time[unsigned(2 * arc.other + 1)]
        if arc.to_finish:
            time = reach(diary, plan.mode[arc.other], time, end - plan.time[2 * arc.other])
        time = before(diary, arc.calendar, time, arc.lag)
        if arc.from_finish:
            finish = min(finish, time)
        else:
            start = min(start, time)
    for arc in _arcs_of(diary.max_lags, BACKWARD, activity):
        if diary.places[arc.other].booked != UNBOOKED:
            start = min(start, _lag_limit(diary, plan, BACKWARD, end, arc, arc.other, activity))
    return min(start, start_by(diary, plan.mode[activity], finish))


@inlined
def _fit(diary: Diary, direction: int, mode: int, limit: int, rising: bool) -> int:
    """The start with room that is nearest to the limit. Going backward, crowding goes by negated times."""
    crowding, sign = diary.steps.crowding, 1 if direction == FORWARD else -1
    first = sign * skip(crowding, mode, sign * limit)
    start = _first_fit(diary, mode, first) if direction == FORWARD else _last_fit(diary, mode, first)
    if rising:
        remember(crowding, mode, sign * limit, sign * start)
    return start


@inlined
def _first_fit(diary: Diary, mode: int, earliest: int) -> int:
    steps, start = diary.steps, -NEVER
    while start < earliest:
        start = start_from(diary, mode, earliest)
        for index in range(diary.paces[mode].first, diary.paces[mode].last):
            stretch = diary.stretches[unsigned(index)]
            calendar, (begin, end) = stretch.calendar, _span(diary, stretch, start)
            room = begin
            for claim in claims_of(steps, index):
                room = room_from(steps, claim, room, end, stretch.end - stretch.delay)
            if room > begin:
                earliest = max(earliest, finish_of(diary, calendar, worked(diary, calendar, room) - stretch.delay))
    return start


@inlined
def _last_fit(diary: Diary, mode: int, latest: int) -> int:
    steps, start = diary.steps, NEVER
    while start > latest:
        start = start_until(diary, mode, latest)
        for index in range(diary.paces[mode].first, diary.paces[mode].last):
            stretch = diary.stretches[unsigned(index)]
            calendar, (begin, end) = stretch.calendar, _span(diary, stretch, start)
            room = end
            for claim in claims_of(steps, index):
                room = room_until(steps, claim, begin, room, stretch.end - stretch.delay)
            if room < end:
                latest = min(latest, start_of(diary, calendar, worked(diary, calendar, room) - stretch.end))
    return start


@subroutine
def _reserve(diary: Diary, plan: Plan, direction: int, end: int, activity: int, start: int) -> None:
    """Dates may fix more work in one place than fits, and no lane can hold that."""
    if _first_fit(diary, plan.mode[activity], start) == start:
        _book(diary, plan, direction, end, activity, start)


@inlined
def _book(diary: Diary, plan: Plan, direction: int, end: int, activity: int, start: int) -> None:
    pace, finish = diary.paces[plan.mode[activity]], -NEVER
    for index in range(pace.first, pace.last):
        begin, until = _span(diary, diary.stretches[unsigned(index)], start)
        hold(diary.steps, index, begin, until)
        finish = max(finish, until)
    diary.places[activity].booked = start
    plan.time[2 * activity] = start if direction == FORWARD else end - finish
    plan.time[2 * activity + 1] = finish if direction == FORWARD else end - start


@inlined
def _take_out(diary: Diary, plan: Plan, activity: int) -> None:
    place, pace = diary.places[activity], diary.paces[plan.mode[activity]]
    for index in range(pace.first, pace.last):
        begin, until = _span(diary, diary.stretches[index], place.booked)
        release(diary.steps, index, begin, until)
    place.booked = UNBOOKED


@inlined
def _span(diary: Diary, stretch: Any, start: int) -> tuple[int, int]:
    """When a stretch begins and ends, if its activity starts then."""
    calendar, work = stretch.calendar, worked(diary, stretch.calendar, start)
    return start_of(diary, calendar, work + stretch.delay), finish_of(diary, calendar, work + stretch.end)


@view
def _arcs_of(table: Arcs, direction: int, activity: int) -> Array:
    return table.arcs[table.first[direction, activity] : table.first[direction, activity + 1]]
