"""How long a row takes: by its duration, its dates or its work."""

import math
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from rcpsp.core.calendar import Calendar
from rcpsp.core.errors import InputError
from rcpsp.formats.notation.durations import Length, unit_minutes, unit_of
from rcpsp.formats.notation.vocabulary import says
from rcpsp.formats.plans.plan import ZERO, Limit
from rcpsp.formats.sheets.cells import Cells
from rcpsp.formats.sheets.columns import is_amount
from rcpsp.formats.sheets.tables import Column, Row, Table


class Span(NamedTuple):
    """Stored dates, in working minutes from some distant day."""

    start: Fraction
    end: Fraction


class Timing:
    def __init__(self, table: Table, cells: Cells) -> None:
        self.table, self.cells = table, cells
        self._clock = replace(cells.calendar, start=date.min)  # stored dates may lie before the project's start
        self._counted = bool(table["start"] and table["start"].unit and all(map(is_amount, table.texts("start"))))
        self._first = int(self._counted and "0" not in table.cells(table["start"]))  # Start week 1, or Start week 0

    def minutes(self, row: Row, workers: Fraction, calendar: Calendar | None = None) -> Fraction | None:
        """`workers` share any work, and dates count on `calendar`. None where the row does not tell."""
        table, remarks = self.table, self.cells.remarks
        if (stated := self.stated(row)) is not None:
            return stated
        if self._is_milestone(row):
            return ZERO
        if row.filled(table["start"]) and row.filled(end := table["end"]) and end:
            if (work := table["work"]) and row.filled(work):
                remarks.add(f"the dates give the durations, not the work ({work.flag('duration')})", row.place)
            return self._between(row, end, calendar)
        if (work := table["work"]) and row.filled(work):
            if workers not in (0, 1):
                remarks.add(f"work is shared among a task's resources ({work.flag('duration')} does not)", row.place)
            return self._length(row, work).minutes / (workers or 1)
        if row.filled(table["start"]) and row.filled(due := table["due"]) and due:
            return self._between(row, due, calendar)
        if not table.all("duration", "work") and row.filled(*table.all("start", "end", "due")):
            remarks.add("a task with one date is taken to last that day", row.place)
            return Fraction(self.cells.calendar.day_minutes)
        return None

    def length(self, row: Row) -> Length | None:
        """The row's duration."""
        column = self.table["duration"]
        if column is None or not row.filled(column) or says(row.text(column), "nobody") or row.text(column) == "?":
            return None
        return Length(ZERO) if says(row.text(column), "milestone") else self._length(row, column)

    def stated(self, row: Row) -> Fraction | None:
        length = self.length(row)
        return None if length is None else length.minutes

    def tells_length(self, row: Row) -> bool:
        table = self.table
        dated = row.filled(table["start"]) and row.filled(table["end"], table["due"])
        one_date = not table.all("duration", "work") and row.filled(*table.all("start", "end", "due"))
        return row.filled(*table.all("duration", "work")) or dated or one_date or self._is_milestone(row)

    def start(self, row: Row, dated: Callable[[str], list[Limit]]) -> list[Limit]:
        """What holds a row at its stored start. A task with nothing but one date starts on it."""
        table = self.table
        columns = table.all("start") if table.all("duration", "work") else table.all("start", "end", "due")
        column = next(filter(row.filled, columns), None)
        return (
            row.read(column, (lambda text: [Limit("start from", self._point(text))]) if self._counted else dated) or []
        )

    def span(self, row: Row, minutes: Fraction | None = None) -> Span | None:
        """As far as it can be read. Without a stored end, the row lasts for `minutes`."""
        table = self.table
        start = row.try_read(table["start"], self._point)
        end = row.try_read(table["end"] or table["due"], partial(self._point, end=True))
        if start is None or (end is None and minutes is None):
            return None
        return Span(start, start + (minutes or ZERO) if end is None else end)

    def _length(self, row: Row, column: Column) -> Length:
        with row.at(column):
            return self.cells.length(row.text(column), unit_of(row.text(self.table["unit"])) or column.unit)

    def _is_milestone(self, row: Row) -> bool:
        text = row.text(self.table["milestone"])
        return says(text, "milestone") or says(text, "yes")

    def _between(self, row: Row, column: Column, calendar: Calendar | None) -> Fraction:
        point = partial(self._point, clock=calendar and replace(calendar, start=date.min))
        start, end = row.read(self.table["start"], point), row.read(column, partial(point, end=True))
        assert start is not None and end is not None
        if end < start:
            raise InputError(f"{row.place}, {column}: the task ends before it starts")
        return end - start

    def _point(self, text: str, *, end: bool = False, clock: Calendar | None = None) -> Fraction:
        if self._counted:
            period = unit_minutes(self.table.all("start")[0].unit or "", self.cells.calendar)
            return (self.cells.share(text) - self._first * (not end)) * period
        moment = self.cells.moment(text, end_of_day=end)
        minutes = (clock or self._clock).minutes_until(moment)
        return Fraction(math.ceil(minutes) + (end and moment.strftime("%M%S") == "5900"))
