"""Every bound on one search, each with what it proved and the time that it took."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from rcpsp.bounds import quick
from rcpsp.bounds.attempt import Attempt
from rcpsp.bounds.cpsat import Refuter
from rcpsp.bounds.objectives import AGENDAS, Prover
from rcpsp.engine.search import Search
from rcpsp.engine.threads import in_parallel, supervise
from rcpsp.models.cpsat.ranges import in_range
from rcpsp.models.learning.makespan_search import MakespanSearch
from rcpsp.models.learning.solver import suits

CPSAT, LEARNING = "cp-sat", "clause learning"
TOO_LARGE, NO_GAIN, NOT_NEEDED, NO_TIME = "too large", "no gain", "not needed", "no time"


@dataclass(frozen=True)
class Bound:
    """Where there is no `value`, `note` says why."""

    name: str
    value: float | None
    seconds: float
    note: str = ""


def survey(search: Search, heuristic: Callable[[], object]) -> list[Bound]:
    """Run the bounds until the search stops. With several workers, CP-SAT and clause learning run beside the others.

    `heuristic` offers the search a schedule before the costly bounds start, which tells them where to stop.
    """
    return _Survey(search).run(heuristic)


class _Survey:
    def __init__(self, search: Search) -> None:
        self.search, self.problem = search, search.problem
        quick_ones = quick.FORMULAS.get(self.problem.objective, {})
        formulas, self.provers = AGENDAS[self.problem.objective](self.problem, search.workers > 1)
        self.formulas = {**{name: partial(formula, self.problem) for name, formula in quick_ones.items()}, **formulas}
        self.attempts: dict[str, Attempt] = {}
        self.seconds: dict[str, float] = {}
        self.refuter: Refuter | None = None
        self.learner: MakespanSearch | None = None

    def run(self, heuristic: Callable[[], object]) -> list[Bound]:
        for name, formula in self.formulas.items():
            if formula is not None:
                self._try(name, partial(_post, formula), 1)
        supervise(self.search, partial(self._work, heuristic), lambda _: self._drop_overtaken())
        possible: dict[str, object] = {**self.formulas, **{name: prover for name, (prover, _) in self.provers.items()}}
        possible[CPSAT] = in_range(self.problem, self.search.upper)
        if self.learner is not None:
            possible[LEARNING] = True
        return [self._entry(name) if how else Bound(name, None, 0, TOO_LARGE) for name, how in possible.items()]

    def _work(self, heuristic: Callable[[], object]) -> None:
        heuristic()
        if suits(self.problem, self.search.upper or self.problem.horizon):
            self.learner = MakespanSearch(self.search)
        if self.search.workers > 1:
            in_parallel(self.search, self._in_turn, self._refuters)
        else:
            self._in_turn()
            self._refuters()

    def _refuters(self) -> None:
        """Where the learning solver applies it is much the quicker, and CP-SAT gets only a short turn."""
        if in_range(self.problem, self.search.upper):
            self._try(CPSAT, self._refute, 1 if self.learner is None else 0.05)
        if self.learner is not None:
            self._try(LEARNING, self._learn, 1)

    def _learn(self, attempt: Attempt, worker: int = 0) -> None:
        while self.learner is not None and not attempt.over:
            if refuted := self.learner.from_below(worker):
                attempt.post(refuted)

    def _in_turn(self) -> None:
        for name, (prover, share) in self.provers.items():
            if prover is not None:
                self._try(name, prover, share)
        if LEARNING in self.attempts:
            self._learn(self.attempts[LEARNING], worker=1)

    def _refute(self, attempt: Attempt) -> None:
        self.refuter = Refuter(attempt, max(self.search.workers - 1, 1))
        self.refuter.run()

    def _drop_overtaken(self) -> None:
        if self.refuter is not None:
            self.refuter.drop_if_overtaken()

    def _try(self, name: str, prover: Prover, share: float) -> None:
        if self.search.done and name not in self.formulas:
            return
        self.attempts[name] = Attempt(self.search, share * self.search.seconds_left)
        prover(self.attempts[name])
        self.seconds[name] = self.search.seconds - self.attempts[name].began

    def _entry(self, name: str) -> Bound:
        if name not in self.attempts:
            return Bound(name, None, 0, NOT_NEEDED if self.search.stopped_by == "proof" else NO_TIME)
        attempt = self.attempts[name]
        seconds = self.seconds.get(name, self.search.seconds - attempt.began)
        if attempt.score is None:
            return Bound(name, None, seconds, TOO_LARGE if attempt.too_large else NO_GAIN)
        return Bound(name, self.problem.stated(attempt.score), seconds)


def _post(formula: Callable[[], int], attempt: Attempt) -> None:
    attempt.post(formula())
