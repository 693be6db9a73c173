"""Longest paths between the starts and finishes of activities, where maximum lags close cycles.

Labels are corrected in passes, one cycle structure after another (Neumann, Schwindt and Zimmermann, Project Scheduling
with Time Windows and Scarce Resources, 2003). A label is a valid bound after every step, so stopping early is safe.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from rcpsp.core.working_periods import WorkingPeriods

if TYPE_CHECKING:
    from rcpsp.core.network import Arc, Ends

SPARE_PASSES = 200  # for cycles that push each other from day to day of their calendars


class Step(NamedTuple):
    """One end holds another back by `lag`. An end is twice its activity's index, and one more for the finish."""

    source: int
    target: int
    lag: int
    arc: "Arc | None" = None  # none from one end of an activity to its other
    move: Callable[[int], int] | None = None  # from the source's time to the target's, where calendars have a say
    calendars: tuple[WorkingPeriods, ...] = ()  # in which the lag counts


class EndGraph:
    """`components` are the strong ones, in topological order. From `settled` on, times repeat every `week`."""

    def __init__(
        self, steps: Iterable[Step], components: Sequence[Sequence[int]], settled: float = -math.inf, week: int = 1
    ) -> None:
        self.components, self.settled, self.week = components, settled, week
        self.leaving: list[list[Step]] = [[] for _ in range(2 * sum(map(len, components)))]
        for step in steps:
            self.leaving[step.source].append(step)

    def corrected(self, labels: Sequence["Ends"]) -> tuple[list["Ends"], list[Step]]:
        """The least times from these on that keep every step, and any cycle that no times can keep."""
        times = [time for ends in labels for time in ends]
        cycles = (self._correct(times, component) for component in self.components)
        impossible = next(filter(None, cycles), [])
        return list(zip(times[::2], times[1::2], strict=True)), impossible

    def _correct(self, times: list[int], component: Sequence[int]) -> list[Step]:
        ends = [2 * activity + finish for activity in component for finish in (0, 1, 0)]
        raised, drivers = set(ends), dict[int, Step]()
        for _ in range(len(ends) + SPARE_PASSES):
            for end in ends:
                if end in raised:
                    raised.remove(end)
                    for step in self.leaving[end]:
                        time = step.move(times[end]) if step.move else times[end] + step.lag
                        if time > times[step.target]:
                            times[step.target], drivers[step.target] = time, step
                            raised.add(step.target)
            if raised.isdisjoint(ends):
                break
            for cycle in _cycles(drivers):
                if (rest := self._at_rest(cycle, times[cycle[0].source])) is None:
                    return cycle
                times[cycle[0].source] = rest
                raised.add(cycle[0].source)
        return []

    def _at_rest(self, cycle: list[Step], time: int) -> int | None:
        """The first time from this one that a lap leads no further. If a usual week has none, no later one has."""
        if excess(cycle):
            return None
        give_up = math.inf
        while time <= give_up:
            lap = [time]
            for step in cycle:
                lap.append(step.move(lap[-1]) if step.move else lap[-1] + step.lag)
            if lap[-1] <= time:
                return time
            if min(lap) >= self.settled + self.week:
                give_up = min(give_up, time + self.week)
            time = lap[-1]
        return None


def excess(cycle: list[Step]) -> int:
    """By how much the lags of a cycle fail, if they all count on one calendar. Otherwise 0."""
    calendars = [periods.breaks for step in cycle for periods in step.calendars]
    return max(sum(step.lag for step in cycle), 0) if all(each == calendars[0] for each in calendars) else 0


def plain_steps(arcs: Iterable["Arc"], shortest: Sequence[int], longest: Sequence[int]) -> Iterator[Step]:
    """Without calendars. `longest` is empty for work that pauses."""
    yield from (Step(2 * activity, 2 * activity + 1, length) for activity, length in enumerate(shortest))
    yield from (Step(2 * activity + 1, 2 * activity, -length) for activity, length in enumerate(longest))
    yield from (Step(2 * arc.tail + arc.from_finish, 2 * arc.head + arc.to_finish, arc.lag, arc) for arc in arcs)


def _cycles(drivers: dict[int, Step]) -> Iterator[list[Step]]:
    """Those among the steps that last raised each end."""
    seen: set[int] = set()
    for end in drivers:
        path = []
        while end in drivers and end not in seen:
            seen.add(end)
            path.append(drivers[end])
            end = drivers[end].source
        if end in (targets := [step.target for step in path]):
            yield path[targets.index(end) :][::-1]
