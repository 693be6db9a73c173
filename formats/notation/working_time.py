"""Working hours, working days and holidays."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from rcpsp.core.calendar import MIDNIGHT, WEEKDAYS, Calendar, Shifts, clock
from rcpsp.core.errors import InputError
from rcpsp.formats.notation.amounts import number
from rcpsp.formats.notation.dates import date_order, moment, readings
from rcpsp.formats.notation.vocabulary import pattern, terms
from rcpsp.formats.notation.words import key, quoted

MAX_DAYS_OFF = 3660  # in one range
DAY_BEGINS = 8 * 60

_CLOCK = r"(\d{1,2})(?::([0-5]\d))?"


def shifts(text: str, *, besides: Shifts | None = None) -> Shifts:
    """`8:00-12:00, 13:00-17:00`. They must be as long as the day that was stated `besides`."""
    found = []
    for part in re.split("[,;]", text):
        if not (match := re.fullmatch(f"{_CLOCK}{_to()}{_CLOCK}", part.strip())):
            raise InputError(f"{quoted(text)} does not give working hours such as 8:00-12:00,13:00-17:00")
        hour, minute, last_hour, last_minute = (int(group or 0) for group in match.groups())
        found.append((60 * hour + minute, 60 * last_hour + last_minute or MIDNIGHT))
    if besides and Calendar(shifts=besides).day_minutes != Calendar(shifts=joined(found)).day_minutes:
        raise InputError(f"{quoted(text)} does not add up to the hours a day that are also given")
    return joined(found)


def joined(spans: Iterable[tuple[int, int]]) -> Shifts:
    """In order, with those that touch made one."""
    merged: list[tuple[int, int]] = []
    for begin, end in sorted(spans):
        merged.append((merged.pop()[0] if merged and merged[-1][1] == begin else begin, end))
    return Calendar(shifts=tuple(merged)).shifts


def shifts_of_length(hours: str) -> Shifts:
    """A day of so many hours: from 8:00, with an hour off at noon, or as early as it must begin to fit."""
    minutes = number(hours.strip().removesuffix("h")) * 60
    if not 0 < minutes <= MIDNIGHT or minutes.denominator > 1:
        raise InputError(f"a working day lasts whole minutes, up to 24 hours, not {hours} hours")
    if 4 * 60 < minutes <= 15 * 60:
        return (DAY_BEGINS, 12 * 60), (13 * 60, DAY_BEGINS + 60 + int(minutes))
    begin = min(DAY_BEGINS, MIDNIGHT - int(minutes))
    return ((begin, begin + int(minutes)),)


def working_days(text: str) -> frozenset[int]:
    """`Mon-Fri`, or `Mon, Wed, Sat`."""
    days: set[int] = set()
    for part in re.split(r"[,;\s]+", re.sub(_to(), "-", text.strip().lower())):
        ends = [key(word) for word in part.split("-")]
        if len(ends) > 2 or not all(end in terms("weekdays") for end in ends):
            raise InputError(f"{quoted(text)} does not name working days such as Mon-Fri or Mon,Wed,Sat")
        first, last = (int(terms("weekdays")[end]) for end in (ends[0], ends[-1]))
        days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
    return frozenset(days)


def holidays(texts: Iterable[str], order: str | None) -> frozenset[date]:
    """Dates and ranges such as `2027-08-02..2027-08-13`, with commas or semicolons between them."""
    items = (item for text in texts for part in re.split("[;\n]", text) for item in _listed(part))
    ranges = [_ends(item) for item in items if item.strip()]
    order = order or date_order(end for ends in ranges for end in ends)
    days: set[date] = set()
    for ends in ranges:
        days.update(days_from(moment(ends[0], order).date(), moment(ends[-1], order).date()))
    return frozenset(days)


def days_from(first: date, last: date) -> list[date]:
    if not 0 <= (last - first).days < MAX_DAYS_OFF:
        raise InputError(f"days off from {first} to {last}: a range runs forwards, for at most {MAX_DAYS_OFF:,} days")
    return [first + timedelta(step) for step in range((last - first).days + 1)]


def spelt_shifts(calendar: Calendar) -> str:
    return spelt_hours(calendar.shifts)


def spelt_hours(hours: Shifts) -> str:
    return ", ".join(f"{clock(begin)}-{clock(end)}" for begin, end in hours)


def spelt_days(calendar: Calendar) -> str:
    return ", ".join(WEEKDAYS[day] for day in sorted(calendar.working_days))


def _to() -> str:
    return rf"\s*(?:-|\u2013|\b{pattern('to')}\b)\s*"


def _ends(dates: str) -> list[str]:
    return re.split(rf"\.\.| {pattern('to')} | - ", dates, maxsplit=1)


def _listed(text: str) -> list[str]:
    """Split at commas, unless they belong to a date such as `March 3, 2027`."""
    return [text] if all(map(readings, _ends(text))) else text.split(",")
