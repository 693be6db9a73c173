"""Levelling as a search over crews: each trial asks the memetic search whether so many can meet the deadline.

That is the resource availability cost problem (Möhring, Operations Research 32, 1984). Only crews that cost less than
the incumbent are tried. Those that come nearest get ever longer trials, and their neighbours get a first one.
"""

import math
import random
import threading
from collections.abc import Iterator
from dataclasses import dataclass, replace

from rcpsp.bounds.quick import quick_bound
from rcpsp.core.errors import Infeasible
from rcpsp.core.objectives.levelling import peaks
from rcpsp.core.schedule import Schedule
from rcpsp.engine.crews import least_crews, with_crew
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.stopping import Limits
from rcpsp.solvers.methods import memetic

FIRST_PLACEMENTS, GROWTH, MOST_GROWTH = 150_000, 2.5, 3000  # of the first trial of a crew, and of each that follows
TOLERANCE = 0.006  # of the deadline: a crew that misses it by so much more gets half the effort
BISECTIONS = 6
STEPS = 16  # a crew changes by a unit, or by so small a part of its range
PAIRS = 3  # so many of the busiest resources gain, and of the idlest lose

Crew = tuple[int, ...]  # by renewable resource


@dataclass
class _Trial:
    makespan: float  # the best found, or a guess
    start: Schedule | None
    effort: float = 1  # of the next one, in first trials
    busy: bool = False


