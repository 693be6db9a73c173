"""Each objective's score in the kernel, from the times of a pass."""

from rcpsp.core.objectives import HOLDING_COST, MAKESPAN, TARDINESS, Objective
from rcpsp.engine.jit import inlined
from rcpsp.solvers.decoding.arrays import Modes, Plan

_MAKESPAN, _HOLDING_COST, _TARDINESS = range(3)
CODES: dict[Objective, int] = {MAKESPAN: _MAKESPAN, HOLDING_COST: _HOLDING_COST, TARDINESS: _TARDINESS}


@inlined
def score_of(objective: int, modes: Modes, plan: Plan, span: int) -> int:
    """The pass is in the objective's own direction, or for the makespan in either."""
    if objective == _HOLDING_COST:
        return _holding_cost(modes, plan, span)
    if objective == _TARDINESS:
        return _tardiness(modes, plan)
    return span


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
