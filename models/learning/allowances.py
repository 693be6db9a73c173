"""The budgets of a problem, as far as modes decide on them."""

from itertools import pairwise

import numpy as np

from rcpsp.core.pace import Pace
from rcpsp.core.resources import Resource
from rcpsp.engine.binding import binding_resources
from rcpsp.engine.problem import Problem
from rcpsp.engine.simd import Array

MOST = 2**60  # of a budget


def spending(problem: Problem, makespan: int) -> tuple[Array, Array]:
    """What each mode of the activities with a choice spends, by budget, and what the others leave for them."""
    options = [option for own in problem.options for option in own]
    rows = [([option.spend[index] for option in options], each.capacity) for index, each in enumerate(problem.budgets)]
    for resource in (problem.renewables[index] for index in binding_resources(problem) if problem.multi_mode):
        works = [_work(pace, resource) for own in problem.paces for pace in own]
        if sum(works) < MOST and resource.peak * problem.horizon < MOST:
            rows.append((works, _supply(resource, makespan)))
    spend = np.array([row for row, _ in rows], np.int64).reshape(len(rows), len(options))
    chosen = np.array([len(own) > 1 for own in problem.options for _ in own], bool)
    return spend[:, chosen], np.array([limit for _, limit in rows], np.int64) - spend[:, ~chosen].sum(axis=1)


def _work(pace: Pace, resource: Resource) -> int:
    return sum(stretch.length * stretch.demands.get(resource.id, 0) for stretch in pace.stretches)


def _supply(resource: Resource, end: int) -> int:
    steps = pairwise([*resource.steps, (end, 0)])
    return sum(capacity * max(min(until, end) - time, 0) for (time, capacity), (until, _) in steps)
