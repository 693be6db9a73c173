"""Calendars as Project XML. A special day is written twice: as a weekday for Project 2003, and as an exception."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date, datetime, time
from itertools import count, groupby
from xml.etree.ElementTree import Element

from rcpsp.core.calendar import ROUND_THE_CLOCK, Calendar, Shifts
from rcpsp.core.errors import InputError
from rcpsp.formats.mspdi import codes
from rcpsp.formats.mspdi.elements import Node
from rcpsp.formats.mspdi.working_time import layer_of
from rcpsp.formats.mspdi.writing.building import add, part, put, time_of_day, uid
from rcpsp.formats.mspdi.writing.draft import Draft


def calendar_uid(draft: Draft, name: str) -> str:
    """Of one of the project's calendars, which is written when it is first asked for."""
    if name not in draft.calendars:
        taken = {each.text for each in draft.root.iterfind("Calendars/Calendar[IsBaseCalendar='1']/Name")}
        title = "24 Hours" if draft.is_elapsed(name) else name
        title = next(each for each in (title + "_" * n for n in count()) if each not in taken)
        draft.calendars[name] = add_calendar(draft, title, draft.project.calendars.get(name, ROUND_THE_CLOCK))
    return draft.calendars[name]


def add_calendar(draft: Draft, name: str, calendar: Calendar) -> str:
    """Returns its UID."""
    element = draft.new("Calendar", Name=name, IsBaseCalendar=1, BaseCalendarUID=-1)
    state_week(element, calendar)
    add_special_days(element, calendar.special_days)
    return uid(element)


def state_week(element: Element, calendar: Calendar) -> None:
    week = part(element, "WeekDays")
    special = [day for day in week if not Node(day).code("DayType")]
    week[:] = []
    for day_type in range(1, 8):
        _state_hours(add(week, "WeekDay", DayType=day_type), calendar.week[codes.weekday_of(day_type)])
    week.extend(special)


def add_special_days(element: Element, days: Mapping[date, Shifts], *, older: bool = True, newer: bool = True) -> None:
    for first, last, hours in _runs(days):
        forms = [add(part(element, "WeekDays"), "WeekDay", DayType=0)] if older else []
        if newer:
            name, length = "Other hours" if hours else "Holiday", (last - first).days + 1
            fields = {"EnteredByOccurrences": 0, "Occurrences": length, "Name": name, "Type": codes.DAILY}
            forms.append(add(part(element, "Exceptions"), "Exception", **fields))
        for form in forms:
            ends = {"FromDate": datetime.combine(first, time()), "ToDate": datetime.combine(last, time(23, 59))}
            add(form, "TimePeriod", **ends)
            _state_hours(form, hours)


def complete_forms(element: Element, start: date | None) -> None:
    """Where a user's calendar has its special days in one form only."""
    node = Node(element)
    older = any(not day.code("DayType") for day in node.all("WeekDays/WeekDay"))
    if older != bool(node.all("Exceptions/Exception")):
        with suppress(InputError):  # in a calendar that nothing uses, or reading would have failed
            add_special_days(element, layer_of(node, start, {}).exceptions, older=not older, newer=older)


def usual_hours(calendar: Calendar) -> dict[str, object]:
    """As the fields of a project."""
    return {
        "DefaultStartTime": time_of_day(calendar.shifts[0][0]),
        "DefaultFinishTime": time_of_day(calendar.shifts[-1][1]),
        "MinutesPerDay": calendar.day_minutes,
        "MinutesPerWeek": calendar.week_minutes,
    }


def _state_hours(day: Element, hours: Shifts) -> None:
    put(day, DayWorking=bool(hours))
    for begin, end in hours:
        add(part(day, "WorkingTimes"), "WorkingTime", FromTime=time_of_day(begin), ToTime=time_of_day(end))


def _runs(days: Mapping[date, Shifts]) -> Iterator[tuple[date, date, Shifts]]:
    """Days in a row with the same hours."""
    numbered = enumerate(sorted(days))
    for (_, hours), run in groupby(numbered, lambda item: (item[1].toordinal() - item[0], days[item[1]])):
        dates = [day for _, day in run]
        yield dates[0], dates[-1], hours
