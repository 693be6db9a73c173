"""What is left to decide when events strike a plan."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, starmap
from typing import NamedTuple

from rcpsp.core.activity import Activity, Link, MaxLag, Mode
from rcpsp.core.errors import Infeasible
from rcpsp.core.pace import Pace
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.situation import Situation
from rcpsp.core.timing import resumed
from rcpsp.solvers.reschedule.timeline import Timeline

Ends = tuple[int, int]  # start and finish


class Piece(NamedTuple):
    """The work that an activity has left. It is done in one stretch."""

    id: str
    modes: dict[int, Mode]  # those still open to it, by number, each with the time that is left
    paces: dict[int, Pace]
    now: int
    release: int
    done: tuple[Ends, ...]
    planned: Placement | None  # None for a new activity
    wanted: int  # when the plan has this work begin

    def placed(self, mode: int, start: int) -> Placement:
        if self.done:
            return resumed(self.id, mode, self.done, self.now, self.paces[mode], start)
        return Placement(self.id, mode, start, self.paces[mode].finish(start))

    def start_in(self, plan: Schedule) -> int:
        """The other way round from `placed`."""
        placement = plan[self.id]
        return self.paces[placement.mode].start_from(max(placement.spans[-1][0], self.now))


class Remaining:
    """Each activity is `settled` or has a piece in `pieces`, which is in precedence order.

    Settled are those that have finished, and those that are pinned, or running and not to be paused.
    A baseline that is `outdated` was made before the project's progress was known, which then tells what has begun.
    """

    def __init__(self, situation: Situation, baseline: Schedule, *, outdated: bool = False) -> None:
        self.situation, self.project, self.time = situation, situation.project, situation.time
        self.baseline, self.outdated, self.timing = baseline, outdated, self.project.timing
        self.settled: dict[str, Placement] = {}
        self.pieces: dict[str, Piece] = {}
        self.timeline = Timeline(_usable(self.project), self.time)
        self.into: dict[str, list[Link]] = {id: [] for id in self.project.position}
        for link in self.project.open_links:
            self.into[link.successor].append(link)
        planned = {placement.id: placement for placement in baseline}
        for index in self.project.order:
            activity = self.project.activities[index]
            self._take_stock(activity, planned.get(activity.id))

    def settle(self, id: str, mode: int, start: int) -> None:
        piece = self.pieces.pop(id)
        self.timeline.book(piece.paces[mode], start)
        self.settled[id] = piece.placed(mode, start)

    def known_ends(self) -> dict[str, Ends]:
        return {id: (placement.start, placement.finish) for id, placement in self.settled.items()}

    def known_end(self, id: str, end: str) -> int | None:
        """An activity's Start or Finish, where no repair can move it."""
        if id in self.settled:
            return self.settled[id].finish if end == "F" else self.settled[id].start
        return self.pieces[id].done[0][0] if end == "S" and self.pieces[id].done else None

    def limits(self) -> Iterator[tuple[Link, int]]:
        """The links whose successor cannot move, each with the latest that its predecessor's end may be."""
        for link in self.project.open_links:
            if (end := self.known_end(link.successor, link.type[1])) is not None:
                if link.type[1] == "F":
                    end = self.timing.reach(self.settled[link.successor], self.time)
                yield link, self.timing.lag_periods(link).before(end, link.lag)

    def latest_times(self) -> Iterator[tuple[MaxLag, int]]:
        """The maximum lags whose predecessor cannot move, each with the latest that its successor's end may be."""
        for lag in self.project.open_max_lags:
            if (end := self.known_end(lag.predecessor, lag.type[0])) is not None:
                if lag.type[0] == "F" and self.project.happened(lag.successor, lag.type[1]) is not None:
                    end = self.timing.reach(self.settled[lag.predecessor])
                yield lag, self.timing.until(lag, end)

    def allowed(self, piece: Piece, ends: Mapping[str, Ends]) -> Ends:
        """The earliest start and finish of a piece, given the ends of its predecessors."""
        start, finish = piece.release, self.project.activity(piece.id).earliest_finish or 0
        for link in self.into[piece.id]:
            time = self.timing.after(link, ends[link.predecessor][link.type[0] == "F"])
            if link.type[1] == "F":
                finish = max(finish, time)
            elif not piece.done:
                start = max(start, time)
        return start, finish

    def plan(self, placements: Mapping[str, Placement]) -> Schedule:
        """The whole plan, given a placement for each piece."""
        return Schedule([self.settled.get(id) or placements[id] for id in self.project.position])

    def bound(self) -> int:
        """A makespan that no repair beats. Raises `Infeasible` where a link to a settled activity cannot hold."""
        ends = self.known_ends()
        for piece in self.pieces.values():
            allowed = self.allowed(piece, ends)
            starts = [pace.first_start(*allowed) for pace in piece.paces.values()]
            finish = min(map(Pace.finish, piece.paces.values(), starts))
            ends[piece.id] = piece.done[0][0] if piece.done else min(starts), finish
        for link, latest in self.limits():
            if (earliest := ends[link.predecessor][link.type[0] == "F"]) > latest:
                raise Infeasible(
                    f"the {link.type} {link} cannot hold: {link.successor} cannot move, and {link.predecessor} "
                    f"is at least {earliest - latest} late for it; an unlink or unpin event would lift that"
                )
        for lag, latest in self.latest_times():
            if (earliest := ends[lag.successor][lag.type[1] == "F"]) > latest:
                raise Infeasible(
                    f"the {lag.type} {lag} cannot hold: {lag.predecessor} cannot move, and {lag.successor} "
                    f"is at least {earliest - latest} late for it; an unlink or unpin event would lift that"
                )
        return max([0, *(finish for _, finish in ends.values()), *starmap(self._work_bound, self._work_left().items())])

    def _work_left(self) -> dict[str, int]:
        """The least, by renewable resource."""
        work = dict.fromkeys(self.timeline.free, 0)
        for piece in self.pieces.values():
            first, *others = (
                {id: each.length * amount for each in pace.stretches for id, amount in each.demands.items()}
                for pace in piece.paces.values()
            )
            for id, amount in first.items():
                work[id] += min([amount, *(other.get(id, 0) for other in others)])
        return work

    def _work_bound(self, resource: str, work: int) -> int:
        """When the capacity that is left has added up to the work that is left."""
        if not work:
            return 0
        times, free = self.timeline.times, self.timeline.free[resource]
        for (start, finish), capacity in zip(pairwise([*times, times[-1] + work]), free, strict=True):
            if work <= capacity * (finish - start):
                return start - (-work // capacity)
            work -= capacity * (finish - start)
        raise Infeasible(f"the work that is left needs more of {resource} than there will ever be")

    def _take_stock(self, activity: Activity, planned: Placement | None) -> None:
        id, time, situation, actual = activity.id, self.time, self.situation, activity.actual
        begun = planned if planned and planned.start < time and not self.outdated else None
        if actual and (begun is None or activity.finished):
            begun = Placement(id, actual.mode, actual.start, time if actual.finish is None else actual.finish)
        if begun is None:
            modes = {n: mode for n, mode in enumerate(activity.modes, 1) if (id, n) not in situation.lost_modes}
        else:
            modes = {begun.mode: self.timing.left(begun, time)}
        done = begun.spans_before(time) if begun else ()
        if begun and not modes[begun.mode].duration:
            finish, segments = done[-1][1] if done else time, done * (len(done) > 1)
            self.settled[id] = Placement(id, begun.mode, begun.start, finish, segments=segments)
            return
        paces = {number: self.timing.pace(activity, mode) for number, mode in modes.items()}
        release, wanted = max(activity.release, time), planned.start if planned else time
        if begun:
            release, wanted = (
                paces[begun.mode].start_from(time),
                paces[begun.mode].start_from(max(begun.spans[-1][0], time)),
            )
        self.pieces[id] = piece = Piece(id, modes, paces, time, release, done, planned, wanted)
        running = bool(done) and done[-1][1] == time and wanted == release
        if planned and id in situation.pinned:
            self._hold(piece, planned.mode, "is pinned")
        elif planned and running and id in situation.unpausable:
            self._hold(piece, planned.mode, "cannot be paused")

    def _hold(self, piece: Piece, mode: int, why: str) -> None:
        if mode not in piece.modes:
            obstacle = f"its mode {mode} is no longer available"
        elif piece.wanted < piece.release:
            obstacle = f"it is delayed until {piece.release}"
        elif piece.paces[mode].reach(piece.wanted) < (finish := self.project.activity(piece.id).earliest_finish or 0):
            obstacle = f"it must not finish before {finish}"
        elif shortage := self.timeline.shortage(piece.paces[mode], piece.wanted):
            obstacle = f"there is too little of {shortage[0]} for it from {piece.wanted}"
        else:
            return self.settle(piece.id, mode, piece.wanted)
        raise Infeasible(f"activity {self.project.activity(piece.id).label} {why}, but {obstacle}")


def _usable(project: Project) -> Sequence[Resource]:
    """A role has no more capacity than it has named people."""
    if not project.people:
        return project.resources
    from rcpsp.solvers.staffing.relaxation import without_names

    return without_names(project).resources[: len(project.resources)]  # without the pools of skills
