"""Times as users state them, in a project's periods: dates, lengths with units, and bare numbers, which are periods.

A time between two periods is rounded to the side on which a plan still holds, and never in silence.
"""

import logging
import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from rcpsp.core.calendar import Calendar
from rcpsp.core.errors import InputError, located
from rcpsp.core.objectives import objective_named
from rcpsp.core.project import Project
from rcpsp.core.values import plain, shown, whole
from rcpsp.core.working_periods import PROJECT
from rcpsp.formats.notation import dates, durations
from rcpsp.formats.notation.words import quoted

Rounding = Callable[[Fraction], int]

_SECONDS = {"s": 1, "sec": 1, "m": 60, "min": 60, "h": 3600}
_LENGTHS = "a number of periods, or a length of time such as 2d or 4h"
_POINTS = "a date such as 2027-03-31, a length of time such as 6w, or a number of periods"


@dataclass(frozen=True)
class Times:
    """Reads times against a project's calendar. `what` names the flag, key or argument in errors and warnings."""

    calendar: Calendar | None
    date_order: str | None = None
    axis: Calendar | None = None  # where periods count more than the project's own working time

    @classmethod
    def of(cls, project: Project, date_order: str | None = None) -> "Times":
        return cls(project.own_calendar, date_order, project.calendar if PROJECT in project.calendars else None)

    def deadline(self, value: object, what: str) -> int:
        return self.end(value, what, math.floor)

    def cap(self, value: object, what: str) -> int | None:
        """A length that must not be exceeded, if there is one."""
        return None if value is None else self.length(value, what, math.floor)

    def target(self, value: object, what: str, objective: str) -> float | None:
        """An objective value. Only a makespan is a time, and a bare one need not be whole."""
        if value is None:
            return None
        number, minimised = bare_number(value), objective_named(objective)
        if minimised.is_makespan and (number is None or number % 1 == 0):
            return self.deadline(value, what)
        if number is None:
            raise InputError(f"{what} must be a number, as it is a {minimised.title.lower()}, not {shown(value)}")
        return number

    def beginning(self, value: object, what: str, rounding: Rounding = math.ceil) -> int:
        """The period in which something begins. A date means the start of its day."""
        return self._point(value, what, rounding, finish=False)

    def end(self, value: object, what: str, rounding: Rounding = math.ceil) -> int:
        """The period by which something is over. A date includes its whole day."""
        return self._point(value, what, rounding, finish=True)

    def length(self, value: object, what: str, rounding: Rounding = math.ceil) -> int:
        _require_not_negative(value, what)
        return self.lag(value, what, rounding)

    def lag(self, value: object, what: str, rounding: Rounding = math.ceil) -> int:
        """A length of either sign."""
        if (number := bare_number(value)) is not None:
            return self._counted(number, what, self._working.describe)
        if is_date(value):
            raise InputError(f"{what} must be {_LENGTHS}, not a date")
        minutes = self._minutes(plain(value), what, _LENGTHS)
        exact = minutes / self._working.period_minutes
        periods = rounding(exact)
        if periods != exact:
            finer = self._spelt(_common_divisor(minutes, self._working.period_minutes))
            advice = f"; a task list that is planned with --period {finer.replace(' ', '')} keeps it exact"
            self._say_rounded(f"{what} {self._spelt(minutes)}", exact, periods, self._working.describe(periods), advice)
        return periods

    @property
    def _working(self) -> Calendar:
        return self.calendar or Calendar()

    def _point(self, value: object, what: str, rounding: Rounding, *, finish: bool) -> int:
        def place(period: int) -> str:
            if self.axis:
                return self.axis.spell(period, finish=finish)
            with suppress(InputError):  # where the period has no date
                return f"{self._working.describe(period)}, {self._working.spell(period, finish=finish)}"
            return self._working.describe(period)

        _require_not_negative(value, what)
        if (number := bare_number(value)) is not None:
            return self._counted(number, what, place)
        value = plain(value)
        minutes = self._until(value, what, finish) if is_date(value) else self._from_start(value, what, finish)
        exact = minutes / self._working.period_minutes
        periods = rounding(exact)
        if periods != exact:
            self._say_rounded(f"{what} {value}", exact, periods, place(periods))
        return periods

    def _counted(self, number: float, what: str, meaning: Callable[[int], str]) -> int:
        """A bare number. People think in days, so they are told where a period is something else."""
        if number % 1 > 0:
            raise InputError(f"{what} must be a whole number of periods, or have a unit as in {number}d, not {number}")
        periods, calendar = whole(number, what, None), self._working
        if calendar.start and re.fullmatch(r"20\d\d[01]\d[0-3]\d", str(periods)):
            _warn(f"{what} {periods} is a number of periods; a date is written as 2027-03-31")
        elif periods and calendar.period_minutes != calendar.day_minutes:
            counts = f"counts periods of {calendar.describe(1)}, which comes to {meaning(periods)}"
            _warn(f"{what} {periods} {counts}; for days, write {periods}d")
        return periods

    def _until(self, value: str | date, what: str, finish: bool) -> Fraction:
        """The working minutes up to a date. Midnight is how spreadsheets and pandas say that it has no time of day."""
        with located(what):
            moment = dates.moment(value, self.date_order) if isinstance(value, str) else _naive(value)
        if (start := self._working.start) is None:
            raise InputError(
                f"{what} {value} is a date, but the project has no start date; give one with --start, or start= in read"
            )
        if moment.date() < start:
            early = f"{what} {value} lies before the project's start on {start}"
            if finish:
                raise InputError(early)
            _warn(f"{early}, and is taken to be that start")
        whole_day = finish and moment.time() == time()
        return (self.axis or self._working).minutes_until(datetime.combine(moment, time.max) if whole_day else moment)

    def _from_start(self, value: object, what: str, finish: bool) -> Fraction:
        if isinstance(value, str) and re.fullmatch(r"[\d\s]+:[\d\s:]+", value):
            raise InputError(f"{what} {value} is a time of day; put the date before it, as in 2027-03-31T14:00")
        minutes = self._minutes(value, what, _POINTS, elapsed=False)
        if self.axis is None:
            return minutes
        by_seconds = replace(self._working, period_minutes=Fraction(1, 60))
        return self.axis.minutes_until(by_seconds.moment(round(60 * minutes), finish=finish))

    def _minutes(self, value: object, what: str, wanted: str, *, elapsed: bool = True) -> Fraction:
        if isinstance(value, timedelta):
            minutes = self._from_timedelta(value, what)
        elif isinstance(value, str):
            minutes = self._from_text(value, what, wanted, elapsed)
        else:
            raise InputError(f"{what} must be {wanted}, not {shown(value)}")
        if self.calendar is None:
            day = f"a working day of {self._working.day_minutes // 60}h"
            _warn(f"{what} {value}: the project has no calendar, so a period is taken to be {day}")
        return minutes

    def _from_text(self, text: str, what: str, wanted: str, elapsed: bool) -> Fraction:
        sign, unsigned = -1 if text.strip().startswith("-") else 1, re.sub(r"^\s*[-+]", "", text)
        length = None
        if re.search(r"[^\W\d_]|:", text):  # with no unit, the notation would take 1,5 for days
            with suppress(InputError):
                length = durations.length(unsigned, self._working, decimal=None)
        if length is None:
            raise InputError(f"{what} must be {wanted}, not {quoted(text)}")
        if length.elapsed:
            if not elapsed or sign < 0:
                raise InputError(
                    f"{what} {text} is elapsed time, which is for tasks and links; give working time or a date"
                )
            _warn(f"{what} {text}: {durations.ELAPSED}, {self._spelt(length.minutes)}")
        return sign * length.minutes

    def _from_timedelta(self, length: timedelta, what: str) -> Fraction:
        """Its days are working days, and the rest is working time."""
        days, rest = divmod(abs(length), timedelta(days=1))
        minutes = days * self._working.day_minutes + Fraction(round(rest.total_seconds()), 60)
        if days:  # it may have been made from a week, from 24 hours or from two dates
            _warn(f"{what}: the days of a timedelta are working days, so it comes to {self._spelt(minutes)}")
        return -minutes if length < timedelta() else minutes

    def _spelt(self, minutes: Fraction) -> str:
        return replace(self._working, period_minutes=Fraction(1, minutes.denominator)).describe(minutes.numerator)

    def _say_rounded(self, stated: str, exact: Fraction, periods: int, meaning: str, advice: str = "") -> None:
        way = "up" if periods > exact else "down"
        between = f"{stated} falls between two periods of {self._working.describe(1)}"
        _warn(f"{between}, and is rounded {way} to {meaning}{advice}")


