"""Working time in the kernels: `core/working_periods.py` and `core/pace.py`, on the tables of a diary."""

from rcpsp.engine.jit import inlined, subroutine, view
from rcpsp.engine.simd import Array, unsigned
from rcpsp.solvers.decoding.arrays import NEVER
from rcpsp.solvers.decoding.diary import Diary


@inlined
def worked(diary: Diary, calendar: int, time: int) -> int:
    """The working periods before this time."""
    tables = diary.calendars
    if 0 <= time < tables.worked.shape[1]:
        return tables.worked[unsigned(calendar), unsigned(time)]
    return _worked(tables.rules, tables.breaks, calendar, time)


@inlined
def start_of(diary: Diary, calendar: int, work: int) -> int:
    """When the working period begins that has so many before it."""
    tables = diary.calendars
    if 0 <= work < tables.rules[unsigned(calendar)].listed_work:
        return tables.start[unsigned(calendar), unsigned(work)]
    return _start_of(tables.rules, tables.breaks, calendar, work)


@inlined
def finish_of(diary: Diary, calendar: int, work: int) -> int:
    return start_of(diary, calendar, work - 1) + 1


@subroutine
def _worked(calendars: Array, breaks: Array, index: int, time: int) -> int:
    calendar = calendars[index]
    if calendar.first == calendar.last:
        return time
    cycles = (time - calendar.settled) // calendar.cycle if time > calendar.settled else 0
    time -= cycles * calendar.cycle
    place, count = calendar.first, calendar.last - calendar.first
    while count > 1:
        half = count // 2
        place += half if breaks[place + half].begin <= time else 0
        count -= half
    last = breaks[place]
    return (time if time < last.begin else last.worked + max(time - last.end, 0)) + cycles * calendar.cycle_work


@subroutine
def _start_of(calendars: Array, breaks: Array, index: int, work: int) -> int:
    calendar = calendars[index]
    if calendar.first == calendar.last:
        return work
    cycles = (work - calendar.settled_work) // calendar.cycle_work if work > calendar.settled_work else 0
    work -= cycles * calendar.cycle_work
    place, count = calendar.first, calendar.last - calendar.first
    while count > 1:
        half = count // 2
        place += half if breaks[place + half].worked <= work else 0
        count -= half
    last = breaks[place]
    return (work if work < last.worked else last.end + work - last.worked) + cycles * calendar.cycle


@inlined
def after(diary: Diary, calendar: int, time: int, lag: int) -> int:
    if lag == 0:
        return time
    return start_of(diary, calendar, worked(diary, calendar, time) + lag - (lag > 0)) + (lag > 0)


@inlined
def before(diary: Diary, calendar: int, time: int, lag: int) -> int:
    if lag == 0:
        return time
    return start_of(diary, calendar, worked(diary, calendar, time + (lag < 0)) - (lag < 0) - lag)


@view
def stretches_of(diary: Diary, mode: int) -> Array:
    return diary.stretches[diary.paces[mode].first : diary.paces[mode].last]


@inlined
def start_from(diary: Diary, mode: int, time: int) -> int:
    start = NEVER
    for stretch in stretches_of(diary, mode):
        start = min(start, start_of(diary, stretch.calendar, worked(diary, stretch.calendar, time)))
    return start


@inlined
def start_until(diary: Diary, mode: int, time: int) -> int:
    start = -NEVER
    for stretch in stretches_of(diary, mode):
        start = max(start, start_of(diary, stretch.calendar, worked(diary, stretch.calendar, time + 1) - 1))
    return start


@inlined
def start_by(diary: Diary, mode: int, finish: int) -> int:
    """No later start is over by then. It may lie in time off."""
    start = NEVER
    for stretch in stretches_of(diary, mode):
        start = min(start, start_of(diary, stretch.calendar, worked(diary, stretch.calendar, finish) - stretch.end))
    return start


@inlined
def start_reaching(diary: Diary, mode: int, time: int) -> int:
    """No earlier start reaches this time. It may lie in time off."""
    start, stint = NEVER, 0
    for stretch in stretches_of(diary, mode):
        work = worked(diary, stretch.calendar, time - stint) + stint
        start, stint = min(start, finish_of(diary, stretch.calendar, work - stretch.end)), 1
    return start


@inlined
def reach(diary: Diary, mode: int, start: int, finish: int) -> int:
    own = diary.stretches[diary.paces[mode].first]
    return max(finish, start_of(diary, own.calendar, worked(diary, own.calendar, start) + own.end))
