"""What the rows say has happened: actual dates, work done and left, percentages, and words such as Done."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from fractions import Fraction
from functools import partial

from rcpsp.core.calendar import Calendar
from rcpsp.core.errors import InputError
from rcpsp.core.working_periods import ELAPSED
from rcpsp.formats.notation import dates
from rcpsp.formats.notation.vocabulary import says
from rcpsp.formats.notation.words import quoted
from rcpsp.formats.plans.plan import Task, Time
from rcpsp.formats.sheets.cells import Cells
from rcpsp.formats.sheets.columns import PROGRESS, TICKS, is_amount
from rcpsp.formats.sheets.loose import keep, read_or_keep
from rcpsp.formats.sheets.tables import Column, Row, Table


@dataclass
class Report:
    """Of a task that has begun. Any of it may be unknown."""

    task: Task
    start: Time | None = None
    finish: Time | None = None
    finished: bool = False
    share: Fraction | None = None
    worked: Fraction | None = None
    left: Fraction | None = None
    stored_start: Time | None = None
    stored_end: Time | None = None


class Reports:
    def __init__(self, table: Table, cells: Cells, calendars: Mapping[str, Calendar]) -> None:
        self.table, self.cells, self.remarks, self._calendars = table, cells, cells.remarks, calendars
        self._whole = {column: self._full_mark(column) for column in table.all("progress")}
        self._marked = any(text.endswith(dates.ACTUAL) for text in table.cells(table["start"]))
        self._any = self._marked or bool(table.all(*PROGRESS))

    def of(self, task: Task, modes: Sequence[Sequence[Row]]) -> Report | None:
        """The mode with an actual start is that in which the task is done."""
        if not self._any:
            return None
        table = self.table
        index = next((index for index, rows in enumerate(modes) if rows[0].filled(table["actual start"])), 0)
        row, report = modes[index][0], Report(task)
        report.start, report.finish = (self._actual(report, row, end) for end in ("start", "finish"))
        begun = self._read_words(report, row) or report.start is not None
        if not task.ways:
            return None
        report.worked = self._length(task, row, table["actual duration"])
        report.left = self._length(task, row, table["remaining"])
        minutes, alone = task.ways[index].minutes, not table.all("status", "progress", "actual start")
        begun |= report.left is not None and (bool(report.worked) or (alone and report.left < minutes))
        report.finished |= report.finish is not None
        if not (begun or report.finished):
            self._remark_on_idle(report, row, minutes)
            return None
        if report.left is None and not report.finished and row.filled(column := table["time left"]) and column:
            report.left = self._length(task, row, column)
            self.remarks.add(f"taken for the work that is left, not for a countdown ({column.flag('ignore')})", column)
        report.stored_start = row.try_read(table["start"], partial(self._time, task, end=False))
        report.stored_end = row.try_read(table["end"], partial(self._time, task, end=True))
        task.ways.insert(0, task.ways.pop(index))
        return report

    def _actual(self, report: Report, row: Row, end: str) -> Time | None:
        column, stored = self.table[f"actual {end}"], self.table["start" if end == "start" else "end"]
        if self._marked and not row.filled(column) and row.text(stored).endswith(dates.ACTUAL):
            column = stored
        if end == "finish" and _is_ticked(row.text(column)):
            report.finished = True
            return None
        return read_or_keep(
            report.task, row, column, partial(self._time, report.task, end=end == "finish"), self.remarks
        )

    def _time(self, task: Task, text: str, *, end: bool) -> Time:
        """A date alone is the beginning or the end of that day's work."""
        when = self.cells.point(text, end_of_day=end)
        if not isinstance(when, datetime) or not self.cells.is_whole_day(text):
            return when
        calendar = self._calendars.get(task.calendar or "", self.cells.calendar)
        hours = calendar.hours_on(when.date()) or calendar.shifts
        return datetime.combine(when, time()) + timedelta(minutes=hours[-1][1] if end else hours[0][0])

    def _read_words(self, report: Report, row: Row) -> bool:
        """Whether they, or a percentage, say that the task has begun."""
        begun = False
        for column in self.table.all("progress", "status"):
            report.finished |= row.text(column).startswith(TICKS)
            keep(report.task, row, column)
            found = read_or_keep(report.task, row, column, partial(self._progress, column), self.remarks)
            begun |= bool(found)
            report.finished |= found == 1
            if isinstance(found, Fraction) and found and report.share is None:
                report.share = found
        return begun

    def _progress(self, column: Column, text: str) -> Fraction | str:
        """The share that is done, or else the words of a task that is under way."""
        if text.endswith("%") or (is_amount(text) and column in self._whole):
            if (share := self.cells.share(text) / (1 if text.endswith("%") else self._whole[column])) > 1:
                raise InputError(f"{quoted(text)} is more than 100%")
            return share
        if says(text, "done") or (column in self._whole and _is_ticked(text)):
            return Fraction(1)
        if "actual finish" in column.sense.ranks and dates.is_date(text):
            return Fraction(1)
        if says(text, "begun"):
            return text
        if any(says(text, meaning) for meaning in ("not begun", "no", "cancelled")):
            return Fraction(0)
        raise InputError(f"{quoted(text)} is not progress such as 40%, Done, In progress or Not started")

    def _full_mark(self, column: Column) -> int:
        """A spreadsheet stores 40% as 0.4."""
        bare = [text for text in self.table.cells(column) if is_amount(text) and not text.endswith("%")]
        return 1 if all(re.fullmatch(r"0*([.,]\d+)?|1([.,]0+)?", text) for text in bare) else 100

    def _length(self, task: Task, row: Row, column: Column | None) -> Fraction | None:
        """A bare number is in the unit of the durations, and elapsed if the task's is."""
        if column is None:
            return None
        duration = self.table["duration"]
        unit = column.unit or (duration.unit if duration else None)

        def minutes(text: str) -> Fraction:
            elapsed = task.calendar == ELAPSED and task.calendar_alone
            return (self.cells.elapsed_minutes if elapsed else self.cells.minutes)(text, unit)

        return read_or_keep(task, row, column, minutes, self.remarks)

    def _remark_on_idle(self, report: Report, row: Row, minutes: Fraction) -> None:
        """Of a task that has not begun."""
        for meaning, length in ("actual duration", report.worked), ("remaining", report.left):
            if length and (length != minutes or meaning != "remaining") and (column := self.table[meaning]):
                keep(report.task, row, column)
                self.remarks.add(f"the {column} is not used for tasks that nothing else shows to have begun", row.place)
        if column := self.table["time left"]:
            keep(report.task, row, column)


def _is_ticked(text: str) -> bool:
    return text.startswith(TICKS) or says(text, "done") or (says(text, "yes") and not is_amount(text))
