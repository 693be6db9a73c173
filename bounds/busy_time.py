"""A small linear programme for holding cost, whose size does not grow with the horizon.

Work E on a capacity R is, on average, done no less than E / 2R before the project ends. That holds for each set of
activities (Queyranne, Mathematical Programming 58, 1993). The sets for which it fails are among the last few to run,
and are added as they turn up.

Variable 0 is the constant 1. The others say how long before the end each activity finishes, and starts.
"""

from collections.abc import Iterator

import highspy
import numpy as np

from rcpsp.bounds.attempt import Attempt
from rcpsp.bounds.linear import MAX_COEFFICIENTS, linear_of, post_dual_bound
from rcpsp.bounds.relaxation import Array
from rcpsp.engine.problem import Problem

Row = dict[int, float]

TOLERANCE = 1e-4  # of the time that a set's work takes


def busy_time_lp(attempt: Attempt) -> None:
    problem, network = attempt.problem, attempt.problem.network
    if network.paces:
        attempt.too_large = True
        return
    cost, box = [0], [(1, 1)]
    for options, (start, finish), tails in zip(problem.options, network.heads, network.tails, strict=True):
        cost += min(option.weight for option in options), 0
        box += zip(tails, (problem.horizon - finish, problem.horizon - start), strict=True)
    loads = [
        np.array([min(o.duration * o.demand[index] for o in options) / resource.peak for options in problem.options])
        for index, resource in enumerate(problem.renewables)
        if resource.peak
    ]
    scale = max(*cost, 1)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    lower, upper = np.array(box, float).T
    highs.addCols(len(cost), np.array(cost) / scale, lower, upper, 0, [], [], [])

    rows: list[Row] = []
    new = list(_network_rows(problem))
    while new and not attempt.over and sum(map(len, rows + new)) <= MAX_COEFFICIENTS:
        for row in new:
            highs.addRow(-np.inf, 0, len(row), list(row), list(row.values()))
        rows += new
        highs.setOptionValue("time_limit", highs.getRunTime() + attempt.seconds_left)
        highs.run()
        solution = highs.getSolution()
        attempt.steps += 1
        post_dual_bound(attempt, linear_of(cost, box, rows), -scale * np.array(solution.row_dual))
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return
        middles = np.reshape(solution.col_value[1:], (-1, 2)).mean(axis=1)
        new = [row for load in loads if (row := _most_crowded(load, middles))]


def _variable(activity: int, *, finish: bool) -> int:
    return 2 * activity + 2 - finish


def _network_rows(problem: Problem) -> Iterator[Row]:
    for activity, (shortest, longest) in enumerate(zip(problem.network.shortest, problem.network.longest, strict=True)):
        start, finish = _variable(activity, finish=False), _variable(activity, finish=True)
        yield {finish: 1, start: -1, 0: shortest}
        yield {start: 1, finish: -1, 0: -longest}
    for arc in problem.arcs + problem.max_arcs:
        yield {
            _variable(arc.head, finish=arc.to_finish): 1,
            _variable(arc.tail, finish=arc.from_finish): -1,
            0: arc.lag,
        }


def _most_crowded(load: Array, middles: Array) -> Row:
    """The row of the set that runs latest for its work, if any runs too late. `load` is work over capacity."""
    order = np.argsort(middles, kind="stable")
    order = order[load[order] > 0]
    total = load[order].cumsum()
    too_late = total * (0.5 - TOLERANCE) - (load * middles)[order].cumsum() / total
    if too_late.max(initial=0) <= 1e-6:
        return {}
    last = too_late.argmax()
    shares = {int(activity): load[activity] / total[last] for activity in order[: last + 1]}
    return {0: total[last]} | {_variable(a, finish=end): -share for a, share in shares.items() for end in (True, False)}
