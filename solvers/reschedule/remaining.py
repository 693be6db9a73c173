"""What is left to decide when events strike a plan."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, starmap
from typing import NamedTuple

from rcpsp.core.activity import Activity, Link, Mode
from rcpsp.core.errors import Infeasible
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.situation import Situation
from rcpsp.solvers.reschedule.timeline import Timeline

Ends = tuple[int, int]  # start and finish


class Piece(NamedTuple):
    """The work that an activity has left. It is done in one stretch."""

    id: str
    modes: dict[int, Mode]  # those still open to it, by number, each with the time that is left
    release: int
    done: tuple[Ends, ...]
    planned: Placement | None  # None for a new activity
    wanted: int  # when the plan has this work begin

    def placed(self, mode: int, start: int) -> Placement:
        finish = start + self.modes[mode].duration
        if not self.done:
            return Placement(self.id, mode, start, finish)
        *earlier, (last_start, last_finish) = self.done
        spans = (*earlier, (last_start, finish)) if last_finish == start else (*self.done, (start, finish))
        return Placement(self.id, mode, spans[0][0], finish, segments=spans if len(spans) > 1 else ())


class Remaining:
    """Each activity is `settled` or has a piece in `pieces`, which is in precedence order.

    Settled are those that have finished, and those that are pinned, or running and not to be paused.
    """

    def __init__(self, situation: Situation, baseline: Schedule) -> None:
        self.situation, self.project, self.time = situation, situation.project, situation.time
        self.baseline = baseline
        self.settled: dict[str, Placement] = {}
        self.pieces: dict[str, Piece] = {}
        self.timeline = Timeline(_usable(self.project), self.time)
        self.into: dict[str, list[Link]] = {id: [] for id in self.project.position}
        for link in self.project.links:
            self.into[link.successor].append(link)
        planned = {placement.id: placement for placement in baseline}
        for index in self.project.order:
            activity = self.project.activities[index]
            self._take_stock(activity, planned.get(activity.id))

    def settle(self, id: str, mode: int, start: int) -> None:
        piece = self.pieces.pop(id)
        self.timeline.book(piece.modes[mode], start)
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
        for link in self.project.links:
            if (end := self.known_end(link.successor, link.type[1])) is not None:
                yield link, end - link.lag

    def allowed(self, piece: Piece, ends: Mapping[str, Ends]) -> Ends:
        """The earliest start and finish of a piece, given the ends of its predecessors."""
        start, finish = piece.release, 0
        for link in self.into[piece.id]:
            time = ends[link.predecessor][link.type[0] == "F"] + link.lag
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
            start, finish = self.allowed(piece, ends)
            durations = [mode.duration for mode in piece.modes.values()]
            start = max(start, finish - max(durations))
            ends[piece.id] = piece.done[0][0] if piece.done else start, max(finish, start + min(durations))
        for link, latest in self.limits():
            if (earliest := ends[link.predecessor][link.type[0] == "F"]) > latest:
                raise Infeasible(
                    f"the {link.type} {link} cannot hold: {link.successor} cannot move, and {link.predecessor} "
                    f"is at least {earliest - latest} late for it; an unlink or unpin event would lift that"
                )
        return max([0, *(finish for _, finish in ends.values()), *starmap(self._work_bound, self._work_left().items())])

    def _work_left(self) -> dict[str, int]:
        """The least, by renewable resource."""
        work = dict.fromkeys(self.timeline.free, 0)
        for piece in self.pieces.values():
            first, *others = piece.modes.values()
            for id, amount in first.demands.items():
                if id in work:
                    least = first.duration * amount
                    for mode in others:
                        least = min(least, mode.duration * mode.demands.get(id, 0))
                    work[id] += least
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
        id, time, situation = activity.id, self.time, self.situation
        release = max(activity.release, time)
        if planned is None or planned.start >= time:
            modes = {n: mode for n, mode in enumerate(activity.modes, 1) if (id, n) not in situation.lost_modes}
            self.pieces[id] = piece = Piece(id, modes, release, (), planned, planned.start if planned else time)
        else:
            mode, done = activity.modes[planned.mode - 1], planned.spans_before(time)
            left = mode.duration - planned.work_before(time)
            if not left:
                self.settled[id] = Placement(
                    id, planned.mode, planned.start, done[-1][1], segments=done * (len(done) > 1)
                )
                return
            resume = max(planned.spans[-1][0], time)
            self.pieces[id] = piece = Piece(
                id, {planned.mode: Mode(left, mode.demands)}, release, done, planned, resume
            )
        running = bool(piece.done) and piece.done[-1][1] == time == piece.wanted
        if planned and id in situation.pinned:
            self._hold(piece, planned.mode, "is pinned")
        elif planned and running and id in situation.unpausable:
            self._hold(piece, planned.mode, "cannot be paused")

    def _hold(self, piece: Piece, mode: int, why: str) -> None:
        if mode not in piece.modes:
            obstacle = f"its mode {mode} is no longer available"
        elif piece.wanted < piece.release:
            obstacle = f"it is delayed until {piece.release}"
        elif shortage := self.timeline.shortage(piece.modes[mode], piece.wanted):
            obstacle = f"there is too little of {shortage[0]} for it from {piece.wanted}"
        else:
            return self.settle(piece.id, mode, piece.wanted)
        raise Infeasible(f"activity {self.project.activity(piece.id).label} {why}, but {obstacle}")


def _usable(project: Project) -> Sequence[Resource]:
    """A role has no more capacity than it has named people."""
    if not project.people:
        return project.resources
    from rcpsp.solvers.staffing.relaxation import without_names

    return without_names(project).resources
