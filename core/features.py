"""What a project can have beyond single-mode activities, finish-to-start links and steady renewable resources."""

from collections.abc import Callable

from rcpsp.core.activity import USUAL_PRIORITY
from rcpsp.core.project import Project

FEATURES: dict[str, Callable[[Project], bool]] = {
    "modes": lambda project: any(len(activity.modes) > 1 for activity in project.activities),
    "budgets": lambda project: any(not resource.renewable for resource in project.resources),
    "changing capacity": lambda project: any(resource.changes for resource in project.resources),
    "link types and lags": lambda project: any(link.lag or link.type != "FS" for link in project.links),
    "maximum lags": lambda project: bool(project.max_lags),
    "release dates": lambda project: any(activity.release for activity in project.activities),
    "a deadline": lambda project: project.deadline is not None,
    "named people": lambda project: bool(project.people),
    "several skills": lambda project: any(person.skills for person in project.people),
    "calendars": lambda project: bool(project.calendars),
    "stints": lambda project: any(mode.stints for activity in project.activities for mode in activity.modes),
    "hard dates": lambda project: any(
        (a.latest_start, a.earliest_finish, a.latest_finish) != (None, None, None) for a in project.activities
    ),
    "due dates and priorities": lambda project: any(
        a.due is not None or a.priority != USUAL_PRIORITY or a.as_late_as_possible for a in project.activities
    ),
    "progress": lambda project: project.status is not None,
}
