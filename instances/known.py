"""What somebody knows about the optimum of an instance."""

import math
from typing import NamedTuple

TOLERANCE = 1e-12  # relative: holding costs are stored as doubles


class Known(NamedTuple):
    """No schedule beats `lower`, and one reaches `upper`. An infinite `lower` means that there is none at all."""

    lower: float = -math.inf
    upper: float = math.inf

    @classmethod
    def between(cls, lower: float | None, upper: float | None, *, infeasible: bool = False) -> "Known":
        if infeasible:
            return cls(math.inf)
        return cls(-math.inf if lower is None else lower, math.inf if upper is None else upper)

    @property
    def infeasible(self) -> bool:
        return self.lower == math.inf

    @property
    def optimum(self) -> float | None:
        return self.upper if self.upper < math.inf and not exceeds(self.upper, self.lower) else None

    @property
    def settled(self) -> bool:
        return self.infeasible or self.optimum is not None

    @property
    def contradictory(self) -> bool:
        return exceeds(self.lower, self.upper)

    def merged(self, other: "Known") -> "Known":
        return Known(max(self.lower, other.lower), min(self.upper, other.upper))

    def __str__(self) -> str:
        if self.infeasible and not self.contradictory:
            return "a proof of infeasibility"
        if self.optimum is not None and not self.contradictory:
            return f"optimum {self.optimum:.12g}"
        ends = {"bound": self.lower, "schedule": self.upper}
        return ", ".join(f"{name} {value:.12g}" for name, value in ends.items() if math.isfinite(value)) or "nothing"


def exceeds(value: float, other: float) -> bool:
    return value > other and not math.isclose(value, other, rel_tol=TOLERANCE)
