"""What a repair aims for, and how two repairs compare."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple, get_args

from rcpsp.core.errors import InputError, require_amount, require_whole
from rcpsp.core.schedule import Schedule

RepairMethod = Literal["auto", "right-shift", "affected", "ga", "cpsat"]

WEIGHT_STEP = 10**6  # a weight is rounded to a fraction with a denominator up to this


@dataclass(frozen=True, kw_only=True)
class Goal:
    """The least makespan + `stability` * deviation, then due dates, then the least deviation and mode changes."""

    method: RepairMethod = "auto"
    stability: float = 0
    max_deviation: int | None = None
    shorten: bool = False  # also below the makespan of an outdated plan

    def __post_init__(self) -> None:
        if self.method not in get_args(RepairMethod):
            raise InputError(f"the method must be one of {', '.join(get_args(RepairMethod))}, not {self.method!r}")
        require_amount(self.stability, "the weight of stability")
        if self.stability > WEIGHT_STEP:
            raise InputError(f"the weight of stability must be {WEIGHT_STEP:,} at most")
        if self.max_deviation is not None:
            require_whole(self.max_deviation, "the cap on deviation")
        if self.stability and self.by_rule:
            raise InputError(f"{self.method} follows a rule, so it cannot weigh stability; use auto, cpsat or ga")

    @property
    def by_rule(self) -> bool:
        return self.method in ("affected", "right-shift")

    @property
    def weight(self) -> Fraction:
        return Fraction(self.stability).limit_denominator(WEIGHT_STEP)

    @property
    def trades(self) -> bool:
        return bool(self.weight) or self.max_deviation is not None


class Rank(NamedTuple):
    """Less is better."""

    missed: int  # periods past hard dates
    lateness: int
    over_cap: int
    value: Fraction
    tardiness: int  # periods past due dates
    deviation: int
    modes_changed: int


def measure(baseline: Schedule, plan: Schedule) -> tuple[int, int]:
    """The deviation and the number of modes changed, over the activities that are in both."""
    ids = {placement.id for placement in baseline}
    pairs = [(baseline[new.id], new) for new in plan if new.id in ids]
    deviation = sum(abs(new.start - old.start) + abs(new.finish - old.finish) for old, new in pairs)
    return deviation, sum(new.mode != old.mode for old, new in pairs)
