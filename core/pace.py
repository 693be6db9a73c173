"""How an activity's work falls in time, in one of its modes. Work pauses over time off, and keeps its resources."""

from collections.abc import Mapping
from typing import NamedTuple

from rcpsp.core.working_periods import WorkingPeriods


class Stretch(NamedTuple):
    """Work on one calendar: `length` working periods, from `delay` after the activity's start."""

    periods: WorkingPeriods
    delay: int
    length: int
    demands: Mapping[str, int]  # for renewable resources

    @property
    def end(self) -> int:
        return self.delay + self.length

    def span(self, start: int) -> tuple[int, int]:
        worked = self.periods.worked(start)
        return self.periods.start(worked + self.delay), self.periods.finish(worked + self.end)

    def start_by(self, finish: int) -> int:
        """The last start of the activity with which this is over by then."""
        return self.periods.start(self.periods.worked(finish) - self.end)


class Pace(NamedTuple):
    """The first stretch is the activity's own duration, and the others are its stints."""

    stretches: tuple[Stretch, ...]

    def work(self, resource: str) -> int:
        """Its demand for a renewable resource, times the working periods for which it has it."""
        return sum(stretch.length * stretch.demands.get(resource, 0) for stretch in self.stretches)

    def start_from(self, time: int) -> int:
        """The first start from this time on. Some of its calendars must work then."""
        return min(periods.start(periods.worked(time)) for periods, *_ in self.stretches)

    def start_until(self, time: int) -> int:
        """The last start up to this time."""
        return max(periods.start(periods.worked(time + 1) - 1) for periods, *_ in self.stretches)

    def finish(self, start: int) -> int:
        return max(each.periods.finish(each.periods.worked(start) + each.end) for each in self.stretches)

    def reach(self, start: int) -> int:
        """The latest time that the finish counts as, for what holds it back: Friday evening is Monday morning."""
        own = self.stretches[0]
        return max(self.finish(start), own.periods.start(own.periods.worked(start) + own.end))

    def start_by(self, finish: int) -> int:
        """The last start with which it is over by then."""
        return self.start_until(min(stretch.start_by(finish) for stretch in self.stretches))

    def start_finishing(self, time: int) -> int:
        """The first start with which it is not over before then."""
        return self.start_from(self.start_by(time - 1) + 1)

    def first_start(self, start: int, finish: int) -> int:
        """The first start that these two earliest times allow."""
        return self.start_from(max(start, self.start_reaching(finish)) if finish > start else start)

    def start_reaching(self, time: int) -> int:
        """The first start whose `reach` is no earlier than this."""
        own, *stints = self.stretches
        starts = [each.periods.finish(each.periods.worked(time - 1) + 1 - each.end) for each in stints]
        return self.start_from(min([own.periods.finish(own.periods.worked(time) - own.end), *starts]))
