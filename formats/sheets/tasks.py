"""The table of tasks."""

import re
from collections import defaultdict
from contextlib import suppress
from fractions import Fraction
from functools import partial

import networkx as nx

from rcpsp.core.errors import InputError
from rcpsp.formats.losses import some
from rcpsp.formats.notation.amounts import NUMBER
from rcpsp.formats.plans.plan import ZERO, Plan, Task, Tie, Way
from rcpsp.formats.sheets.cells import Cells
from rcpsp.formats.sheets.links import Links
from rcpsp.formats.sheets.outline import parents
from rcpsp.formats.sheets.resources import Supplies
from rcpsp.formats.sheets.tables import Column, Row, Table


class TaskTable:
    def __init__(self, table: Table, groups: dict[str, list[Row]], cells: Cells, supplies: Supplies) -> None:
        self.table, self.groups, self.cells, self.supplies = table, groups, cells, supplies
        self.resource_columns = self._resource_columns()

    def add_to(self, plan: Plan) -> None:
        table, groups = self.table, self.groups
        if next(iter(groups), None) == "0" and self._is_whole_project(groups["0"][0]):
            plan.name = groups.pop("0")[0].text(table["name"]) or plan.name
        ids, rows = list(groups), [group[0] for group in groups.values()]
        above = parents(table, rows, plan.remarks, demands=[self._has_demands(row) for row in rows])
        summaries = set(above)
        for index, (id, row, parent) in enumerate(zip(ids, rows, above, strict=True)):
            task = Task(id, row.text(table["name"]), None if parent is None else ids[parent])
            task.release = row.read(table["release"], self.cells.point) or ZERO
            if index in summaries:
                self._add_summary(task, row)
            else:
                self._add_work(task, groups[id])
            plan.tasks.append(task)
        self._remark_on_summary_costs(plan.tasks)
        plan.ties = self._ties(plan.tasks)

    def _resource_columns(self) -> dict[Column, str]:
        """The columns that hold the demand for one resource. They leave the table's other columns."""
        table, found = self.table, {}
        filled = [row.text(table["demands"]) for row in table.rows if row.filled(table["demands"])]
        if filled and all(re.fullmatch(NUMBER, text) and not self.supplies.find(text) for text in filled):
            head_count = table.columns.pop("demands")
            found[head_count] = self.supplies.ensure(head_count.heading)
        for column in table.others:
            if id := self.supplies.find(column.heading):
                found[column] = id
        table.others = [column for column in table.others if column not in found]
        return found

    def _is_whole_project(self, row: Row) -> bool:
        """Planning tools put the project itself above its outline, with ID 0."""
        table = self.table
        awaited = any(re.search(r"(^|[;, ])0(?![\d.])", text) for text in table.texts("predecessors"))
        outlined = table["wbs"] is not None or table["level"] is not None
        return outlined and not (awaited or row.filled(table["successors"]) or self._has_demands(row))

    def _has_demands(self, row: Row) -> bool:
        return row.filled(self.table["demands"]) or any(
            row.filled(column) and row.text(column) != "0" for column in self.resource_columns
        )

    def _duration(self, row: Row) -> Fraction | None:
        column = self.table.columns["duration"]
        return row.read(column, partial(self.cells.minutes, unit=column.unit))

    def _add_summary(self, task: Task, row: Row) -> None:
        with suppress(InputError):  # figures that only sum up the tasks below need not be readable
            task.stated_minutes = self._duration(row)
            task.fixed_cost = row.read(self.table["cost"], self.cells.money) or ZERO
        if self._has_demands(row):
            self.cells.remarks.add("the resources of a summary are left out", task.label)

    def _remark_on_summary_costs(self, tasks: list[Task]) -> None:
        below: dict[str | None, Fraction] = defaultdict(Fraction)
        for task in reversed(tasks):
            if not task.ways and task.fixed_cost > below[task.id] + 1:
                self.cells.remarks.add("the cost of a summary beyond that of its tasks is left out", task.label)
            below[task.parent] += max(task.fixed_cost, below[task.id])

    def _add_work(self, task: Task, rows: list[Row]) -> None:
        table, first = self.table, rows[0]
        if not (first.filled(table["duration"]) or first.filled(table["predecessors"]) or self._has_demands(first)):
            self.cells.remarks.add("rows with no duration and no tasks below them are left out", task.label)
            return
        task.ways = list(map(self._way, rows))
        task.daily_weight = first.read(table["weight"], self.cells.money)
        costs = [
            (row.read(table["cost"], self.cells.money) or ZERO)
            + (row.read(table["hourly cost"], self.cells.money) or ZERO) * way.minutes / 60
            for row, way in zip(rows, task.ways, strict=True)
        ]
        task.fixed_cost = costs[0]
        if set(costs) - {costs[0], ZERO}:
            self.cells.remarks.add("a task has one fixed cost, so that of its first mode is used", task.label)

    def _way(self, row: Row) -> Way:
        if (minutes := self._duration(row)) is None:
            raise InputError(f"{row.place}, {self.table['duration']}: the duration is missing; write 0 for a milestone")
        demands: dict[str, Fraction] = row.read(self.table["demands"], self.supplies.demands) or {}
        for column, id in self.resource_columns.items():
            demands[id] = demands.get(id, ZERO) + (row.read(column, self.cells.share) or ZERO)
        return Way(minutes, demands)

    def _ties(self, tasks: list[Task]) -> list[Tie]:
        links = Links(tasks, [self.groups[task.id][0].text(self.table["id"]) for task in tasks], self.cells)
        backward, forward = (
            [
                tie
                for task in tasks
                for row in self.groups[task.id]
                for tie in row.read(self.table[f"{role}s"], partial(links.read, task=task, role=role)) or ()
            ]
            for role in ("predecessor", "successor")
        )
        if backward and forward and (odd := sorted(set(backward) ^ set(forward))):
            self._remark_on_disagreement(backward + forward, [f"{tie.predecessor} -> {tie.successor}" for tie in odd])
        return backward + forward

    def _remark_on_disagreement(self, ties: list[Tie], odd: list[str]) -> None:
        one, other = (self.table.columns[name].heading for name in ("predecessors", "successors"))
        advice = f"--column {one}=ignore or --column {other}=ignore reads one alone"
        with suppress(nx.NetworkXNoCycle):
            cycle = [tail for tail, _ in nx.find_cycle(nx.DiGraph(tie[:2] for tie in ties))]
            raise InputError(
                f"the links form a cycle: {' -> '.join([*cycle, cycle[0]])}; "
                f"the columns {one} and {other} disagree on {some(odd)}; {advice}"
            )
        for link in odd:
            self.cells.remarks.add(f"links in only one of {one} and {other} are kept ({advice})", link)
