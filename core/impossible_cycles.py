"""A cycle of links and maximum lags that no schedule can keep, link by link."""

from rcpsp.core.activity import Link, MaxLag
from rcpsp.core.end_graph import Step, excess
from rcpsp.core.project import Project


def spelt_cycle(project: Project, cycle: list[Step]) -> str:
    """It begins where its last maximum lag leads back to."""
    ties = [_tie(project, step) for step in cycle]
    first = max(index for index, tie in enumerate(ties) if isinstance(tie, MaxLag)) + 1
    parts = [tie.spelt(project) if tie else _work(project, step) for tie, step in zip(ties, cycle, strict=True)]
    chain = "; ".join(filter(None, parts[first:] + parts[:first]))
    calendar = next(tie.calendar for tie in ties if isinstance(tie, MaxLag))
    fault = f"by {project.describe(by, calendar)}" if (by := excess(cycle)) else "wherever it falls in the calendars"
    return f"a cycle of links and maximum lags fails {fault}: {chain}"


def _tie(project: Project, step: Step) -> Link | MaxLag | None:
    if (arc := step.arc) is None:
        return None
    tail, head = project.activities[arc.tail].id, project.activities[arc.head].id
    type = "SF"[arc.from_finish] + "SF"[arc.to_finish]
    ties: list[Link | MaxLag] = [
        *(k for k in project.links if (k.predecessor, k.successor, k.type, k.lag) == (tail, head, type, arc.lag)),
        *(
            k
            for k in project.max_lags
            if (k.successor, k.predecessor, k.type[::-1], -k.lag) == (tail, head, type, arc.lag)
        ),
    ]
    return next(tie for tie in ties if project.timing.lag_periods(tie) is arc.periods)


def _work(project: Project, step: Step) -> str:
    activity = project.activities[step.source // 2]
    limit = "" if len(activity.modes_left) == 1 else "at most " if step.source > step.target else "at least "
    verb = "still takes" if activity.actual else "takes"
    length = project.describe(abs(step.lag), activity.calendar if activity.calendar_alone else None)
    return f"activity {activity.label} {verb} {limit}{length}" if step.lag else ""
