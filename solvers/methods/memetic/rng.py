"""Random numbers from a one-word state (SplitMix64), so that each thread has a stream of its own."""

import numpy as np

from rcpsp.engine.jit import inlined
from rcpsp.engine.simd import Array


@inlined
def uniform(state: Array) -> float:
    """A number from 0 up to, but not including, 1."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(24))) / 2.0**40


@inlined
def below(state: Array, count: int) -> int:
    """A whole number from 0 to count - 1."""
    return int(uniform(state) * count)
