"""The solver as Python sees it. Importing this module compiles it, or loads it from disk."""

from typing import NamedTuple

import numpy as np

from rcpsp.core.activity import Activity, Mode
from rcpsp.core.project import Project
from rcpsp.core.schedule import Schedule
from rcpsp.engine.problem import Problem
from rcpsp.engine.simd import packs
from rcpsp.models.learning import cdcl, state
from rcpsp.models.learning.state import CONFLICTS, HEAD, NOGOODS, Array, literal_of

MOST_ACTIVITIES = 400
RESTART = 300  # conflicts
DECAY = 0.98  # of the literals' activity, at each conflict
FIRST_ROOM = 8000  # nogoods; when the room is full, half are forgotten and it grows
GROWTH = 150
LEVEL_COST = 300  # in the ranking of nogoods, one level more weighs like this many conflicts unused


class SharedNogoods(NamedTuple):
    """What one solver tells another that was built for the same makespan."""

    makespan: int  # it holds for this and any shorter
    floor: Array
    literals: Array
    sizes: Array
    levels: Array


def suits(problem: Problem, makespan: int) -> bool:
    single = problem.objective.is_makespan and not problem.multi_mode
    return single and packs(problem) and problem.size <= MOST_ACTIVITIES and makespan <= state.LONGEST


class Solver:
    """Looks for schedules that end by `makespan`, which may be lowered as it goes: what it has learnt stays true."""

    def __init__(self, problem: Problem, makespan: int, seed: int = 0) -> None:
        self.problem = problem
        self.refuted = False  # no schedule ends by `makespan`
        self._instance = state.instance_of(problem, makespan)
        self._trail = state.blank_trail(self._instance)
        self._nogoods = state.blank_nogoods(self._instance)
        self._analysis = state.blank_analysis(self._instance, np.random.default_rng(seed))
        self._forward = np.arange(0, 2 * problem.size, 2)
        self._room, self._exported = FIRST_ROOM, 1
        self.lower_to(makespan)

    @property
    def conflicts(self) -> int:
        return int(self._trail.counter[CONFLICTS])

    def lower_to(self, makespan: int) -> None:
        self.makespan = makespan
        self.refuted |= makespan < self.problem.network.length
        windows = self.problem.network.windows(makespan)
        bounds = [bound for w in windows for bound in (w.earliest_start, self._instance.horizon - w.latest_finish)]
        self._floor = literal_of(np.arange(len(bounds)), np.array(bounds, np.int64))

    def aim_at(self, schedule: Schedule) -> None:
        """Try starts like those of this schedule first."""
        self._analysis.phase[:] = literal_of(self._forward, np.array(self.problem.starts(schedule)))

    def search(self, conflicts: int) -> Schedule | None:
        """Go on for about so many conflicts, or until a schedule is found or `refuted` is set."""
        limit = self.conflicts + conflicts
        while self.conflicts < limit and not self.refuted:
            self._make_room()
            outcome = cdcl.explore(
                self._instance, self._trail, self._nogoods, self._analysis, self._floor, RESTART, DECAY
            )
            if outcome == cdcl.FOUND:
                starts = self._analysis.phase - literal_of(self._forward, 0)
                return self.problem.schedule(starts, [0] * self.problem.size)
            self.refuted = outcome == cdcl.REFUTED
        return None

    def export_nogoods(self) -> SharedNogoods:
        """The bounds at the root, and the nogoods learnt since the last export."""
        nogoods, exported, count = self._nogoods, self._exported, self._trail.counter[NOGOODS]
        first, self._exported = nogoods.first[exported : count + 1], count
        literals, levels = nogoods.literals[first[0] : first[-1]].copy(), nogoods.levels[exported:count].copy()
        return SharedNogoods(self.makespan, self._trail.low.copy(), literals, np.diff(first), levels)

    def import_nogoods(self, shared: SharedNogoods) -> None:
        """Call it right after `export_nogoods`, or what was learnt in between is never exported."""
        if shared.makespan < self.makespan:
            self.lower_to(shared.makespan)
        np.maximum(self._floor, shared.floor, out=self._floor)
        self._make_room()
        nogoods, count = self._nogoods, self._trail.counter[NOGOODS]
        first, end = nogoods.first[count], count + len(shared.sizes)
        if end > state.MOST_NOGOODS * 3 // 4 or first + len(shared.literals) > state.MOST_LITERALS * 3 // 4:
            return
        nogoods.literals[first : first + len(shared.literals)] = shared.literals
        nogoods.first[count + 1 : end + 1] = first + np.cumsum(shared.sizes)
        nogoods.levels[count:end], nogoods.used[count:end] = shared.levels, self.conflicts
        cdcl.keep(self._trail, nogoods, count, np.arange(count, end))
        self._trail.counter[HEAD], self._exported = 1, end  # the root's steps are looked at again, for the new watches

    def _make_room(self) -> None:
        analysis, nogoods, count = self._analysis, self._nogoods, self._trail.counter[NOGOODS]
        if analysis.bump[0] > 1e20:
            analysis.activity[:] /= analysis.bump[0]
            analysis.activity[analysis.activity < 1e-18] = 0
            analysis.bump[0] = 1
        if count > min(self._room, state.MOST_NOGOODS // 2) or nogoods.first[count] > state.MOST_LITERALS // 2:
            merit = nogoods.used[1:count] - LEVEL_COST * nogoods.levels[1:count].astype(np.int64)
            kept = 1 + np.sort(np.argsort(merit, kind="stable")[count // 2 :])
            nogoods.watching[:] = 0
            cdcl.keep(self._trail, nogoods, 1, kept)
            self._room, self._exported = self._room + GROWTH, 1 + int(np.searchsorted(kept, self._exported))


def _compile() -> None:
    solver = Solver(Problem(Project([Activity("1", [Mode(1)])])), 1)
    solver.search(1)
    solver.import_nogoods(solver.export_nogoods())


_compile()
