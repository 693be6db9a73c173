"""`memetic`: a genetic search in which each child is improved by passes back and forth.

Members are activity lists with modes (Hartmann, Annals of Operations Research 102, 2001), and the improvement is
justification (Valls, Ballestín and Quintanilla, EJOR 165, 2005). A child competes with its own parent, and must keep
a distance from all better members that shrinks to nothing as the run goes on.

This module paces a population over the schedules or seconds that it may spend. `evolution.py` is the inner loop.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from rcpsp.engine.search import Search
from rcpsp.engine.threads import in_parallel
from rcpsp.solvers.methods.memetic.population import Parameters, Population

__all__ = ["Parameters", "evolve", "run"]

ROUNDS = 50  # at least, so that the population shrinks smoothly
PROBE_PLACEMENTS = 5_000  # to learn the pace, where only time limits a run


def run(search: Search, parameters: Parameters) -> None:
    if search.problem.size == 0:
        search.offer(search.problem.schedule([], []))
    elif search.problem.objective.levels:
        from rcpsp.solvers.methods.memetic.crew_search import CrewSearch  # which runs this one for the makespan

        in_parallel(search, *[CrewSearch(search, parameters).work] * search.workers)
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
    began, spent, size = search.seconds, 0, search.problem.size
    if population.pace is None and search.limits.max_schedules is None:
        population.restart(0)
        spent = population.advance(max(PROBE_PLACEMENTS // size, 3), 0)
    expected = schedules
    if search.limits.max_schedules is None:
        expected = min(schedules, seconds * threads() * (population.pace or 0))
    population.restart(round(math.sqrt(expected)))

    with ThreadPoolExecutor(search.workers) as pool:
        while min(schedules - spent, search.schedules_left) >= 1 and not (spent and search.done):
            progress = spent / schedules
            if search.limits.max_schedules is None:  # with a budget the clock must not steer, or runs would differ
                progress = max(progress, (search.seconds - began) / max(seconds, 1e-9))
            if spent and progress >= 1:
                break
            count = threads()
            passes = max(min(expected / ROUNDS, count * population.round_passes), 3)
            passes = min(passes, schedules - spent, search.schedules_left)
            spent += population.advance(int(passes), min(progress, 1), pool, count)
            between_rounds()
    population.offer_best()
