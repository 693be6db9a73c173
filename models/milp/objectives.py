"""Each objective's score in the time-indexed model. A function charges it, and yields the rows that it needs."""

import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from rcpsp.core.errors import InputError
from rcpsp.core.objectives import COST, HOLDING_COST, LEVELLING, MAKESPAN, TARDINESS, Objective
from rcpsp.engine.crews import least_crews
from rcpsp.models.milp.steps import Terms

if TYPE_CHECKING:
    from rcpsp.models.milp.formulation import Formulation

MOST_LEVELS = 10**4  # of a peak, so that no solver's tolerance can hide one


def makespan(model: "Formulation") -> Iterator[Terms]:
    model.charge(model.end.time())
    yield from ()


def holding_cost(model: "Formulation") -> Iterator[Terms]:
    """Where the end is free, what a mode weighs beyond its activity's least needs a variable for each period held."""
    fixed_end = model.problem.ends_at_horizon
    for options, finishes in zip(model.problem.options, model.finishes, strict=True):
        least = min(option.weight for option in options)
        model.charge(model.end.later(-model.horizon).time(least))
        for option, finish in zip(options, finishes, strict=True):
            extra = option.weight - least
            model.charge(finish.later(-model.horizon).time(-option.weight if fixed_end else -least))
            for period in range(finish.first, model.horizon) if extra and not fixed_end else ():
                held = model.new_variable(f"held_{len(model.variables)}")
                model.charge([(held, extra)])
                yield [*finish.by(period), *model.end.by(period, -1), (held, -1)]


def tardiness(model: "Formulation") -> Iterator[Terms]:
    """Each period from the due date on costs the weight, unless the activity has finished by then."""
    for activity, due in model.problem.dues.items():
        weight = model.problem.options[activity][0].weight
        for finish in model.finishes[activity]:
            model.charge(finish.ever(weight * max(finish.last - due, 0)))
            for period in range(max(due, finish.first), finish.last):
                model.charge(finish.by(period, -weight))
    yield from ()


def levelling(model: "Formulation") -> Iterator[Terms]:
    problem = model.problem
    for index, (resource, price, least) in enumerate(
        zip(problem.renewables, problem.prices, least_crews(problem), strict=True)
    ):
        if price:
            lot = math.gcd(*problem.demands[:, index].tolist()) or 1
            most = min(resource.peak, int(problem.demands[:, index].sum(dtype=object))) // lot
            if most > MOST_LEVELS:
                raise InputError(
                    f"the MILP cannot tell over {MOST_LEVELS:,} levels of {resource.id} apart; use auto or cpsat"
                )
            peak = model.new_variable(f"peak_{index + 1}", most, min(-(-least // lot), most))
            model.charge([(peak, price * lot)])
            for users in model.running(index).values():
                yield [*((v, amount // lot * sign) for amount, terms in users for v, sign in terms), (peak, -1)]


def cost(model: "Formulation") -> Iterator[Terms]:
    model.charge(model.end.time(model.problem.overhead))
    for options, starts in zip(model.problem.options, model.starts, strict=True):
        for option, steps in zip(options, starts, strict=True):
            model.charge(steps.ever(option.weight))
    yield from ()


SCORES: dict[Objective, Callable[["Formulation"], Iterator[Terms]]] = {
    MAKESPAN: makespan,
    HOLDING_COST: holding_cost,
    TARDINESS: tardiness,
    LEVELLING: levelling,
    COST: cost,
}
