"""The solver as Python sees it. Importing this module compiles it, or loads it from disk."""

import numpy as np

from rcpsp.core.lanes import packs
from rcpsp.core.problem import Problem
from rcpsp.core.project import Activity, Mode, Project
from rcpsp.core.schedule import Schedule
from rcpsp.models.learning import state, tree
from rcpsp.models.learning.state import CONFLICTS, NOGOODS, literal_of

MOST_ACTIVITIES = 400
RESTART = 100  # conflicts
DECAY = 0.95
KEEP = 5000
GLUE = 3


def suits(problem: Problem, makespan: int) -> bool:
    single = not problem.holding and not problem.multi_mode
    return single and packs(problem) and problem.size <= MOST_ACTIVITIES and makespan <= state.LONGEST


class Solver:
    """Looks for schedules that end by `makespan`, which may be lowered as it goes: what it has learnt stays true."""

    def __init__(self, problem: Problem, makespan: int, seed: int = 0) -> None:
        self.problem = problem
        self.refuted = False  # no schedule ends by `makespan`
        self._facts = state.facts_of(problem, makespan)
        self._trail = state.blank_trail(self._facts)
        self._nogoods = state.blank_nogoods(self._facts)
        self._analysis = state.blank_analysis(self._facts, np.random.default_rng(seed))
        self._forward = np.arange(0, 2 * problem.size, 2)
        self.lower_to(makespan)

    @property
    def conflicts(self) -> int:
        return int(self._trail.counter[CONFLICTS])

    def lower_to(self, makespan: int) -> None:
        self.makespan = makespan
        windows = self.problem.network.windows(makespan)
        bounds = [bound for w in windows for bound in (w.earliest_start, self._facts.horizon - w.latest_finish)]
        self._floor = literal_of(np.arange(len(bounds)), np.array(bounds, np.int64))

    def aim_at(self, schedule: Schedule) -> None:
        """Try starts like those of this schedule first."""
        self._analysis.phase[:] = literal_of(self._forward, np.array(self.problem.starts(schedule)))

    def search(self, conflicts: int) -> Schedule | None:
        """Go on for about so many conflicts, or until a schedule is found or `refuted` is set."""
        limit = self.conflicts + conflicts
        while self.conflicts < limit and not self.refuted:
            self._make_room()
            outcome = tree.explore(self._facts, self._trail, self._nogoods, self._analysis, self._floor, RESTART, DECAY)
            if outcome == tree.FOUND:
                starts = self._analysis.phase - literal_of(self._forward, 0)
                return self.problem.schedule(starts, [0] * self.problem.size)
            self.refuted = outcome == tree.REFUTED
        return None

    def _make_room(self) -> None:
        analysis, nogoods, count = self._analysis, self._nogoods, self._trail.counter[NOGOODS]
        if analysis.bump[0] > 1e20:
            analysis.activity[:] /= analysis.bump[0]
            analysis.activity[analysis.activity < 1e-18] = 0
            analysis.bump[0] = 1
        if count > min(2 * KEEP, state.MOST_NOGOODS // 2) or nogoods.first[count] > state.MOST_LITERALS // 2:
            merit = nogoods.used[1:count] - GLUE * 100 * nogoods.levels[1:count].astype(np.int64)
            tree.forget(self._trail, nogoods, 1 + np.sort(np.argsort(merit, kind="stable")[count // 2 :]))


def _compile() -> None:
    solver = Solver(Problem(Project([Activity("1", [Mode(1)])])), 1)
    solver.search(1)
    tree.forget(solver._trail, solver._nogoods, np.zeros(0, np.int64))


_compile()
