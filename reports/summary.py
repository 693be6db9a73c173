"""A result as text for the terminal."""

from collections.abc import Sequence

from rcpsp.core.project import Project
from rcpsp.core.result import Result
from rcpsp.core.schedule import Schedule

_MEANING = {
    "optimal": "optimal (proved)",
    "feasible": "feasible (not proved optimal)",
    "infeasible": "infeasible (proved)",
    "unknown": "unknown (no schedule found, and none ruled out)",
}


def summary(project: Project, result: Result) -> str:
    holding = result.minimised == "holding-cost"
    facts = {
        "Project": project.name or None,
        "Status": _MEANING[result.status],
        "Reason": result.reason or None,
        "Makespan": result.makespan,
        "Shortest makespan found": result.shortest_makespan,
        "Deadline": result.deadline,
        "Holding cost": number(result.objective) if holding else None,
        "Cumulative cost": number(result.cumulative_cost),
        "Lower bound": number(result.lower_bound),
        "Gap": None if result.gap is None else f"{result.gap:.2f}%",
        "Search": f"{result.method}, {result.seconds:.2f} s, {result.schedules:,} schedules",
        "Ended by": result.stopped_by,
    }
    text = table([(name, value) for name, value in facts.items() if value is not None])
    return text if result.schedule is None else f"{text}\n\n{schedule_table(project, result.schedule)}"


def schedule_table(project: Project, schedule: Schedule) -> str:
    placements = sorted(schedule, key=lambda placement: (placement.start, placement.finish))
    columns: dict[str, Sequence[object]] = {"Activity": [placement.id for placement in placements]}
    if any(activity.name for activity in project.activities):
        columns["Name"] = [project.activity(placement.id).name for placement in placements]
    if any(len(activity.modes) > 1 for activity in project.activities):
        columns["Mode"] = [placement.mode for placement in placements]
    columns["Start"] = [placement.start for placement in placements]
    columns["Finish"] = [placement.finish for placement in placements]
    return table([list(columns), *zip(*columns.values(), strict=True)])


def number(value: float | None) -> str | None:
    return None if value is None else str(value) if isinstance(value, int) else f"{value:.3f}"


def table(rows: Sequence[Sequence[object]]) -> str:
    """Aligned columns, those of numbers to the right. Control characters in users' text do not reach the terminal."""
    cells = [["".join(c if c.isprintable() else " " for c in str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    numeric = [all(isinstance(cell, int | float) for cell in column[1:]) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip(row, widths, numeric, strict=True)
        ).rstrip()
        for row in cells
    )
