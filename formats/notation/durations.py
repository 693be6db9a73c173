"""Lengths of time, such as `3d 4h`, in working minutes."""

import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from rcpsp.core.calendar import MIDNIGHT, Calendar
from rcpsp.core.errors import InputError
from rcpsp.formats.notation.amounts import NUMBER, number, spelt
from rcpsp.formats.notation.vocabulary import pattern, terms
from rcpsp.formats.notation.words import key, quoted

WEEKS_PER_MONTH = 4
ELAPSED = "elapsed time counts as the most working time that it can span"

_ELAPSED_MINUTES = {"minutes": 1, "hours": 60, "days": MIDNIGHT, "weeks": 7 * MIDNIGHT, "months": 30 * MIDNIGHT}
_TERM = re.compile(rf"\s*({NUMBER})\s*((?:[^\W\d_]+(?:[ -][^\W\d_]+)?)?)(?:\(s\))?\.?\??,?")
_MAX_LENGTH = 200


@dataclass(frozen=True)
class Length:
    minutes: Fraction  # with elapsed time as the most working time that it can span
    elapsed: bool = False
    ranged: bool = False  # the upper end of `2-3 days`
    on_the_clock: Fraction | None = None  # the minutes, if they are all elapsed


def unit_of(word: str) -> str | None:
    return terms("units").get(key(word))


def unit_minutes(unit: str, calendar: Calendar) -> Fraction:
    day, week = calendar.day_minutes, calendar.week_minutes
    lengths = {"minutes": 1, "hours": 60, "days": day, "calendar days": day, "weeks": week}
    return Fraction(1, 60) if unit == "seconds" else Fraction({**lengths, "months": WEEKS_PER_MONTH * week}[unit])


@lru_cache(maxsize=1024)
def length(text: str, calendar: Calendar, unit: str = "days", decimal: str | None = ".") -> Length:
    """`unit` is that of a bare number. `2ed` is two elapsed days, and `1:30` an hour and a half.

    Calendar days are elapsed, unless every day is a working day.
    """
    text = " ".join(text.split())
    if re.match(r"[-\u2212] ?[\d.,]", text):
        raise InputError(f"must not be negative, but is {text[:40]}")
    if clock := re.fullmatch(r"(\d{1,9})(?::| ?h ?)([0-5]\d)(?::([0-5]\d))?", text):
        return Length(60 * int(clock[1]) + int(clock[2]) + Fraction(int(clock[3] or 0), 60))
    figures = _in_figures(text[:_MAX_LENGTH])
    span = re.match(rf"(\d{{1,3}}) ?(?:[-\u2013]| {pattern('to')} ) ?(?=(\d{{1,3}})(?![\d/-]))", figures)
    ranged = span is not None and int(span[1]) < int(span[2])
    figures = figures[span.end() :] if span and ranged else figures
    found = _TERM.findall(figures)
    bare_among_others = len(found) > 1 and not all(word for _, word in found)
    if not found or _TERM.sub("", figures) or bare_among_others or len(text) > _MAX_LENGTH:
        raise InputError(f"{quoted(text)} is not a length of time such as 3, 2.5d, 4h or 1w 2d")
    working = elapsed = Fraction(0)
    for amount, word in found:
        name = unit_of(word) if word else unit
        if name == "calendar days" and (calendar.special_days or len(calendar.working_days) < 7):
            elapsed += number(amount, decimal) * MIDNIGHT
        elif name:
            working += number(amount, decimal) * unit_minutes(name, calendar)
        elif word[0] in "eE" and (name := unit_of(re.sub("(?i)^e(lapsed)?", "", word))) in _ELAPSED_MINUTES:
            elapsed += number(amount, decimal) * _ELAPSED_MINUTES[name]
        else:
            raise InputError(f"{quoted(word)} is not a unit of time; the units are min, h, d, w and mo")
    exact = elapsed if elapsed and not working else None
    return Length(working + working_time_within(elapsed, calendar), elapsed > 0, ranged, exact)


def spelt_elapsed(minutes: Fraction) -> str:
    unit, size = next(((u, size) for u, size in (("ed", MIDNIGHT), ("eh", 60)) if not minutes % size), ("emin", 1))
    return f"{spelt(minutes / size)}{unit}"


def is_length(text: str) -> bool:
    try:
        length(text, Calendar())
    except InputError:
        return False
    return True


def _in_figures(text: str) -> str:
    """`about half a day` gives `1/2 day`, and `1½ weeks and 2 days` gives `1 1/2 weeks 2 days`."""
    if text[:-1].isdecimal() and text.isascii():
        return text
    text = re.sub(rf"^(?:[~\u2248]|{pattern('about')}\b\.?) ?", "", text)
    text = re.sub(rf"^(?:1 )?{pattern('half')}[ -]", "1/2 ", text)
    text = re.sub(" ?[¼½¾]", lambda sign: f" {Fraction(unicodedata.numeric(sign[0]))}", text)
    return re.sub(rf"(?<=[^\W\d]) {pattern('and')} (?=\d)", " ", text).strip()


def working_time_within(elapsed: Fraction, calendar: Calendar) -> Fraction:
    """No stretch of `elapsed` minutes holds more working time than this."""
    weeks, rest = divmod(elapsed, 7 * MIDNIGHT)
    days, minutes = divmod(rest, MIDNIGHT)
    part = days * calendar.day_minutes + min(minutes, Fraction(calendar.day_minutes))
    return weeks * calendar.week_minutes + min(part, Fraction(calendar.week_minutes))
