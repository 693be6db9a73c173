"""Everything that says how a project is to be solved."""

import os
import typing
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from rcpsp.core.errors import InputError
from rcpsp.core.objectives import OBJECTIVES, Objective, ObjectiveName, objective_named
from rcpsp.core.schedule import Schedule
from rcpsp.core.values import amount, caption, periods, shown, store, whole
from rcpsp.engine.stopping import Limits

if TYPE_CHECKING:  # a project needs networkx, and the command line reads this module for its help
    from rcpsp.core.project import Project

Method = Literal["auto", "cpsat", "milp", "ga", "memetic", "rule"]

DEFAULT_SECONDS = 10
DEFAULT_SLACK = 15

_OPTIONAL: tuple[tuple[Any, ...], ...] = (
    ("preset", caption, "the preset"),
    ("time_limit", amount, "the time limit"),
    ("max_schedules", whole, "the number of schedules", 1),
    ("target", amount, "the target"),
    ("patience", amount, "the patience"),
    ("workers", whole, "the number of workers", 1),
    ("deadline", periods, "the deadline"),
    ("slack", amount, "the slack"),
)


class Effort(TypedDict, total=False):
    """The settings that every kind of search takes."""

    time_limit: float | None
    max_schedules: int | None
    target: float | None
    patience: float | None
    seed: int
    workers: int | None


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of `rcpsp.solve`, validated. `parameters` are those of the method itself."""

    method: Method = "auto"
    preset: str | None = None
    objective: ObjectiveName = "makespan"
    time_limit: float | None = None
    max_schedules: int | None = None
    target: float | None = None
    patience: float | None = None
    seed: int = 0
    workers: int | None = None
    deadline: int | None = None
    slack: float | None = None
    warm_start: Literal["cpsat"] | Schedule | None = None
    alternatives: int = 1
    parameters: Mapping[str, object] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.method not in typing.get_args(Method):
            raise InputError(f"the method must be one of {', '.join(typing.get_args(Method))}, not {self.method!r}")
        objective_named(self.objective)
        store(self, "seed", whole(self.seed, "the seed"))
        store(self, "alternatives", whole(self.alternatives, "the number of alternatives", 1))
        for name, convert, *arguments in _OPTIONAL:
            if getattr(self, name) is not None:
                store(self, name, convert(getattr(self, name), *arguments))
        if self.slack is not None and (self.deadline is not None or not self.minimised.trades_time):
            takers = " or ".join(name for name, each in OBJECTIVES.items() if each.trades_time)
            raise InputError(f"a slack is for the objective {takers}, in place of a deadline")
        if self.alternatives > 1 and self.minimised.levels:
            raise InputError(f"there are no alternatives for the objective {self.objective}; try other seeds")
        if not isinstance(self.parameters, Mapping):
            raise InputError(f'the parameters must be a dict such as {{"samples": 50}}, not {shown(self.parameters)}')

    def applied_to(self, project: "Project") -> "Project":
        """The project without its own deadline, if these settings state a deadline or a slack."""
        return project if self.deadline is None and self.slack is None else replace(project, deadline=self.deadline)

    @property
    def minimised(self) -> Objective:
        return OBJECTIVES[self.objective]

    @property
    def derives_deadline(self) -> bool:
        """Whether a project without one gets one, from the shortest makespan."""
        return self.minimised.needs_deadline or self.slack is not None

    @property
    def limits(self) -> Limits:
        """Ten seconds, unless a time limit or a schedule budget is given."""
        unlimited = self.time_limit is None and self.max_schedules is None
        return Limits(DEFAULT_SECONDS if unlimited else self.time_limit, self.max_schedules, self.target, self.patience)

    @property
    def threads(self) -> int:
        return self.workers or available_cores()


def with_slack(makespan: int, percent: float | None) -> int:
    """The deadline that lies so far past a makespan, rounded down."""
    return makespan * (100 + Fraction(str(DEFAULT_SLACK if percent is None else percent))) // 100


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
