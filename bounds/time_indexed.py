"""The linear relaxation of the time-indexed model."""

import math
from itertools import accumulate, chain

import highspy
import numpy as np

from rcpsp.bounds.attempt import Attempt
from rcpsp.bounds.relaxation import Array
from rcpsp.models.milp.formulation import Formulation, Row, coefficients

MAX_COEFFICIENTS = 400_000
ITERATIONS = 300  # of the dual simplex method, between looks at the clock
ROUNDING = 1e-10  # relative: more than a sum of MAX_COEFFICIENTS doubles can lose


def time_indexed_lp(attempt: Attempt) -> None:
    """Proves nothing where the model is too large. Cut short, it still gives a bound."""
    problem, upper = attempt.problem, attempt.search.upper
    horizon = problem.horizon if upper is None or problem.holding else min(upper, problem.horizon)
    windows = problem.network.windows(horizon)
    if coefficients(problem, windows) > MAX_COEFFICIENTS:
        attempt.too_large = True
        return
    formulation = Formulation(problem, windows, problem.network.length, horizon, "disaggregated")
    rows = []
    for row in formulation.rows():
        if attempt.over:
            return
        rows.append(row)
    programme, status = _Programme(formulation, rows), highspy.HighsModelStatus.kIterationLimit
    while status == highspy.HighsModelStatus.kIterationLimit and not attempt.over:
        status = programme.advance()
        attempt.steps += 1
        attempt.post(programme.bound())


class _Programme:
    def __init__(self, formulation: Formulation, rows: list[Row]) -> None:
        _, self.upper, self.lower = (np.array(values) for values in zip(*formulation.variables, strict=True))
        self.cost = np.array([formulation.cost.get(index, 0) for index in range(len(self.upper))], float)
        self.scale = max(np.abs(self.cost).max(), 1)
        self.row = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
        self.column = np.fromiter(chain.from_iterable(rows), np.int32)
        self.value = np.fromiter(chain.from_iterable(row.values() for row in rows), float)
        self.highs = highs = highspy.Highs()
        for name, value in (("output_flag", False), ("presolve", "off"), ("simplex_iteration_limit", ITERATIONS)):
            highs.setOptionValue(name, value)
        highs.addCols(len(self.cost), self.cost / self.scale, self.lower, self.upper, 0, [], [], [])
        starts, count = [0, *accumulate(map(len, rows))][:-1], len(rows)
        highs.addRows(count, np.full(count, -np.inf), np.zeros(count), len(self.value), starts, self.column, self.value)

    def advance(self) -> highspy.HighsModelStatus:
        self.highs.run()
        return self.highs.getModelStatus()

    def bound(self) -> int:
        """The Lagrangian bound at the solver's multipliers, which is valid however wrong they are."""
        multipliers = (-self.scale * np.nan_to_num(self.highs.getSolution().row_dual)).clip(min=0)
        terms = self.value * multipliers[self.row]
        reduced = self.cost + self._by_column(terms)
        error = ROUNDING * (np.abs(self.cost) + self._by_column(np.abs(terms))) @ self.upper
        return max(math.ceil(np.minimum(reduced * self.lower, reduced * self.upper).sum() - error), 0)

    def _by_column(self, terms: Array) -> Array:
        return np.bincount(self.column, terms, len(self.cost))
