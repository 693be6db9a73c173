"""`memetic`: a genetic search in which each child is improved by passes back and forth.

This module paces a population over the schedules or seconds that it may spend.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from rcpsp.core.search import Search
from rcpsp.solvers.population import Parameters, Population

__all__ = ["Parameters", "evolve", "run"]

ROUNDS = 50  # at least, so that the population shrinks smoothly
ROUND_PLACEMENTS = 600_000  # a thread, at most: some 20 ms on the packed path
PROBE_PLACEMENTS = 20_000


def run(search: Search, parameters: Parameters) -> None:
    if search.problem.size == 0:
        search.offer(search.problem.schedule([], []))
    else:
        evolve(search, Population(search, parameters), threads=lambda: search.workers)


def evolve(
    search: Search,
    population: Population,
    *,
    schedules: float = math.inf,
    seconds: float = math.inf,
    threads: Callable[[], int] = lambda: 1,
    between_rounds: Callable[[], object] = lambda: None,
) -> None:
    """One whole run of the population, within these limits and those of the search."""
    schedules, seconds = min(schedules, search.schedules_left), min(seconds, search.seconds_left)
    began, spent = search.seconds, 0
    size = search.problem.size
    expected = schedules
    if seconds < math.inf and search.limits.max_schedules is None and schedules == math.inf:
        population.restart(0)
        spent = sum(population.advance(max(PROBE_PLACEMENTS // size // 2, 3), 0) for _ in range(2))
        expected = seconds * threads() * spent / (search.seconds - began)
    population.restart(round(math.sqrt(expected)))

    with ThreadPoolExecutor(search.workers) as pool:
        while schedules - spent >= 1 and search.schedules_left >= 1 and (not search.done or not spent):
            progress = max(spent / schedules, (search.seconds - began) / seconds if seconds else 1)
            if progress >= 1 and spent:
                return
            count = threads()
            passes = max(min(expected / ROUNDS, count * ROUND_PLACEMENTS / size), 3)
            passes = min(passes, schedules - spent, search.schedules_left)
            spent += population.advance(int(passes), min(progress, 1), pool, count)
            between_rounds()
