"""Each objective's score in the constraint model, which counts it in ticks."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from ortools.sat.python import cp_model

from rcpsp.core.objectives import COST, HOLDING_COST, LATENESS, LEVELLING, MAKESPAN, TARDINESS, Objective
from rcpsp.engine.crews import least_crews
from rcpsp.models.cpsat.calendars import WorkingTime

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
    costs = []
    for activity, due in model.problem.dues.items():
        if due < model.horizon:
            late = model.cp.new_int_var(0, model.horizon - due, "")
            model.cp.add(late >= model.finishes[activity] - due)
            costs.append(model.problem.options[activity][0].weight * late)
    return cp_model.LinearExpr.sum([0 * model.end, *costs])


def levelling(model: "Model") -> cp_model.LinearExpr:
    """Each priced resource has its peak as a capacity."""
    problem, costs = model.problem, []
    rows = zip(model.units.renewables, model.users, model.units.lots, problem.prices, least_crews(problem), strict=True)
    for resource, users, lot, price, least in rows:
        if users and price:
            peak = model.cp.new_int_var(min(-(-least // lot), resource.peak), resource.peak, "")
            model.cp.add_cumulative([user for user, _ in users], [amount for _, amount in users], peak)
            costs.append(price * lot * peak)
    return cp_model.LinearExpr.sum([0 * model.end, *costs])


def cost(model: "Model") -> cp_model.LinearExpr:
    problem = model.problem
    modes = [model.by_mode(index, [option.weight for option in own]) for index, own in enumerate(problem.options)]
    usual = problem.project.timing.usual
    worked = WorkingTime(model.cp).worked(model.end, model.horizon, usual) if problem.overhead else 0
    return cp_model.LinearExpr.sum([0 * model.end, *modes, problem.overhead * worked])


SCORES: dict[Objective, Callable[["Model"], cp_model.LinearExpr]] = {
    MAKESPAN: makespan,
    HOLDING_COST: holding_cost,
    TARDINESS: tardiness,
    LATENESS: tardiness,
    LEVELLING: levelling,
    COST: cost,
}
