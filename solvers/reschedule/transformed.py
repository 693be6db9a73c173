"""The remaining work as an ordinary project, with dates and reduced capacity, that any solver takes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from rcpsp.core.activity import Activity, MaxLag, Mode
from rcpsp.core.errors import Infeasible
from rcpsp.core.features import FEATURES
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.targets import Target, hard_targets, with_hard_targets
from rcpsp.solvers.reschedule.remaining import Piece, Remaining

SETTLED = "\0settled"  # a milestone at the end of the settled work, by an id that no file can hold


class Transformed:
    """The clock of `project` is `offset` behind the plan's: the events are at period 1, unless dates matter.

    Its hard dates are `dates`, which are for pieces, and what the links to work that cannot move come to.
    """

    def __init__(self, remaining: Remaining, allowance: Mapping[str, int], dates: Sequence[Target] = ()) -> None:
        whole = remaining.project
        dated = whole.calendars or whole.max_lags or hard_targets(whole, remaining.time)
        self.remaining, self.offset = remaining, 0 if dated else remaining.time - 1
        self.numbers = {id: list(piece.modes) for id, piece in remaining.pieces.items()}
        self._settled_end = max([remaining.time, *(placement.finish for placement in remaining.settled.values())])
        activities = [self._activity(piece) for piece in remaining.pieces.values()]
        self._marks = {SETTLED: self._settled_end - self.offset}  # milestones, with their releases
        max_lags = list(self._max_lags())
        activities += [Activity(id, [Mode(0)], release=time) for id, time in self._marks.items()]
        self.project = Project(
            activities,
            [self._renewable(r) if r.renewable else self._budget(r, allowance[r.id]) for r in whole.resources],
            [
                k
                for k in whole.open_links
                if self._open(k.predecessor, k.type[0]) and self._open(k.successor, k.type[1])
            ],
            max_lags=max_lags,
            calendar=whole.calendar if dated else None,
            calendars=whole.calendars,
        )
        limits = [
            Target(
                link.predecessor, "latest_finish" if link.type[0] == "F" else "latest_start", time - self.offset, True
            )
            for link, time in remaining.limits()
            if self._open(link.predecessor, link.type[0])
        ]
        limits += [
            Target(lag.successor, "latest_finish" if lag.type[1] == "F" else "latest_start", time, True)
            for lag, time in remaining.latest_times()
            if self._open(lag.successor, lag.type[1])
        ]
        if FEATURES["several skills"](whole):
            from rcpsp.solvers.staffing.relaxation import without_names

            self.project = without_names(replace(self.project, people=[replace(p, hours=None) for p in whole.people]))
        self.anchored = bool(limits)
        if limits or dates:
            self.project = with_hard_targets(self.project, [*limits, *dates])

    def plan(self, schedule: Schedule) -> Schedule:
        """The whole plan that a schedule of `project` stands for."""
        return self.remaining.plan(
            {
                id: piece.placed(self.numbers[id][schedule[id].mode - 1], schedule[id].start + self.offset)
                for id, piece in self.remaining.pieces.items()
            }
        )

    def schedule(self, plan: Schedule) -> Schedule:
        """The other way round."""
        offset = self.offset
        placements = [
            Placement(
                id, self.numbers[id].index(plan[id].mode) + 1, piece.start_in(plan) - offset, plan[id].finish - offset
            )
            for id, piece in self.remaining.pieces.items()
        ]
        return Schedule([*placements, *(Placement(id, 1, time, time) for id, time in self._marks.items())])

    def _open(self, id: str, end: str) -> bool:
        return self.remaining.known_end(id, end) is None

    def _max_lags(self) -> Iterator[MaxLag]:
        """Those from an end that is open. A milestone stands in for a successor's end that cannot move."""
        whole = self.remaining.project
        for lag in whole.open_max_lags:
            if not self._open(lag.predecessor, lag.type[0]) or whole.happened(lag.successor, lag.type[1]) is not None:
                continue
            if (time := self.remaining.known_end(lag.successor, lag.type[1])) is None:
                yield lag
            elif whole.timing.not_before(lag, time) > self.remaining.time:
                self._marks[mark := f"{SETTLED} at {time}"] = time
                yield replace(lag, successor=mark)

    def _activity(self, piece: Piece) -> Activity:
        """A link from an end that is known is a date."""
        remaining, whole = self.remaining, self.remaining.project.activity(piece.id)
        earliest = {"S": piece.release, "F": whole.earliest_finish or 0}
        for link in remaining.into[piece.id]:
            time = remaining.known_end(link.predecessor, link.type[0])
            if time is not None and self._open(piece.id, end := link.type[1]):
                earliest[end] = max(earliest[end], remaining.timing.after(link, time))
        for lag in (lag for lag in remaining.project.max_lags if lag.predecessor == piece.id):
            time = remaining.project.happened(lag.successor, lag.type[1])
            if time is not None and self._open(piece.id, end := lag.type[0]):
                earliest[end] = max(earliest[end], remaining.timing.not_before(lag, time))
        return Activity(
            piece.id,
            list(piece.modes.values()),
            name=whole.name,
            release=earliest["S"] - self.offset,
            earliest_finish=earliest["F"] - self.offset if earliest["F"] > earliest["S"] else None,
            calendar=whole.calendar,
            calendar_alone=whole.calendar_alone,
        )

    def _renewable(self, resource: Resource) -> Resource:
        times, free = self.remaining.timeline.times, self.remaining.timeline.free[resource.id]
        changes = [
            (times[step] - self.offset, free[step]) for step in range(1, len(times)) if free[step] != free[step - 1]
        ]
        return replace(resource, capacity=free[0], changes=changes)

    def _budget(self, budget: Resource, allowance: int) -> Resource:
        activity = self.remaining.project.activity
        spent = sum(activity(p.id).modes[p.mode - 1].demands.get(budget.id, 0) for p in self.remaining.settled.values())
        if spent > allowance:
            raise Infeasible(
                f"budget {budget.id} is too small: {spent / budget.scale:.12g} is spent or committed, "
                f"and it has {allowance / budget.scale:.12g}"
            )
        return replace(budget, capacity=allowance - spent)
