"""The numbers that CP-SAT can be trusted with, and the units that bring a problem within them.

It multiplies times by amounts in 64 bits, unchecked, and then gives false proofs or aborts the process.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.engine.problem import Problem
from rcpsp.engine.teams import teams

MAX_WORK = 10**14  # a capacity times the horizon; faults begin near 10^19
MAX_BREAKS = 60_000  # within the windows of all modes together; so many take about a second to state

TOO_MANY_BREAKS = f"the activities could meet more than {MAX_BREAKS:,} breaks of their calendars"
TOO_MUCH_WORK = f"a capacity times the horizon is above {MAX_WORK:.0e}, where its answers cannot be trusted"


class Units(NamedTuple):
    """How a model counts. Some best schedule has all its times on whole ticks."""

    tick: int  # periods
    lots: list[int]  # by renewable resource, the units that count as one
    renewables: list[Resource]  # in ticks and lots


def in_range(problem: Problem, upper: int | None = None, *, in_periods: bool = False) -> bool:
    """Whether there can be a model of the schedules that score `upper` or less."""
    return safe_units(problem, in_periods=in_periods) is not None and _breaks(problem, upper) <= MAX_BREAKS


def why_not(problem: Problem) -> str:
    """For a problem that is not in range."""
    return TOO_MANY_BREAKS if problem.network.paces and safe_units(problem) else TOO_MUCH_WORK


def safe_units(problem: Problem, *, in_periods: bool = False) -> Units | None:
    """The problem's own units if they will do, or else the coarsest that lose nothing. None if neither will.

    `in_periods` is for a model with times of its own, which ticks might not divide.
    """
    own = Units(1, [1] * len(problem.renewables), problem.renewables)
    if _suffice(own, problem):
        return own
    coarsest = _coarsest(
        problem, 1 if in_periods or problem.dated or not problem.objective.proportional else _tick(problem)
    )
    return coarsest if _suffice(coarsest, problem) else None


def crews_in_range(project: Project, end: int = 0) -> bool:
    """Whether people's diaries and funds are, up to the horizon or a later `end`. A person's capacity is the scale."""
    return all(team.scale * max(project.horizon, end, 1) <= MAX_WORK for team in teams(project))


def _breaks(problem: Problem, upper: int | None) -> float:
    if not problem.network.paces:
        return 0
    return sum(
        len(periods.breaks) * max(window.latest_start - window.earliest_start, 0) / (periods.settled + periods.cycle)
        for paces, window in zip(problem.paces, problem.network.windows(problem.latest_end(upper)), strict=True)
        for pace in paces
        for periods, *_ in pace.stretches
    )


def _suffice(units: Units, problem: Problem) -> bool:
    ticks = max(problem.horizon, problem.project.horizon) // units.tick  # a mode may outlast the deadline
    return all(resource.peak * ticks <= MAX_WORK for resource in units.renewables)


def _tick(problem: Problem) -> int:
    """The deadline has no say: for one order of the activities, a later end lowers no objective."""
    times = [*problem.release, *(arc.lag for arc in problem.arcs + problem.max_arcs)]
    times += [option.duration for options in problem.options for option in options]
    times += [time for resource in problem.renewables for time, _ in resource.changes]
    return math.gcd(*times) or 1


def _coarsest(problem: Problem, tick: int) -> Units:
    """Capacity beyond all demands together is of no use, nor is a part of a lot."""
    units = Units(tick, [], [])
    for index, resource in enumerate(problem.renewables):
        demands = [[option.demand[index] for option in options] for options in problem.options]
        lot, most = math.gcd(*(demand for row in demands for demand in row)) or 1, sum(map(max, demands))
        (_, first), *changes = [(time // tick, min(capacity, most) // lot) for time, capacity in resource.steps]
        units.lots.append(lot)
        units.renewables.append(replace(resource, capacity=first, changes=changes))
    return units
