"""`ga`: one evolutionary loop, of which each published algorithm is a preset."""

from rcpsp.core.search import Search
from rcpsp.solvers.evaluation import Evaluator
from rcpsp.solvers.ga.loop import evolve
from rcpsp.solvers.ga.parameters import PRESETS, Parameters

__all__ = ["PRESETS", "Parameters", "run"]


def run(search: Search, parameters: Parameters) -> None:
    evolve(Evaluator(search, parameters.decoder, forward_backward=parameters.forward_backward), parameters)
