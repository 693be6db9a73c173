"""Learning solvers on one question, a slice at a time, on as many threads as call them."""

from rcpsp.engine.search import Search
from rcpsp.models.learning.solver import SharedNogoods, Solver

SLICE = 600  # conflicts: some 20 ms
LARGE = 200  # activities: with more, a conflict takes longer and a slice has fewer


class SolverPool:
    """A solver for each thread, all on one makespan. After each slice they share all the nogoods that they learnt."""

    def __init__(self, search: Search, makespan: int) -> None:
        self.search, self.makespan = search, makespan
        self.conflicts = 0
        self._first_makespan = makespan
        self._solvers: dict[object, tuple[Solver, list[SharedNogoods]]] = {}

    def work(self, worker: object = 0) -> int | None:
        """Post what one slice finds: a schedule, after which the pool goes on below it, or a bound, returned too."""
        search = self.search
        if worker not in self._solvers:
            self._solvers[worker] = Solver(search.problem, self._first_makespan, search.seed + len(self._solvers)), []
        solver, inbox = self._solvers[worker]
        if search.upper is not None:
            self.makespan = min(self.makespan, search.upper - 1)
        if search.incumbent is not None and (self.makespan < solver.makespan or solver.conflicts == 0):
            solver.aim_at(search.incumbent)
        if self.makespan < solver.makespan:
            solver.lower_to(self.makespan)
        while inbox:
            solver.import_nogoods(inbox.pop())

        before = solver.conflicts
        found = solver.search(SLICE // (1 + search.problem.size // LARGE))
        self.conflicts += solver.conflicts - before
        if found is not None:
            search.offer(found)
        elif solver.refuted:
            search.raise_bound(solver.makespan + 1)
        shared = solver.export_nogoods()
        for other, mail in list(self._solvers.values()):
            if other is not solver and len(mail) < 8:
                mail.append(shared)
        return solver.makespan + 1 if solver.refuted else None