class CrewSearch:
    """Several threads may `work` on it."""

    def __init__(self, search: Search, parameters: memetic.Parameters) -> None:
        self.search, self.problem, self.parameters = search, search.problem, parameters
        self.most = tuple(resource.peak for resource in self.problem.renewables)
        self.least = tuple(map(min, least_crews(self.problem), self.most))
        self.lots = [math.gcd(*column) or 1 for column in self.problem.demands.T.tolist()]
        self._priced = [
            index for index, price in enumerate(self.problem.prices) if price and self.problem.demands[:, index].any()
        ]
        self._works = [
            sum(min(p.work(r.id) for p in own) for own in self.problem.paces) for r in self.problem.renewables
        ]
        self._rng, self._lock = random.Random(search.seed), threading.Lock()
        self._trials = {self.most: _Trial(0, next(iter(search.seeds), None))}
        self._incumbent: Schedule | None = None
        self._bisected = False

    def work(self, until: float = math.inf, schedules: float = math.inf) -> None:
        """Until then, for about so many schedules, or until no crew is left that might do."""
        search, last = self.search, self.search.schedules + schedules
        while search.seconds < until and search.schedules < last and not search.done and self.step(until):
            pass

    def step(self, until: float = math.inf) -> bool:
        with self._lock:
            bisect = self.search.incumbent is not None and not self._bisected
            self._bisected |= bisect
            self._follow_incumbent()
            crew = min(self._trials, key=self._rank, default=None)
            if crew is not None and not bisect:
                trial = self._trials[crew]
                effort, trial.effort, trial.busy = trial.effort, min(GROWTH * trial.effort, MOST_GROWTH), True
        if bisect:
            self._bisect(until)
        elif crew is not None:
            self._record(crew, trial, *self._try(crew, trial.start, effort, until))
        return crew is not None

    def _rank(self, crew: Crew) -> float:
        trial, deadline = self._trials[crew], self.problem.horizon
        return math.log2(trial.effort) + trial.busy + max(trial.makespan - deadline, 0) / max(TOLERANCE * deadline, 0.7)

    def _bisect(self, until: float) -> None:
        """Between the least crews and the incumbent's, which mostly lie far apart at first."""
        low = self.least
        for _ in range(BISECTIONS):
            best = self.search.incumbent
            assert best is not None
            high = self._crew_of(best)
            crew = tuple((a + b) // 2 for a, b in zip(low, high, strict=True))
            crew = tuple(crew[index] if index in self._priced else most for index, most in enumerate(self.most))
            if crew in (low, high) or self.search.done:
                return
            if self._try(crew, best, 1, until)[0] > self.problem.horizon:
                low = crew

    def _try(self, crew: Crew, start: Schedule | None, effort: float, until: float) -> tuple[float, Schedule | None]:
        """The shortest makespan found with a crew, and its schedule. It is infinite if the crew cannot do."""
        search, deadline = self.search, self.problem.horizon
        try:
            problem = Problem(replace(with_crew(self.problem, crew), deadline=None))
        except Infeasible:
            return math.inf, None
        if (bound := quick_bound(problem)) > min(deadline, problem.horizon):
            return math.inf, None
        seconds = min(search.seconds_left, max(until - search.seconds, 0))
        schedules = max(int(min(max(effort * FIRST_PLACEMENTS / max(problem.size, 60), 6), search.schedules_left)), 1)
        trial = Search(
            problem,
            Limits(None if math.isinf(seconds) else seconds, schedules, deadline),
            seed=self._rng.getrandbits(31),
        )
        trial.raise_bound(bound)
        trial.seeds += filter(None, [start])
        with search.cancelling(lambda: trial.stop("interrupt")):
            memetic.run(trial, self.parameters)
        search.count(trial.schedules)
        if (best := trial.incumbent) is None:
            return 1.1 * deadline, start
        search.offer(best)
        return best.makespan, best

    def _record(self, crew: Crew, trial: _Trial, makespan: float, best: Schedule | None) -> None:
        with self._lock:
            trial.busy = False
            if trial.effort <= GROWTH or makespan <= trial.makespan:
                trial.makespan, trial.start = makespan, best
            if self.search.incumbent is not None and crew in self._trials:
                guess = min(makespan, 1.1 * self.problem.horizon) + 0.5
                for neighbour in self._neighbours(crew):
                    self._trials.setdefault(neighbour, _Trial(guess + self._rng.random(), best or trial.start))
            if math.isinf(makespan) and all(math.isinf(each.makespan) for each in self._trials.values()):
                self._trials.clear()

    def _follow_incumbent(self) -> None:
        if (best := self.search.incumbent) is not self._incumbent and best is not None:
            self._incumbent, crew = best, self._crew_of(best)
            self._trials = {each: trial for each, trial in self._trials.items() if self._is_cheaper(each)}
            for rank, index in enumerate(self._idlest_first(crew)):
                if smaller := self._cheapened(crew, index):
                    self._trials.setdefault(smaller, _Trial(self.problem.horizon + 0.1 * rank, best))

    def _neighbours(self, crew: Crew) -> Iterator[Crew]:
        """A resource gains a step, and another pays for it."""
        idlest = self._idlest_first(crew)
        givers = [index for index in idlest if crew[index] > self.least[index]]
        takers = [index for index in reversed(idlest) if crew[index] < self.most[index]]
        for taker in self._some(takers):
            larger = _with(crew, taker, min(crew[taker] + self._step(crew, taker), self.most[taker]))
            yield from filter(None, (self._cheapened(larger, giver) for giver in self._some(givers) if giver != taker))

    def _some(self, ranked: list[int]) -> list[int]:
        return ranked[:PAIRS] + self._rng.sample(ranked[PAIRS:], min(len(ranked[PAIRS:]), 1))

    def _cheapened(self, crew: Crew, index: int) -> Crew | None:
        """With enough less of one resource to beat the incumbent. If that is too much, the idlest give the rest."""
        for giver in (index, *self._idlest_first(crew)):
            if (excess := self._price(crew) + 1 - (self.search.upper or 0)) <= 0:
                break
            lots = -(-excess // (self.problem.prices[giver] * self.lots[giver]))
            crew = _with(
                crew, giver, max(crew[giver] - max(lots * self.lots[giver], self._step(crew, giver)), self.least[giver])
            )
        return crew if self._is_cheaper(crew) else None

    def _idlest_first(self, crew: Crew) -> list[int]:
        return sorted(self._priced, key=lambda index: self._works[index] / max(crew[index], 1))

    def _step(self, crew: Crew, index: int) -> int:
        return self.lots[index] * max((crew[index] - self.least[index]) // (STEPS * self.lots[index]), 1)

    def _crew_of(self, schedule: Schedule) -> Crew:
        """What has no price is there in full."""
        used = list(peaks(self.problem.project, schedule).values())
        return tuple(used[index] if index in self._priced else most for index, most in enumerate(self.most))

    def _price(self, crew: Crew) -> int:
        return sum(self.problem.prices[index] * crew[index] for index in self._priced)

    def _is_cheaper(self, crew: Crew) -> bool:
        return self._price(crew) < (self.search.upper or 0)


def _with(crew: Crew, index: int, size: int) -> Crew:
    return (*crew[:index], size, *crew[index + 1 :])
