"""Working time as tables, for what must look up every period."""

import numpy as np

from rcpsp.core.working_periods import WorkingPeriods
from rcpsp.engine.simd import Array


class CalendarTable:
    """`WorkingPeriods` on whole arrays, for the first `count` periods. What is later counts as `count`."""

    def __init__(self, periods: WorkingPeriods, count: int) -> None:
        listed = min(count, periods.settled + periods.cycle)
        edges = np.minimum([0, *(edge for span in periods.breaks for edge in span), listed], listed)
        working = np.repeat(np.arange(len(edges) - 1) % 2 == 0, np.diff(edges))
        working = np.concatenate([working, np.resize(working[periods.settled :], count - listed)])
        self.worked: Array = np.cumsum(working) - working  # by time
        self.starts: Array = np.flatnonzero(working)  # by work
        self._or_later = np.append(self.starts, count)

    def start(self, worked: Array) -> Array:
        return np.where(worked < 0, worked, self._or_later[worked.clip(0, len(self.starts))])

    def finish(self, worked: Array) -> Array:
        return self.start(worked - 1) + 1
