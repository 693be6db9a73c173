"""Dates. Nothing here tells day and month apart by a guess."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta

from rcpsp.core.errors import InputError
from rcpsp.formats.notation.vocabulary import says, terms
from rcpsp.formats.notation.words import quoted, words

ACTUAL = " A"  # behind a date, as Primavera marks one that has happened. A star marks a constraint.

_TIME = re.compile(
    r"[T ]+(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?(?:([ap])\.? ?m\.?)? ?(?:Z|UTC|[+-]\d\d:?\d\d)?$", re.IGNORECASE
)
_EXCEL_EPOCH, _EXCEL_SERIALS = datetime(1899, 12, 30), range(25_569, 73_051)  # the years 1970 to 2099
_MAX_LENGTH = 80


def moment(text: str, order: str | None = None) -> datetime:
    """`order`, `dmy` or `mdy`, decides a date such as 03/04/2027."""
    found = readings(text)
    if not found:
        raise InputError(f"{quoted(text)} is not a date such as 2027-03-31")
    if order in found or len(set(found.values())) == 1:
        return found.get(order or "") or next(iter(found.values()))
    raise InputError(
        f"{quoted(text)} may be {found['dmy']:%d %B} or {found['mdy']:%d %B}; "
        "write it as year-month-day, or say which with --date-order dmy or --date-order mdy"
    )


def is_whole_day(text: str, moment: datetime) -> bool:
    """Midnight is how spreadsheets say that a date has no time of day, so midnight itself is written as 24:00."""
    return moment.time() == datetime.min.time() and "24:00" not in text


def date_order(texts: Iterable[str]) -> str | None:
    """The one order that these dates show, if they do."""
    shown = {order for found in map(readings, texts) if len(found) == 1 for order in found} - {"plain"}
    return shown.pop() if len(shown) == 1 else None


def is_date(text: str) -> bool:
    """Whether it is meant as one, though it may have no year or be impossible."""
    return bool(readings(text) or with_year(text, date(2000, 1, 1)) != text or re.match(r"\d+[-/.]\d+[-/.]\d+", text))


def with_year(text: str, start: date) -> str:
    """`3 Mar` or `03.03.`, in the year that puts it nearest to the months after `start`. Other text is unchanged."""
    if not re.search(r"[^\W\d]|/|\d\.\d+\.$", text) or readings(text):
        return text
    middle = datetime.combine(start, datetime.min.time()) + timedelta(days=120)
    dated = (f"{text} {year}" for year in range(middle.year - 1, middle.year + 2))
    distances = {each: abs(day - middle) for each in dated for day in readings(each).values()}
    return min(distances, key=distances.__getitem__, default=text)


def readings(text: str) -> dict[str, datetime]:
    """What the text may mean, under the orders `dmy` and `mdy`, or as `plain` where no order is needed."""
    text, time = " ".join(text.split()).removesuffix("*").removesuffix(ACTUAL), timedelta()
    if len(text) > _MAX_LENGTH:
        return {}
    if re.fullmatch(r"[0-9]{5}(\.[0-9]+)?", text) and int(text[:5]) in _EXCEL_SERIALS:
        return {"plain": _EXCEL_EPOCH + timedelta(minutes=round(float(text) * 1440))}
    if clock := _TIME.search(text):
        hour = int(clock[1]) % 12 + 12 * (clock[4].lower() == "p") if clock[4] else int(clock[1])
        text, time = text[: clock.start()], timedelta(hours=hour, minutes=int(clock[2]), seconds=int(clock[3] or 0))
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text)
    parts = [word for word in words(text) if not says(word, "in a date")]
    weekday = int(terms("weekdays")[parts.pop(0)]) if len(parts) == 4 and parts[0] in terms("weekdays") else None
    found = {}
    for order, (year, month, day) in _arrangements(parts).items():
        with suppress(ValueError, OverflowError):
            whole_year = int(year) if len(year) == 4 else datetime.strptime(year, "%y").year
            midnight = datetime(whole_year, int(terms("months").get(month, month)), int(day))
            if weekday in (None, midnight.weekday()):
                found[order] = midnight + time
    return found


def _arrangements(parts: list[str]) -> dict[str, tuple[str, str, str]]:
    """(year, month, day) under each order."""
    if len(parts) != 3:
        return {}
    first, second, third = parts
    if first in terms("months"):
        return {"plain": (third, first, second)}
    if len(first) == 4:
        return {"plain": (first, second, third)}
    if second in terms("months"):
        return {"plain": (third, second, first)}
    return {"dmy": (third, second, first), "mdy": (third, first, second)}
