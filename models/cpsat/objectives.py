"""Each objective's score in the constraint model, which counts it in ticks."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from ortools.sat.python import cp_model

from rcpsp.core.objectives import HOLDING_COST, MAKESPAN, TARDINESS, Objective

if TYPE_CHECKING:
    from rcpsp.models.cpsat.model import Model


def makespan(model: "Model") -> cp_model.LinearExpr:
    return model.end


def holding_cost(model: "Model") -> cp_model.LinearExpr:
    """Each activity's least weight is charged in any mode, and a variable carries the rest."""
    costs: list[cp_model.LinearExprT] = []
    for options, literals, finish in zip(model.problem.options, model.chosen, model.finishes, strict=True):
        least, most = min(option.weight for option in options), max(option.weight for option in options)
        costs.append(least * (model.end - finish))
        if most > least:
            extra = model.cp.new_int_var(0, (most - least) * model.horizon, "")
            for option, literal in zip(options, literals, strict=True):
                model.cp.add(extra == (option.weight - least) * (model.end - finish)).only_enforce_if(literal)
            costs.append(extra)
    return cp_model.LinearExpr.sum([0 * model.end, *costs])


def tardiness(model: "Model") -> cp_model.LinearExpr:
    lateness = []
    for activity, due in model.problem.dues.items():
        if due < model.horizon:
            lateness.append(model.cp.new_int_var(0, model.horizon - due, ""))
            model.cp.add(lateness[-1] >= model.finishes[activity] - due)
    return cp_model.LinearExpr.sum([0 * model.end, *lateness])


SCORES: dict[Objective, Callable[["Model"], cp_model.LinearExpr]] = {
    MAKESPAN: makespan,
    HOLDING_COST: holding_cost,
    TARDINESS: tardiness,
}
