"""Several resources in one machine word, so that one addition tests or books them all.

A resource has a lane that is just wide enough, and above it a guard bit. The lane holds the resource's load, counted
from such a level that one unit more than its capacity carries into the guard. With a capacity of 5, an idle lane is
0|010: a demand of 5 makes it 0|111, and one of 6 makes it 1|000. Words that hold the same resources form a row.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rcpsp.core.resources import Resource
from rcpsp.engine.binding import binding_resources
from rcpsp.engine.problem import Problem
from rcpsp.engine.simd import Array


class Lane(NamedTuple):
    column: int  # among the problem's renewable resources
    resource: Resource
    lot: int  # the units that count as one, as every demand is a multiple
    row: int
    shift: int
    width: int  # without the guard

    def idle(self, capacity: int) -> int:
        return (2**self.width - 1 - capacity // self.lot) << self.shift


class Packing:
    """The resources that can bind, in as few words of so many bits as will readily hold them."""

    def __init__(self, problem: Problem, bits: int) -> None:
        self.lanes: list[Lane] = []
        self.fits = True  # no lane is wider than a word
        used: list[int] = []  # by row
        for index in binding_resources(problem):
            resource, lot = problem.renewables[index], math.gcd(*np.unique(problem.demands[:, index]).tolist()) or 1
            width = (resource.peak // lot).bit_length()
            self.fits &= width < bits
            row = next((row for row, taken in enumerate(used) if taken + width < bits), len(used))
            used += [0] * (row == len(used))
            self.lanes.append(Lane(index, resource, lot, row, used[row], width))
            used[row] += width + 1
        self.rows = [[lane for lane in self.lanes if lane.row == row] for row in range(len(used))]
        self.guards = [sum(1 << lane.shift + lane.width for lane in row) for row in self.rows]

    def words(self, demands: Array) -> Array:
        """A table with a column for each renewable resource, as one with a column for each row."""
        words = np.zeros((len(demands), len(self.rows)), np.int64)
        for lane in self.lanes:
            words[:, lane.row] += demands[:, lane.column] // lane.lot << lane.shift
        return words

    def idle_steps(self, row: int, until: int) -> list[tuple[int, int]]:
        """Each time, from 0, at which a row's word changes with nothing booked. From `until` on all is at its peak."""
        lanes = self.rows[row]
        times = sorted({0, *(time for lane in lanes for time, _ in lane.resource.changes if time < until)})
        steps = [(time, sum(lane.idle(lane.resource.capacity_at(time)) for lane in lanes)) for time in times]
        peak = sum(lane.idle(lane.resource.peak) for lane in lanes)
        return steps + [(until, peak)] * (steps[-1][1] != peak)

    def idle_periods(self, row: int, until: int, periods: int) -> Array:
        times, words = zip(*self.idle_steps(row, until), strict=True)
        return np.repeat(words, np.diff(np.minimum([*times, periods], periods)))


def record(fields: str, kind: type = np.int64) -> np.dtype[np.void]:
    """The type of a table's rows. A `first` and a `last` name a range of another table, without the last."""
    return np.dtype([(name, kind) for name in fields.split()])


CLAIM = record("row demand")


def sparse(words: Array) -> tuple[Sequence[int], Array]:
    """The words that are not zero, and where those of each line begin and end: a task uses few of many resources."""
    lines, rows = np.nonzero(words)
    claims = np.zeros(len(rows), CLAIM)
    claims["row"], claims["demand"] = rows, words[lines, rows]
    return np.searchsorted(lines, np.arange(len(words) + 1)).tolist(), claims
