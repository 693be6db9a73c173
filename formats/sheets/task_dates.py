"""The dates that hold a task: a column for each, or a constraint's type beside its date, or a manual task's start."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import cast

from rcpsp.core.calendar import MIDNIGHT, Calendar
from rcpsp.core.errors import InputError
from rcpsp.core.working_periods import ELAPSED
from rcpsp.formats.notation import dates
from rcpsp.formats.notation.vocabulary import says
from rcpsp.formats.notation.words import quoted
from rcpsp.formats.plans.plan import Limit, LimitKind, Task
from rcpsp.formats.sheets.cells import Cells
from rcpsp.formats.sheets.columns import HARD_DATES, NOT_BEFORE, constraint_of
from rcpsp.formats.sheets.loose import read_or_keep
from rcpsp.formats.sheets.tables import Column, Row, Table

LATE = "as late as possible"


class TaskDates:
    def __init__(self, table: Table, cells: Cells, rows: Sequence[Row], calendars: Mapping[str, Calendar]) -> None:
        self.table, self.cells, self.remarks, self._calendars = table, cells, cells.remarks, calendars
        self._columns = [(meaning, c) for meaning in (*NOT_BEFORE, *HARD_DATES) for c in table.all(meaning)]
        types, days = (sorted(table.all(m), key=lambda c: c.index) for m in ("constraint", "constraint date"))
        self._pairs = list(zip(types, [*days, *[None] * len(types)], strict=False))
        self._all_manual = table["task mode"] is not None and all(map(self._is_manual, rows))

    def add_to(self, task: Task, row: Row) -> None:
        table = self.table
        if (column := table["release"]) and row.filled(column) and not column.given:
            self.remarks.add(f"taken for the earliest start, not for a version ({column.flag('ignore')})", column)
        for meaning, column in self._columns:
            if not says(row.text(column), "nobody"):
                task.dates += row.read(column, partial(self.limits, task, meaning, unit=column.unit)) or ()
        if column := table["due"]:
            due = partial(self.limits, task, "due", unit=column.unit)
            task.dates += read_or_keep(task, row, column, due, self.remarks) or ()
        for kind, day in self._pairs:
            self._add_constraint(task, row, kind, day)
        task.as_late_as_possible |= says(row.text(table[LATE]), "yes")
        if task.ways and not task.done and self._is_manual(row):
            self._add_manual(task, row)

    def limits(self, task: Task, meaning: str, text: str, unit: str | None = None) -> list[Limit]:
        """A date without a time is any time of that day for a start, and the end of the day for a finish."""
        kind = cast(LimitKind, "start from" if meaning in NOT_BEFORE else meaning)
        when = self.cells.point(text, unit, end_of_day=not kind.startswith("start"))
        if isinstance(when, datetime) and kind.startswith("start") and dates.is_whole_day(text, when):
            return list(self._starting(task, kind, when))
        return [Limit(kind, when)] if when or kind != "start from" else []

    def _starting(self, task: Task, kind: LimitKind, midnight: datetime) -> Iterator[Limit]:
        """Work must begin before the day's work ends. What never rests waits for the morning."""
        own, day = self.cells.calendar, midnight.date()
        milestone = bool(task.ways) and not any(way.minutes for way in task.ways)
        morning = midnight + timedelta(minutes=(own.hours_on(day) or own.shifts)[0][0])
        first = morning if milestone or task.calendar == ELAPSED else midnight
        if kind == "start from" or (kind == "start on" and not self._last_minute(task, day)):
            yield Limit(kind, first)
            return
        if kind == "start on":
            yield Limit("start from", first)
        while not self._last_minute(task, day) and own.start and day > own.start:
            day -= timedelta(1)
        last = max(self._last_minute(task, day) - (not milestone), 0)
        yield Limit("start by", datetime.combine(day, time()) + timedelta(minutes=last))

    def _last_minute(self, task: Task, day: date) -> int:
        """At which the task could be worked on, or 0."""
        if task.calendar == ELAPSED:
            return MIDNIGHT
        own = self._calendars.get(task.calendar or "")
        calendars = [own] if own else [self.cells.calendar, *self._calendars.values()]
        return max((end for calendar in calendars for _, end in calendar.hours_on(day)), default=0)

    def _add_constraint(self, task: Task, row: Row, kind: Column, day: Column | None) -> None:
        meaning = read_or_keep(task, row, kind, _constraint, self.remarks)
        if meaning == LATE:
            task.as_late_as_possible = True
        elif meaning and meaning != "none":
            if not row.filled(day):
                self.remarks.add("a constraint without a date is left out", row.place)
            task.dates += read_or_keep(task, row, day, partial(self.limits, task, meaning), self.remarks) or ()

    def _is_manual(self, row: Row) -> bool:
        column = self.table["task mode"]
        return column is not None and (says(row.text(column), "manual") or says(row.text(column), "yes"))

    def _add_manual(self, task: Task, row: Row) -> None:
        """Project makes every task manual by default, and a plan of fixed tasks leaves nothing to schedule."""
        free = self.table.all("task mode")[0].flag("ignore")
        meaning = "not before" if self._all_manual else "start on"
        if limits := row.try_read(self.table["start"], partial(self.limits, task, meaning)):
            task.dates += limits
            if self._all_manual:
                remark = f"all tasks are manual, so none starts before its stored start, but may later ({free})"
                self.remarks.add(remark, self.table["task mode"])
            else:
                self.remarks.add(f"manual tasks stay at their stored start ({free} frees them)", task.label, "warning")


def _constraint(text: str) -> str:
    if (meaning := constraint_of(text)) is None:
        raise InputError(f"{quoted(text)} is not a constraint such as Must Start On or Finish No Later Than")
    return meaning
