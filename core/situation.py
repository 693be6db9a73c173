"""A project as events have left it."""

from dataclasses import dataclass, replace
from fractions import Fraction

from rcpsp.core import events
from rcpsp.core.activity import Activity, Link, Mode
from rcpsp.core.errors import InputError, located, require_amount, require_whole
from rcpsp.core.events import Disruption, Event
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.core.schedule import Placement, Schedule


@dataclass(frozen=True)
class Situation:
    """The revised project, and the marks that a project has no place for."""

    project: Project
    time: int = 0  # of the latest events
    urgent: tuple[str, ...] = ()
    pinned: frozenset[str] = frozenset()
    unpausable: frozenset[str] = frozenset()
    lost_modes: frozenset[tuple[str, int]] = frozenset()

    @classmethod
    def of(cls, project: Project) -> "Situation":
        """Before any events."""
        return cls(project, project.now)

    def after(self, disruption: Disruption, plan: Schedule) -> "Situation":
        """The situation once the events have struck `plan`, a valid schedule of this one."""
        require_whole(disruption.time, "the time of the events")
        if disruption.time < self.time:
            now, latest = self.project.when(disruption.time), self.project.when(self.time)
            known = "progress up to" if self.time == self.project.status else "events at"
            raise InputError(f"the events are at {now}, but the plan already has {known} {latest}")
        draft = _Draft(self, disruption.time, plan)
        for number, event in enumerate(disruption.events, 1):
            with located(f"event {number} ({events.TYPE_NAMES[type(event)]})"):
                draft.apply(event)
        with located("after the events"):
            return draft.situation()


def revised_project(project: Project, schedule: Schedule) -> Project:
    """The project with all the events that a repaired schedule has been through."""
    return situation_after(project, schedule).project


def situation_after(project: Project, schedule: Schedule) -> Situation:
    situation = Situation.of(project)
    for revision in schedule.revisions:
        situation = situation.after(revision.disruption, revision.before)
    return situation


def _units(amount: float, resource: Resource) -> int:
    require_amount(amount, f"the amount of {resource.id}")
    scaled = Fraction(str(amount)) * resource.scale
    if scaled.denominator != 1:
        raise InputError(f"{resource.id} comes in steps of {1 / resource.scale:.12g}, and {amount} is none of them")
    return int(scaled)


