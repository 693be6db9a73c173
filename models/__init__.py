"""Exact models: CP-SAT and time-indexed MILP."""
