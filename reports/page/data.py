"""What the script draws its charts from. Positions are those of the axis, so it knows nothing of dates or periods."""

from typing import Any

from rich.cells import cell_len

from rcpsp.core.targets import targets
from rcpsp.reports import tables
from rcpsp.reports.gantt import MOST_ARROWS, Gantt, GanttRow
from rcpsp.reports.phrases import moment, series, working_time
from rcpsp.reports.wording import plain

_WANTED = {"due": "Due", "latest_start": "Start by", "latest_finish": "Finish by"}


def chart_data(gantt: Gantt) -> dict[str, Any]:
    plan, axis, index = gantt.plan, gantt.axis, {row.id: position for position, row in enumerate(gantt.rows)}
    driving, tips = set(gantt.holds.chain()), _Tips(gantt)

    def row_data(row: GanttRow) -> dict[str, Any]:
        if row.id not in plan.schedule or row.kind == "summary":
            return row._asdict() | {"details": tips.details(row), "behind": [], "needs": []}
        placement, hold = plan.schedule[row.id], gantt.holds[row.id]
        return row._asdict() | {
            "details": tips.details(row),
            "why": plain(hold.text),
            "behind": [index[id] for id in hold.behind],
            "needs": list(map(plain, [*plan.demands(placement), *placement.people])),
            "driving": row.id in driving,
            "movable": not plan.has_begun(placement),
        }

    return {
        "axis": {
            "end": axis.end,
            "unit": axis.unit,
            "daysOff": axis.days_off,
            "tiers": [tier._asdict() for tier in axis.tiers],
        },
        "columns": [{"name": name, "characters": _characters(gantt, name)} for name in gantt.columns],
        "rows": list(map(row_data, gantt.rows)),
        "levels": gantt.levels,
        "arrows": gantt.arrows,
        "allArrows": len(gantt.arrows) <= MOST_ARROWS,
        "compared": plan.baseline is not None,
        "status": gantt.status and gantt.status._asdict(),
        "deadline": gantt.deadline and gantt.deadline._asdict(),
        "legend": list(gantt.legend.items()),
        "resources": [lane._asdict() for lane in gantt.resource_lanes],
        "people": [lane._asdict() for lane in gantt.person_lanes],
    }


def _characters(gantt: Gantt, column: str) -> int:
    """Room for every figure, and for most names."""
    indent, wordy = 2 * (column == "Task" and gantt.levels > 1), column in ("Task", "Who")
    lengths = sorted(cell_len(row.cells.get(column, "")) + indent * row.level for row in gantt.rows) or [0]
    longest = lengths[int(0.95 * len(lengths))] if wordy and len(lengths) > 40 else lengths[-1]
    return min(max(longest + (column == "ID"), len(column) + 1), 48 if wordy else 16)


class _Tips:
    """What pointing at a row tells, beside why it starts then."""

    def __init__(self, gantt: Gantt) -> None:
        self.gantt, self.plan, self.project = gantt, gantt.plan, gantt.project
        self._fields = {entry.id: entry.fields for entry in self.project.outline}
        self._wanted: dict[str, dict[str, str]] = {}
        for id, kind, time, *_ in targets(self.project):
            self._wanted.setdefault(id, {})[_WANTED[kind]] = self._moment(time, finish=kind != "latest_start")

    def details(self, row: GanttRow) -> list[tuple[str, str]]:
        plan, id = self.plan, row.id
        found: dict[str, object] = {
            "ID": id != row.cells["Task"] and id,
            "Part of": " / ".join(plan.summaries_above(id)),
        }
        if row.kind == "summary":
            found |= {name: row.cells.get(name) for name in ("Start", "Finish", "Length", "Done")}
        elif row.kind == "cancelled":
            found["Now"] = "no longer in the plan"
        else:
            found |= self._task(row)
        if plan.baseline and id in plan.baseline and row.moved:
            found["Before"] = self._span(plan.baseline[id].start, plan.baseline[id].finish)
        pairs = [*found.items(), *self._fields.get(id, {}).items()]
        return [(plain(name, 40), plain(value, 300)) for name, value in pairs if value]

    def _task(self, row: GanttRow) -> dict[str, object]:
        plan, project, id = self.plan, self.project, row.id
        now, slack = plan.schedule[id], plan.floats.get(id)
        before = [project.activities[index].id for index in project.graph.predecessors(project.position[id])]
        return {
            "When": self._span(now.start, now.finish),
            "Length": row.kind == "task" and tables.duration(project, now),
            "Done": row.cells["Done"],
            "Mode": len(project.activity(id).modes) > 1 and not now.people and now.mode,
            "Paused": tables.pauses(project, now),
            "Who": self.gantt.who(now),
            "After": series([plan.distinct_name(other, beside=id) for other in before], 5),
            "Maximum lags": "; ".join(lag.spelt(project) for lag in plan.max_lags[id]),
            "Float": "none: it is critical" if slack == 0 else slack and working_time(project, slack),
            **self._wanted.get(id, {}),
        }

    def _span(self, start: int, finish: int) -> str:
        end = self._moment(finish, finish=True)
        return end if start == finish or self._moment(start) == end else f"{self._moment(start)} to {end}"

    def _moment(self, period: int, *, finish: bool = False) -> str:
        """With the time of day wherever periods have one."""
        calendar = self.project.calendar
        return moment(self.project, period, finish=finish, timed=calendar is not None and not calendar.whole_days)
