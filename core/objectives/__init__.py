"""What a run minimises. Each objective is one object in one module, and `objective.py` says what it must tell."""

from typing import Literal

from rcpsp.core.errors import InputError
from rcpsp.core.objectives.cost import COST
from rcpsp.core.objectives.holding_cost import HOLDING_COST
from rcpsp.core.objectives.levelling import LEVELLING
from rcpsp.core.objectives.makespan import MAKESPAN
from rcpsp.core.objectives.objective import Objective
from rcpsp.core.objectives.tardiness import LATENESS, TARDINESS

__all__ = [
    "COST",
    "HOLDING_COST",
    "LATENESS",
    "LEVELLING",
    "MAKESPAN",
    "OBJECTIVES",
    "TARDINESS",
    "Objective",
    "ObjectiveName",
    "objective_named",
]

ObjectiveName = Literal["makespan", "holding-cost", "tardiness", "levelling", "cost"]

OBJECTIVES: dict[str, Objective] = {each.name: each for each in (MAKESPAN, HOLDING_COST, TARDINESS, LEVELLING, COST)}


def objective_named(name: object) -> Objective:
    if not isinstance(name, str) or name not in OBJECTIVES:
        raise InputError(f"the objective must be one of {', '.join(OBJECTIVES)}, not {name!r}")
    return OBJECTIVES[name]
