"""Sets of days: `Mon-Thu`, `2 to 13 August`, `every 25 Dec` or `last Friday of the month`."""

import re
from calendar import monthrange
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from rcpsp.core.errors import InputError
from rcpsp.formats.notation.dates import date_order, moment, readings
from rcpsp.formats.notation.durations import unit_of
from rcpsp.formats.notation.vocabulary import pattern, says, terms
from rcpsp.formats.notation.words import key, quoted, words

MAX_DAYS_OFF = 3660  # in one range
YEARS = 10  # for which days recur, from the project's start

_DAY = r"(\d{1,2})(?:\.|[^\W\d]{2})?"
_NUMERIC = r"\d{4}[/.-]\d\d?[/.-]\d\d?|\d\d?([/.-])\d\d?\1\d{2,4}|(\d\d?/\d\d?|\d\d?\.\d\d?\.)"


def weekdays(text: str) -> frozenset[int]:
    """Of `Mon-Fri`, `Mon, Wed and Sat` or `every Friday`. Empty for any other text."""
    for meaning, count in ("weekdays", 5), ("daily", 7):
        if says(text, meaning):
            return frozenset(range(count))
    if says(text, "weekends"):
        return frozenset({5, 6})
    days: set[int] = set()
    for part in re.split(r"[,;/&+\s]+", re.sub(to(), "-", text.strip(" ,;:"))):
        ends = [_weekday(word) for word in part.split("-")]
        if len(ends) <= 2 and ends[0] is not None and ends[-1] is not None:
            days.update((ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1))
        elif not any(says(part, filler) for filler in ("and", "every", "from")):
            return frozenset()
    return frozenset(days)


def items(text: str) -> Iterator[str]:
    """The entries of a list, without remarks in brackets. A comma may belong to a date, or part hours of one day."""
    for part in re.split("[;\n]", re.sub(r"\([^()]*\)", "", text)):
        pieces = [part] if readings(part) else re.split(rf",(?! ?\d{{4}}(?![\d/.-])| ?\d+:)| {pattern('and')} ", part)
        pieces = [" ".join(piece.split()) for piece in pieces if piece.strip()]
        for index in reversed(range(len(pieces) - 1)):  # 24, 25 and 26 December
            if re.fullmatch(_DAY, pieces[index]) and (later := re.fullmatch(rf"{_DAY}( .+)", pieces[index + 1])):
                pieces[index] += later[2]
        yield from pieces


def numeric_dates(text: str) -> list[str]:
    """Those in a text that may show the order of day and month, each with some year."""
    return [f"{match[0]} 2000" if match[2] else match[0] for match in re.finditer(_NUMERIC, text)]


def dates_of(item: str, order: str | None, start: date | None, *, yearly: bool = False) -> list[date]:
    """A date without a year is the next from `start` on. With `yearly`, it recurs."""
    if item[:4].isdigit() and (plain := readings(item).get("plain")):
        return [plain.date()]
    order = order or date_order(numeric_dates(item))
    if (recurring := _by_weekday(item, order, start)) is not None:
        return recurring
    text = re.sub(rf"\b(?:{pattern('yearly')}|{pattern('every')})\b", "", item).strip()
    yearly, (first, last) = yearly or text != item, _ends(re.sub(rf"^{pattern('from')} ", "", text))
    days = days_from(*_between(first, last, order, start))
    if yearly and not readings(first) and not readings(last):
        for _ in range(YEARS - 1):
            days += days_from(*_between(first, last, order, days[-1] + timedelta(1)))
    return days


def days_from(first: date, last: date) -> list[date]:
    if not 0 <= (last - first).days < MAX_DAYS_OFF:
        raise InputError(f"days off from {first} to {last}: a range runs forwards, for at most {MAX_DAYS_OFF:,} days")
    return [first + timedelta(step) for step in range((last - first).days + 1)]


def to() -> str:
    """A regular expression for what stands between the ends of a range."""
    return rf"\s*(?:-|\u2013|\b{pattern('to')}\b)\s*"


