"""A project and an objective as solvers see them: indexed, reduced, and in whole numbers."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcpsp.core.activity import Mode
from rcpsp.core.errors import Infeasible
from rcpsp.core.network import Network, Window
from rcpsp.core.objectives import LATENESS, MAKESPAN, Objective
from rcpsp.core.objectives.objective import Weights
from rcpsp.core.pace import Pace
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.engine.reachable import require_possible_cycles, require_reachable_dates
from rcpsp.engine.reduction import reduce_modes

MAX_SCORE = 2**50  # scores stay exact in a double, with room to spare


class Option(NamedTuple):
    """A mode that survived the reduction."""

    number: int  # in the project, from 1
    duration: int
    demand: tuple[int, ...]  # by renewable resource; zeros where the duration is 0
    spend: tuple[int, ...]  # by budget
    weight: int  # the objective's, in score units


class Problem:
    """Solvers minimise a whole-number score: the objective's value in multiples of `unit`.

    They name an activity by its index and its mode by a `choice`, an index into `options[activity]`.
    An activity that has begun stands for the work that it has left, and a finished one is a milestone.
    Building one raises `Infeasible` where the reduction or the critical path rules out every schedule.
    """

    def __init__(self, project: Project, objective: Objective = MAKESPAN) -> None:
        self.project = project
        self.objective = objective
        self.size = len(project.activities)
        self.horizon = project.horizon if project.deadline is None else min(project.deadline, project.horizon)
        self.renewables = [resource for resource in project.resources if resource.renewable]

        weights = objective.weights(project)
        kept, self.budgets = self._reduced(weights)
        overhead, prices = objective.overhead(project), objective.prices(project)
        charges = [
            (overhead, self.horizon),
            *((prices.get(r.id, Fraction(0)), r.peak) for r in self.renewables if prices),
        ]
        self.unit = _score_unit(weights or [], self.horizon, charges) if weights or prices else Fraction(1)
        self.overhead = overhead // self.unit  # for each working period
        self.prices = [prices.get(resource.id, 0) // self.unit for resource in self.renewables]  # of a unit of its peak
        self.dues = objective.dues(project)
        self.modes = [[a.modes_left[m + 1] for m in modes] for a, modes in zip(project.activities, kept, strict=True)]
        self.options = [
            [
                self._option(m + 1, mode, weights[index][m] // self.unit if weights else 0)
                for m, mode in zip(kept[index], modes, strict=True)
            ]
            for index, modes in enumerate(self.modes)
        ]
        self.network = network = Network(project, self.modes)
        self.arcs, self.max_arcs = network.arcs, network.max_arcs
        self.release = [start for start, _ in network.earliest]
        if objective.backward:  # which would move finished work later
            network.latest |= {i: [self.release[i]] * 2 for i, a in enumerate(project.activities) if a.worked_out}
        # Calendars, stints and dates other than releases, which only some solvers know of.
        limited = network.latest or (self.dues and objective is LATENESS)  # whose due dates stand for hard ones
        self.dated = any([network.paces, limited, *(finish for _, finish in network.earliest)])
        self.irregular = self.dated or bool(self.max_arcs)
        require_possible_cycles(project, network)
        require_reachable_dates(project, network)
        if self.network.length > self.horizon:
            raise Infeasible(
                f"the deadline of {project.deadline} cannot be met: "
                f"the critical path alone takes {self.network.length} periods"
            )

    @property
    def multi_mode(self) -> bool:
        return any(len(options) > 1 for options in self.options)

    @property
    def movable(self) -> bool:
        """Whether all periods are alike, from the release dates on, so that a schedule can move as a whole."""
        return not self.dated and not any(resource.changes for resource in self.renewables)

    @property
    def steady(self) -> bool:
        """Whether it is movable, and no maximum lag keeps an activity from waiting for room."""
        return self.movable and not self.max_arcs

    @property
    def ends_at_horizon(self) -> bool:
        """Whether a model may fix the end there: with steady capacity, a schedule moved later keeps its value."""
        return self.objective.shift_invariant and self.movable

    @cached_property
    def least_weights(self) -> int:
        return sum(min(option.weight for option in options) for options in self.options)

    @cached_property
    def demands(self) -> NDArray[np.int64]:
        """By mode, numbered through all activities, and renewable resource."""
        rows = [option.demand for options in self.options for option in options]
        return np.array(rows, np.int64).reshape(len(rows), len(self.renewables))

    @cached_property
    def paces(self) -> list[list[Pace]]:
        """By activity and choice."""
        pace, rows = self.project.timing.pace, zip(self.project.activities, self.modes, strict=True)
        return self.network.paces or [[pace(activity, mode) for mode in modes] for activity, modes in rows]

    @cached_property
    def dated_windows(self) -> list[Window]:
        """Where each activity lies if it keeps the hard dates, and the due dates that the objective counts."""
        latest = {activity: [math.inf, float(due)] for activity, due in self.dues.items()}
        for activity, (start, finish) in self.network.latest.items():
            latest[activity] = [start, min(finish, self.dues.get(activity, finish))]
        return self.network.windows(self.project.horizon, latest)

    def latest_end(self, upper: int | None) -> int:
        """By when every schedule ends that scores `upper` or less."""
        if upper is not None and self.overhead:
            periods = (upper - self.least_weights) // self.overhead
            return max(min(self.project.timing.usual.start(max(periods, 0)), self.horizon), self.network.length)
        return min(upper, self.horizon) if upper is not None and self.objective.is_makespan else self.horizon

    def wait(self, starts: Iterable[int]) -> int:
        """How much earlier the release dates let a whole schedule begin."""
        return min(map(int.__sub__, starts, self.release), default=0)

    def schedule(self, starts: Iterable[int], choices: Iterable[int]) -> Schedule:
        """The schedule with these starts and modes, moved as a whole as early as it can go."""
        times = [int(start) for start in starts]
        early = self.wait(times) if self.movable else 0
        return self.placed([start - early for start in times], choices)

    def placed(self, starts: Iterable[int], choices: Iterable[int]) -> Schedule:
        """The schedule with just these starts and modes."""
        chosen = (options[choice] for options, choice in zip(self.options, choices, strict=True))
        rows, timing = zip(self.project.activities, chosen, starts, strict=True), self.project.timing
        if timing.paced or self.project.status is not None:
            return Schedule([timing.placed(activity, option.number, start) for activity, option, start in rows])
        return Schedule([Placement(a.id, option.number, start, start + option.duration) for a, option, start in rows])

    def starts(self, schedule: Schedule) -> list[int]:
        placements = map(schedule.__getitem__, self.project.position)
        return [p.start if self.project.status is None else self.project.timing.resumes(p) for p in placements]

    def choices(self, schedule: Schedule) -> list[int]:
        """The schedule's modes. One that the reduction dropped gives way to a kept mode that needs no more."""
        return [self._choice(index, schedule[id].mode) for id, index in self.project.position.items()]

    def score(self, schedule: Schedule) -> int:
        """The objective in whole units, rounded down."""
        return self.value(schedule) // self.unit

    def value(self, schedule: Schedule) -> Fraction:
        return self.objective.value(self.project, schedule)

    def stated(self, score: int) -> float:
        """A score in the objective's own units, as results state it."""
        return self.objective.number(score * self.unit)

    def _reduced(self, weights: Weights | None) -> tuple[list[list[int]], list[Resource]]:
        return reduce_modes(self.project, weights, backward=self.objective.backward)

    def _option(self, number: int, mode: Mode, weight: int) -> Option:
        demand = tuple(mode.demands.get(r.id, 0) if mode.duration else 0 for r in self.renewables)
        return Option(number, mode.duration, demand, tuple(mode.demands.get(b.id, 0) for b in self.budgets), weight)

    def _choice(self, activity: int, number: int) -> int:
        options = self.options[activity]
        for choice, option in enumerate(options):
            if option.number == number:
                return choice
        dropped = self._option(number, self.project.activities[activity].modes[number - 1], 0)

        def excess(choice: int) -> int:
            needs = [(option.duration, *option.demand, *option.spend) for option in (options[choice], dropped)]
            return sum(max(new - old, 0) for new, old in zip(*needs, strict=True))

        return min(range(len(options)), key=excess)


def _score_unit(weights: Weights, horizon: int, charges: Sequence[tuple[Fraction, int]]) -> Fraction:
    """The largest amount that divides every weight and charge, unless scores would then grow too large.

    Each charge comes with the most times that it can be made. With a coarser unit all are rounded down, so a bound
    on the score is still a bound on the value.
    """
    every = [*(weight for modes in weights for weight in modes), *(charge for charge, _ in charges)]
    exact = Fraction(math.gcd(*(w.numerator for w in every)) or 1, math.lcm(*(w.denominator for w in every)))
    most = sum(map(max, weights), Fraction(0)) * max(horizon, 1) + sum(charge * times for charge, times in charges)
    return max(exact, most / MAX_SCORE)
