"""A repair as text for the terminal."""

from rcpsp.core.project import Project
from rcpsp.core.result import Repair, Result
from rcpsp.reports.summary import summary, table


def repair_summary(project: Project, result: Result) -> str:
    """The usual summary of the revised project's plan, and then what changed."""
    if result.repair is None:
        return summary(project, result)
    return "\n\n".join([summary(project, result), _moves(project, result.repair), _measures(result.repair)])


def _measures(repair: Repair) -> str:
    change = "" if repair.makespan_change is None else f"{repair.makespan_change:+.2f}% "
    return table(
        [
            ("Events at", str(repair.time)),
            ("Makespan change", f"{change}from {repair.makespan_before}"),
            ("Deviation", str(repair.deviation)),
            ("Modes changed", str(repair.modes_changed)),
            ("Best repair", "proved" if repair.proved else "not proved"),
            *((f"Budget {id}", f"overrun by {amount:.12g}") for id, amount in repair.overruns.items()),
        ]
    )


def _moves(project: Project, repair: Repair) -> str:
    rows = [
        (
            project.activity(move.id).label if move.id in project.position else move.id,
            *(
                "" if shift is None else f"{shift:+}" if shift else "0"
                for shift in (move.start_shift, move.finish_shift)
            ),
            move.why,
        )
        for move in repair.moves
    ]
    return table([("Moved", "Start", "Finish", "Why"), *rows]) if rows else "Nothing moved."
