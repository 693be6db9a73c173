"""Free capacity over time, in plain Python: a repair by rule then waits for no compiled code."""

import copy
import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from rcpsp.core.pace import Pace
from rcpsp.core.resources import Resource


class Timeline:
    """From `times[step]` on, `free[resource][step]` is left. The last step lasts for ever."""

    def __init__(self, resources: Sequence[Resource], start: int) -> None:
        renewables = [resource for resource in resources if resource.renewable]
        self.times = sorted({start, *(time for r in renewables for time, _ in r.changes if time > start)})
        self.free = {resource.id: [resource.capacity_at(time) for time in self.times] for resource in renewables}

    def copy(self) -> "Timeline":
        twin = copy.copy(self)
        twin.times, twin.free = list(self.times), {id: list(free) for id, free in self.free.items()}
        return twin

    def first_fit(self, pace: Pace, start: int) -> int | None:
        """The first start from `start` on at which the work has room, if it ever has. `start` is a working time."""
        while (shortage := self.shortage(pace, start)) is not None:
            _, later = shortage
            if later is None:
                return None
            start = pace.start_from(later)
        return start

    def shortage(self, pace: Pace, start: int, until: float = math.inf) -> tuple[str, int | None] | None:
        """A resource that the work lacks from this start, and the next start worth trying. None where it fits."""
        for stretch in pace.stretches:
            begin, end = stretch.span(start)
            first, last = bisect_right(self.times, begin) - 1, bisect_left(self.times, min(end, until))
            for id, amount in stretch.demands.items() if begin < until else ():
                if min((free := self.free[id])[first:last]) < amount:
                    while free[last - 1] >= amount:
                        last -= 1
                    while last < len(free) and free[last] < amount:
                        last += 1
                    if last == len(free):
                        return id, None
                    return id, stretch.periods.finish(stretch.periods.worked(self.times[last]) - stretch.delay)
        return None

    def book(self, pace: Pace, start: int) -> None:
        for stretch in pace.stretches:
            steps = range(*map(self._step_from, stretch.span(start)))
            for id, amount in stretch.demands.items():
                free = self.free[id]
                for step in steps:
                    free[step] -= amount

    def _step_from(self, time: int) -> int:
        step = bisect_right(self.times, time)
        if self.times[step - 1] == time:
            return step - 1
        self.times.insert(step, time)
        for free in self.free.values():
            free.insert(step, free[step - 1])
        return step
