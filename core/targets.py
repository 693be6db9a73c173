"""The dates by which work must or should start or finish, and those that a schedule misses."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from rcpsp.core.activity import Activity, MaxLag
from rcpsp.core.schedule import Schedule

if TYPE_CHECKING:
    from rcpsp.core.project import Project

Kind = Literal["latest_start", "latest_finish", "due"]


class Target(NamedTuple):
    """A latest time is `hard` until it is past, or the work has got there: what can no longer be changed is a fact."""

    id: str
    kind: Kind
    time: int
    hard: bool
    max_lag: MaxLag | None = None  # which sets it, from an end that has happened

    def reached(self, schedule: Schedule) -> int:
        return schedule[self.id].start if self.kind == "latest_start" else schedule[self.id].finish

    def lateness(self, schedule: Schedule) -> int:
        return max(self.reached(schedule) - self.time, 0)

    def spelt(self, project: "Project") -> str:
        """`activity 7 (Pour) must start by 12`."""
        activity, finish = project.activity(self.id), self.kind != "latest_start"
        exact = self.time == (activity.earliest_finish if finish else activity.release)
        verb = "is due" if self.kind == "due" else f"must {'finish' if finish else 'start'}"
        word = "at" if exact and self.kind != "due" else "by"
        cause = f" for its maximum lag from {self.max_lag.predecessor}" if self.max_lag else ""
        return f"activity {activity.label} {verb} {word} {project.when(self.time, finish=finish)}{cause}"


def targets(project: "Project", now: int = 0) -> list[Target]:
    found, now = [], max(now, project.now)
    for activity in project.activities:
        if (time := activity.latest_start) is not None:
            found.append(_latest(activity, "S", time, now))
        if (time := activity.latest_finish) is not None:
            found.append(_latest(activity, "F", time, now))
        if activity.due is not None:
            found.append(Target(activity.id, "due", activity.due, False))
    for lag in project.max_lags if project.status is not None else ():
        if (time := project.happened(lag.predecessor, lag.type[0])) is not None:
            latest = max(project.timing.until(lag, time), 0)
            found.append(_latest(project.activity(lag.successor), lag.type[1], latest, now)._replace(max_lag=lag))
    return found


def _latest(activity: Activity, end: str, time: int, now: int) -> Target:
    if end == "S":
        return Target(activity.id, "latest_start", time, time >= now and activity.actual is None)
    past = time < now + bool(now and all(mode.duration for mode in activity.modes))
    return Target(activity.id, "latest_finish", time, not past and not activity.finished)


def open_targets(project: "Project", now: int = 0) -> list[Target]:
    """Those for ends that had not happened by the status date."""
    pairs = ((target, project.activity(target.id)) for target in targets(project, now))
    return [target for target, a in pairs if not (a.actual if target.kind == "latest_start" else a.finished)]


def missed_targets(project: "Project", schedule: Schedule) -> list[Target]:
    """`project` has been through the schedule's events."""
    now = schedule.revisions[-1].disruption.time if schedule.revisions else 0
    return [target for target in targets(project, now) if target.lateness(schedule)]


def hard_targets(project: "Project", now: int = 0) -> list[Target]:
    return [target for target in targets(project, now) if target.hard]


def with_hard_targets(project: "Project", wanted: Iterable[Target]) -> "Project":
    """The project with these latest times in place of all its own. A due date among them is a latest finish."""
    limits: dict[str, dict[str, Any]] = {
        target.id: {"latest_start": None, "latest_finish": None, "due": None} for target in targets(project)
    }
    for id, kind, time, *_ in wanted:
        own, name = limits.setdefault(id, {}), "latest_finish" if kind == "due" else kind
        own[name] = time if own.get(name) is None else min(time, own[name])
    return _with(project, limits)


def allowing(project: "Project", schedule: Schedule) -> "Project":
    """The project with each hard date moved as far as the schedule needs."""
    moved: dict[str, dict[str, Any]] = {}
    for target in hard_targets(project):
        own, time = moved.setdefault(target.id, {}), max(target.time, target.reached(schedule))
        own[target.kind] = min(time, own.get(target.kind, time))
    return _with(project, moved)


def _with(project: "Project", changes: dict[str, dict[str, Any]]) -> "Project":
    """The maximum lags that have become latest times give way to the changes."""
    activities = [replace(a, **changes[a.id]) if a.id in changes else a for a in project.activities]
    return replace(project, activities=activities, max_lags=project.open_max_lags)
