"""Working time as arrays, for what must look up every period."""

import numpy as np

from rcpsp.core.working_periods import WorkingPeriods
from rcpsp.engine.simd import Array


def working_mask(periods: WorkingPeriods, count: int) -> Array:
    """Whether each of the first periods is worked."""
    listed = min(count, periods.settled + periods.cycle)
    edges = np.minimum([0, *(edge for span in periods.breaks for edge in span), listed], listed)
    working = np.repeat(np.arange(len(edges) - 1) % 2 == 0, np.diff(edges))
    return np.concatenate([working, np.resize(working[periods.settled :], count - listed)])
