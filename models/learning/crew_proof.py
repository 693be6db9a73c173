"""Levelling for the learning solver, which knows only makespans: can crews up to some price meet the deadline?

Each priced resource gets an idler, an activity that lasts throughout. Its modes hold what the crew leaves unused, and
spend the crew's price from a budget. So all crews are one question, and share their nogoods.
"""

import math
import threading
from dataclasses import replace

from rcpsp.core.activity import Activity, Mode
from rcpsp.core.errors import Infeasible
from rcpsp.core.project import Project
from rcpsp.core.resources import MAX_AMOUNT, Resource
from rcpsp.core.schedule import Schedule
from rcpsp.core.values import INTERNAL
from rcpsp.engine.crews import least_crews, with_crew
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.stopping import Limits
from rcpsp.engine.teams import with_always
from rcpsp.models.learning.pool import SolverPool
from rcpsp.models.learning.solver import MOST_MODES, suits

PROBE_SLICES = 4  # for the question whether one resource can do with its least crew

_PRICE = f"{INTERNAL}price"


class CrewProof:
    """For a search that has an incumbent. `least` holds for the schedules that beat it."""

    def __init__(self, search: Search) -> None:
        self.search, self.problem = search, search.problem
        self.least = list(least_crews(self.problem))
        self._lots = [math.gcd(*column) for column in self.problem.demands.T.tolist()]
        self._priced = [index for index, price in enumerate(self.problem.prices) if price and self._lots[index]]
        for index in self._priced:
            self.least[index] += -self.least[index] % self._lots[index]
        self._question: tuple[int, SolverPool | None] | None = None
        self._lock = threading.Lock()

    def raise_least_crews(self, until: float) -> None:
        """One resource at a time, with all of the others that could still be afforded."""
        search, unsettled = self.search, list(self._priced)
        while unsettled and search.seconds < until and not search.done:
            index = unsettled.pop(0)
            most = self._affordable(self._ceiling)
            most[index] = self.least[index]
            try:
                pool = self._pool(with_crew(self.problem, most))
                refuted = pool is not None and any(self._work(pool, 0) for _ in range(PROBE_SLICES))
            except Infeasible:
                refuted = True
            if refuted:
                with self._lock:
                    self.least[index] += self._lots[index]
                unsettled.append(index)
                search.raise_bound(min(self._price(self.least), self._ceiling + 1))

    def work(self, worker: object = 0, *, from_below: bool = False) -> bool:
        """A slice of work on beating the incumbent, or on raising the bound. False if the solver cannot take it."""
        search = self.search
        with self._lock:
            if self._question is None or not search.lower <= self._question[0] <= self._ceiling:
                price = min(search.lower + self._stride - 1, self._ceiling) if from_below else self._ceiling
                try:
                    self._question = price, self._with_idlers(price)
                except Infeasible:
                    self._question = None
                    search.raise_bound(price + 1)
                    return True
            price, pool = self._question
        if pool is not None and self._work(pool, worker):
            search.raise_bound(price + 1)
        return pool is not None

    @property
    def _ceiling(self) -> int:
        return (self.search.upper or 0) - 1

    @property
    def _stride(self) -> int:
        return min((self.problem.prices[index] * self._lots[index] for index in self._priced), default=1)

    def _price(self, crew: list[int]) -> int:
        return sum(self.problem.prices[index] * crew[index] for index in self._priced)

    def _affordable(self, price: int) -> list[int]:
        """The most of each resource, if the others have their least."""
        most, left = [resource.peak for resource in self.problem.renewables], max(price - self._price(self.least), 0)
        for index in self._priced:
            lots = left // (self.problem.prices[index] * self._lots[index])
            most[index] = min(self.least[index] + lots * self._lots[index], most[index])
        return most

    def _pool(self, project: Project) -> SolverPool | None:
        problem = Problem(replace(project, deadline=self.problem.horizon, people=()))
        if not suits(problem, problem.horizon):
            return None
        return SolverPool(Search(problem, Limits(), seed=self.search.seed), problem.horizon)

    def _work(self, pool: SolverPool, worker: object) -> bool:
        """Whether the question is refuted. A schedule that answers it is offered."""
        if pool.search.incumbent is None and pool.search.infeasible is None:
            pool.work(worker)
        if (found := pool.search.incumbent) is not None:
            self.search.offer(Schedule([found[id] for id in self.problem.project.position]))
        return pool.search.infeasible is not None

    def _with_idlers(self, price: int) -> SolverPool | None:
        """An idler holds a twin of its resource, whose capacity never changes."""
        project, most, left = self.problem.project, self._affordable(price), price - self._price(self.least)
        crews = {index: range(self.least[index], most[index] + 1, self._lots[index]) for index in self._priced}
        if left < 0 or not all(crews.values()):
            raise Infeasible
        if max(map(len, crews.values()), default=0) > MOST_MODES or left > MAX_AMOUNT:
            return None
        twins = {self.problem.renewables[index].id: f"{INTERNAL}crew {index}" for index in crews}
        resources, idlers = [*project.resources, Resource(_PRICE, left, renewable=False)], []
        calendars, always = with_always(project)
        for (index, sizes), twin in zip(crews.items(), twins.values(), strict=True):
            resources.append(Resource(twin, sizes[-1], calendar=self.problem.renewables[index].calendar))
            demands = (
                {twin: sizes[-1] - size, _PRICE: self.problem.prices[index] * (size - sizes[0])} for size in sizes
            )
            modes = [Mode(self.problem.horizon - project.now, each) for each in demands]
            idlers.append(Activity(twin, modes, calendar=always, calendar_alone=bool(always)))
        activities = [replace(a, modes=[_twinned(mode, twins) for mode in a.modes]) for a in project.activities]
        return self._pool(replace(project, activities=activities + idlers, resources=resources, calendars=calendars))


def _twinned(mode: Mode, twins: dict[str, str]) -> Mode:
    demands = {twins[id]: units for id, units in mode.demands.items() if id in twins}
    stints = {twins[id]: stint for id, stint in mode.stints.items() if id in twins}
    return replace(mode, demands={**mode.demands, **demands}, stints={**mode.stints, **stints})
