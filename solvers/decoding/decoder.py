"""The decoders as Python sees them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from rcpsp.engine.problem import Problem
from rcpsp.engine.simd import Array
from rcpsp.solvers.decoding import arrays, schemes
from rcpsp.solvers.decoding.arrays import BACKWARD, FORWARD
from rcpsp.solvers.decoding.diary import Diary
from rcpsp.solvers.decoding.profile import Profile, profile_of

Indices = Sequence[int] | Array


class Decoded(NamedTuple):
    """A schedule that keeps to links and capacities. Budgets and lateness are for the caller to judge."""

    starts: Array
    finishes: Array
    makespan: int
    missed: int = 0  # the periods by which it breaks hard dates and maximum lags


class Decoder:
    """Each pass counts in `passes`. A decoder is for one thread at a time."""

    def __init__(self, problem: Problem, profile: Profile | None = None) -> None:
        self.objective, self._has_dues = problem.objective, bool(problem.dues)
        self._overhead, self._worked = problem.overhead, problem.project.timing.usual.worked
        self.links = arrays.links_of(problem)
        self.modes = arrays.modes_of(problem)
        self.profile = profile or profile_of(problem)
        self.plan = arrays.blank_plan(self.modes)
        self.passes = 0

    def serial(self, order: Indices, choices: Indices) -> Decoded:
        """Give each activity of a list in precedence order its earliest feasible start."""
        return self._forward(schemes.serial, order, choices)

    def parallel(self, order: Indices, choices: Indices) -> Decoded:
        """Step through time and start what fits. The list ranks the activities, and may be in any order."""
        return self._forward(schemes.parallel, order, choices)

    def shift_early(self, order: Indices, choices: Indices, starts: Array) -> Decoded:
        """A serial pass over a valid schedule, listed by start, in which no activity starts later than it did.

        A predecessor that comes later in the list counts with the times that it had. These must be within the horizon.
        """
        self.plan.time[:-1:2] = starts
        self.plan.time[1::2] = starts + self.modes.duration[self.chosen_modes(choices)]
        return self.serial(order, choices)

    def shift_late(self, decoded: Decoded) -> Decoded:
        """Move every activity of the schedule just decoded as late as it can go, in one backward pass.

        Where the pass misses a release date or a maximum lag, `decoded` is returned as it is.
        """
        self._reverse(FORWARD, decoded.makespan, decoded.makespan)
        starts, finishes = decoded.makespan - self.plan.time[1::2], decoded.makespan - self.plan.time[:-1:2]
        early = not isinstance(self.profile, Diary) and (starts < self.links.release[FORWARD]).any()
        if early or schemes.missed(self.profile, self.plan, BACKWARD, decoded.makespan):
            return decoded
        return Decoded(starts, finishes, int(finishes.max(initial=0)))

    def improve(self, decoded: Decoded) -> Decoded:
        """Forward-backward improvement of the schedule just decoded: two passes, and never a worse result."""
        span = self._reverse(FORWARD, decoded.makespan, decoded.makespan)
        improved = self._decoded(self._reverse(BACKWARD, span, 0))
        return improved if (improved.missed, improved.makespan) <= (decoded.missed, decoded.makespan) else decoded

    def chosen_modes(self, choices: Indices) -> Array:
        """Each activity's mode, as `modes` numbers them through all activities."""
        return self.modes.first[:-1] + np.asarray(choices, np.uint32)

    def score(self, choices: Indices, decoded: Decoded) -> int:
        weights = self.modes.weight
        if len(weights) > len(choices):
            weights = weights[self.chosen_modes(choices)]
        finishes = decoded.finishes - self.modes.due if self._has_dues else decoded.finishes
        overhead = self._overhead and self._overhead * self._worked(decoded.makespan)
        return self.objective.score(weights, finishes, decoded.makespan) + overhead

    def _forward(self, decode: Callable[..., int], order: Indices, choices: Indices) -> Decoded:
        self.plan.order[:] = order
        self.plan.mode[:] = self.chosen_modes(choices)
        return self._decoded(self._pass(decode, FORWARD, 0))

    def _reverse(self, direction: int, span: int, end: int) -> int:
        schemes.turn(self.links, self.plan, direction, span)
        return self._pass(schemes.serial, 1 - direction, end)

    def _pass(self, decode: Callable[..., int], direction: int, end: int) -> int:
        self.passes += 1
        return decode(self.links, self.modes, self.profile, self.plan, direction, end)

    def _decoded(self, makespan: int) -> Decoded:
        missed = schemes.missed(self.profile, self.plan, FORWARD, 0) if isinstance(self.profile, Diary) else 0
        return Decoded(self.plan.time[:-1:2].copy(), self.plan.time[1::2].copy(), makespan, missed)
