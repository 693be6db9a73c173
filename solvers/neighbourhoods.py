"""Large-neighbourhood search: CP-SAT plans a part of the best schedule anew, while the rest keeps its order."""

import bisect
import random

from ortools.sat.python import cp_model

from rcpsp.core.schedule import Schedule
from rcpsp.core.search import Search
from rcpsp.models.cpsat.model import Model
from rcpsp.models.cpsat.solving import new_solver

STEP_SECONDS = 0.15
FIRST_SIZE, SMALLEST = 14, 5
RESIZE = 1.08


class Neighbourhoods:
    """The part grows while CP-SAT solves it in time, and shrinks when it does not."""

    def __init__(self, search: Search, seed: int = 0) -> None:
        self.search, self.problem = search, search.problem
        self.chance = random.Random(search.seed + seed)
        self.size = float(FIRST_SIZE)

    def step(self) -> None:
        best, upper = self.search.best, self.search.upper
        if best is None or upper is None or self.search.done:
            return
        model = Model(self.problem, self.search.lower, upper - 1)
        self._hold(model, best, self._part(best))
        model.hint(best)
        solver = new_solver(self.chance.getrandbits(30), seconds=min(STEP_SECONDS, self.search.seconds_left))
        solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
        solver.parameters.max_presolve_iterations = 1
        with self.search.cancelling(solver.stop_search):
            status = solver.solve(model.cp)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            self.search.offer(model.schedule(solver))
        solved = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
        self.size = min(self.size * RESIZE, self.problem.size) if solved else max(self.size / RESIZE**2, SMALLEST)

    def _part(self, best: Schedule) -> set[int]:
        """The activities nearest to a random moment; with modes also a few others, to pay for dearer ones."""
        moment = self.chance.uniform(0, best.makespan)
        placements = [best[id] for id in self.problem.project.position]
        distance = [abs(p.start + p.finish - 2 * moment) * self.chance.uniform(1, 2) for p in placements]
        nearest = sorted(range(self.problem.size), key=distance.__getitem__)
        size = min(round(self.size), self.problem.size)
        others = size // 3 if self.problem.budgets else 0
        return {*nearest[: size - others], *self.chance.sample(nearest[size - others :], others)}

    def _hold(self, model: Model, best: Schedule, free: set[int]) -> None:
        """Keep the others' modes, and their order wherever two of them share a resource."""
        problem, starts, choices = self.problem, self.problem.starts(best), self.problem.choices(best)
        held = sorted(set(range(problem.size)) - free, key=starts.__getitem__)
        for activity in held:
            if model.chosen[activity]:
                model.cp.add_bool_or([model.chosen[activity][choices[activity]]])
        orders = set()
        for resource in range(len(problem.renewables)):
            users = [(a, option) for a in held if (option := problem.options[a][choices[a]]).demand[resource]]
            times = [starts[activity] for activity, _ in users]
            for activity, option in users:
                first_end = best.makespan  # those that start after a follower has ended follow by themselves
                for follower, its in users[bisect.bisect_left(times, starts[activity] + option.duration) :]:
                    if starts[follower] >= first_end:
                        break
                    orders.add((activity, follower))
                    first_end = min(first_end, starts[follower] + its.duration)
        for before, after in sorted(orders):
            model.cp.add(model.starts[after] >= model.finishes[before])