def _weekday(word: str) -> int | None:
    names, word = terms("weekdays"), key(word)
    number = names.get(word) or (names.get(word.removesuffix("s")) if len(word) > 5 else None)
    return None if number is None else int(number)


def _ends(text: str) -> tuple[str, str]:
    """Those of a range, or a single date twice."""
    ends = re.split(rf"\.\.| {pattern('to')} | - |\u2013", text, maxsplit=1)
    if len(ends) == 1 and text.count("-") == 1 and all(re.search(r"\d", end) for end in text.split("-")):
        ends = text.split("-")
    first, last = ends[0].strip(), ends[-1].strip()
    month = next((word for word in words(first) if word in terms("months")), None)
    return first, f"{month} {last}" if month and re.fullmatch(rf"{_DAY}(,? \d{{4}})?", last) else last


def _between(first: str, last: str, order: str | None, start: date | None) -> tuple[date, date]:
    if readings(first):
        return (begin := moment(first, order).date()), _next(last, order, begin)
    end = _next(last, order, start)
    if (day := re.fullmatch(_DAY, first)) and 0 < int(day[1]) <= end.day:
        return end.replace(day=int(day[1])), end
    return end if first == last else _next(first, order, end - timedelta(364)), end


def _next(text: str, order: str | None, start: date | None) -> date:
    """The date, or without a year its first from `start` on."""
    if readings(text) or not any(readings(f"{text} {year}") for year in range(2000, 2012)):
        return moment(text, order).date()
    if start is None:
        raise InputError(f"{quoted(text)} has no year; give the project's first day with --start")
    dated = (f"{text} {year}" for year in range(start.year, start.year + 40))
    days = (moment(each, order).date() for each in dated if readings(each))
    return next((day for day in days if day >= start), start)


def _by_weekday(item: str, order: str | None, start: date | None) -> list[date] | None:
    """`first Monday of May`, `every other Friday from 5 March` or `Fridays until 30 June`."""
    bounds = rf"(?: {pattern('from')} (?P<first>.*?\d.*?))?(?: {pattern('to')} (?P<last>.*\d.*))?"
    match = re.fullmatch(rf"(?P<rule>\D*?\d?\D+?){bounds}", item)
    if not match or not (rule := _rule(match["rule"])):
        return None
    if rule.weeks > 1 and not match["first"]:
        raise InputError(f"{quoted(item)} needs its first date, as in: every other Friday from 2027-03-05")
    first = _next(match["first"], order, start) if match["first"] else start
    if first is None:
        raise InputError(f"{quoted(item)} recurs; give the project's first day with --start")
    usual = date.fromordinal(min(first.toordinal() + int(365.25 * YEARS), date.max.toordinal()))
    last = _next(match["last"], order, first) if match["last"] else usual
    return [day for day in days_from(first, last) if rule.holds(day, first)]


class _Rule(NamedTuple):
    weekdays: frozenset[int]
    weeks: int = 1  # from one time to the next
    nth: int | None = None  # in its month; -1 is the last
    month: int | None = None

    def holds(self, day: date, first: date) -> bool:
        if day.weekday() not in self.weekdays or (day - first).days // 7 % self.weeks:
            return False
        places = None, (day.day + 6) // 7, (day.day - monthrange(day.year, day.month)[1] - 1) // 7
        return self.nth in places and self.month in (None, day.month)


def _rule(text: str) -> _Rule | None:
    if days := weekdays(text):
        return _Rule(days)
    said = [word for word in words(text) if not any(says(word, idle) for idle in ("every", "in a date"))]
    if len(said) < 2 or not (days := weekdays(said[1])):
        return None
    if len(said) == 2:
        return _Rule(days, weeks=2) if says(said[0], "alternate") else None
    nth, month = terms("ordinals").get(said[0]), terms("months").get(said[2])
    if len(said) > 3 or not nth or not (month or unit_of(said[2]) == "months"):
        return None
    return _Rule(days, nth=int(nth), month=int(month) if month else None)
