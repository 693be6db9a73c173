"""The budgets that modes must keep for a makespan: the project's own, the work on each resource, and sums of those.

Budgets that are each easy to keep can be hard to keep together, which propagation does not see. A weighted sum of
them and of the paths through the network does: a surrogate constraint (Glover, Operations Research 16, 1968). The
weights are the prices of a linear programme. Nothing rests on those being right, as the sum is formed in whole numbers.
"""

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import highspy
import numpy as np

from rcpsp.core.resources import Resource
from rcpsp.engine.binding import binding_resources
from rcpsp.engine.problem import Problem
from rcpsp.engine.simd import Array

MOST = 2**50  # that a budget's terms may add up to
MOST_CELLS = 2_000_000  # of the linear programme
BUDGET_GIVE = 1e-4  # of a budget, for a period of overflow: so that the programme always has prices


class Rows(NamedTuple):
    """Each row's terms add up to at most its limit. The columns are all modes, and then the activities' starts."""

    terms: Array
    limits: Array
    give: Array  # by how much a limit rises for each period that the makespan would


@lru_cache(maxsize=4)
def spending(problem: Problem, makespan: int) -> tuple[Array, Array]:
    """By budget: what each mode of an activity with a choice spends more than its cheapest, and the allowance."""
    counts = np.array([len(options) for options in problem.options])
    own, work = _own(problem), _work(problem, makespan)
    spend, limits = np.vstack([own.terms, work.terms])[:, : counts.sum()], np.append(own.limits, work.limits)
    if problem.multi_mode and problem.size * (counts.sum() + problem.size) <= MOST_CELLS:
        sums, allowances = _surrogates(problem, makespan, [own, work, _paths(problem, makespan)])
        spend, limits = np.vstack([spend, sums]), np.append(limits, allowances)
    cheapest = np.minimum.reduceat(spend, counts.cumsum() - counts, axis=1)
    return (spend - cheapest.repeat(counts, axis=1))[:, (counts > 1).repeat(counts)], limits - cheapest.sum(axis=1)


def _own(problem: Problem) -> Rows:
    spend = [[option.spend[i] for own in problem.options for option in own] for i in range(len(problem.budgets))]
    limits = [budget.capacity for budget in problem.budgets]
    return _on_modes(problem, spend, limits, [BUDGET_GIVE * (limit + 1) for limit in limits])


def _work(problem: Problem, makespan: int) -> Rows:
    binding = [problem.renewables[index] for index in binding_resources(problem)] if problem.multi_mode else []
    works = [(each, [pace.work(each.id) for own in problem.paces for pace in own]) for each in binding]
    works = [(each, work) for each, work in works if sum(work) + each.peak * problem.horizon < MOST]
    limits = [_supply(each, makespan) for each, _ in works]
    return _on_modes(problem, [work for _, work in works], limits, [each.peak for each, _ in works])


def _on_modes(problem: Problem, spend: list[list[int]], limits: list[int], give: list[float]) -> Rows:
    terms = np.array(spend, np.int64).reshape(len(limits), len(problem.demands))
    return Rows(np.pad(terms, [(0, 0), (0, problem.size)]), np.array(limits, np.int64), np.array(give, float))


def _supply(resource: Resource, end: int) -> int:
    steps = pairwise([*resource.steps, (end, 0)])
    return sum(capacity * max(min(until, end) - time, 0) for (time, capacity), (until, _) in steps)


def _paths(problem: Problem, makespan: int) -> Rows:
    """That the last activities finish in time, and the links. Under calendars, and for large problems, none."""
    arcs, last, modes = problem.arcs + problem.max_arcs, problem.network.last, len(problem.demands)
    if problem.network.paces or (len(last) + len(arcs)) * (modes + problem.size) > MOST_CELLS:
        return _on_modes(problem, [], [], [])
    ends = np.zeros((2, problem.size, modes + problem.size), np.int64)
    ends[:, :, modes:] = np.eye(problem.size)
    owner = np.repeat(np.arange(problem.size), [len(options) for options in problem.options])
    ends[1, owner, np.arange(modes)] = [option.duration for options in problem.options for option in options]
    links = [ends[int(arc.from_finish), arc.tail] - ends[int(arc.to_finish), arc.head] for arc in arcs]
    limits = [makespan] * len(last) + [-arc.lag for arc in arcs]
    return Rows(np.array([*ends[1, last], *links]), np.array(limits), np.arange(len(limits)) < len(last))


def _surrogates(problem: Problem, makespan: int, kinds: list[Rows]) -> tuple[Array, Array]:
    """The weighted sums of the first kind of rows, of the first two, and of all."""
    terms, limits, give = map(np.concatenate, zip(*kinds, strict=True))
    prices, modes = _prices(problem, makespan, Rows(terms, limits, give)), len(problem.demands)
    size = prices @ (np.abs(terms[:, :modes]).sum(axis=1) + np.abs(limits) + 2 * makespan + 1)
    included = np.arange(len(limits)) < np.cumsum([len(rows.limits) for rows in kinds])[:, None]
    weights = (prices * (MOST / size if size else 0)).astype(np.int64) * included
    sums = weights @ terms
    return sums[:, :modes], weights @ limits - makespan * sums[:, modes:].clip(max=0).sum(axis=1)


def _prices(problem: Problem, makespan: int, rows: Rows) -> Array:
    """Of the rows, in a programme that overflows the makespan least, with modes that may be mixed."""
    counts, windows = [len(options) for options in problem.options], problem.network.windows(makespan)
    spans = np.repeat([window.latest_finish - window.earliest_start for window in windows], counts)
    fits = np.array([option.duration for options in problem.options for option in options]) <= spans
    one_mode = np.pad(np.eye(problem.size).repeat(counts, axis=1), [(0, 0), (0, problem.size + 1)])
    matrix = np.vstack([np.column_stack([rows.terms, -rows.give]), one_mode])
    ones, (row, column) = np.ones(problem.size), np.nonzero(matrix)

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    lower = np.concatenate([np.zeros(len(fits) + problem.size), [-makespan]])
    highs.addVars(len(lower), lower, np.concatenate([fits, np.full(problem.size + 1, np.inf)]))
    highs.changeColCost(len(lower) - 1, 1)
    limits = np.concatenate([np.full(len(rows.limits), -np.inf), ones]), np.concatenate([rows.limits, ones])
    highs.addRows(len(matrix), *limits, len(row), np.searchsorted(row, range(len(matrix))), column, matrix[row, column])
    highs.run()
    duals = np.array(highs.getSolution().row_dual)[: len(rows.limits)]
    return np.abs(duals) if len(duals) == len(rows.limits) and np.isfinite(duals).all() else np.zeros(len(rows.limits))