def is_date(value: object) -> bool:
    """Also for text that is only shaped like one, such as 2027-02-30, so that the complaint is about the date."""
    value = plain(value)
    if isinstance(value, str):
        return bare_number(value) is None and bool(dates.readings(value) or re.match(r"\s*\d+[-/.]\d+[-/.]\d", value))
    return isinstance(value, date)


def seconds(value: object, what: str) -> float | None:
    """A limit on computing time: a bare number of seconds, a timedelta, or text such as `90s`, `5min` or `1h`."""
    value = plain(value)
    if isinstance(value, timedelta):
        return value.total_seconds()
    if value is None or bare_number(value) is not None:
        return bare_number(value)
    stated = re.fullmatch(r"(\d+(?:\.\d+)?) ?([a-z]+)", str(value).strip().lower())
    if not stated or stated[2] not in _SECONDS:
        raise InputError(f"{what} must be a number of seconds, or a time such as 90s, 5min or 1h, not {shown(value)}")
    return float(stated[1]) * _SECONDS[stated[2]]


def bare_number(value: object) -> float | None:
    """The value, if it is a bare number or the text of one."""
    value = plain(value)
    if isinstance(value, str):
        for kind in (int, float):
            with suppress(ValueError):
                return kind(value)
    return value if type(value) in (int, float) else None


def _require_not_negative(value: object, what: str) -> None:
    value = plain(value)
    if str(value).strip().startswith("-") and bare_number(value) != 0:  # a timedelta is spelt with its sign too
        raise InputError(f"{what} must not be negative, but is {value}")


def _naive(value: date) -> datetime:
    """As the clock on the wall shows it."""
    if value != value:
        raise InputError("the date is missing")
    return datetime.combine(value, value.time() if isinstance(value, datetime) else time())


def _common_divisor(first: Fraction, second: Fraction | int) -> Fraction:
    return Fraction(second) / (first / second).denominator


def _warn(message: str) -> None:
    logging.getLogger("rcpsp").warning("%s", message)
