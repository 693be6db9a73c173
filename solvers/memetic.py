"""`auto`: the heuristic first, then CP-SAT and the heuristic together."""

from dataclasses import dataclass

from rcpsp.core.search import Search
from rcpsp.models.cpsat.solving import improve
from rcpsp.solvers.decoder import Decoder


@dataclass(frozen=True)
class Parameters:
    pass


def run(search: Search, parameters: Parameters) -> None:
    problem = search.problem
    if not problem.budgets:
        decoder, choices = Decoder(problem), [0] * problem.size
        search.offer(problem.schedule(decoder.improve(decoder.serial(problem.project.order, choices)).starts, choices))
        search.count(decoder.passes)
    improve(search, workers=search.workers)
