"""`auto` for levelling: trials of crews, beside a proof that no cheaper ones will do."""

import math

from rcpsp.engine.search import Search
from rcpsp.engine.threads import in_parallel
from rcpsp.models.learning.crew_proof import CrewProof
from rcpsp.models.learning.pool import SLICE
from rcpsp.solvers.methods import memetic
from rcpsp.solvers.methods.auto.exact_work import CONFLICTS_PER_SCHEDULE, MOST_PROVERS, Cpsat
from rcpsp.solvers.methods.memetic.crew_search import CrewSearch

PROVABLE, SOON_FOUND = 70, 40  # activities: a proof is tried, and trials soon have nothing more to find
OPENING, LEAST_CREWS, BOUND, TRIALS = 0.02, 0.08, 0.05, 0.1  # shares of the time


def run(search: Search, parameters: memetic.Parameters) -> None:
    levelling = _Levelling(search, parameters)
    if search.limits.max_schedules is not None:
        levelling.on_a_budget()
    else:
        levelling.open()
        in_parallel(search, levelling.prove, *(lambda n=n: levelling.assist(n) for n in range(1, search.workers)))


class _Levelling:
    def __init__(self, search: Search, parameters: memetic.Parameters) -> None:
        self.search, self.seconds = search, search.seconds_left
        self.crews, self.proof = CrewSearch(search, parameters), CrewProof(search)
        self.provable = search.problem.size <= PROVABLE

    def on_a_budget(self) -> None:
        """By counts and never by the clock, so that a run on one worker can be repeated."""
        search, budget = self.search, self.search.schedules_left
        self.crews.work(schedules=budget / 2)
        if search.incumbent is not None:
            self.proof.raise_least_crews(math.inf)
        slices = range(1 + int(budget * CONFLICTS_PER_SCHEDULE / SLICE))
        if search.incumbent is None or not all(search.done or self.proof.work() for _ in slices):
            Cpsat(search).spend(budget)
        self.crews.work()

    def open(self) -> None:
        """Until there is a schedule to beat. Where trials find none, the deadline may be impossible."""
        search = self.search
        self.crews.work(search.seconds + min(OPENING * self.seconds, 0.2))
        if search.incumbent is None and not search.done:
            in_parallel(search, self._find_any, *[self._try_for_any] * (search.workers > 1))

    def prove(self) -> None:
        search, alone = self.search, self.search.workers == 1
        if search.incumbent is None:
            return
        self.proof.raise_least_crews(search.seconds + LEAST_CREWS * self.seconds)
        until = search.seconds + BOUND * self.seconds * (not self.provable)
        while search.seconds < until and not search.done and self.proof.work(from_below=True):
            pass
        share = (3 if search.problem.size <= SOON_FOUND else 1) if alone else math.inf  # of proving, to trials
        proving = trying = 0.0
        while self.provable and not search.done:
            began = search.seconds
            if proving > share * (trying + 0.01) and self.crews.step(began + 1):
                trying += search.seconds - began
            elif self.proof.work():
                proving += search.seconds - began
            else:
                self._constrain(search.seconds_left * (0.5 if alone else 1))
                break
        self.crews.work()
        self._constrain(math.inf)

    def assist(self, worker: int) -> None:
        search = self.search
        if search.problem.size <= SOON_FOUND and worker < MOST_PROVERS and search.incumbent is not None:
            self.crews.work(search.seconds + TRIALS * self.seconds)
            while not search.done and self.proof.work(worker):
                pass
        self.crews.work()

    def _find_any(self) -> None:
        """CP-SAT takes turns with the trials, each twice as long as the last."""
        search, seconds = self.search, 0.2
        while search.incumbent is None and not search.done:
            self._constrain(seconds)
            if search.workers == 1:
                self.crews.step(search.seconds + seconds)
            seconds *= 2

    def _try_for_any(self) -> None:
        while self.search.incumbent is None and not self.search.done and self.crews.step():
            pass

    def _constrain(self, seconds: float) -> None:
        if not self.search.done:
            from rcpsp.models.cpsat.solving import improve

            improve(self.search, seconds=seconds)
