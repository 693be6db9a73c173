"""A schedule: when each activity runs, and in which mode."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # events need networkx, and the command line reads this module for its help
    from rcpsp.core.events import Disruption


@dataclass(frozen=True)
class Placement:
    """One activity in a schedule. It runs in the periods from `start` up to, but not including, `finish`."""

    id: str
    mode: int  # counts from 1
    start: int
    finish: int
    _: KW_ONLY
    segments: tuple[tuple[int, int], ...] = ()  # only where the activity was paused
    people: tuple[str, ...] = ()

    @property
    def spans(self) -> tuple[tuple[int, int], ...]:
        """The stretches of time in which the activity is at work."""
        return self.segments or ((self.start, self.finish),)

    def spans_before(self, time: int) -> tuple[tuple[int, int], ...]:
        if self.start >= time:
            return ()
        return tuple((start, min(finish, time)) for start, finish in self.spans if start < time)

    def work_before(self, time: int) -> int:
        return sum(finish - start for start, finish in self.spans_before(time))


@dataclass(frozen=True)
class Revision:
    """One repair in the history of a schedule: the events, and the plan that they struck."""

    disruption: "Disruption"
    before: "Schedule"
    overruns: Mapping[str, int] = field(default_factory=dict)  # what the repair reported, by budget


@dataclass(frozen=True)
class Schedule:
    """Iterate over it for the placements, or look one up by its activity's id."""

    placements: Sequence[Placement]
    revisions: tuple[Revision, ...] = field(default=(), kw_only=True, hash=False)  # the oldest first

    def __post_init__(self) -> None:
        object.__setattr__(self, "placements", tuple(self.placements))

    def __iter__(self) -> Iterator[Placement]:
        return iter(self.placements)

    def __getitem__(self, id: str) -> Placement:
        return self._by_id[id]

    @property
    def baseline(self) -> "Schedule | None":
        """For a repaired schedule, the plan before its latest repair."""
        return Schedule(self.revisions[-1].before.placements, revisions=self.revisions[:-1]) if self.revisions else None

    @cached_property
    def makespan(self) -> int:
        return max((placement.finish for placement in self), default=0)

    @cached_property
    def _by_id(self) -> dict[str, Placement]:
        return {placement.id: placement for placement in self}
