"""What would shorten a project, in words and as JSON."""

from typing import TYPE_CHECKING, Any

from rcpsp.core.project import Project
from rcpsp.reports.columns import table
from rcpsp.reports.phrases import counted, distance, moment
from rcpsp.reports.tables import Table, length

if TYPE_CHECKING:
    from rcpsp.solvers.pipeline.advice import Advice, Option

FORMAT = 1


def advice_document(advice: "Advice") -> dict[str, Any]:
    options = [
        {key: value for key, value in option._asdict().items() if value is not None} for option in advice.options
    ]
    return {"format": FORMAT, **vars(advice), "seconds": round(advice.seconds, 4), "options": options}


def advice_text(project: Project, advice: "Advice") -> str:
    if advice.makespan is None:
        return f"There is no plan to shorten: {advice.reason}"
    status = (
        "proved shortest" if advice.status == "optimal" else f"no plan is below {length(project, advice.lower_bound)}"
    )
    facts = [("Makespan", f"{length(project, advice.makespan)}, {status}")]
    facts += [("Finishes", moment(project, advice.makespan, finish=True))] if project.dates else []
    parts = table(facts), table(advice_table(project, advice)), "\n".join(advice_notes(advice))
    return "\n\n".join(filter(None, parts))


def advice_table(project: Project, advice: "Advice") -> Table:
    """The options that save something."""
    before = advice.makespan or 0

    def cells(option: "Option") -> tuple[str, ...]:
        most = distance(project, before - option.at_most, before)
        sureness = (
            "proved" if option.proved else "found" if option.at_most == option.saves else f"found; at most {most}"
        )
        finish = moment(project, option.makespan, finish=True)
        return _change(project, option), distance(project, option.makespan, before), finish, sureness

    rows = [cells(option) for option in advice.options if option.saves]
    return [("With", "Saves", "Finish", "That is"), *rows] if rows else []


def advice_notes(advice: "Advice") -> list[str]:
    idle = [option for option in advice.options if not option.saves]
    proved, notes = sum(option.proved for option in idle), []
    if len(idle) == len(advice.options):
        notes.append("No single change was found to shorten it.")
    else:
        notes.append("Each is for that change alone: savings do not add up.")
    if idle:
        notes.append(f"Of the changes tried, {len(idle):,} saved nothing, which is proved for {proved:,}.")
    if advice.untried:
        notes.append(f"The time did not reach for {counted(advice.untried, 'other')}.")
    if advice.status != "optimal" and len(idle) < len(advice.options):
        notes.append("The plan is not proved shortest, so a part of a saving may be the search's.")
    return notes


def _change(project: Project, option: "Option") -> str:
    if option.kind == "resource":
        return f"One more {option.id}"
    activity = project.activity(option.id)
    if option.kind == "task":
        return f"{activity.label} in {project.describe(option.duration or 0, activity.calendar)}"
    return f"{project.activity(option.successor or '').label} not waiting for {activity.label}"
