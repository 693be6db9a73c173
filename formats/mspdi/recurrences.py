"""The dates that an exception of a calendar covers."""

from calendar import monthrange
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import islice

from rcpsp.core.errors import InputError
from rcpsp.formats.mspdi.codes import DAILY, weekday_of
from rcpsp.formats.mspdi.elements import Node

YEARS = 50  # from the project's start, beyond which no date is listed

YEARLY, YEARLY_BY_POSITION, MONTHLY, MONTHLY_BY_POSITION, WEEKLY, BY_DAYS, BY_WEEKDAYS, ONCE = range(2, 10)
# Where exceptions meet, the later of these holds, and a single stretch of days before all.
_RANKS = {WEEKLY: 0, MONTHLY: 1, MONTHLY_BY_POSITION: 1, YEARLY: 2, YEARLY_BY_POSITION: 2}
_LAST_POSITION = 4
_MONTH_ITEMS = [range(7), range(5), (5, 6), *([weekday_of(day_type)] for day_type in range(1, 8))]


def covered(exception: Node, start: date | None) -> tuple[int, list[date]]:
    """Its rank among the exceptions, and its dates."""
    kind, step = exception.code("Type") or DAILY, max(exception.code("Period"), 1)
    if kind not in range(DAILY, ONCE + 1):
        raise InputError(f"<Type>: must be from 1 to 9, not {kind}")
    if not (period := _period(exception)):
        return 0, []
    first, last = period
    counted = last is None or (kind != DAILY and exception.flag("EnteredByOccurrences"))
    count = exception.code("Occurrences") if counted else 0
    reach = 366 * YEARS
    middle = (start or first).toordinal()
    last = date.fromordinal(min(middle + reach, (date.max if count else last or first).toordinal()))
    days = islice(_dates(exception, kind, step, first, last), count if count > 0 else None)
    found = [day for day in days if day.toordinal() >= middle - reach]
    unbroken = bool(found) and (found[-1] - found[0]).days < len(found)
    return 4 if unbroken else _RANKS.get(kind, 3), found


def _period(exception: Node) -> tuple[date, date | None] | None:
    """Some files shift a day off by some hours, as from noon to 11:59. It is still one day: the first."""
    first, last = exception.moment("TimePeriod/FromDate"), exception.moment("TimePeriod/ToDate")
    if first is None or last is None:
        return (first.date(), None) if first else None
    if last.date() < first.date():
        raise InputError(f"it runs backwards, from {first.date()} to {last.date()}")
    shifted = last > first and (last - first + timedelta(minutes=1)) % timedelta(days=1) < timedelta(minutes=1)
    return first.date(), (last - (first - datetime.combine(first, time())) if shifted else last).date()


def _dates(exception: Node, kind: int, step: int, first: date, last: date) -> Iterator[date]:
    every_day = map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))
    if kind == WEEKLY:
        mask, sunday = exception.code("DaysOfWeek"), first.toordinal() // 7
        weekdays = {weekday_of(bit + 1) for bit in range(7) if mask >> bit & 1}
        return (day for day in every_day if day.weekday() in weekdays and not (day.toordinal() // 7 - sunday) % step)
    if kind in (YEARLY, YEARLY_BY_POSITION):
        months = range(12 * first.year + _within(exception, "Month", 0, 11, first.month - 1), 12 * last.year + 12, 12)
    elif kind in (MONTHLY, MONTHLY_BY_POSITION):
        month = 12 * first.year + first.month - 1
        missed = kind == MONTHLY and _in_month(exception, kind, month, first) < first
        months = range(month + missed, 12 * last.year + last.month, step)
    else:
        return islice((day for day in every_day if kind != BY_WEEKDAYS or day.weekday() < 5), 0, None, step)
    return (day for month in months if first <= (day := _in_month(exception, kind, month, first)) <= last)


def _in_month(exception: Node, kind: int, months: int, first: date) -> date:
    """The months count from the year 0."""
    year, month = months // 12, months % 12 + 1
    weekday, length = monthrange(year, month)
    if kind in (YEARLY, MONTHLY):
        return date(year, month, min(_within(exception, "MonthDay", 1, 31, first.day), length))
    weekdays = _MONTH_ITEMS[_within(exception, "MonthItem", 0, len(_MONTH_ITEMS) - 1, 0)]
    days = [day + 1 for day in range(length) if (weekday + day) % 7 in weekdays]
    position = _within(exception, "MonthPosition", 0, _LAST_POSITION, 0)
    return date(year, month, days[-1 if position == _LAST_POSITION else position])


def _within(exception: Node, tag: str, least: int, most: int, default: int) -> int:
    if not least <= (value := exception.code(tag, default)) <= most:
        raise InputError(f"<{tag}>: must be from {least} to {most}, not {value}")
    return value
