"""The last stage of levelling: the smoothest use of resources that keeps every peak and the deadline.

One activity at a time moves to where it adds least to the priced sum of squared loads (Burgess and Killebrew, Journal
of Industrial Engineering 13, 1962). Sweeps go back and forth, and a move that changes nothing makes room for others.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rcpsp.core.activity import Activity, Link, MaxLag
from rcpsp.core.objectives import LEVELLING
from rcpsp.core.objectives.levelling import peaks
from rcpsp.core.project import Project
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.targets import Target, hard_targets
from rcpsp.solvers.decoding.left_shift import as_pinned, pinned, retimed

MOST_CELLS = 20_000_000  # resources times periods
MOST_STARTS = 48  # that are tried for an activity in one sweep
SWEEPS, PATIENCE = 40, 4


def smoothed(project: Project, schedule: Schedule, stopped: Callable[[], bool]) -> Schedule:
    """With its modes and people. A plan too long for a table of its periods stays as it is."""
    fixed, end = pinned(project, schedule), schedule.makespan if project.deadline is None else project.deadline
    end = min(end, max(project.horizon, schedule.makespan))
    if len(fixed.resources) * end > MOST_CELLS:
        return schedule
    loads, idle = _Loads(fixed, as_pinned(schedule), end), 0
    for sweep in range(SWEEPS):
        idle = 0 if loads.sweep(later=sweep % 2 == 0, stopped=stopped) else idle + 1
        if idle >= PATIENCE and sweep % 2:  # after a sweep that prefers early starts
            break
    return retimed(project, schedule, Schedule(list(loads.placed.values())))


class _Loads:
    def __init__(self, project: Project, schedule: Schedule, end: int) -> None:
        self.project, self.timing, self.end = project, project.timing, end
        self.placed = {placement.id: placement for placement in schedule}
        prices, most = LEVELLING.prices(project), peaks(project, schedule)
        self.prices = {id: float(prices.get(id, 0)) for id in most}
        self.load, self.room = ({id: np.zeros(end, np.int64) for id in most} for _ in range(2))
        for resource in (resource for resource in project.resources if resource.renewable):
            for time, capacity in resource.steps:
                self.room[resource.id][time:] = min(capacity, most[resource.id])
        self.ties: dict[str, list[Link | MaxLag | Target]] = defaultdict(list)
        relations: list[Link | MaxLag] = [*project.open_links, *project.open_max_lags]
        for tie in relations:
            self.ties[tie.predecessor].append(tie)
            self.ties[tie.successor].append(tie)
        hard = hard_targets(project)
        for target in (*hard, *(Target(a.id, "due", a.due, False) for a in project.activities if a.due is not None)):
            self.ties[target.id].append(target._replace(time=max(target.time, target.reached(schedule))))
        for placement in schedule:
            self._book(placement, 1)

    def sweep(self, *, later: bool, stopped: Callable[[], bool]) -> bool:
        """Whether it has gained. Work that has begun stays."""
        gained = False
        for old in sorted(self.placed.values(), key=lambda p: (p.start, p.finish), reverse=later):
            activity = self.project.activity(old.id)
            if activity.actual is None and not stopped():
                self._book(old, -1)
                costs = {p: cost for p in self._places(activity, old) if (cost := self._cost(p)) is not None}
                new = min(costs, key=lambda p: (costs[p], -p.start if later else p.start))
                gained |= costs[new] < costs[old]
                self.placed[old.id] = new
                self._book(new, 1)
        return gained

    def _places(self, activity: Activity, old: Placement) -> list[Placement]:
        """Its own, and a spread of the others that its ties allow. Those form one range of starts."""
        pace = self.timing.pace(activity, activity.modes[0])

        def at(start: int) -> Placement:
            start = pace.start_from(start)
            return replace(old, start=start, finish=pace.finish(start))

        def furthest(limit: int) -> int:
            near = old.start
            while near != limit:
                step = 1 if limit > near else -1
                middle = near + step * ((abs(limit - near) + 1) // 2)
                near, limit = (middle, limit) if self._keeps_ties(activity, at(middle)) else (near, middle - step)
            return near

        first, last = furthest(max(activity.release, self.project.now)), furthest(self.end)
        starts = {*range(first, last, max((last - first) // MOST_STARTS, 1)), last}
        return list({old, *map(at, starts)})

    def _keeps_ties(self, activity: Activity, placement: Placement) -> bool:
        def time(id: str, end: str, *, held: bool = False) -> int:
            own = placement if id == placement.id else self.placed[id]
            return own.start if end == "S" else self.timing.reach(own) if held else own.finish

        def keeps(tie: Link | MaxLag | Target) -> bool:
            if isinstance(tie, Target):
                return time(tie.id, "S" if tie.kind == "latest_start" else "F") <= tie.time
            if isinstance(tie, Link):
                return time(tie.successor, tie.type[1], held=True) >= self.timing.after(
                    tie, time(tie.predecessor, tie.type[0])
                )
            return time(tie.successor, tie.type[1]) <= self.timing.until(tie, time(tie.predecessor, tie.type[0]))

        in_time = placement.finish <= self.end and time(placement.id, "F", held=True) >= (activity.earliest_finish or 0)
        return in_time and all(map(keeps, self.ties[placement.id]))

    def _cost(self, placement: Placement) -> float | None:
        """Half of what it adds to the squares. None where it does not fit."""
        cost = 0.0
        for start, finish, demands in self.timing.claims(placement):
            for id in demands.keys() & self.load.keys() if start < finish else ():
                load = self.load[id][start:finish]
                if (load + demands[id] > self.room[id][start:finish]).any():
                    return None
                cost += (
                    self.prices[id] * demands[id] * (float(load.sum(dtype=float)) + demands[id] * (finish - start) / 2)
                )
        return cost

    def _book(self, placement: Placement, sign: int) -> None:
        for start, finish, demands in self.timing.claims(placement):
            for id in demands.keys() & self.load.keys():
                self.load[id][start:finish] += sign * demands[id]
