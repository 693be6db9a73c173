"""A memetic population between its rounds in the kernel: threads, size, spacing, and trade with the search.

Importing this module compiles the kernel, or loads it from disk.
"""

import math
import time
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from rcpsp.core.errors import require_amount, require_whole
from rcpsp.core.problem import Problem
from rcpsp.core.project import Activity, Mode, Project
from rcpsp.core.schedule import Schedule
from rcpsp.core.search import Search
from rcpsp.core.stopping import Limits
from rcpsp.solvers.kernels import arrays
from rcpsp.solvers.kernels.evolution import Round, evolve
from rcpsp.solvers.kernels.members import GIVEN, INVALID, Workshop, blank_members, blank_workshop, guide_of

SMALLEST, LARGEST = 4, 1500
ROUND_STEPS = 3_000_000  # a thread and round, at most: some 20 ms
MOST_CELLS = 1_500_000  # members times activities, which bounds the memory


@dataclass(frozen=True)
class Parameters:
    population: int | None = None  # at the start; by default the square root of the schedules expected
    spacing: float | None = None  # the least distance between members at the start, as a share of their mean distance
    shifts: int = 3  # the most activities moved by a mutation

    def __post_init__(self) -> None:
        if self.population is not None:
            require_whole(self.population, "the population", 2)
        if self.spacing is not None:
            require_amount(self.spacing, "the spacing")
        require_whole(self.shifts, "the number of shifts", 1)


