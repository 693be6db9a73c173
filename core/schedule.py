"""A schedule: when each activity runs, and in which mode."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property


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


@dataclass(frozen=True)
class Schedule:
    """Iterate over it for the placements, or look one up by its activity's id."""

    placements: Sequence[Placement]

    def __post_init__(self) -> None:
        object.__setattr__(self, "placements", tuple(self.placements))

    def __iter__(self) -> Iterator[Placement]:
        return iter(self.placements)

    def __getitem__(self, id: str) -> Placement:
        return self._by_id[id]

    @cached_property
    def makespan(self) -> int:
        return max((placement.finish for placement in self), default=0)

    @cached_property
    def _by_id(self) -> dict[str, Placement]:
        return {placement.id: placement for placement in self}
