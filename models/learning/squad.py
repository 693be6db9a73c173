"""Learning solvers at work on one search, a slice at a time, on as many threads as call them."""

import math
import threading

from rcpsp.core.search import Search
from rcpsp.models.learning.solver import Lesson, Solver

SLICE = 600  # conflicts: some 20 ms
CHEAP = 400  # conflicts: a refutation that invites a longer stride
LEAP = 6 * SLICE  # the most conflicts for a stride longer than one period
USUAL_GROWTH = 1.7  # by how much each period more multiplies the conflicts, until that has been measured


class Squad:
    """A solver for each thread, all on one makespan. After each slice they teach each other all that they learnt."""

    def __init__(self, search: Search, makespan: int) -> None:
        self.search, self.makespan = search, makespan
        self.conflicts = 0
        self._first_makespan = makespan
        self._members: dict[object, tuple[Solver, list[Lesson]]] = {}

    def work(self, worker: object = 0) -> int | None:
        """Post what one slice finds: a schedule, after which the squad goes on below it, or a bound, returned too."""
        search = self.search
        if worker not in self._members:
            self._members[worker] = Solver(search.problem, self._first_makespan, search.seed + len(self._members)), []
        solver, inbox = self._members[worker]
        if search.upper is not None:
            self.makespan = min(self.makespan, search.upper - 1)
        if search.best is not None and (self.makespan < solver.makespan or solver.conflicts == 0):
            solver.aim_at(search.best)
        if self.makespan < solver.makespan:
            solver.lower_to(self.makespan)
        while inbox:
            solver.study(inbox.pop())

        before = solver.conflicts
        found = solver.search(SLICE)
        self.conflicts += solver.conflicts - before
        if found is not None:
            search.offer(found)
        elif solver.refuted:
            search.raise_bound(solver.makespan + 1)
        lesson = solver.lesson()
        for other, mail in list(self._members.values()):
            if other is not solver and len(mail) < 8:
                mail.append(lesson)
        return solver.makespan + 1 if solver.refuted else None


class Ladder:
    """Closes the gap from above, by asking for anything shorter than the best, or from below, a rung at a time."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self._attackers: Squad | None = None
        self._climbers: Squad | None = None
        self._rungs: list[tuple[int, int]] = []  # makespans refuted, each with its conflicts
        self._stride = 1
        self._lock = threading.Lock()

    @property
    def ceiling(self) -> int:
        """The longest makespan that would be news."""
        return self.search.problem.horizon if self.search.upper is None else self.search.upper - 1

    def attack(self, worker: object = 0) -> int | None:
        with self._lock:
            self._attackers = self._attackers or Squad(self.search, self.ceiling)
        return self._attackers.work(worker)

    def climb(self, worker: object = 0) -> int | None:
        with self._lock:
            squad = self._climbers
            if squad is not None and squad.makespan < self.search.lower:
                self._rungs.append((squad.makespan, squad.conflicts))
                self._stride = 2 * self._stride if squad.conflicts < CHEAP else max(self._stride // 2, 1)
                squad = None
            elif squad is not None and squad.makespan > self.search.lower and squad.conflicts > LEAP:
                self._stride, squad = max(self._stride // 4, 1), None
            makespan = min(self.search.lower + self._stride - 1, self.ceiling)
            squad = self._climbers = squad or Squad(self.search, makespan)
        return self.attack(worker) if makespan == self.ceiling else squad.work(worker)

    @property
    def conflicts_to_proof(self) -> float:
        """A guess from the rungs climbed, whose cost grows about geometrically."""
        if self._climbers is None:
            return 0
        costly = [rung for rung in self._rungs if rung[1] >= CHEAP][-3:]
        growth = USUAL_GROWTH
        if len(costly) > 1 and costly[-1][0] > costly[0][0]:
            growth = max((costly[-1][1] / costly[0][1]) ** (1 / (costly[-1][0] - costly[0][0])), 1.2)
        known = [*costly[-1:], (self._climbers.makespan, max(self._climbers.conflicts, 1))]
        return max(cost * math.exp(min(math.log(growth) * (self.ceiling - end), 100)) for end, cost in known)
