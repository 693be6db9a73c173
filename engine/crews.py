"""How much of each resource a project needs at least, if it is to end by its horizon."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate

from rcpsp.core.project import Project
from rcpsp.engine.problem import Problem

Job = tuple[int, int, int]  # the time that must pass before it, its work, and the time that must pass after it


@lru_cache(maxsize=1)
def least_crews(problem: Problem) -> list[int]:
    """By renewable resource, a peak that no schedule stays below. It is above the capacity if there is none."""
    return [_least_crew(problem, index) for index in range(len(problem.renewables))]


def with_crew(problem: Problem, crew: Sequence[int]) -> Project:
    """The project with no more than so many units of each renewable resource."""
    sizes = dict(zip((resource.id for resource in problem.renewables), crew, strict=True))
    resources = [r.capped(sizes[r.id]) if r.renewable else r for r in problem.project.resources]
    return replace(problem.project, resources=resources)


def shared_span(jobs: list[Job], capacity: int) -> int:
    """A makespan that jobs sharing one capacity need: the most over those that start late, or must finish early."""
    bound = 0
    for side in (jobs, [job[::-1] for job in jobs]):
        total, after = 0, max(tail for _, _, tail in side)
        for head, work, tail in sorted(side, reverse=True):
            total, after = total + work, min(after, tail)
            bound = max(bound, head + -(-total // capacity) + after)
    return bound


def _least_crew(problem: Problem, index: int) -> int:
    """The largest demand, the load of work that cannot dodge a period, and what fits all the work in."""
    network, resource = problem.network, problem.renewables[index]
    demands = [min(option.demand[index] for option in options) for options in problem.options]
    works = [min(pace.work(resource.id) for pace in paces) for paces in problem.paces]
    jobs = [
        (head[0], work, tail[0]) for head, work, tail in zip(network.heads, works, network.tails, strict=True) if work
    ]
    changes = Counter[int]()
    for window, demand in zip(network.windows(problem.horizon), demands, strict=True) if not network.paces else ():
        if window.latest_start < window.earliest_finish:
            changes[window.latest_start] += demand
            changes[window.earliest_finish] -= demand
    least = max([0, *demands, *accumulate(change for _, change in sorted(changes.items()))])
    crews = range(max(least, 1), resource.peak + 1)
    return (
        crews.start + bisect_left(crews, True, key=lambda crew: shared_span(jobs, crew) <= problem.horizon)
        if jobs
        else least
    )
