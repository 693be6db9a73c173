"""Working hours, working days and holidays."""

import re
from collections.abc import Iterable
from datetime import date

from rcpsp.core.calendar import MIDNIGHT, WEEKDAYS, Calendar, Shifts, clock
from rcpsp.core.errors import InputError
from rcpsp.formats.notation import days
from rcpsp.formats.notation.amounts import number
from rcpsp.formats.notation.dates import date_order
from rcpsp.formats.notation.words import quoted

DAY_BEGINS = 8 * 60
NOON = 12 * 60

_CLOCK = r"(\d{1,2})(?:[:.h]([0-5]\d)|h)?(?: ?([aApP])\.?[mM]\b\.?)?"


def shifts(text: str) -> Shifts:
    """`8:00-12:00, 13:00-17:00`."""
    return joined(spans(re.split("[,;]", text)))


def span_pattern() -> str:
    return f"{_CLOCK}{days.to()}{_CLOCK}"


def spans(texts: Iterable[str]) -> list[tuple[int, int]]:
    """Of one day, such as `8:00-12:00` and `1-5pm`. One that runs past midnight ends before it begins."""
    found: list[tuple[int, int]] = []
    for text in texts:
        if not (match := re.fullmatch(span_pattern(), text.strip())) or max(int(match[1]), int(match[4])) > 24:
            raise InputError(f"{quoted(text)} does not give working hours such as 8:00-12:00,13:00-17:00")
        begin, end = _minute(*match.group(1, 2, 3)), _minute(*match.group(4, 5, 6)) or MIDNIGHT
        if not match[3] and len(match[1]) == 1 and found and begin < found[-1][1] <= begin + NOON < MIDNIGHT - 6 * 60:
            begin += NOON  # 8-12, 1-5
        if not match[6] and len(match[4]) == 1 and end <= begin < min(end + NOON, MIDNIGHT - 6 * 60):
            end += NOON  # 9-5
        found.append((begin, end))
    return found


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
    if not (found := days.weekdays(text)):
        raise InputError(f"{quoted(text)} does not name working days such as Mon-Fri or Mon,Wed,Sat")
    return found


def holidays(texts: Iterable[str], order: str | None) -> frozenset[date]:
    """Dates and ranges such as `2027-08-02..2027-08-13`, with commas or semicolons between them."""
    text = ";".join(texts)
    order = order or date_order(days.numeric_dates(text))
    return frozenset(day for item in days.items(text) for day in days.dates_of(item, order, None))


def spelt_shifts(calendar: Calendar) -> str:
    return spelt_hours(calendar.shifts)


def spelt_hours(hours: Shifts) -> str:
    return ", ".join(f"{clock(begin)}-{clock(end)}" for begin, end in hours)


def spelt_days(calendar: Calendar) -> str:
    return ", ".join(WEEKDAYS[day] for day in sorted(calendar.working_days))


def _minute(hour: str, minute: str | None, half: str | None) -> int:
    return 60 * (int(hour) % 12 + 12 * (half in "pP") if half else int(hour)) + int(minute or 0)
