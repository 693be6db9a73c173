"""Reductions around a method's run: it works on smaller problems, and the real search sees all that it finds."""

from rcpsp.engine.search import Search
from rcpsp.solvers.pipeline.presolve.divisor import run_divided
from rcpsp.solvers.pipeline.presolve.relay import Run
from rcpsp.solvers.pipeline.presolve.turns import run_in_parts


def run_presolved(search: Search, run: Run) -> None:
    """Where no reduction applies, this is `run(search)`."""
    run_divided(search, lambda divided: run_in_parts(divided, run))
