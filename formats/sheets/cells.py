"""Reading single cells, under the conventions of their file."""

import re
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from rcpsp.core.calendar import ROUND_THE_CLOCK, Calendar
from rcpsp.core.errors import InputError
from rcpsp.formats.notation import amounts, dates, durations
from rcpsp.formats.notation.words import quoted
from rcpsp.formats.plans.plan import Time
from rcpsp.formats.remarks import Remarks
from rcpsp.formats.sheets.grids import Number

RATE = rf"(?P<amount>{amounts.NUMBER})[^\[\]()/]*?(?:/ ?| per | a )(?P<unit>[^\W\d]+)\.?"

_MAX_ELAPSED = 10**8  # minutes, or nearly two centuries


@dataclass(frozen=True)
class Cells:
    calendar: Calendar
    remarks: Remarks
    unit: str  # of a bare number that stands for a time
    decimal: str | None
    date_order: str | None

    def quiet(self) -> "Cells":
        """For trying a reading out: what it remarks on is not recorded."""
        return replace(self, remarks=Remarks())

    def mark(self, text: str) -> str | None:
        return "." if isinstance(text, Number) else self.decimal

    def share(self, text: str) -> Fraction:
        return amounts.share(text, self.mark(text))

    def money(self, text: str) -> Fraction:
        return amounts.money(text, self.mark(text))

    def capacity(self, text: str) -> Fraction:
        """`3`, `300%`, `3 people` or `3 #persons`. In `4 100%`, the percentage is a label."""
        labelled = re.fullmatch(rf"({amounts.NUMBER})(?: +100%| *#?[^\W\d_]\D*| *#.*)", text)
        return self.share(labelled[1] if labelled else text)

    def length(self, text: str, unit: str | None = None) -> durations.Length:
        length = durations.length(text, self.calendar, unit or self.unit, self.mark(text))
        if length.ranged:
            self.remarks.add("a range of times is taken at its upper end", text)
        return length

    def minutes(self, text: str, unit: str | None = None) -> Fraction:
        """Of working time."""
        length = self.length(text, unit)
        if length.elapsed and len(self.calendar.working_days) < 7:
            self.remarks.add(durations.ELAPSED, text)
        return length.minutes

    def elapsed_minutes(self, text: str, unit: str | None = None) -> Fraction:
        """Of a task that never rests, for which `2d` and `2ed` are the same."""
        return replace(self, calendar=ROUND_THE_CLOCK).length(text, unit).minutes

    def rate(self, text: str, *, elapsed: bool = False) -> Fraction | None:
        """The use per minute, of `10/day` or `10 t per day`."""
        if not (match := re.fullmatch(RATE, text)) or not (unit := durations.unit_of(match["unit"])):
            return None
        return self.share(match["amount"]) / durations.unit_minutes(unit, ROUND_THE_CLOCK if elapsed else self.calendar)

    def price_per_minute(self, text: str, unit: str | None) -> Fraction:
        """`$50/h`, or a bare price for one `unit`."""
        price, slash, word = text.rpartition("/")
        if slash and durations.unit_of(word):
            text, unit = price, durations.unit_of(word)
        return self.money(text) / durations.unit_minutes(unit or self.unit, self.calendar)

    def moment(self, text: str, *, end_of_day: bool = False) -> datetime:
        """With `end_of_day`, a date includes its whole day."""
        moment = dates.moment(self._with_year(text), self.date_order)
        return datetime.combine(moment, time.max) if end_of_day and dates.is_whole_day(text, moment) else moment

    def is_whole_day(self, text: str) -> bool:
        return dates.is_date(text) and dates.is_whole_day(text, self.moment(text))

    def point(self, text: str, unit: str | None = None, *, end_of_day: bool = False) -> Time:
        """A date, or a length of time from the start."""
        start = self.calendar.start
        if dates.readings(text) or (dates.is_date(text) and not durations.is_length(text)):
            moment = self.moment(text, end_of_day=end_of_day)
            if start is None:
                raise InputError("the project has no start date; give one with --start")
            return moment
        if not durations.is_length(text) and not text.startswith("-"):
            raise InputError(f"{quoted(text)} is not a date such as 2027-03-31, nor a length of time such as 3w")
        if start and (elapsed := self.length(text, unit).on_the_clock) and elapsed < _MAX_ELAPSED:
            return self.calendar.moment(0) + timedelta(minutes=float(elapsed))
        return self.minutes(text, unit)

    def _with_year(self, text: str) -> str:
        if self.calendar.start:
            return dates.with_year(text, self.calendar.start)
        if dates.with_year(text, date(2000, 1, 1)) != text:
            raise InputError(f"{text!r} has no year; give the project's first day with --start")
        return text
