"""The makespan of a project in independent parts: they take turns with the method, the longest first.

Once every part has a schedule, a part's first turn is a short survey.
The parts that may end up the longest then share all that is left.
"""

import math
from dataclasses import dataclass
from itertools import count

from rcpsp.bounds.quick import quick_bound
from rcpsp.core.schedule import Schedule
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.stopping import Limits
from rcpsp.solvers.decoding.left_shift import left_shifted
from rcpsp.solvers.methods.subsearch import search_briefly
from rcpsp.solvers.pipeline.presolve.parts import Split
from rcpsp.solvers.pipeline.presolve.relay import FIRST_SCHEDULES, Relay, Run

LARGEST_SHARE = 0.9  # of the activities: with more in one part, surveys cost more than the split saves
FEWEST_SCHEDULES = 50  # a smaller budget is not worth sharing out
SURVEY_SHARE = 0.1  # of the effort, if every part needs a survey
HOPED_GAIN = 0.03  # of its length, from a long run after a survey


def run_in_parts(search: Search, run: Run) -> None:
    if (split := _paying_split(search)) is None:
        run(search)
        return
    search_briefly(search, FIRST_SCHEDULES)
    if not search.done:
        _Turns(search, split).take(run)


def _paying_split(search: Search) -> Split | None:
    problem = search.problem
    if not problem.objective.is_makespan or search.schedules_left < FEWEST_SCHEDULES or not _in_kept_modes(search):
        return None
    split = Split(problem)
    return split if len(split.parts) > 1 and len(split.parts[0]) <= LARGEST_SHARE * problem.size else None


def _in_kept_modes(search: Search) -> bool:
    """Whether any warm start is. In other modes, its parts might not fit with new ones."""
    problem, best = search.problem, search.incumbent
    kept = zip(problem.project.position, problem.options, strict=True)
    return best is None or all(any(best[id].mode == option.number for option in options) for id, options in kept)


@dataclass(eq=False)
class _Standing:
    """What is known of one part."""

    activities: list[int]
    best: Schedule | None
    problem: Problem | None = None  # built for its first turn, which most parts never get
    lower: int = 0
    turns: int = 0  # since its first schedule, if it has one

    @property
    def length(self) -> float:
        return math.inf if self.best is None else self.best.makespan


class _Turns:
    def __init__(self, search: Search, split: Split) -> None:
        self.search, self.split = search, split
        if (best := search.incumbent) is not None:  # a backward pass leaves every part as long as the whole
            best = left_shifted(search.problem, best)
            search.count(1)
            search.offer(best)
        self.parts = [_Standing(part, best and split.restricted(best, part)) for part in split.parts]

    def take(self, run: Run) -> None:
        for seed in count(self.search.seed):
            if self.search.done:
                return
            part, effort, target = self._next()
            if part.problem is None:
                part.problem = self.split.problem(part.activities)
                part.lower = quick_bound(part.problem)
            turn = _Turn(self, part, part.problem, self._limits(part, effort, target), seed)
            turn.carry_out(run)
            part.turns = 0 if part.best is None and turn.incumbent else part.turns + 1
            part.best, part.lower = turn.incumbent, turn.lower

    def offer(self, part: _Standing, schedule: Schedule) -> None:
        """The other parts' best schedules with this one, if that is news."""
        search, schedules = self.search, [schedule, *(other.best for other in self.parts if other is not part)]
        found = list(filter(None, schedules))
        shorter = search.upper is None or max(each.makespan for each in found) < search.upper
        if len(found) == len(schedules) and (shorter or search.on_offer is not None):
            search.offer(self.split.joined(found))

    def _next(self) -> tuple[_Standing, float, float]:
        """Whose turn it is, with what share of the effort that is left, and the length at which it ends early."""
        lower = self.search.lower
        longest = max(self.parts, key=lambda part: (part.length, -part.turns))
        hoped = longest.length * (1 - HOPED_GAIN * (longest.turns == 1))
        near = min(max(hoped, lower + 1), longest.length)
        rivals = [part for part in self.parts if part.length >= near and part.turns <= longest.turns]
        effort = len(longest.activities) / sum(len(part.activities) for part in rivals)
        if longest.best is None:
            return longest, effort, self.search.problem.horizon
        if unseen := [part for part in rivals if not part.turns]:
            part = max(unseen, key=lambda part: part.length)
            return part, SURVEY_SHARE * len(part.activities) / self.search.problem.size, lower
        return longest, effort, max([lower, *(part.length - 1 for part in self.parts if part not in rivals)])

    def _limits(self, part: _Standing, effort: float, target: float) -> Limits:
        search, schedules = self.search, None
        seconds = search.seconds_left
        if search.limits.max_schedules is not None:
            # The last pass is kept whole, as `auto` does its exact work before that. The clock must seldom steer.
            schedules = int(effort * (search.schedules_left - 1) * search.problem.size / len(part.activities)) + 1
            effort = max(effort, 0.5)
        elif effort < 1 and search.limits.patience is not None:  # the others need a turn before that runs out
            seconds = min(seconds, search.limits.patience)
        return Limits(None if math.isinf(seconds) else effort * seconds, schedules, target)


class _Turn(Relay):
    def __init__(self, turns: _Turns, part: _Standing, problem: Problem, limits: Limits, seed: int) -> None:
        whole = turns.search
        super().__init__(whole, problem, limits, seed=seed, share=problem.size / whole.problem.size)
        self.turns, self.part = turns, part
        seeds = [turns.split.restricted(schedule, part.activities) for schedule in whole.seeds]
        self.begin_with(part.best, seeds)
        self.raise_bound(part.lower)

    def offer(self, schedule: Schedule) -> bool:
        better = super().offer(schedule)
        if better or (self.parent.on_offer is not None and schedule.makespan <= self.problem.horizon):
            self.turns.offer(self.part, schedule)
        return better
