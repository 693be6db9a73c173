"""Free capacity over time, in plain Python: a repair by rule then waits for no compiled code."""

import copy
import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from rcpsp.core.activity import Mode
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

    def first_fit(self, mode: Mode, start: int) -> int | None:
        """The first start from `start` on at which the mode has room, if it ever has."""
        while (shortage := self.shortage(mode, start)) is not None:
            _, later = shortage
            if later is None:
                return None
            start = later
        return start

    def shortage(self, mode: Mode, start: int, until: float = math.inf) -> tuple[str, int | None] | None:
        """A resource that the mode lacks from this start, and the next start worth trying. None where it fits."""
        finish = min(start + mode.duration, until)
        if finish == start:
            return None
        first, last = bisect_right(self.times, start) - 1, bisect_left(self.times, finish)
        for id, amount in mode.demands.items():
            free = self.free.get(id)
            if free is not None and min(free[first:last]) < amount:
                while free[last - 1] >= amount:
                    last -= 1
                while last < len(free) and free[last] < amount:
                    last += 1
                return id, self.times[last] if last < len(free) else None
        return None

    def book(self, mode: Mode, start: int) -> None:
        steps = range(self._step_from(start), self._step_from(start + mode.duration))
        for id, amount in mode.demands.items():
            if (free := self.free.get(id)) is not None:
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
