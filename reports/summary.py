"""A result as text for the terminal."""

from collections.abc import Sequence
from dataclasses import replace

from rcpsp.core.project import Project
from rcpsp.core.result import Move, Repair, Result
from rcpsp.reports.columns import table
from rcpsp.reports.plan import Plan
from rcpsp.reports.tables import (
    Table,
    alternatives_table,
    crews_table,
    facts,
    misses_table,
    outline_table,
    people_table,
    projects_table,
    schedule_table,
)
from rcpsp.reports.wording import plain, shift, when


def summary(project: Project, result: Result) -> str:
    """`project` is as it was read. After a repair, what changed comes last."""
    compared = Plan.of(project, result)
    plan = replace(compared, baseline=None)
    parts: list[Sequence[Sequence[object]]] = [list(facts(plan.project, plan.result).items())]
    if result.schedule or result.nearest:
        parts += [
            schedule_table(plan),
            outline_table(plan),
            people_table(plan),
            alternatives_table(plan),
            crews_table(plan),
            misses_table(plan),
            projects_table(plan),
        ]
    if result.repair is not None:
        parts += [
            _moves(compared, result.repair.moves),
            _measures(plan.project, result.repair, plan.schedule.makespan, not result.previous),
        ]
    return "\n\n".join(table(part) for part in parts if part)


def _moves(plan: Plan, moves: Sequence[Move]) -> Table:
    project = plan.project

    def signed(id: str, end: str, periods: int | None) -> str:
        if not periods:
            return "" if periods is None else "0"
        time = getattr(plan.schedule[id], end)
        return "+" * (periods > 0) + (str(periods) if _in_periods(project) else shift(project, time - periods, time))

    rows = [
        (
            project.activity(id).label if id in project.position else id,
            signed(id, "start", start),
            signed(id, "finish", finish),
            why,
        )
        for id, start, finish, why in moves
    ]
    return [("Moved", "Start", "Finish", "Why"), *rows] if rows else [("Nothing moved.",)]


def _in_periods(project: Project) -> bool:
    """Whether a bare number reads right: as periods without a length, or as working days."""
    calendar = project.calendar
    return calendar is None or (calendar.period_minutes == calendar.day_minutes and not project.calendars)


def _measures(project: Project, repair: Repair, finish: int, by_events: bool) -> Table:
    before, change = (
        repair.makespan_before,
        "" if repair.makespan_change is None else f"{repair.makespan_change:+.2f}% ",
    )
    slip = "+" * (finish > before) + shift(project, before, finish)
    return [
        *[("Events at", str(repair.time))] * by_events,
        *[("Finish change", f"{slip} from {plain(when(project, before, finish=True))}")] * bool(project.dates),
        ("Makespan change", f"{change}from {before}"),
        ("Deviation", str(repair.deviation)),
        ("Modes changed", str(repair.modes_changed)),
        ("Best repair", "proved" if repair.proved else "not proved"),
        *((f"Budget {id}", f"overrun by {amount:.12g}") for id, amount in repair.overruns.items()),
    ]
