"""A problem as the solver's constraints. With one mode and no calendar an activity is a single variable, its start."""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from rcpsp.core.network import Arc
from rcpsp.core.pace import Pace, Stretch
from rcpsp.engine.calendar_tables import CalendarTable
from rcpsp.engine.problem import Problem
from rcpsp.engine.simd import Array
from rcpsp.models.learning.constraints import NO_CHOICE, Choice, Constraints, Time
from rcpsp.models.learning.tasks import Task, tasks_of


class Variables(NamedTuple):
    """Of an activity."""

    choice: Choice
    start: Time
    finish: Time


class Model:
    """For any makespan below 2 ** shift - 1. Solvers share it, and none writes to it."""

    def __init__(self, problem: Problem, shift: int) -> None:
        self.problem, self.shift = problem, shift
        self.constraints = Constraints(shift)
        self._times = np.arange(2**shift)
        self._calendar = cache(lambda periods: CalendarTable(periods, 2**shift))
        self._tasks: list[Task] = []
        self._reach = cache(self._new_reach)
        add = self._add_paced if problem.network.paces else self._add_activity
        self.activities = [add(activity) for activity in range(problem.size)]
        for arc in problem.arcs:
            self._add_link(arc)
        for arc in problem.max_arcs:
            self._add_max_lag(arc)
        self.graph = self.constraints.graph()
        self.tasks = tasks_of(problem, self._tasks, self.constraints)

    def _add_activity(self, activity: int) -> Variables:
        constraints, options, network = self.constraints, self.problem.options[activity], self.problem.network
        choice, start = constraints.choice(len(options)), constraints.time()
        durations = [option.duration for option in options]
        if min(durations) == max(durations):
            finish = start._replace(offset=durations[0])
        else:
            finish = constraints.following(start, choice, [self._times + duration for duration in durations])
        limits = network.earliest[activity], network.latest.get(activity, (math.inf, math.inf))
        for time, earliest, latest in zip((start, finish), *limits, strict=True):
            constraints.keep_between(time, earliest, latest)
        self._tasks.append(Task(activity, choice, start, finish, [option.demand for option in options]))
        return Variables(choice, start, finish)

    def _add_paced(self, activity: int) -> Variables:
        constraints, paces = self.constraints, self.problem.paces[activity]
        choice, start = constraints.choice(len(paces)), constraints.time()
        constraints.add_tie(start, start, choice, [self._next_start(activity, pace) for pace in paces])
        finish = constraints.following(start, choice, [self._finish(pace) for pace in paces])
        if all(len(pace.stretches) == 1 for pace in paces):
            demands = [option.demand for option in self.problem.options[activity]]
            self._tasks.append(Task(activity, choice, start, finish, demands))
        else:
            for mode, pace in enumerate(paces):
                for stretch in pace.stretches:
                    self._add_stretch(Variables(choice, start, finish), activity, mode, stretch)
        return Variables(choice, start, finish)

    def _add_stretch(self, variables: Variables, activity: int, mode: int, stretch: Stretch) -> None:
        """It has its times in every mode, and its demands in one."""
        choice, latest = variables.choice, self.constraints.last - 1
        begin, end = (
            self.constraints.following(variables.start, NO_CHOICE, [np.minimum(table, latest)])
            for table in self._span(stretch)
        )
        demand = [stretch.demands.get(resource.id, 0) for resource in self.problem.renewables]
        demands = [demand if other == mode else [0] * len(demand) for other in range(choice.modes)]
        self._tasks.append(Task(activity, choice, begin, end, demands))

    def _add_link(self, arc: Arc) -> None:
        tail, head = self._ends(arc)
        if arc.to_finish and self.problem.network.paces:
            head = self._reach(arc.head)
        if arc.lag and arc.periods.breaks:
            calendar = self._calendar(arc.periods)
            after = (calendar.finish if arc.lag > 0 else calendar.start)(calendar.worked + arc.lag)
            self.constraints.add_tie(tail, head, NO_CHOICE, [after])
        else:
            self.constraints.add_arc(tail, head, arc.lag)

    def _add_max_lag(self, arc: Arc) -> None:
        if arc.periods.breaks:
            calendar = self._calendar(arc.periods)
            self.constraints.add_tie(*self._ends(arc), NO_CHOICE, [calendar.finish(calendar.worked + arc.lag)])
        else:
            self.constraints.add_arc(*self._ends(arc), arc.lag)

    def _ends(self, arc: Arc) -> tuple[Time, Time]:
        tail, head = self.activities[arc.tail], self.activities[arc.head]
        return tail.finish if arc.from_finish else tail.start, head.finish if arc.to_finish else head.start

    def _new_reach(self, activity: int) -> Time:
        """`Pace.reach`, as a variable. Only starts that are too late for the makespan can lead past the range."""
        tables = []
        for pace in self.problem.paces[activity]:
            own, calendar = pace.stretches[0], self._calendar(pace.stretches[0].periods)
            tables.append(np.maximum(self._finish(pace), calendar.start(calendar.worked + own.end)))
        choice, start, _ = self.activities[activity]
        return self.constraints.following(start, choice, np.minimum(tables, self.constraints.last - 1))

    def _next_start(self, activity: int, pace: Pace) -> Array:
        """The first start from each time on that its calendars and its own dates allow."""
        earliest, latest = self.problem.network.starts(activity, pace)
        calendars = [self._calendar(stretch.periods) for stretch in pace.stretches]
        starts = np.min([calendar.start(calendar.worked) for calendar in calendars], axis=0).clip(earliest)
        return np.where(starts > latest, np.maximum(starts, self.constraints.last), starts)

    def _finish(self, pace: Pace) -> Array:
        return np.max([self._span(stretch)[1] for stretch in pace.stretches], axis=0)

    def _span(self, stretch: Stretch) -> tuple[Array, Array]:
        calendar = self._calendar(stretch.periods)
        return calendar.start(calendar.worked + stretch.delay), calendar.finish(calendar.worked + stretch.end)


model_of = lru_cache(maxsize=2)(Model)
