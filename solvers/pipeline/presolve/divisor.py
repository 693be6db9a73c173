"""A project whose times have a common divisor, solved in ticks of that many periods.

Rounding every start down to a tick keeps a schedule valid: lags and dates lie on ticks, and each tick then holds the
work that its last period held. So the least makespan is a whole number of ticks, and the deadline may be rounded down.
The least holding cost is too: for one order of the work, the earliest end and the latest starts for it are best.
Calendars are left out, as their breaks need not lie on ticks.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from rcpsp.core.activity import Activity, Mode, Stint
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.core.schedule import Schedule
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.stopping import Limits
from rcpsp.solvers.methods.subsearch import search_briefly
from rcpsp.solvers.pipeline.presolve.relay import FIRST_SCHEDULES, Relay, Run

LARGE = 1000  # activities: the first schedule does not wait for so many to be divided
DATES = "release", "latest_start", "earliest_finish", "latest_finish"


def run_divided(search: Search, run: Run) -> None:
    problem = search.problem
    tick = common_divisor(problem.project) if problem.objective.proportional else 1
    if tick == 1:
        run(search)
        return
    if problem.size >= LARGE:
        search_briefly(search, FIRST_SCHEDULES)
        if search.done:
            return
    coarse = Problem(divided(problem.project, tick), problem.objective)
    if _scored_alike(problem, coarse) and search.schedules_left >= 1:
        _InTicks(search, coarse, tick).carry_out(run)
    else:
        run(search)


def common_divisor(project: Project) -> int:
    return 1 if project.calendars else math.gcd(*_times(project)) or 1


def divided(project: Project, tick: int) -> Project:
    """What a solver needs of the project, in ticks. Each activity costs what it did."""
    return Project(
        [_divided_activity(activity, tick) for activity in project.activities],
        [_divided_resource(resource, tick) for resource in project.resources],
        [replace(link, lag=link.lag // tick) if link.lag else link for link in project.links],
        max_lags=[replace(each, lag=each.lag // tick) for each in project.max_lags],
        deadline=_ticks(project.deadline, tick),
        status=_ticks(project.status, tick),
        holding_rate=project.holding_rate,
    )


class _InTicks(Relay):
    def __init__(self, parent: Search, problem: Problem, tick: int) -> None:
        seconds = None if math.isinf(parent.seconds_left) else parent.seconds_left
        schedules = None if math.isinf(parent.schedules_left) else int(parent.schedules_left)
        limits = Limits(seconds, schedules, patience=parent.limits.patience)
        super().__init__(parent, problem, limits, seed=parent.seed, scale=tick)
        self.raise_bound(-(-parent.lower // tick))
        self.begin_with(parent.incumbent and self._rounded(parent.incumbent), list(map(self._rounded, parent.seeds)))

    def offer(self, schedule: Schedule) -> bool:
        better = super().offer(schedule)
        starts = [start * self.scale for start in self.problem.starts(schedule)]
        self.parent.offer(_moved(schedule, self.parent.problem.project, starts))
        return better

    def carry_out(self, run: Run) -> None:
        super().carry_out(run)
        if self.stopped_by is not None:  # the limits are the same, but the clocks are not quite
            self.parent.stop(self.stopped_by)

    def _rounded(self, schedule: Schedule) -> Schedule:
        starts = [start // self.scale for start in self.parent.problem.starts(schedule)]
        return _moved(schedule, self.problem.project, starts)


def _moved(schedule: Schedule, project: Project, starts: list[int]) -> Schedule:
    """The same modes with these starts."""
    rows = zip(project.activities, starts, strict=True)
    return Schedule([project.timing.placed(activity, schedule[activity.id].mode, start) for activity, start in rows])


def _scored_alike(problem: Problem, coarse: Problem) -> bool:
    """Not so where weights have too many digits, and are rounded."""
    weights = problem.objective.weights
    return coarse.unit == problem.unit and weights(coarse.project) == weights(problem.project)


def _times(project: Project) -> Iterator[int]:
    yield project.now
    yield from (each.lag for each in (*project.links, *project.max_lags))
    yield from (time for resource in project.resources for time, _ in resource.changes)
    for activity in project.activities:
        yield from (getattr(activity, name) or 0 for name in DATES)
        for mode in activity.modes:
            yield mode.duration
            yield from (time for stint in mode.stints.values() for time in stint)
        if actual := activity.actual:
            yield from (actual.start, actual.finish or 0, actual.done)


def _divided_activity(activity: Activity, tick: int) -> Activity:
    if actual := activity.actual:
        actual = replace(
            actual, start=actual.start // tick, finish=_ticks(actual.finish, tick), done=actual.done // tick
        )
    return Activity(
        activity.id,
        [_divided_mode(mode, tick) for mode in activity.modes],
        fixed_cost=activity.fixed_cost,
        weight=activity.weight,
        actual=actual,
        **{name: time // tick for name in DATES if (time := getattr(activity, name)) is not None},
    )


def _divided_mode(mode: Mode, tick: int) -> Mode:
    stints = {id: Stint(delay // tick, length // tick) for id, (delay, length) in mode.stints.items()}
    return Mode(mode.duration // tick, mode.demands, stints=stints, cost=mode.cost)


def _divided_resource(resource: Resource, tick: int) -> Resource:
    price = Fraction(str(resource.unit_price)) * (tick if resource.renewable else 1)
    return replace(
        resource, changes=[(time // tick, units) for time, units in resource.changes], unit_price=float(price)
    )


def _ticks(time: int | None, tick: int) -> int | None:
    return None if time is None else time // tick
