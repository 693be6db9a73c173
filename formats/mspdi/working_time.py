"""What one calendar element says, and the working time that it gives together with its bases."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from rcpsp.core.calendar import MIDNIGHT, Calendar, Shifts, merged
from rcpsp.core.errors import InputError, located
from rcpsp.formats.mspdi.codes import weekday_of
from rcpsp.formats.mspdi.elements import Node
from rcpsp.formats.mspdi.recurrences import covered

Days = Mapping[date, Shifts]
Known = dict[Hashable, tuple[int, list[date], Shifts]]  # exceptions by their content, as calendars repeat them

STANDARD = Calendar()


class Layer(NamedTuple):
    """Hours by weekday, in other work weeks and on exceptions. A night shift may end after midnight."""

    week: Mapping[int, Shifts]
    work_weeks: Days
    exceptions: Days


def layer_of(calendar: Node, start: date | None, known: Known) -> Layer:
    """Older files list exceptions among the weekdays. Newer ones do too, with recurrences and work weeks spelt out."""
    work_weeks: dict[date, Shifts] = {}
    for node in calendar.all("WorkWeeks/WorkWeek"):
        with located(f"work week {node.text('Name')}".strip()):
            week = _week(node)
            work_weeks |= {day: week[day.weekday()] for day in covered(node, start)[1] if day.weekday() in week}
    older = _exceptions([day for day in calendar.all("WeekDays/WeekDay") if not day.code("DayType")], start, known)
    older = {day: hours for day, hours in older.items() if work_weeks.get(day) != hours}
    return Layer(_week(calendar), work_weeks, older | _exceptions(calendar.all("Exceptions/Exception"), start, known))


def stacked(layers: Sequence[Layer]) -> tuple[list[Shifts], Days]:
    """The week and the special days. A calendar overrides its base, but a base's exception beats any week."""
    week = dict(enumerate(STANDARD.week))
    days: dict[date, Shifts] = {}
    for layer in layers:
        week |= layer.week
        days |= layer.work_weeks
    for layer in layers:
        days |= layer.exceptions
    if all(end <= MIDNIGHT for hours in {*week.values(), *days.values()} for _, end in hours):
        return list(week.values()), days

    def stated(day: date) -> Shifts:
        return days.get(day, week[day.weekday()])

    touched = {*days, *(day + timedelta(1) for day in days)}
    cut = {day: _between_midnights(stated(day - timedelta(1)), stated(day)) for day in touched}
    return [_between_midnights(week[(day - 1) % 7], week[day]) for day in range(7)], cut


def calendar_of(week: Sequence[Shifts], days: Days) -> Calendar:
    """The most common hours are the length of a day."""
    usual = Counter(filter(None, week)).most_common(1)
    return Calendar(
        shifts=usual[0][0] if usual else (),
        working_days=frozenset(day for day, hours in enumerate(week) if hours),
        holidays=frozenset(day for day, hours in days.items() if not hours),
        weekday_shifts=tuple(enumerate(week)),
        exceptions=tuple((day, hours) for day, hours in days.items() if hours and hours != week[day.weekday()]),
    )


def in_common(one: Calendar, other: Calendar) -> Calendar:
    days = {day: overlap(one.hours_on(day), other.hours_on(day)) for day in one.special_days | other.special_days}
    return calendar_of(list(map(overlap, one.week, other.week)), days)


def overlap(one: Shifts, other: Shifts) -> Shifts:
    spans = ((max(a[0], b[0]), min(a[1], b[1])) for a in one for b in other)
    return tuple((begin, end) for begin, end in spans if begin < end)


def _week(node: Node) -> dict[int, Shifts]:
    days = [(day.code("DayType"), day) for day in node.all("WeekDays/WeekDay") + node.all("WeekDay")]
    if unknown := [number for number, _ in days if number not in range(8)]:
        raise InputError(f"<DayType>: must be from 1, Sunday, to 7, Saturday, not {unknown[0]}")
    return {weekday_of(number): _hours(day) for number, day in days if number}


def _exceptions(nodes: list[Node], start: date | None, known: Known) -> dict[date, Shifts]:
    found = []
    for node in nodes:
        if (content := node.content()) not in known:
            with located(f"exception {node.text('Name') or node.text('TimePeriod/FromDate')[:10]}"):
                known[content] = (*covered(node, start), _hours(node))
        found.append(known[content])
    return {day: hours for _, days, hours in sorted(found, key=lambda each: each[0]) for day in days}


def _hours(day: Node) -> Shifts:
    times = [time for time in day.all("WorkingTimes/WorkingTime") if time.text("FromTime")]
    if not day.flag("DayWorking", bool(times)):
        return ()
    spans = [(time.clock("FromTime"), time.clock("ToTime")) for time in times]
    spans = [(begin, end + MIDNIGHT * (end <= begin)) for begin, end in spans]
    return merged(spans) or STANDARD.shifts


def _between_midnights(yesterday: Shifts, today: Shifts) -> Shifts:
    morning = [(0, end - MIDNIGHT) for _, end in yesterday if end > MIDNIGHT]
    return merged([*morning, *((begin, min(end, MIDNIGHT)) for begin, end in today if begin < MIDNIGHT)])
