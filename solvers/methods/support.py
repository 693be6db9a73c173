"""Which objectives and features each method supports. A new one is refused until it is listed here."""

from typing import NamedTuple

from rcpsp.core.errors import InputError
from rcpsp.core.features import FEATURES
from rcpsp.core.objectives import COST, HOLDING_COST, LEVELLING, MAKESPAN, TARDINESS, Objective
from rcpsp.core.project import Project


class Support(NamedTuple):
    objectives: tuple[Objective, ...]
    features: tuple[str, ...]  # of `FEATURES`


_EVERY = MAKESPAN, HOLDING_COST, TARDINESS, LEVELLING, COST
_COMMON = (
    "modes",
    "budgets",
    "changing capacity",
    "link types and lags",
    "release dates",
    "a deadline",
    "named people",
    "due dates and priorities",
    "hard dates",
    "progress",
)
_PACED = (*_COMMON, "calendars", "stints")
_ALL = (*_PACED, "maximum lags", "several skills")

# By command, and then by method. `tradeoff`, `bench` and `export` go by the methods of `solve`.
SUPPORT = {
    "solve": {
        "auto": Support(_EVERY, _ALL),
        "memetic": Support(_EVERY, _ALL),
        "cpsat": Support(_EVERY, _ALL),
        "milp": Support(_EVERY, (*_COMMON, "maximum lags", "several skills")),
        "ga": Support((MAKESPAN, HOLDING_COST, TARDINESS, COST), _ALL),
        "rule": Support((MAKESPAN, HOLDING_COST, TARDINESS), _ALL),
    },
    "bound": {"bound": Support(_EVERY, _ALL)},
    "reschedule": {
        "auto": Support((MAKESPAN,), _ALL),
        "cpsat": Support((MAKESPAN,), _ALL),
        "ga": Support((MAKESPAN,), _PACED),
        "affected": Support((MAKESPAN,), _PACED),
        "right-shift": Support((MAKESPAN,), _PACED),
    },
}


def require_support(command: str, method: str, project: Project, objective: Objective) -> None:
    """Raise `InputError` if the method would have to ignore something, and name the methods that would not."""
    used = [feature for feature, is_used in FEATURES.items() if is_used(project)]

    def lacks(support: Support) -> list[str]:
        lacking = [] if objective in support.objectives else [f"the objective {objective.name}"]
        return lacking + [feature for feature in used if feature not in support.features]

    if lacking := lacks(SUPPORT[command][method]):
        able = [name for name, support in SUPPORT[command].items() if not lacks(support)]
        advice = f"; use the method {' or '.join(able)}" if able else ""
        raise InputError(f"{method} does not support {' or '.join(lacking)}{advice}")
