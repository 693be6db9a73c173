"""Reading single cells, under the conventions of their file."""

import re
from dataclasses import dataclass
from datetime import datetime, time
from fractions import Fraction

from rcpsp.core.calendar import Calendar
from rcpsp.formats.losses import Remarks
from rcpsp.formats.notation import amounts, dates, durations
from rcpsp.formats.notation.words import key
from rcpsp.formats.sheets.grids import Number


@dataclass(frozen=True)
class Cells:
    calendar: Calendar
    remarks: Remarks
    unit: str  # of a bare number that stands for a time
    decimal: str | None
    date_order: str | None

    def mark(self, text: str) -> str | None:
        return "." if isinstance(text, Number) else self.decimal

    def share(self, text: str) -> Fraction:
        return amounts.share(text, self.mark(text))

    def money(self, text: str) -> Fraction:
        return amounts.money(text, self.mark(text))

    def capacity(self, text: str) -> Fraction:
        """`3`, `300%` or `3 people`. In `4 100%`, the percentage is a label."""
        labelled = re.fullmatch(rf"({amounts.NUMBER})(?: +100%| *[^\W\d_]\D*)", text)
        return self.share(labelled[1] if labelled else text)

    def minutes(self, text: str, unit: str | None = None) -> Fraction:
        length = durations.length(text, self.calendar, unit or self.unit, self.mark(text))
        if length.elapsed:
            self.remarks.add(durations.ELAPSED, text)
        return length.minutes

    def price_a_minute(self, text: str, unit: str | None) -> Fraction:
        """`$50/h`, or a bare price for one `unit`."""
        price, slash, word = text.rpartition("/")
        if slash and key(word) in durations.UNITS:
            text, unit = price, durations.UNITS[key(word)]
        return self.money(text) / durations.unit_minutes(unit or self.unit, self.calendar)

    def point(self, text: str, *, end_of_day: bool = False) -> Fraction:
        """A date, or a length of time from the start. With `end_of_day`, a date includes its whole day."""
        if not dates.readings(text) and not re.fullmatch(r"\d+[-/.]\d+[-/.]\d+.*", text):
            return self.minutes(text)
        moment = dates.moment(text, self.date_order)
        if end_of_day and moment.time() == time():
            moment = datetime.combine(moment, time.max)
        return self.calendar.minutes_until(moment)
