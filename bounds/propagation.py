"""Time windows for a trial makespan, narrowed by time-tabling, disjunctions, shaving and energetic reasoning.

An empty window rules the makespan out, which is destructive improvement (Klein and Scholl).
Energetic reasoning is that of Baptiste, Le Pape and Nuijten (Annals of Operations Research 92, 1999).
"""

from collections.abc import Callable

import numpy as np

from rcpsp.bounds.attempt import Attempt, destroy
from rcpsp.bounds.kernels.windows import Rules, shave
from rcpsp.bounds.relaxation import Array, Relaxation, thinned
from rcpsp.core.activity import Activity, Mode
from rcpsp.core.network import Window
from rcpsp.core.project import Project
from rcpsp.engine.problem import Problem

CHECKED_PERIODS = 1000
ENERGY_TIMES = 48  # the starts, and the ends, of the intervals that energetic reasoning tries
SHAVING_PASSES = 3
MAX_SHAVED = 400  # activities: a larger project is only propagated
SHAVED_AT_ONCE = 16  # activities, between looks at the clock


def energetic_reasoning(attempt: Attempt, relaxation: Relaxation) -> None:
    """The first makespan at which no interval must hold more work than it can."""
    destroy(attempt, lambda end: _overloaded(relaxation, *relaxation.starts(end)), afresh=True)


def destructive_improvement(attempt: Attempt, relaxation: Relaxation) -> None:
    """The first makespan at which narrowing leaves every activity a window."""
    destroy(attempt, lambda end: narrowed(relaxation, end, lambda: attempt.over) is None, afresh=True)


def narrowed(relaxation: Relaxation, end: int, stopped: Callable[[], bool]) -> list[Window] | None:
    """Where each activity lies in every schedule that ends by `end`. None if there is no such schedule."""
    rules = _rules(relaxation, end)
    earliest, latest = relaxation.starts(end)
    activities = np.arange(len(earliest) if len(earliest) <= MAX_SHAVED else 0)
    for _ in range(SHAVING_PASSES):
        slack = (latest - earliest).sum()
        for first in range(0, max(len(activities), 1), SHAVED_AT_ONCE):
            if not stopped() and not shave(rules, earliest, latest, activities[first : first + SHAVED_AT_ONCE]):
                return None
        if (latest - earliest).sum() == slack:
            break
    if _overloaded(relaxation, earliest, latest):
        return None
    network = relaxation.problem.network
    return [
        Window(low, max(linked.earliest_finish, low + shortest), high, min(linked.latest_finish, high + longest))
        for low, high, linked, shortest, longest in zip(
            earliest.tolist(), latest.tolist(), network.windows(end), network.shortest, network.longest, strict=True
        )
    ]


def _overloaded(relaxation: Relaxation, earliest: Array, latest: Array) -> bool:
    """Whether some interval must hold more work than it can, however far left or right each activity moves."""
    duration = relaxation.duration
    begins = thinned(np.concatenate([earliest, latest]), ENERGY_TIMES)
    ends = thinned(np.concatenate([earliest + duration, latest + duration]), ENERGY_TIMES)
    before_end = np.minimum(ends[:, None] - latest, duration)
    supplied = relaxation.supply(ends)
    for begin, gone in zip(begins, relaxation.supply(begins), strict=True):
        inside = np.minimum(np.minimum(before_end, earliest + duration - begin), ends[:, None] - begin).clip(min=0)
        if (inside @ relaxation.demand > (supplied - gone).clip(min=0)).any():
            return True
    return False


def _rules(relaxation: Relaxation, end: int) -> Rules:
    problem, network = relaxation.problem, relaxation.problem.network
    rank = {activity: place for place, activity in enumerate(problem.project.order)}
    arcs = [
        (a.tail, a.head, a.lag + a.from_finish * network.shortest[a.tail] - a.to_finish * network.longest[a.head])
        for a in sorted(problem.arcs + problem.max_arcs, key=lambda arc: rank[arc.tail])
    ]
    spacing = end // CHECKED_PERIODS + 1
    capacity = relaxation.capacity[relaxation.step_at(np.arange(0, end + 1, spacing))]
    return Rules(
        relaxation.duration,
        relaxation.demand,
        np.array(arcs, np.int64).reshape(-1, 3),
        np.ascontiguousarray(np.argwhere(relaxation.rivals & ~relaxation.ordered)),
        spacing,
        capacity,
        np.empty_like(capacity),
        np.empty((2, problem.size), np.int64),
    )


narrowed(Relaxation(Problem(Project([Activity("compile", [Mode(1)])]))), 1, lambda: False)