class _Draft:
    def __init__(self, situation: Situation, time: int, plan: Schedule) -> None:
        self.project = project = situation.project
        self.time, self.plan = time, {placement.id: placement for placement in plan}
        self.activities = {activity.id: activity for activity in project.activities}
        self.resources = {resource.id: resource for resource in project.resources}
        self.links, self.deadline = list(project.links), project.deadline
        self.max_lags = list(project.max_lags)
        self.urgent, self.lost_modes = list(situation.urgent), set(situation.lost_modes)
        self.pinned, self.unpausable = set(situation.pinned), set(situation.unpausable)

    def situation(self) -> Situation:
        project = replace(
            self.project,
            activities=list(self.activities.values()),
            resources=list(self.resources.values()),
            links=self.links,
            max_lags=self.max_lags,
            deadline=self.deadline,
        )
        marks = frozenset(self.pinned), frozenset(self.unpausable), frozenset(self.lost_modes)
        return Situation(project, self.time, tuple(self.urgent), *marks)

    def apply(self, event: Event) -> None:
        match event:
            case events.NewActivity():
                self._add(event)
            case events.Overrun():
                self._change_duration(event)
            case events.Delay():
                self._delay(event)
            case events.Cancellation(id):
                self._cancel(id)
            case events.CapacityLoss():
                self._lose_capacity(event)
            case events.BudgetCut(id, amount):
                budget = self._resource(id, renewable=False)
                self.resources[budget.id] = replace(budget, capacity=max(budget.capacity - _units(amount, budget), 0))
            case events.ModeLoss(id, mode):
                self._lose_mode(id, mode)
            case events.Pin(id):
                self.pinned.add(self._planned(id).id)
            case events.Unpin(id):
                self.pinned.discard(self._activity(id).id)
            case events.NoPause(id):
                self.unpausable.add(self._activity(id).id)
            case events.Unlink(predecessor, successor):
                self._unlink(predecessor, successor)
            case events.NewDeadline(deadline):
                self.deadline = deadline

    def _add(self, event: events.NewActivity) -> None:
        if event.id in self.activities or event.id in self.plan:
            raise InputError(f"there is already an activity {event.id}")
        modes = list(map(self._mode, event.modes))
        self.activities[event.id] = Activity(event.id, modes, name=event.name, release=self.time)
        for link in event.links:
            if link.type[1] == "S" and self._started(link.successor):
                raise InputError(f"activity {link.successor} has already started, so it cannot wait for {event.id}")
        self.links += event.links
        if isinstance(event, events.Urgent):
            self.urgent.append(event.id)

    def _mode(self, work: events.Work) -> Mode:
        demands = {r.id: _units(amount, r) for id, amount in work.demands.items() for r in [self._resource(id)]}
        if len(demands) < len(work.demands):
            raise InputError(f"the demands {', '.join(work.demands)} name one resource twice")
        return Mode(work.duration, demands)

    def _change_duration(self, event: events.Overrun) -> None:
        placement = self._planned(event.id)
        if self.project.between(placement.finish, self.time) > 0 or self.activities[event.id].finished:
            finish = self._finish(event.id)
            raise InputError(f"activity {event.id} finished at {finish}, before the events at {self._now}")
        before = self.activities[event.id].modes[placement.mode - 1].duration
        sign = -1 if isinstance(event, events.EarlyFinish) else 1
        duration = _either(event.by, "duration", event.duration, before, sign)
        if sign * (duration - before) < 0:
            raise InputError(f"activity {event.id} takes {before} periods, so {duration} is a change the other way")
        if duration < (done := self._done(placement)):
            raise InputError(f"activity {event.id} cannot take {duration} periods: it has had {done} by {self._now}")
        self._set_duration(placement, duration)

    def _set_duration(self, placement: Placement, duration: int) -> None:
        activity = self.activities[placement.id]
        modes = list(activity.modes)
        modes[placement.mode - 1] = modes[placement.mode - 1].lasting(duration)
        self.activities[activity.id] = replace(activity, modes=modes)

    def _done(self, placement: Placement) -> int:
        """The periods of its duration that are worked. Where stints are slower, those that the slowest has had."""
        timing = self.project.timing
        whole, left = self.project.activity(placement.id).modes[placement.mode - 1], timing.left(placement, self.time)
        behind = (sum(whole.stints[id]) - sum(stint) for id, stint in left.stints.items())
        return max(min([whole.duration - left.duration, *behind]), 0)

    def _delay(self, event: events.Delay) -> None:
        activity = self._activity(event.id)
        if self._started(event.id):
            start = self.project.when(self.plan[event.id].start)
            raise InputError(f"activity {event.id} started at {start}, before {self._now}")
        planned = self.plan[event.id].start if event.id in self.plan else self.time
        release = _either(event.by, "until", event.until, planned, 1)
        if event.by is not None:
            release = self.project.timing.usual.start(self.project.timing.usual.worked(planned) + event.by)
        self.activities[event.id] = replace(activity, release=max(release, activity.release))

    def _cancel(self, id: str) -> None:
        """Running work stops where it is. Other work goes, and what followed it follows what preceded it.

        A maximum lag goes with either of its ends.
        """
        self._activity(id)
        if self._started(id):
            if self.plan[id].finish <= self.time:
                raise InputError(f"activity {id} finished at {self._finish(id)}, so it cannot be cancelled")
            self._set_duration(self.plan[id], self._done(self.plan[id]))
            self.links = [link for link in self.links if link.successor != id or link.type[1] == "S"]
            self.max_lags = [
                k for k in self.max_lags if (id, "F") not in zip((k.predecessor, k.successor), k.type, strict=True)
            ]
            return
        bridges = [
            Link(into.predecessor, out.successor, into.type[0] + out.type[1], min(into.lag + out.lag, 0))  # type: ignore[arg-type]
            for into in self.links
            if into.successor == id
            for out in self.links
            if out.predecessor == id and (into.type[1], out.type[0]) != ("F", "S")
        ]
        self.links = list(dict.fromkeys(k for k in self.links + bridges if id not in (k.predecessor, k.successor)))
        self.max_lags = [lag for lag in self.max_lags if id not in (lag.predecessor, lag.successor)]
        del self.activities[id]
        self.urgent = [other for other in self.urgent if other != id]
        self.lost_modes = {lost for lost in self.lost_modes if lost[0] != id}
        self.pinned.discard(id)
        self.unpausable.discard(id)

    def _lose_capacity(self, event: events.CapacityLoss) -> None:
        resource = self._resource(event.resource, renewable=True)
        start, finish = self.time if event.start is None else event.start, event.finish
        if start < self.time:
            raise InputError(f"the start must be at least {self._now}, but is {self.project.when(start)}")
        if finish is not None and finish <= start:
            ends = self.project.when(finish, finish=True)
            raise InputError(f"the finish must come after the start at {self.project.when(start)}, but is {ends}")
        amount = resource.peak if event.amount is None else _units(event.amount, resource)
        changes = [
            (time, max(resource.capacity_at(time) - amount * (start <= time and (finish is None or time < finish)), 0))
            for time in sorted({start, finish or start, *dict(resource.changes)})
        ]
        self.resources[resource.id] = replace(resource, changes=changes)

    def _lose_mode(self, id: str, mode: int) -> None:
        numbers = range(1, len(self._activity(id).modes) + 1)
        if mode not in numbers:
            raise InputError(f"activity {id} has no mode {mode}")
        if self._started(id) and self.plan[id].mode == mode:
            raise InputError(f"activity {id} has already started in mode {mode}")
        self.lost_modes.add((id, mode))
        if all((id, number) in self.lost_modes for number in numbers):
            raise InputError(f"activity {id} would have no mode left; cancel it instead")

    def _unlink(self, predecessor: str, successor: str) -> None:
        kept = [link for link in self.links if (link.predecessor, link.successor) != (predecessor, successor)]
        lags = [lag for lag in self.max_lags if (lag.predecessor, lag.successor) != (predecessor, successor)]
        if len(kept) + len(lags) == len(self.links) + len(self.max_lags):
            raise InputError(f"there is no link {predecessor} -> {successor}")
        self.links, self.max_lags = kept, lags

    @property
    def _now(self) -> str:
        return self.project.when(self.time)

    def _finish(self, id: str) -> str:
        return self.project.when(self.plan[id].finish, finish=True)

    def _started(self, id: str) -> bool:
        begun = id in self.activities and self.activities[id].actual is not None
        return begun or (id in self.plan and self.plan[id].start < self.time)

    def _activity(self, id: str) -> Activity:
        if id not in self.activities:
            raise InputError(f"the project has no activity {id}")
        return self.activities[id]

    def _planned(self, id: str) -> Placement:
        if self._activity(id).id not in self.plan:
            raise InputError(f"activity {id} is new, and has no place in the plan yet")
        return self.plan[id]

    def _resource(self, id: str, *, renewable: bool | None = None) -> Resource:
        """An id in another letter case, or with stray spaces, will do where it fits only one."""
        alike = [known for known in self.resources if known.strip().casefold() == id.strip().casefold()]
        if len(alike) == 1:
            id = alike[0]
        if id not in self.resources:
            raise InputError(f"the project has no resource {id}; it has {', '.join(self.resources) or 'none'}")
        if renewable not in (None, self.resources[id].renewable):
            raise InputError(
                f"{id} is a budget: use budget-cut" if renewable else f"{id} is no budget: use capacity-loss"
            )
        return self.resources[id]


def _either(by: int | None, name: str, outright: int | None, before: int, sign: int) -> int:
    """A new value, given outright or as a change."""
    if by is None and outright is not None:
        return outright
    if by is None or outright is not None:
        raise InputError(f'give either "by" or "{name}"')
    require_whole(by, '"by"')
    return before + sign * by
