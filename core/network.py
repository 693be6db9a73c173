"""Critical-path analysis: what the links and release dates allow when resources are left out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rcpsp.core.project import Project


class Arc(NamedTuple):
    """A link between activity indices."""

    tail: int
    head: int
    from_finish: bool
    to_finish: bool
    lag: int

    def mirrored(self) -> "Arc":
        """The same link with time running backwards."""
        return Arc(self.head, self.tail, not self.to_finish, not self.from_finish, self.lag)


class Window(NamedTuple):
    earliest_start: int
    earliest_finish: int
    latest_start: int
    latest_finish: int

    @property
    def slack(self) -> int:
        return min(self.latest_start - self.earliest_start, self.latest_finish - self.earliest_finish)


@dataclass(frozen=True)
class CriticalPath:
    length: int
    windows: dict[str, Window]  # by activity id

    @property
    def critical(self) -> list[str]:
        """The activities without slack, by earliest start."""
        ids = [id for id, window in self.windows.items() if window.slack == 0]
        return sorted(ids, key=self.windows.__getitem__)


class Network:
    """The links of a project, with the shortest and longest duration that each activity may have.

    Both matter: an activity tied at its finish can start earliest in its longest mode.
    """

    def __init__(self, project: Project, durations: Sequence[Sequence[int]]) -> None:
        index = project.position
        self.arcs = [
            Arc(index[k.predecessor], index[k.successor], k.type[0] == "F", k.type[1] == "F", k.lag)
            for k in project.links
        ]
        self.shortest = [min(options) for options in durations]
        self.longest = [max(options) for options in durations]
        self.heads = self._sweep(project.order, self.arcs, [activity.release for activity in project.activities])
        self.tails = self._sweep(project.order[::-1], [arc.mirrored() for arc in self.arcs], [0] * len(durations))
        self.length = max((finish for _, finish in self.heads), default=0)

    @property
    def last(self) -> list[int]:
        """The activities that may be the last to finish, as no link puts another after them."""
        followed = {arc.tail for arc in self.arcs if arc.from_finish and arc.lag >= 0}
        return [activity for activity in range(len(self.shortest)) if activity not in followed]

    def windows(self, end: int) -> list[Window]:
        """Where each activity lies in every schedule that ends by `end`."""
        return [
            Window(start, finish, end - from_start, end - from_finish)
            for (start, finish), (from_finish, from_start) in zip(self.heads, self.tails, strict=True)
        ]

    def _sweep(self, order: Sequence[int], arcs: list[Arc], release: list[int]) -> list[tuple[int, int]]:
        """Each activity's earliest (start, finish)."""
        incoming: list[list[Arc]] = [[] for _ in order]
        for arc in arcs:
            incoming[arc.head].append(arc)
        times = [(0, 0)] * len(order)
        for activity in order:
            ends = [release[activity], 0]
            for arc in incoming[activity]:
                ends[arc.to_finish] = max(ends[arc.to_finish], times[arc.tail][arc.from_finish] + arc.lag)
            start = max(ends[0], ends[1] - self.longest[activity])
            times[activity] = start, max(ends[1], start + self.shortest[activity])
        return times


def critical_path(project: Project) -> CriticalPath:
    """Earliest and latest times, slack and the critical activities, with resources left out."""
    network = Network(project, [[mode.duration for mode in activity.modes] for activity in project.activities])
    return CriticalPath(network.length, dict(zip(project.position, network.windows(network.length), strict=True)))
