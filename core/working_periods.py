"""Calendars on a project's time axis: the periods in which each works, and arithmetic in that working time.

After the last special day every week is like the one before, so a short table reaches any time.
"""

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from fractions import Fraction
from functools import lru_cache

from rcpsp.core.calendar import Calendar, Shifts, merged
from rcpsp.core.errors import InputError, located

PROJECT = "project"  # the name of the project's own calendar
ELAPSED = "elapsed"  # the name that readers give to the calendar that never rests
MAX_YEARS = 200  # from the start to the last special day

Breaks = Sequence[tuple[int, int]]


class WorkingPeriods:
    """All periods but the breaks. Those from `settled` on repeat every `cycle`. Before period 0 there are none."""

    def __init__(self, breaks: Breaks = (), settled: int = 0, cycle: int = 1) -> None:
        self.breaks, self.settled, self.cycle = breaks, settled, cycle
        self._begins = [begin for begin, _ in breaks]
        self.worked_before: list[int] = []  # each break
        rested = 0
        for begin, end in breaks:
            self.worked_before.append(begin - rested)
            rested += end - begin
        self.settled_work = self._listed(settled)
        self.cycle_work = self._listed(settled + cycle) - self.settled_work

    def worked(self, time: int) -> int:
        """The working periods before this time."""
        if not self.breaks:
            return time
        cycles = max((time - self.settled) // self.cycle, 0)
        return self._listed(time - cycles * self.cycle) + cycles * self.cycle_work

    def start(self, worked: int) -> int:
        """When the working period begins that has so many before it."""
        if not self.breaks:
            return worked
        cycles = max((worked - self.settled_work) // self.cycle_work, 0)
        worked -= cycles * self.cycle_work
        index = bisect_right(self.worked_before, worked) - 1
        rested = self.breaks[index][1] - self.worked_before[index] if index >= 0 else 0
        return worked + rested + cycles * self.cycle

    def finish(self, worked: int) -> int:
        """The first time by which so many periods are worked."""
        return self.start(worked - 1) + 1

    def after(self, time: int, lag: int) -> int:
        """So many working periods later, or earlier if negative."""
        if not lag:
            return time
        return (self.finish if lag > 0 else self.start)(self.worked(time) + lag)

    def before(self, time: int, lag: int) -> int:
        """The last time from which `after` leads no further than this."""
        if not lag:
            return time
        return self.start(self.worked(time) - lag if lag > 0 else self.worked(time + 1) - 1 - lag)

    def first_apart(self, time: int, lag: int) -> int:
        """The first time by which at least `lag` more periods are worked than by this one."""
        return self.finish(self.worked(time) + lag)

    def last_apart(self, time: int, lag: int) -> int:
        """The last time by which at least `lag` fewer periods are worked than by this one."""
        return self.start(self.worked(time) - lag)

    def unbroken(self, worked: int) -> float:
        """How many periods in a row at least are worked from `start(worked)` on."""
        if not self.breaks:
            return math.inf
        worked -= max((worked - self.settled_work) // self.cycle_work, 0) * self.cycle_work
        index = bisect_right(self.worked_before, worked)
        return (self.worked_before[index] if index < len(self.breaks) else self.settled_work + self.cycle_work) - worked

    def longest(self, work: int) -> int:
        """So much work takes no longer than this, once the weeks have settled."""
        return (-(-work // self.cycle_work) + 1) * self.cycle

    def _listed(self, time: int) -> int:
        index = bisect_right(self._begins, time) - 1
        return self.worked_before[index] + max(time - self.breaks[index][1], 0) if index >= 0 else time


ALWAYS = WorkingPeriods()


class Calendars:
    """Named calendars on one time axis."""

    def __init__(self, axis: Calendar, named: Mapping[str, Calendar]) -> None:
        period, (settled, breaks) = axis.period_minutes, breaks_in_minutes(axis, named)
        self.settled, self.cycle = math.ceil(Fraction(settled) / period), axis.week_minutes // period
        if (step := common_step(axis, named)) % period:
            raise InputError(f"the calendars need periods that divide {step} minutes, not periods of {period}")
        end = self.settled + self.cycle
        self._breaks = {
            name: [(begin // period, min(until // period, end)) for begin, until in listed if begin // period < end]
            for name, listed in breaks.items()
        }
        self._shared: dict[frozenset[str], WorkingPeriods] = {}

    def shared(self, names: frozenset[str]) -> WorkingPeriods:
        """The periods in which all of these work."""
        if names not in self._shared:
            breaks = merged(span for name in names for span in self._breaks.get(name, ()))
            self._shared[names] = WorkingPeriods(breaks, self.settled, self.cycle)
        return self._shared[names]


@lru_cache(maxsize=4)  # every stage of a run builds its own project
def laid_out(axis: Calendar, named: tuple[tuple[str, Calendar], ...]) -> Calendars:
    return Calendars(axis, dict(named))


def common_step(axis: Calendar, named: Mapping[str, Calendar]) -> int:
    """The most minutes that a period can have, if none is to be worked in part."""
    _, breaks = breaks_in_minutes(axis, named)
    return math.gcd(axis.week_minutes, *{edge for listed in breaks.values() for span in listed for edge in span})


def breaks_in_minutes(axis: Calendar, named: Mapping[str, Calendar]) -> tuple[int, dict[str, Breaks]]:
    """The minute of the axis from which all weeks are alike, and each calendar's breaks until two weeks later."""
    if (start := axis.start) is None:
        raise InputError("calendars need dates, but the project has no start date; give one with --start")
    last = max([start, *(day for each in (axis, *named.values()) for day in each.special_days)])
    if last.year - start.year > MAX_YEARS:
        raise InputError(f"a calendar names {last}, more than the limit of {MAX_YEARS} years after the start")
    weeks, breaks = (last - start).days // 7 + 1, {}
    for name, calendar in named.items():
        with located(f"calendar {name}"):
            breaks[name] = _breaks(axis.pattern, calendar, start, weeks + 2)
    return _in_days(axis, axis, start, 7 * weeks)[0], breaks


@lru_cache(maxsize=4096)
def _breaks(axis: Calendar, calendar: Calendar, start: date, weeks: int) -> Breaks:
    special = {(day - start).days // 7 for day in (*axis.special_days, *calendar.special_days)}
    usual = _in_days(axis, calendar, start + timedelta(weeks=weeks), 7)
    found, minute = [], 0
    for week in range(weeks):
        length, breaks = _in_days(axis, calendar, start + timedelta(weeks=week), 7) if week in special else usual
        found += [(minute + begin, minute + end) for begin, end in breaks]
        minute += length
    return merged(found)


def _in_days(axis: Calendar, calendar: Calendar, first: date, days: int) -> tuple[int, Breaks]:
    """The minutes of the axis in so many days, and the calendar's breaks among them."""
    breaks, minute = [], 0
    for day in (first + timedelta(step) for step in range(days)):
        if (found := _in_day(axis.hours_on(day), calendar.hours_on(day))) is None:
            raise InputError(
                f"it works on {day} at a time when the project's calendar does not; pass calendar=own | other, "
                f'and the project\'s own among the calendars as "{PROJECT}"'
            )
        breaks += [(minute + begin, minute + end) for begin, end in found[1]]
        minute += found[0]
    return minute, merged(breaks)


@lru_cache(maxsize=1024)
def _in_day(axis: Shifts, hours: Shifts) -> tuple[int, Breaks] | None:
    if merged(axis + hours) != merged(axis):
        return None

    def on_axis(minute: int) -> int:
        return sum(min(max(minute, begin), end) - begin for begin, end in axis)

    edges = [0, *(on_axis(edge) for shift in hours for edge in shift), on_axis(24 * 60)]
    return edges[-1], [(begin, end) for begin, end in zip(edges[::2], edges[1::2], strict=True) if begin < end]
