"""One way to do a task: how long it takes, what it needs, and for which part of it."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

from rcpsp.core.errors import InputError
from rcpsp.core.working_periods import ELAPSED
from rcpsp.formats.notation import durations
from rcpsp.formats.plans.plan import ZERO, Plan, Task, Way
from rcpsp.formats.read_options import ReadOptions
from rcpsp.formats.sheets.assignments import Assigned
from rcpsp.formats.sheets.calendars import Calendars
from rcpsp.formats.sheets.demands import Demands
from rcpsp.formats.sheets.stints import Part
from rcpsp.formats.sheets.tables import Row
from rcpsp.formats.sheets.task_rows import Entry
from rcpsp.formats.sheets.timing import Timing


class Ways:
    def __init__(
        self, plan: Plan, timing: Timing, demands: Demands, calendars: Calendars, options: ReadOptions
    ) -> None:
        self.plan, self.timing, self.demands, self.calendars, self.options = plan, timing, demands, calendars, options
        self.table, self.cells, self.remarks = timing.table, timing.cells, plan.remarks
        self._staffed = {id for person in demands.supplies.people for id in (person.name, *person.roles)}

    def add_to(self, task: Task, entry: Entry, assigned: Assigned) -> None:
        lengths = [self.timing.length(rows[0]) for rows in entry.modes]
        if elapsed := all(length and length.on_the_clock for length in lengths):
            task.calendar, task.calendar_alone = ELAPSED, True
        elif any(length and length.elapsed for length in lengths):
            self.plan.assume(durations.ELAPSED, task.label)
        stated = [None if length is None else length.on_the_clock if elapsed else length.minutes for length in lengths]
        task.ways = [self._way(task, rows, assigned, own) for rows, own in zip(entry.modes, stated, strict=True)]

    def _way(self, task: Task, rows: list[Row], assigned: Assigned, minutes: Fraction | None) -> Way:
        needs, elapsed = self.demands.of(rows) | assigned.needs, task.calendar == ELAPSED and task.calendar_alone
        if minutes is None:
            calendar = self.calendars.for_dates(task.calendar, list(needs))
            minutes = self.timing.minutes(rows[0], self.demands.workers(rows, needs), calendar)
            minutes = self._missing_minutes(rows[0]) if minutes is None else minutes
        elif task.calendar and not elapsed:
            self._remark_on_days(task, rows[0])
        for id, rate in [*self.demands.rates(rows), *assigned.rates.items()]:
            needs[id] = needs.get(id, ZERO) + (self.cells.rate(rate, elapsed=elapsed) or ZERO) * minutes
        parts = self.demands.parts(rows, elapsed=elapsed) | assigned.parts_of(minutes)
        return Way(minutes, needs, self._stints(task, parts, minutes)) if parts and minutes else Way(minutes, needs)

    def _stints(self, task: Task, parts: dict[str, Part], minutes: Fraction) -> dict[str, tuple[Fraction, Fraction]]:
        stints = {}
        for id, part in parts.items():
            (delay, length), place = part.within(minutes), f"{id} in {task.label}"
            if length <= 0:
                raise InputError(f"task {task.label}: the part of {id} is empty, or begins after the task's end")
            if not self.demands.supplies.by_id[id].renewable:
                self.remarks.add("a budget is used up, whichever part of the task it is for", place, "warning")
            elif id in self._staffed:
                self.plan.assume("named people are held for the whole of a task, not for a part of it", place)
            else:
                stints[id] = delay, length
                if delay + length > minutes:
                    self.remarks.add("a resource's part outlasts its task, which it makes longer", place, "warning")
        return stints

    def _remark_on_days(self, task: Task, row: Row) -> None:
        calendar, column = self.calendars.for_dates(task.calendar, []), self.table.all("duration")[0]
        if calendar and calendar.day_minutes != (day := self.cells.calendar.day_minutes):
            readings = (replace(self.cells.quiet(), calendar=each) for each in (calendar, self.cells.calendar))
            if len({row.try_read(column, partial(cells.minutes, unit=column.unit)) for cells in readings}) > 1:
                remark = (
                    f"a day is the project's {day / 60:g} hours, also on a task's own calendar (give hours, or 2ed)"
                )
                self.remarks.add(remark, task.label)

    def _missing_minutes(self, row: Row) -> Fraction:
        if (stated := self.options.missing_minutes(self.cells.calendar)) is not None:
            self.remarks.add("tasks with no duration get that of --missing-duration", row.place, "note")
            return stated
        column, advice = self.table["duration"], "--missing-duration 1d gives all such tasks one"
        if column and (row.filled(column, self.table["predecessors"]) or self.demands.are_in(row)):
            raise InputError(f"{row.place}, {column}: the duration is missing; write 0 for a milestone, or {advice}")
        self.remarks.add(f"tasks with no duration are taken as milestones ({advice})", row.place)
        return ZERO
