"""The dynamic programme at work on a search. Importing this module compiles it, or loads it from disk."""

import numpy as np

from rcpsp.core.activity import Activity, Mode
from rcpsp.core.objectives import HOLDING_COST
from rcpsp.core.project import Project
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search, no_room
from rcpsp.engine.stopping import Limits
from rcpsp.models.dynamic.layers import NEVER, NONE, ROW, Instance, Layer, extend

MOST_ACTIVITIES, LONGEST = 62, 2**15 - 1  # a set fits a word, and a finish 16 bits
ROWS = 2**19  # of a layer: the two take 170 MB at most, and only as they fill
SLICE = 1_500_000  # work: some 30 ms


def suits(problem: Problem) -> bool:
    plain = all(arc.from_finish and not arc.to_finish and arc.lag == 0 for arc in problem.arcs)
    small = 0 < problem.size <= MOST_ACTIVITIES and problem.horizon <= LONGEST
    return problem.objective is HOLDING_COST and plain and small and problem.steady and not problem.multi_mode


class Programme:
    """Looks for anything cheaper than the search's best, a slice at a time."""

    def __init__(self, search: Search, rows: int = ROWS) -> None:
        self.search, self.problem = search, search.problem
        self.over = False  # it has its answer, or a layer has outgrown its room
        self._order = list(self.problem.project.order[::-1])
        self._instance = _instance_of(self.problem, self._order)
        self._layer, self._following = _blank_layer(self.problem.size, rows), _blank_layer(self.problem.size, rows)
        self._layer.rows["waiting"][1], self._layer.end[0] = 2**self.problem.size - 1, 2
        self._layers_left, self._row, self._least, self._slices = self.problem.size, 1, NEVER, 0

    @property
    def slices_to_go(self) -> int:
        """A guess: that the layers to come are as much work as this one so far."""
        return self._slices * self._layers_left

    def advance(self) -> int | None:
        """Post what one slice finds. Each finished layer gives a bound, which is returned too."""
        upper = NEVER if self.search.upper is None else self.search.upper
        row, least = extend(self._instance, self._layer, self._row, self._following, upper, SLICE)
        self.over = row == self._row
        self._row, self._least, self._slices = row, min(self._least, least), self._slices + 1
        return self._finish_layer() if row == self._layer.end[0] else None

    def _finish_layer(self) -> int | None:
        spent, layer, bound = self._layer, self._following, self._least
        spent.chains[:], spent.end[0] = NONE, 1
        self._layer, self._following, self._row, self._least, self._slices = layer, spent, 1, NEVER, 0
        self._layers_left -= 1
        self.over = self._layers_left == 0 or layer.end[0] == 1
        if bound == NEVER:
            self.search.prove_infeasible(no_room(self.problem))
            return None
        if self._layers_left == 0 and layer.end[0] > 1:
            starts = np.zeros(self.problem.size, np.int64)
            starts[self._order] = self.problem.horizon - layer.finish[1 + layer.rows["cost"][1 : layer.end[0]].argmin()]
            self.search.offer(self.problem.schedule(starts, [0] * self.problem.size))
        self.search.raise_bound(bound)
        return bound


def _instance_of(problem: Problem, order: list[int]) -> Instance:
    options = [problem.options[activity][0] for activity in order]
    before = np.zeros(problem.size, np.int64)
    for arc in problem.arcs:
        before[order.index(arc.tail)] |= 1 << order.index(arc.head)
    return Instance(
        duration=np.array([option.duration for option in options], np.int64),
        weight=np.array([option.weight for option in options], np.int64),
        before=before,
        latest=np.array([problem.horizon - problem.network.heads[activity][1] for activity in order], np.int64),
        demand=np.array([option.demand for option in options], np.int64),
        capacity=np.array([resource.capacity for resource in problem.renewables], np.int64),
        earliest=np.zeros(problem.size, np.int64),
        free=np.zeros(len(problem.renewables), np.int64),
    )


def _blank_layer(size: int, rows: int) -> Layer:
    """`rows` is a power of two."""
    return Layer(
        rows=np.zeros(rows, ROW),
        finish=np.zeros((rows, size), np.int16),
        chains=np.zeros(rows // 4, np.int32),
        end=np.ones(1, np.int64),
    )


Programme(Search(Problem(Project([Activity("1", [Mode(1)])]), HOLDING_COST), Limits()), rows=4).advance()
