"""The inner loops of the bounds, compiled by numba."""
