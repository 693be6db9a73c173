"""Dates in English and Spanish. Day and month are never told apart by a guess."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta

from rcpsp.core.errors import InputError
from rcpsp.formats.notation.words import key, quoted, vocabulary

WEEKDAY_NAMES = vocabulary(
    {
        0: "mon, monday, lun, lunes",
        1: "tue, tues, tuesday, mar, martes",
        2: "wed, wednesday, mié, miércoles",
        3: "thu, thur, thurs, thursday, jue, jueves",
        4: "fri, friday, vie, viernes",
        5: "sat, saturday, sáb, sábado",
        6: "sun, sunday, dom, domingo",
    }
)
_MONTHS = vocabulary(
    {
        1: "jan, january, ene, enero",
        2: "feb, february, febrero",
        3: "mar, march, marzo",
        4: "apr, april, abr, abril",
        5: "may, mayo",
        6: "jun, june, junio",
        7: "jul, july, julio",
        8: "aug, august, ago, agosto",
        9: "sep, sept, september, septiembre, setiembre",
        10: "oct, october, octubre",
        11: "nov, november, noviembre",
        12: "dec, december, dic, diciembre",
    }
)
_FILLERS = {"de", "del", "of", "at", "st", "nd", "rd", "th"}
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


def date_order(texts: Iterable[str]) -> str | None:
    """The one order that these dates show, if they do."""
    shown = {order for found in map(readings, texts) if len(found) == 1 for order in found} - {"plain"}
    return shown.pop() if len(shown) == 1 else None


def readings(text: str) -> dict[str, datetime]:
    """What the text may mean, under the orders `dmy` and `mdy`, or as `plain` where no order is needed."""
    text, time = " ".join(text.split()), timedelta()
    if len(text) > _MAX_LENGTH:
        return {}
    if re.fullmatch(r"[0-9]{5}(\.[0-9]+)?", text) and int(text[:5]) in _EXCEL_SERIALS:
        return {"plain": _EXCEL_EPOCH + timedelta(minutes=round(float(text) * 1440))}
    if clock := _TIME.search(text):
        hour = int(clock[1]) % 12 + 12 * (clock[4].lower() == "p") if clock[4] else int(clock[1])
        text, time = text[: clock.start()], timedelta(hours=hour, minutes=int(clock[2]), seconds=int(clock[3] or 0))
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text)
    words = [word for word in map(key, re.findall(r"\d+|[^\W\d_]+", text)) if word not in _FILLERS]
    weekday = WEEKDAY_NAMES[words.pop(0)] if len(words) == 4 and words[0] in WEEKDAY_NAMES else None
    found = {}
    for order, (year, month, day) in _arrangements(words).items():
        with suppress(ValueError, OverflowError):
            whole_year = int(year) if len(year) == 4 else datetime.strptime(year, "%y").year
            date = datetime(whole_year, _MONTHS.get(month) or int(month), int(day))
            if weekday in (None, date.weekday()):
                found[order] = date + time
    return found


def _arrangements(words: list[str]) -> dict[str, tuple[str, str, str]]:
    """(year, month, day) under each order."""
    if len(words) != 3:
        return {}
    first, second, third = words
    if first in _MONTHS:
        return {"plain": (third, first, second)}
    if len(first) == 4:
        return {"plain": (first, second, third)}
    if second in _MONTHS:
        return {"plain": (third, second, first)}
    return {"dmy": (third, second, first), "mdy": (third, first, second)}
