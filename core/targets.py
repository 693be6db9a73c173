"""The dates by which work must or should start or finish, and those that a schedule misses."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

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
        return f"activity {activity.label} {verb} {word} {project.when(self.time, finish=finish)}"


def targets(project: "Project", now: int = 0) -> list[Target]:
    found, now = [], max(now, project.now)
    for activity in project.activities:
        if (time := activity.latest_start) is not None:
            found.append(Target(activity.id, "latest_start", time, time >= now and activity.actual is None))
        if (time := activity.latest_finish) is not None:
            found.append(Target(activity.id, "latest_finish", time, (time > now or not now) and not activity.finished))
        if activity.due is not None:
            found.append(Target(activity.id, "due", activity.due, False))
    return found


def hard_targets(project: "Project", now: int = 0) -> list[Target]:
    return [target for target in targets(project, now) if target.hard]


def with_hard_targets(project: "Project", wanted: Iterable[Target]) -> "Project":
    """The project with these latest times in place of all its own. A due date among them is a latest finish."""
    limits: dict[str, dict[str, Any]] = {
        target.id: {"latest_start": None, "latest_finish": None, "due": None} for target in targets(project)
    }
    for id, kind, time, _ in wanted:
        own, name = limits.setdefault(id, {}), "latest_finish" if kind == "due" else kind
        own[name] = time if own.get(name) is None else min(time, own[name])
    return replace(
        project, activities=[replace(a, **limits[a.id]) if a.id in limits else a for a in project.activities]
    )
