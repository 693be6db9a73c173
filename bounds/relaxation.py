"""A problem in arrays, relaxed to what holds in every choice of modes."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpsp.engine.problem import Problem

Array = NDArray[Any]

MAX_MODES = 1500  # tables over pairs grow with the square of this
MAX_RESOURCES = 200
MAX_CAPACITY = 2**20  # so that capacity times time fits in 64 bits
CYCLE_PASSES = 4  # a chain through more maximum lags than this seldom orders a pair
UNLINKED = -(2**60)


def fits_in_arrays(problem: Problem) -> bool:
    """The arrays know nothing of calendars and stints."""
    small = 0 < sum(map(len, problem.options)) <= MAX_MODES and len(problem.renewables) <= MAX_RESOURCES
    return small and not problem.network.paces


class Relaxation:
    """From its start, an activity runs for at least `duration` periods and takes at least `demand`.

    Modes are numbered through all activities. A large capacity is counted in coarser units and rounded down
    along with the demands for it, so whatever fitted before still fits.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        options = [option for options in problem.options for option in options]
        counts = [len(options) for options in problem.options]
        self.first_mode = np.cumsum([0, *counts[:-1]])
        self.owner = np.repeat(np.arange(problem.size), counts)
        self.mode_duration = np.array([option.duration for option in options], np.int64)
        self.mode_spend = np.array([option.spend for option in options], np.int64)

        unit = np.array([resource.peak // MAX_CAPACITY + 1 for resource in problem.renewables], np.int64)
        self.mode_demand = problem.demands // unit
        self.changes = np.unique([0, *(time for resource in problem.renewables for time, _ in resource.changes)])
        self.capacity = np.zeros((len(self.changes), len(unit)), np.int64)  # by change and resource
        for index, resource in enumerate(problem.renewables):
            times, amounts = np.array(resource.steps).T
            self.capacity[:, index] = amounts[np.searchsorted(times, self.changes, "right") - 1] // unit[index]
        self.peak = self.capacity.max(axis=0)

        self.duration = np.array(problem.network.shortest, np.int64)
        self.longest = np.array(problem.network.longest, np.int64)
        self.demand = np.minimum.reduceat(self.mode_demand, self.first_mode)

    def starts(self, end: int) -> tuple[Array, Array]:
        """The earliest and latest starts that the links allow in a schedule that ends by `end`."""
        windows = np.array(self.problem.network.windows(end), np.int64)
        return windows[:, 0].copy(), windows[:, 2].copy()

    def step_at(self, times: Array) -> Array:
        """The rows of `capacity` that hold at these times."""
        return np.searchsorted(self.changes, times, "right") - 1

    def supply(self, times: Array) -> Array:
        """The work that each resource can do before each of these times."""
        stretches = np.diff(self.changes, prepend=0)[:, None] * np.roll(self.capacity, 1, axis=0)
        step = self.step_at(times)
        return stretches.cumsum(axis=0)[step] + (times - self.changes[step])[:, None] * self.capacity[step]

    @cached_property
    def ordered(self) -> Array:
        """For each pair of activities, whether the links have one finish before the other starts."""
        size = self.problem.size
        incoming: list[list[Any]] = [[] for _ in range(size)]
        for arc in self.problem.arcs + self.problem.max_arcs:
            incoming[arc.head].append(arc)
        since = np.full((size, 2, size), UNLINKED)  # the least time to an activity's start and finish from each finish
        for activity in self.problem.project.order * (CYCLE_PASSES if self.problem.max_arcs else 1):
            ends = since[activity]
            ends[1, activity] = 0
            for arc in incoming[activity]:
                to = int(arc.to_finish)
                ends[to] = np.maximum(ends[to], since[arc.tail, int(arc.from_finish)] + arc.lag)
            ends[0] = np.maximum(ends[0], ends[1] - self.longest[activity])
            ends[1] = np.maximum(ends[1], ends[0] + self.duration[activity])
        follows = since[:, 0] >= 0
        return follows | follows.T

    @cached_property
    def rivals(self) -> Array:
        """For each pair of activities, whether a resource is too small for both at once."""
        rivals = np.zeros((self.problem.size, self.problem.size), bool)
        for demand, peak in zip(self.demand.T, self.peak, strict=True):
            rivals |= demand[:, None] + demand > peak
        np.fill_diagonal(rivals, False)
        return rivals


def thinned(times: Array, most: int) -> Array:
    """The distinct times in order, or an even sample of them that keeps the first and the last."""
    times = np.unique(times)
    return times if len(times) <= most else times[np.linspace(0, len(times) - 1, most).round().astype(int)]
