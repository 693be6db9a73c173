"""Each objective's score in the kernel, from the times of a pass."""

from typing import NamedTuple

import numpy as np

from rcpsp.core.objectives import COST, HOLDING_COST, LATENESS, MAKESPAN, TARDINESS
from rcpsp.engine.calendar_tables import CalendarTable
from rcpsp.engine.jit import inlined
from rcpsp.engine.problem import Problem
from rcpsp.engine.simd import Array
from rcpsp.solvers.decoding.arrays import Modes, Plan

MOST_LISTED = 2**20  # periods whose working time is looked up; any later ones count as worked

_MAKESPAN, _HOLDING_COST, _TARDINESS, _COST = range(4)
_CODES = {MAKESPAN: _MAKESPAN, HOLDING_COST: _HOLDING_COST, TARDINESS: _TARDINESS, LATENESS: _TARDINESS, COST: _COST}


class Scoring(NamedTuple):
    code: int
    buys_modes: bool  # the score is what the modes cost, and the overhead
    overhead: int
    worked: Array  # by time, the working periods before it


def scoring_of(problem: Problem) -> Scoring:
    usual, code = problem.project.timing.usual, _CODES[problem.objective]
    listed = min(problem.horizon + 1, MOST_LISTED) if problem.overhead and usual.breaks else 1
    return Scoring(code, code == _COST, problem.overhead, CalendarTable(usual, listed).worked.astype(np.int64))


@inlined
def score_of(scoring: Scoring, modes: Modes, plan: Plan, span: int) -> int:
    """The pass is in the objective's own direction, or for the makespan in either."""
    if scoring.code == _HOLDING_COST:
        return _holding_cost(modes, plan, span)
    if scoring.code == _TARDINESS:
        return _tardiness(modes, plan)
    if scoring.code == _COST:
        return _cost(modes, plan) + overhead_until(scoring, span)
    return span


@inlined
def overhead_until(scoring: Scoring, end: int) -> int:
    listed = min(end, len(scoring.worked) - 1)
    return int(scoring.overhead * (scoring.worked[listed] + end - listed))


@inlined
def _cost(modes: Modes, plan: Plan) -> int:
    total = 0
    for mode in plan.mode:
        total += modes.weight[mode]
    return total


@inlined
def _tardiness(modes: Modes, plan: Plan) -> int:
    total = 0
    for activity in range(len(plan.order)):
        total += modes.weight[plan.mode[activity]] * max(plan.time[2 * activity + 1] - modes.due[activity], 0)
    return total


@inlined
def _holding_cost(modes: Modes, plan: Plan, span: int) -> int:
    """On the clock of a backward pass, an activity is held from the first start until its own."""
    cost, weight, first = 0, 0, span
    for activity in range(len(plan.order)):
        cost += modes.weight[plan.mode[activity]] * plan.time[2 * activity]
        weight += modes.weight[plan.mode[activity]]
        first = min(first, plan.time[2 * activity])
    return cost - weight * first
