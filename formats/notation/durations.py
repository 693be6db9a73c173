"""Lengths of time, such as `3d 4h`, in working minutes."""

import re
from dataclasses import dataclass
from fractions import Fraction

from rcpsp.core.calendar import MIDNIGHT, Calendar
from rcpsp.core.errors import InputError
from rcpsp.formats.notation.amounts import NUMBER, number
from rcpsp.formats.notation.words import key, quoted, vocabulary

UNITS = vocabulary(
    {
        "minutes": "m, min, mins, minute, minutes, minuto, minutos",
        "hours": "h, hr, hrs, hour, hours, hora, horas",
        "days": "d, dy, dys, day, days, workdays, working days, día, días, jornada, jornadas, días hábiles",
        "weeks": "w, wk, wks, week, weeks, sem, sems, semana, semanas",
        "months": "mo, mon, mons, month, months, mes, meses",
    }
)
WEEKS_A_MONTH = 4
ELAPSED = "elapsed time is not modelled, and counts as the most working time that it can span"

_ELAPSED_MINUTES = {"minutes": 1, "hours": 60, "days": MIDNIGHT, "weeks": 7 * MIDNIGHT, "months": 30 * MIDNIGHT}
_TERM = re.compile(rf"\s*({NUMBER})\s*([^\W\d_]*)\.?\??,?")


@dataclass(frozen=True)
class Length:
    minutes: Fraction
    elapsed: bool = False


def unit_minutes(unit: str, calendar: Calendar) -> int:
    week = calendar.week_minutes
    lengths = {"minutes": 1, "hours": 60, "days": calendar.day_minutes, "weeks": week, "months": WEEKS_A_MONTH * week}
    return lengths[unit]


def length(text: str, calendar: Calendar, unit: str = "days", decimal: str | None = ".") -> Length:
    """`unit` is that of a bare number. `2ed` is two elapsed days, and `1:30` an hour and a half."""
    text = " ".join(text.split())
    if re.match(r"[-\u2212] ?[\d.,]", text):
        raise InputError(f"must not be negative, but is {text[:40]}")
    if clock := re.fullmatch(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?", text):
        return Length(60 * int(clock[1]) + int(clock[2]) + Fraction(int(clock[3] or 0), 60))
    terms = _TERM.findall(text)
    if not terms or _TERM.sub("", text) or (len(terms) > 1 and not all(word for _, word in terms)):
        raise InputError(f"{quoted(text)} is not a length of time such as 3, 2.5d, 4h or 1w 2d")
    working = elapsed = Fraction(0)
    for amount, word in terms:
        name = key(word) or unit
        if name in UNITS:
            working += number(amount, decimal) * unit_minutes(UNITS[name], calendar)
        elif name[0] == "e" and name[1:] in UNITS:
            elapsed += number(amount, decimal) * _ELAPSED_MINUTES[UNITS[name[1:]]]
        else:
            raise InputError(f"{quoted(word)} is not a unit of time; the units are min, h, d, w and mo")
    return Length(working + working_time_within(elapsed, calendar), elapsed > 0)


def working_time_within(elapsed: Fraction, calendar: Calendar) -> Fraction:
    """No stretch of `elapsed` minutes holds more working time than this."""
    weeks, rest = divmod(elapsed, 7 * MIDNIGHT)
    days, minutes = divmod(rest, MIDNIGHT)
    part = days * calendar.day_minutes + min(minutes, Fraction(calendar.day_minutes))
    return weeks * calendar.week_minutes + min(part, Fraction(calendar.week_minutes))
