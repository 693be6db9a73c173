"""The linear relaxation of the time-indexed model. Importing this module compiles it, or loads it from disk.

A first-order method comes within a percent of its value many times sooner than the simplex method does.
The model is that of `models/milp`, and the method is in `kernels/primal_dual.py`.
"""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from rcpsp.bounds.attempt import Attempt
from rcpsp.bounds.kernels.primal_dual import Side, iterate
from rcpsp.bounds.linear import MAX_COEFFICIENTS, Linear, by_column, by_entry, linear_of, post_dual_bound
from rcpsp.bounds.relaxation import Array
from rcpsp.models.milp.formulation import Formulation, coefficients
from rcpsp.models.milp.objectives import MOST_LEVELS

COEFFICIENTS_PER_SECOND = 200_000  # a larger model would be built, but hardly solved
SLICE = 50  # iterations, between looks at the clock
GROWTH = 1.5  # of the iterations from one restart to the next
FIRST_BALANCE = 10  # how much longer the dual steps are than the primal, for costs of about 1
PATIENCE, GAIN = 8, 2e-4  # it ends when so many slices have raised the bound by less than this share


def time_indexed_lp(attempt: Attempt) -> None:
    """Proves nothing where the model is too large, or the problem dated. Cut short, it still gives a bound."""
    problem = attempt.problem
    horizon = problem.latest_end(attempt.search.upper)
    windows = problem.network.windows(horizon)
    affordable = COEFFICIENTS_PER_SECOND * attempt.seconds_left if attempt.timed else math.inf
    fine = problem.objective.levels and any(resource.peak > MOST_LEVELS for resource in problem.renewables)
    if problem.dated or fine or coefficients(problem, windows) > min(MAX_COEFFICIENTS, affordable):
        attempt.too_large = True
        return
    formulation = Formulation(problem, windows, problem.network.length, horizon, "disaggregated")
    rows = []
    for row in formulation.rows():
        if attempt.over:
            return
        largest = max(abs(value) for column, value in row.items() if column or len(row) == 1)
        rows.append(row if largest == 1 else {column: value / largest for column, value in row.items()})
    cost = [formulation.cost.get(column, 0) for column in range(len(formulation.variables))]
    linear = linear_of(cost, [(variable.lower, variable.upper) for variable in formulation.variables], rows)

    best = [-math.inf] * PATIENCE
    for multipliers in _ever_better_multipliers(linear):
        attempt.steps += 1
        best.append(max(best[-1], post_dual_bound(attempt, linear, multipliers)))
        if attempt.over or best[-1] - best[-1 - PATIENCE] <= GAIN * abs(best[-1]):
            return


def _ever_better_multipliers(linear: Linear) -> Iterator[Array]:
    """Steps are those of Pock and Chambolle. Each restart balances them by how far the two sides have moved."""
    free = linear.upper > linear.lower
    size = np.abs(linear.value) * free[linear.column]
    rows = len(linear.first) - 1
    primal_step = 1 / by_column(linear, size).clip(min=1)
    dual_step = 1 / np.bincount(by_entry(linear, np.arange(rows)), size, rows).clip(min=1)
    balance = FIRST_BALANCE * max(float(np.abs(linear.cost[free]).sum()) / max(int(free.sum()), 1), 1)
    values, multipliers = linear.lower, np.zeros(rows)
    for restart in count():
        reduced = linear.cost + by_column(linear, linear.value * by_entry(linear, multipliers))
        primal = Side(primal_step / balance, values, values.copy(), values.copy(), values.copy())
        dual = Side(dual_step * balance, multipliers, multipliers.copy(), multipliers.copy(), reduced)
        for done in range(0, int(SLICE * GROWTH**restart), SLICE):
            iterate(linear, primal, dual, done, done + SLICE)
            yield dual.estimate
        primal_move = ((primal.estimate - values) ** 2 / primal_step).sum()
        dual_move = ((dual.estimate - multipliers) ** 2 / dual_step).sum()
        if min(primal_move, dual_move) > 1e-12:
            balance = math.sqrt(balance * math.sqrt(dual_move / primal_move))
        values, multipliers = primal.estimate, dual.estimate


next(_ever_better_multipliers(linear_of([1], [(0, 1)], [{0: -1}])))
