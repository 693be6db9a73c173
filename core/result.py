"""What every method returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

from rcpsp.core.members import Outcome, outcomes
from rcpsp.core.objectives import ObjectiveName
from rcpsp.core.schedule import Schedule

if TYPE_CHECKING:  # a project needs networkx, and the command line reads this module for its help
    from rcpsp.core.project import Project

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Progress(NamedTuple):
    """The state of a search at one moment."""

    seconds: float
    schedules: int
    objective: float | None
    lower_bound: float


class Move(NamedTuple):
    """What a repair did to one activity. The shifts of a new or cancelled one are None."""

    id: str
    start_shift: int | None
    finish_shift: int | None
    why: str


class Miss(NamedTuple):
    id: str
    kind: str  # the field of the activity: "due", "latest_start" or "latest_finish"
    time: int
    late: int  # by so many periods


@dataclass(frozen=True, kw_only=True)
class Repair:
    """How a repaired schedule differs from the plan that the events struck."""

    time: int
    makespan_before: int
    makespan_change: float | None  # in percent
    deviation: int  # the sum of the absolute shifts of starts and of finishes
    modes_changed: int
    proved: bool  # that no repair is better, in deviation too
    overruns: Mapping[str, float]  # by budget, in real units
    moves: tuple[Move, ...]


@dataclass(frozen=True, kw_only=True)
class Result:
    """`optimal` and `infeasible` are proved. A schedule, if there is one, has passed the checker."""

    status: Status
    schedule: Schedule | None = None
    objective: float | None = None
    lower_bound: float | None = None
    minimised: ObjectiveName = "makespan"
    cumulative_cost: float | None = None  # holding cost that also charges each finishing period
    deadline: int | None = None
    method: str = ""
    seed: int = 0
    seconds: float = 0
    schedules: int = 0
    stopped_by: str = ""  # "proof", "interrupt", "completion", or the limit that was reached
    reason: str = ""  # why there is no schedule
    shortest_makespan: int | None = None  # where no schedule meets the deadline, the nearest that one came
    history: tuple[Progress, ...] = ()  # a point for each better schedule or bound
    alternatives: tuple[Schedule, ...] = ()
    repair: Repair | None = None
    nearest: Schedule | None = None  # where no schedule keeps the hard dates, the one found that misses them least
    previous: Schedule | None = None  # the plan that one of a project with newer progress was kept close to
    project: "Project | None" = field(default=None, repr=False, compare=False)  # before any events

    @property
    def makespan(self) -> int | None:
        return None if self.schedule is None else self.schedule.makespan

    @property
    def gap(self) -> float | None:
        return gap(self.objective, self.lower_bound)

    @cached_property
    def misses(self) -> tuple[Miss, ...]:
        """The due dates and latest times that its schedule misses, or else its `nearest`."""
        from rcpsp.core.situation import revised_project
        from rcpsp.core.targets import missed_targets, targets

        schedule = self.schedule or self.nearest
        if self.project is None or schedule is None or not targets(self.project):
            return ()
        missed = missed_targets(revised_project(self.project, schedule), schedule)
        return tuple(Miss(each.id, each.kind, each.time, each.lateness(schedule)) for each in missed)

    @cached_property
    def projects(self) -> tuple[Outcome, ...]:
        """Of a portfolio: each project's `name`, `start`, `finish`, `due` and the periods that it is `late`."""
        from rcpsp.core.situation import revised_project

        schedule = self.schedule or self.nearest
        if self.project is None or schedule is None or not self.project.members:
            return ()
        return outcomes(revised_project(self.project, schedule), schedule)

    @cached_property
    def floats(self) -> dict[str, int]:
        """By activity, the periods that it can slip in this schedule without moving the finish. 0 is critical."""
        from rcpsp.core.floats import total_floats

        return {} if self.project is None or self.schedule is None else total_floats(self.project, self.schedule)


def gap(value: float | None, bound: float | None) -> float | None:
    """How far `value` lies above `bound`, in percent of the bound. None where that is not defined."""
    if value is None or bound is None:
        return None
    if value == bound:
        return 0.0
    return 100 * (value - bound) / bound if bound else None