class Population:
    """Members have two slots each. In a round, threads read the published slot and write the other."""

    def __init__(self, search: Search, parameters: Parameters) -> None:
        self.search, self.parameters, self.problem = search, parameters, search.problem
        self.links, self.modes = arrays.links_of(self.problem), arrays.modes_of(self.problem)
        self.profile = arrays.profile_of(self.problem)
        self.guide = guide_of(self.problem, self.modes, self.profile)
        self.chance = np.random.default_rng(search.seed)
        self.benches: list[tuple[arrays.Profile, arrays.Plan, Workshop]] = []
        self.offered = math.inf
        self.scale = 1.0
        self.pace: float | None = None  # passes a second and thread
        placing = (4 if self.profile.packed else 16 + 2 * len(self.problem.renewables)) + 8 * self.guide.multi_mode
        self.round_passes = ROUND_STEPS / (placing * self.problem.size + len(self.problem.arcs) / 2)
        self.restart(SMALLEST)

    def restart(self, size: int) -> None:
        """Begin anew with about this many members, the search's seeds among them."""
        size = self.parameters.population or max(min(size, LARGEST, MOST_CELLS // self.problem.size), SMALLEST)
        self.members = blank_members(self.problem, 2 * size)
        self.slots = 2 * np.arange(size)
        self.first_size = size
        # A long run can afford to keep its members further apart.
        usual = 0.5 if self.problem.holding else float(np.interp(math.log(size), np.log([70, 600]), [0.2, 0.5]))
        self.spacing = usual if self.parameters.spacing is None else self.parameters.spacing
        self.mean_distance: float | None = None
        for slot, schedule in zip(self.slots[: max(size // 2, 1)], self.search.seeds, strict=False):
            self._give(slot, schedule)

    def admit_best(self) -> None:
        """If another method has found a better schedule than this one has, put it in the place of the worst member."""
        best, score = self.search.best, self.search.upper
        if best is not None and score is not None and score < self.offered and not self.founding:
            self.offered = score
            self._give(self.slots[self.members.fitness[self.slots].argmax()], best)

    @property
    def founding(self) -> bool:
        return self.mean_distance is None

    def advance(self, passes: int, progress: float, pool: Executor | None = None, threads: int = 1) -> int:
        """Spend up to `passes` on one round, at `progress` (0 to 1) through the run. Returns the passes made."""
        if not self.founding:
            self._shrink(progress)
        threads = max(min(threads, len(self.slots), passes // 3), 1)
        while len(self.benches) < threads:
            shop = blank_workshop(self.problem, self.guide, self.chance)
            self.benches.append((arrays.own_copy(self.profile), arrays.blank_plan(self.modes), shop))
        spacing = self.spacing * (self.mean_distance or 0) * (1 - progress)
        goal = -1.0 if self.problem.holding else float(self.search.lower)  # the kernel's weights may be rounded
        jobs = [
            Round(
                self.slots.copy(), self.slots ^ 1, first, threads, self.founding, passes // threads, goal, spacing,
                self.scale, self.parameters.shifts,
            )
            for first in range(threads)
        ]  # fmt: skip
        began = time.perf_counter()
        helpers = [pool.submit(self._work, job) for job in jobs[1:]] if pool else []
        made = self._work(jobs[0]) + sum(helper.result() for helper in helpers)
        self.pace = made / threads / (time.perf_counter() - began) or self.pace
        for job in jobs:
            self.slots[job.first :: threads] = job.slots[job.first :: threads]
        self.search.count(made)
        self._offer_best()
        if self.founding and (self.members.span[self.slots] >= 0).all():
            self._measure_spread()
        return made

    def _work(self, job: Round) -> int:
        profile, plan, shop = self.benches[job.first]
        return evolve(self.links, self.modes, profile, plan, self.guide, self.members, shop, job)

    def _offer_best(self) -> None:
        shop = min((shop for *_, shop in self.benches), key=lambda shop: shop.best_fitness[0])
        if shop.best_fitness[0] < min(self.offered, INVALID):
            self.offered = shop.best_fitness[0]
            self.search.offer(self.problem.schedule(shop.best_start, shop.best_mode - self.modes.first[:-1]))

    def _give(self, slot: int, schedule: Schedule) -> None:
        problem, home = self.problem, self.guide.home
        key = [
            schedule[id].start if home == arrays.FORWARD else -schedule[id].finish for id in problem.project.position
        ]
        for activity in self.guide.network[home]:  # a lag can put an activity ahead of its predecessor
            first, last = self.links.first_before[home, activity : activity + 2]
            key[activity] = max([key[activity], *(key[other] for other in self.links.before[home, first:last])])
        order = sorted(self.guide.network[home], key=key.__getitem__)
        self.members.order[slot, home], self.members.order[slot, 1 - home] = order, order[::-1]
        self.members.mode[slot] = self.modes.first[:-1] + problem.choices(schedule)
        self.members.end[slot] = min(schedule.makespan, problem.horizon) if self.guide.sliding else problem.horizon
        self.members.span[slot], self.members.fitness[slot] = GIVEN, math.inf

    def _measure_spread(self) -> None:
        """Fit the signatures' bytes to the first members' times, and find their mean distance."""
        members, size = self.members, self.problem.size
        self.scale = 250 / max(float(np.median(members.span[self.slots])), 1)
        members.signature[:, :size] = np.minimum(members.clock[:, self.guide.home] * self.scale, 255)
        signatures = members.signature[self.slots].astype(np.int16)
        self.mean_distance = float(np.abs(np.diff(signatures, axis=0)).sum(axis=1).mean())

    def _shrink(self, progress: float) -> None:
        """Drop the worst members as the run goes on: first quickly, in the end slowly."""
        last_size = max(self.first_size // 25, min(SMALLEST, self.first_size))
        size = round(last_size + (self.first_size - last_size) * (1 - progress) ** 2)
        if size < len(self.slots):
            fitness = np.where(self.members.span[self.slots] == GIVEN, -1, self.members.fitness[self.slots])
            self.slots = self.slots[np.sort(np.argsort(fitness, kind="stable")[:size])]


def _compile() -> None:
    problem = Problem(Project([Activity("1", [Mode(1)])]))
    Population(Search(problem, Limits()), Parameters()).advance(1, 0)


_compile()
