"""A search on a problem that stands in for another's."""

from collections.abc import Callable

from rcpsp.core.schedule import Schedule
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search, no_room
from rcpsp.engine.stopping import Limits

Run = Callable[[Search], None]

FIRST_SCHEDULES = 3  # of the real problem, where a stand-in would be slow to give one


class Relay(Search):
    """It stops with its parent, and hands on bounds and counts as they come. Subclasses hand on the schedules.

    A stopping parent takes this search's lock, so nothing is handed on while that is held.
    """

    def __init__(
        self, parent: Search, problem: Problem, limits: Limits, *, seed: int, scale: int = 1, share: float = 1
    ) -> None:
        """A score of 1 here is `scale` there, and a pass here counts as a `share` of one."""
        super().__init__(problem, limits, seed=seed, workers=parent.workers)
        self.parent, self.scale, self.share = parent, scale, share

    @property
    def done(self) -> bool:
        if self.parent.done:
            self.stop("interrupt")
        return super().done

    def count(self, schedules: float) -> None:
        super().count(schedules)
        self.parent.count(self.share * schedules)

    def raise_bound(self, score: int) -> None:
        super().raise_bound(score)
        self.parent.raise_bound(self.scale * score)

    def begin_with(self, incumbent: Schedule | None, seeds: list[Schedule]) -> None:
        self.seeds += seeds
        if incumbent is not None:
            self.offer(incumbent)

    def carry_out(self, run: Run) -> None:
        with self.parent.cancelling(lambda: self.stop("interrupt")):
            if self.stopped_by is None and self.parent.stopped_by is None:
                run(self)
        if (reason := self.infeasible) is not None:
            self.parent.prove_infeasible(no_room(self.parent.problem) if reason == no_room(self.problem) else reason)
