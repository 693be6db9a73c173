"""`cpsat`: the constraint model, asked to beat a brief heuristic run."""

import logging
from dataclasses import dataclass

from rcpsp.core.errors import require_whole
from rcpsp.engine.search import Search
from rcpsp.models.cpsat.ranges import in_range, why_not
from rcpsp.models.cpsat.solving import improve
from rcpsp.solvers.methods import memetic
from rcpsp.solvers.methods.subsearch import search_briefly


@dataclass(frozen=True)
class Parameters:
    heuristic_schedules: int = 2000  # 0 leaves CP-SAT alone

    def __post_init__(self) -> None:
        require_whole(self.heuristic_schedules, "the parameter heuristic_schedules")


def run(search: Search, parameters: Parameters) -> None:
    search_briefly(search, parameters.heuristic_schedules)
    improve(search, workers=search.workers)
    if not search.done and not in_range(search.problem, search.upper):
        logging.getLogger("rcpsp").warning(f"the method memetic runs in place of CP-SAT: {why_not(search.problem)}")
        memetic.run(search, memetic.Parameters())
