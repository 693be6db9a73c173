"""A short run of the heuristic in the service of another search."""

import math
from collections.abc import Callable

from rcpsp.core.problem import Problem
from rcpsp.core.schedule import Schedule
from rcpsp.core.search import Search
from rcpsp.core.stopping import Limits
from rcpsp.solvers import memetic


def share_of(search: Search, share: float, most_schedules: int, target: float | None = None) -> Limits:
    """Limits that take a share of what the search has left."""
    seconds = None if math.isinf(search.seconds_left) else share * search.seconds_left
    return Limits(seconds, max(math.ceil(min(share * search.schedules_left, most_schedules)), 1), target)


def run_errand(
    parent: Search, problem: Problem, limits: Limits, seed: int, on_offer: Callable[[Schedule], None] | None = None
) -> Schedule | None:
    """The best schedule that `memetic` finds for `problem`. It stops with `parent`, which pays for its schedules."""
    errand = Search(problem, limits, seed=seed)
    errand.on_offer = on_offer
    with parent.cancelling(lambda: errand.stop("interrupt")):
        if not parent.done:
            memetic.run(errand, memetic.Parameters())
    parent.count(errand.schedules)
    return errand.best
