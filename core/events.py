"""What can happen to a running project. Amounts are in real units, whatever a resource's scale."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from rcpsp.core.activity import Link


class Work(NamedTuple):
    """A mode of a new activity."""

    duration: int
    demands: Mapping[str, float]


@dataclass(frozen=True)
class NewActivity:
    id: str
    modes: tuple[Work, ...]
    name: str = ""
    links: tuple[Link, ...] = ()


class Urgent(NewActivity):
    """It starts at once, and may pause running work."""


@dataclass(frozen=True)
class Overrun:
    """The planned mode takes longer: `by` so many periods, or `duration` in all."""

    id: str
    by: int | None = None
    duration: int | None = None


class EarlyFinish(Overrun):
    """The planned mode takes less."""


@dataclass(frozen=True)
class Delay:
    """The activity cannot start `until` some period, or is late `by` so many."""

    id: str
    by: int | None = None
    until: int | None = None


@dataclass(frozen=True)
class Cancellation:
    id: str


@dataclass(frozen=True)
class CapacityLoss:
    """By default all of it, from the time of the event, for good."""

    resource: str
    amount: float | None = None
    start: int | None = None
    finish: int | None = None


@dataclass(frozen=True)
class BudgetCut:
    resource: str
    amount: float


@dataclass(frozen=True)
class ModeLoss:
    id: str
    mode: int


@dataclass(frozen=True)
class Pin:
    """The activity keeps its planned start and mode, in later repairs too."""

    id: str


@dataclass(frozen=True)
class Unpin:
    id: str


@dataclass(frozen=True)
class NoPause:
    id: str


@dataclass(frozen=True)
class Unlink:
    predecessor: str
    successor: str


@dataclass(frozen=True)
class NewDeadline:
    deadline: int | None = None


Event = (
    NewActivity
    | Overrun
    | Delay
    | Cancellation
    | CapacityLoss
    | BudgetCut
    | ModeLoss
    | Pin
    | Unpin
    | NoPause
    | Unlink
    | NewDeadline
)

EVENT_TYPES: dict[str, type[Event]] = {
    "urgent": Urgent,
    "new": NewActivity,
    "overrun": Overrun,
    "early-finish": EarlyFinish,
    "delay": Delay,
    "cancel": Cancellation,
    "capacity-loss": CapacityLoss,
    "budget-cut": BudgetCut,
    "mode-loss": ModeLoss,
    "pin": Pin,
    "unpin": Unpin,
    "no-pause": NoPause,
    "unlink": Unlink,
    "deadline": NewDeadline,
}
TYPE_NAMES = {kind: name for name, kind in EVENT_TYPES.items()}


@dataclass(frozen=True)
class Disruption:
    """Events that become known at the beginning of period `time`."""

    time: int
    events: tuple[Event, ...]
