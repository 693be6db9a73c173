"""From the table of tasks to a plan's tasks and links."""

from collections import defaultdict
from contextlib import suppress
from fractions import Fraction

from rcpsp.core.errors import InputError
from rcpsp.formats.notation.amounts import is_money
from rcpsp.formats.notation.vocabulary import says
from rcpsp.formats.plans.plan import ZERO, Limit, Plan, Task, Tie, Way
from rcpsp.formats.read_options import ReadOptions
from rcpsp.formats.sheets.cells import Cells
from rcpsp.formats.sheets.column_remarks import kept_columns
from rcpsp.formats.sheets.columns import NOT_BEFORE
from rcpsp.formats.sheets.demands import Demands, Needs
from rcpsp.formats.sheets.layout import Layout
from rcpsp.formats.sheets.links import Link, Links
from rcpsp.formats.sheets.numbering import labels_of
from rcpsp.formats.sheets.resources import Supplies
from rcpsp.formats.sheets.summary_rows import confirmed_parents
from rcpsp.formats.sheets.tables import Row
from rcpsp.formats.sheets.task_rows import Entry, entries, task_rows
from rcpsp.formats.sheets.timing import Timing


class TaskTable:
    def __init__(self, layout: Layout, cells: Cells, supplies: Supplies, options: ReadOptions) -> None:
        self.table, self.cells, self.remarks, self.options = layout.tasks, cells, cells.remarks, options
        table, self.timing = self.table, Timing(self.table, cells)
        rows = task_rows(table, cells)
        labels = labels_of(table, rows, self.timing, options.numbering, self.remarks)
        self.entries = entries(table, rows, labels, options, self.remarks)
        self.links = Links(table, self.entries, cells, unit_is_given=options.duration_unit is not None).read()
        self.linked = {index for link in self.links for index in link[:2]}
        self.demands = Demands(table, cells, supplies, options.comma)
        self.assigned = self.demands.assigned(layout.assignments, self.entries) if layout.assignments else {}

    def add_to(self, plan: Plan) -> None:
        parents = confirmed_parents(self.table, self.entries, self.links, self.timing, self.options.summaries)
        summaries, held = set(parents), self._starts_hold()
        kept = kept_columns(self.table)
        for index, (entry, parent) in enumerate(zip(self.entries, parents, strict=True)):
            task = Task(entry.id, entry.name, None if parent is None else self.entries[parent].id)
            task.active, task.dates = self._is_active(entry), [Limit("start from", self._release(entry.row))]
            task.fields = {heading: str(text) for heading, column in kept.items() if (text := entry.row.text(column))}
            if index in summaries:
                self._add_summary(task, entry.row)
            elif not task.active:
                task.ways = [Way(ZERO, {})]
            else:
                self._add_work(task, entry, index)
                if held and task.ways:
                    task.dates.append(Limit("start from", self._stored_start(entry.row)))
            plan.tasks.append(task)
        if self.entries and not any(task.ways for task in plan.tasks):
            raise InputError("no row has a duration, work, or dates; --column HEADING=duration names their column")
        if plan.tasks and plan.tasks[0].id == "0" and not plan.tasks[0].ways and parents.count(None) == 1:
            plan.name = plan.tasks[0].name or plan.name
        self._remark_on_summary_costs(plan.tasks)
        plan.ties = [self._tie(link, plan.tasks) for link in self.links]

    def _starts_hold(self) -> bool:
        """Where no link orders the tasks, their dates are all that does."""
        table = self.table
        column = table["start"] or (None if table.all("duration", "work") else table["end"] or table["due"])
        if column is None or next(table.cells(column), None) is None:
            return False
        if self.links:
            if not column.given:
                self.remarks.add(
                    f"stored dates are scheduled anew ({column.flag('not-before')} holds tasks back)", column
                )
            return False
        anew = column.flag("ignore") if table.all("duration", "work") else "a column of links"
        remark = f"there are no links, so no task begins before its stored start ({anew} frees them)"
        self.remarks.add(remark, column, "doubt" if table.all("duration", "work") and not column.given else "warning")
        return True

    def _stored_start(self, row: Row) -> Fraction:
        try:
            return self.timing.start(row) or ZERO
        except InputError as error:
            self.remarks.add("a start that cannot be read holds nothing back", error)
            return ZERO

    def _is_active(self, entry: Entry) -> bool:
        row, table = entry.row, self.table
        if says(row.text(table["active"]), "no"):
            self.remarks.leave_out("inactive tasks are left out", str(entry), "warning")
            return False
        if column := next((c for c in table.all("progress") if says(row.text(c), "cancelled")), None):
            self.remarks.leave_out(f"cancelled tasks are left out ({column.flag('ignore')} keeps them)", str(entry))
            return False
        if row.line.hidden and self.options.hidden_rows == "skip":
            self.remarks.leave_out("hidden and struck-through rows are left out", str(entry), "note")
            return False
        if row.line.hidden and self.options.hidden_rows is None:
            self.remarks.add("hidden and struck-through rows are read (--hidden-rows skip leaves them out)", entry)
        return True

    def _release(self, row: Row) -> Fraction:
        column = self.table["release"]
        if column and row.filled(column) and not column.given:
            self.remarks.add(f"taken for the earliest start, not for a version ({column.flag('ignore')})", column)
        times = (row.read(column, self.cells.point) for column in self.table.all(*NOT_BEFORE))
        return max(filter(None, times), default=ZERO)

    def _add_summary(self, task: Task, row: Row) -> None:
        with suppress(InputError):  # figures that only sum up the tasks below need not be readable
            task.stated_minutes = self.timing.stated(row)
            task.fixed_cost = row.read(self.table["cost"], self.cells.money) or ZERO
        if self.demands.are_in(row):
            self.remarks.add("the resources of a summary are left out", task.label)

    def _remark_on_summary_costs(self, tasks: list[Task]) -> None:
        below: dict[str | None, Fraction] = defaultdict(Fraction)
        for task in reversed(tasks):
            if not task.ways and task.fixed_cost > below[task.id] + 1:
                self.remarks.add("the cost of a summary beyond that of its tasks is left out", task.label)
            below[task.parent] += max(task.fixed_cost, below[task.id])

    def _add_work(self, task: Task, entry: Entry, index: int) -> None:
        first, assigned = entry.row, self.assigned.get(index, {})
        if not (self.timing.tells_length(first) or index in self.linked or assigned or self.demands.are_in(first)):
            self.remarks.leave_out("rows with no duration and no tasks below them are left out", task.label)
            return
        task.ways = [self._way(rows, assigned) for rows in entry.modes]
        task.daily_weight = self._money(first, "weight")
        costs = [
            (self._money(rows[0], "cost") or ZERO) + (self._money(rows[0], "hourly cost") or ZERO) * way.minutes / 60
            for rows, way in zip(entry.modes, task.ways, strict=True)
        ]
        task.fixed_cost = costs[0]
        if set(costs) - {costs[0], ZERO}:
            self.remarks.add("a task has one fixed cost, so that of its first mode is used", task.label)

    def _money(self, row: Row, meaning: str) -> Fraction | None:
        column = self.table[meaning]
        if row.filled(column) and not is_money(row.text(column)) and not any(map(str.isdigit, row.text(column))):
            self.remarks.add("words in place of a cost are left out", f"{row.place}, {column}")
            return None
        return row.read(column, self.cells.money)

    def _way(self, rows: list[Row], assigned: Needs) -> Way:
        needs = self.demands.of(rows) | assigned
        minutes = self.timing.minutes(rows[0], self.demands.workers(rows, needs))
        minutes = self._missing_minutes(rows[0]) if minutes is None else minutes
        for id, total in self.demands.consumed(rows, minutes).items():
            needs[id] = needs.get(id, ZERO) + total
        return Way(minutes, needs)

    def _missing_minutes(self, row: Row) -> Fraction:
        if (stated := self.options.missing_minutes(self.cells.calendar)) is not None:
            self.remarks.add("tasks with no duration get that of --missing-duration", row.place, "note")
            return stated
        column, advice = self.table["duration"], "--missing-duration 1d gives all such tasks one"
        if column and (row.filled(column, self.table["predecessors"]) or self.demands.are_in(row)):
            raise InputError(f"{row.place}, {column}: the duration is missing; write 0 for a milestone, or {advice}")
        self.remarks.add(f"tasks with no duration are taken as milestones ({advice})", row.place)
        return ZERO

    def _tie(self, link: Link, tasks: list[Task]) -> Tie:
        before, after = tasks[link.before], tasks[link.after]
        if link.share and before.minutes is None:
            place = self.entries[link.after].row.place
            raise InputError(
                f"{place}: a lag in percent needs a predecessor with one duration, which {before.id} is not"
            )
        return Tie(before.id, after.id, link.type, link.lag(before.minutes or ZERO))
