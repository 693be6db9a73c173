"""A calendar as changes to another: its working days, its hours by weekday, its days off and its extra days."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

from rcpsp.core.calendar import MIDNIGHT, Calendar, Shifts
from rcpsp.core.errors import InputError
from rcpsp.formats.notation import days, working_time
from rcpsp.formats.notation.dates import date_order
from rcpsp.formats.notation.durations import unit_of
from rcpsp.formats.notation.vocabulary import pattern, says
from rcpsp.formats.notation.words import quoted, words

_HOURS = r"(?P<hours>\d+(?:[.,]\d+)?) ?h(?:ours?|rs?)?\b(?: ?/ ?d(?:ay)?| (?:a|per) day)?"


def with_days(calendar: Calendar, text: str) -> Calendar:
    """`Mon-Thu`, `not Fri` or `4 days a week`. The days may have their hours with them."""
    if count := days_a_week(text):
        order = sorted(range(7), key=lambda day: day not in calendar.working_days)
        return _on(calendar, frozenset(order[:count]))
    if off := days.weekdays(re.sub(rf"^{pattern('except')} | {pattern('off')}$", "", text)) - days.weekdays(text):
        return _on(calendar, calendar.working_days - off)
    if re.search(rf"{working_time.span_pattern()}|{_HOURS}", text) and names_weekdays(text):
        return with_hours(calendar, text, whole_week=True)
    return _on(calendar, working_time.working_days(text))


def days_a_week(text: str) -> int | None:
    """Of `4`, `four days a week` or `6-day week`, which do not say which days."""
    said = [word for word in words(text) if unit_of(word) not in ("days", "weeks") and not says(word, "a week")]
    counts = ("one", "two", "three", "four", "five", "six", "seven")
    return next((n for n, word in enumerate(counts, 1) if said in ([word], [str(n)])), None)


def names_weekdays(text: str) -> bool:
    return any(days.weekdays(word) for word in words(text))


def with_hours(
    calendar: Calendar, text: str, *, days_stated: bool = False, whole_week: bool = False, day: Shifts | None = None
) -> Calendar:
    """`8:00-16:00`, `6h`, or `Mon-Thu 8:00-17:00; Fri 8:00-12:00`. `day` is the length of a day, if that is stated.

    Several weekdays are the whole week, unless the days are stated, or there are hours for the others.
    """
    own = dict(_hours_by_days(text, calendar))
    usual = own.pop(frozenset(), None)
    named = {weekday: hours for weekdays, hours in own.items() for weekday in weekdays}
    worked = [hours for hours in named.values() if hours]
    if usual is not None or days_stated or (len(worked) < 2 and not whole_week):
        named = {each: usual or calendar.week[each] for each in calendar.working_days} | named
    common = usual or Counter(filter(None, named.values())).most_common(1)[0][0] if any(named.values()) else ()
    shifts = working_time.joined(part for span in common for part in _cut_at_midnight(span))
    if day and _minutes(day) != _minutes(shifts):
        if usual:
            raise InputError(f"{quoted(text)} does not add up to the hours a day that are also given")
        shifts = day
    week: list[list[tuple[int, int]]] = [[] for _ in range(7)]
    for weekday, span in ((weekday, span) for weekday, hours in named.items() for span in hours):
        for later, part in enumerate(_cut_at_midnight(span)):
            week[(weekday + later) % 7].append(part)
    hours = tuple((weekday, working_time.joined(spans) if spans else ()) for weekday, spans in enumerate(week))
    return replace(calendar, shifts=shifts, weekday_shifts=hours)


def with_day_of(calendar: Calendar, hours: str) -> Calendar:
    """With a day of so many hours, which begins as before."""
    return replace(calendar, shifts=_first_hours(calendar.shifts, hours), weekday_shifts=())


def with_days_off(calendar: Calendar, text: str, order: str | None, *, yearly: bool = False) -> Calendar:
    """`2027-05-03; 2 to 13 August; Fridays; 24 Dec 13:00-17:00`. With `yearly`, dates without a year recur."""
    changed: dict[date, Shifts] = {}
    for weekdays, dates, hours in _entries(text, order, calendar.start, yearly):
        week = {each: without(calendar.week[each], hours) if hours else () for each in weekdays}
        calendar = _with_weekdays(calendar, week)
        changed |= {day: without(changed.get(day, calendar.hours_on(day)), hours) if hours else () for day in dates}
    return with_dates(calendar, changed)


def with_extra_days(calendar: Calendar, text: str, order: str | None) -> Calendar:
    """`2027-03-06; 13 March 8:00-12:00`. They have the usual hours, or those given."""
    changed: dict[date, Shifts] = {}
    for weekdays, dates, hours in _entries(text, order, calendar.start, yearly=False):
        calendar = _with_weekdays(calendar, dict.fromkeys(weekdays, hours or calendar.shifts))
        changed |= {day: hours or calendar.week[day.weekday()] or calendar.shifts for day in dates}
    return with_dates(calendar, changed)


def with_dates(calendar: Calendar, hours: Mapping[date, Shifts]) -> Calendar:
    if not hours:
        return calendar
    exceptions = dict(calendar.exceptions) | dict(hours)
    return replace(calendar, holidays=calendar.holidays - hours.keys(), exceptions=tuple(exceptions.items()))


def without(hours: Shifts, cuts: Shifts) -> Shifts:
    for begin, end in cuts:
        parts = (part for first, last in hours for part in ((first, min(last, begin)), (max(first, end), last)))
        hours = tuple((first, last) for first, last in parts if first < last)
    return hours


def _on(calendar: Calendar, weekdays: frozenset[int]) -> Calendar:
    own = tuple(each for each in calendar.weekday_shifts if each[0] in weekdays)
    return replace(calendar, working_days=weekdays, weekday_shifts=own)


def _with_weekdays(calendar: Calendar, hours: dict[int, Shifts]) -> Calendar:
    return (
        replace(calendar, weekday_shifts=tuple((dict(calendar.weekday_shifts) | hours).items())) if hours else calendar
    )


def _hours_by_days(text: str, calendar: Calendar) -> Iterator[tuple[frozenset[int], Shifts]]:
    """Hours that name no days come with none."""
    groups: list[tuple[str, list[re.Match[str]]]] = []
    position = 0
    for match in re.finditer(rf"{working_time.span_pattern()}|{_HOURS}|(?P<off>\b{pattern('off')}\b)", text):
        before, position = text[position : match.start()].strip(" ,;:&+/\n"), match.end()
        if not groups or (before and not says(before, "and")):
            groups.append((before, []))
        groups[-1][1].append(match)
    rest = text[position:].strip(" ,;\n")
    if rest and len(groups) == 1 and not groups[0][0]:  # 9-17 Mon-Fri
        groups, rest = [(rest, groups[0][1])], ""
    if rest or not groups:
        raise InputError(f"{quoted(text)} does not give working hours such as 8:00-12:00,13:00-17:00; Fri 8:00-12:00")
    for named, (first, *others) in groups:
        weekdays = working_time.working_days(named) if named else frozenset()
        if first["off"] and not others:
            yield weekdays, ()
        elif first["hours"] and not others:
            yield weekdays, _first_hours(calendar.shifts, first["hours"])
        else:
            yield weekdays, tuple(working_time.spans(match[0] for match in (first, *others)))


def _entries(
    text: str, order: str | None, start: date | None, yearly: bool
) -> Iterator[tuple[frozenset[int], list[date], Shifts]]:
    """Each has weekdays or dates, and may have hours."""
    order = order or date_order(days.numeric_dates(text))
    for item in days.items(text):
        timed = re.fullmatch(r"(.+?) (\d{1,2}:\d\d ?[-\u2013] ?\d{1,2}:\d\d(?:,.*)?)", item)
        item, hours = (timed[1], working_time.shifts(timed[2])) if timed else (item, ())
        weekdays = days.weekdays(item)
        yield weekdays, [] if weekdays else days.dates_of(item, order, start, yearly=yearly), hours


def _first_hours(shifts: Shifts, hours: str) -> Shifts:
    usual = working_time.shifts_of_length(hours)
    left, found = _minutes(usual), []
    for begin, end in [*shifts[:-1], (shifts[-1][0], MIDNIGHT)]:
        if length := min(left, end - begin):
            found.append((begin, begin + length))
            left -= length
    return usual if left else tuple(found)


def _cut_at_midnight(span: tuple[int, int]) -> Shifts:
    return (span,) if span[0] <= span[1] else ((span[0], MIDNIGHT), (0, span[1]))


def _minutes(hours: Shifts) -> int:
    return sum(end - begin for begin, end in hours)
