"""An irregular problem in tables of records: its calendars, what each mode holds and when, and what is free.

A record's `first` and `last` name a range of the next table down, without the last. Times are real in both directions.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcpsp.core.project import Project
from rcpsp.core.working_periods import WorkingPeriods
from rcpsp.engine.problem import Problem

Array = NDArray[Any]

NEVER = 2**62
UNRESERVED = -1


def _record(fields: str) -> np.dtype[Any]:
    return np.dtype([(name, np.int64) for name in fields.split()])


CALENDAR = _record("first last settled cycle settled_work cycle_work")
BREAK = _record("begin end worked")
PACE = _record("first last earliest latest")
STRETCH = _record("first last calendar delay end")
CLAIM = _record("pool amount")
ARC = _record("other from_finish to_finish lag calendar")
POOL = _record("first given last")
STEP = _record("time free")


class Diary(NamedTuple):
    calendars: Array
    breaks: Array
    paces: Array  # by mode, with the first and the last start that its dates allow
    stretches: Array
    claims: Array
    first_arc: Array  # by direction and activity: the arcs into it going forward, and out of it going backward
    arcs: Array
    reserved: Array  # by activity: a start that is kept free for it until its turn
    pools: Array  # by resource: its steps, of which so many are `given` by its capacity
    capacities: Array  # the steps with nothing booked
    steps: Array


def diary_of(problem: Problem) -> Diary:
    """For one thread. What no pass writes is shared."""
    return own_diary(_shared(problem))


def own_diary(diary: Diary) -> Diary:
    return diary._replace(pools=diary.pools.copy(), steps=diary.steps.copy())


@lru_cache(maxsize=1)
def _shared(problem: Problem) -> Diary:
    calendars: dict[WorkingPeriods, int] = {}
    pools = {resource.id: index for index, resource in enumerate(problem.renewables)}
    paces, stretches, claims = [], list[tuple[int, ...]](), list[tuple[int, int]]()
    for activity, own in enumerate(problem.paces):
        for pace in own:
            earliest, latest = problem.network.starts(activity, pace)
            paces.append((len(stretches), len(stretches) + len(pace.stretches), earliest, min(latest, NEVER)))
            for periods, delay, length, demands in pace.stretches:
                calendar = calendars.setdefault(periods, len(calendars))
                stretches.append((len(claims), len(claims) + len(demands), calendar, delay, delay + length))
                claims += [(pools[id], amount) for id, amount in demands.items()]
    arcs: list[list[tuple[int, ...]]] = [[] for _ in range(2 * problem.size)]
    for tail, head, *ends, lag, periods in problem.arcs:
        calendar = calendars.setdefault(periods, len(calendars))
        arcs[head].append((tail, *ends, lag, calendar))
        arcs[problem.size + tail].append((head, *ends, lag, calendar))
    offsets = np.cumsum([0, *map(len, arcs)])
    return Diary(
        *_calendars(list(calendars)),
        np.array(paces, PACE),
        np.array(stretches, STRETCH),
        np.array(claims, CLAIM),
        np.array([offsets[: problem.size + 1], offsets[problem.size :]], np.int64),
        np.array([arc for own in arcs for arc in own], ARC),
        _reserved(problem),
        *_pools(problem, (pool for pool, _ in claims)),
    )


def _calendars(calendars: Sequence[WorkingPeriods]) -> tuple[Array, Array]:
    offsets = np.cumsum([0, *(len(each.breaks) for each in calendars)])
    rows, breaks = [], np.zeros(offsets[-1], BREAK)
    for each, first, last in zip(calendars, offsets, offsets[1:], strict=False):
        rows.append((first, last, each.settled, each.cycle, each.settled_work, each.cycle_work))
        breaks["begin"][first:last], breaks["end"][first:last] = np.array(each.breaks).reshape(-1, 2).T
        breaks["worked"][first:last] = each.worked_before
    return np.array(rows, CALENDAR), breaks


def _reserved(problem: Problem) -> Array:
    """Work that its dates fix would seldom find its place still free."""
    reserved = np.full(problem.size, UNRESERVED, np.int64)
    if problem.network.latest or problem.dues:
        for activity, window in enumerate(problem.dated_windows):
            own = problem.network.starts(activity, problem.paces[activity][0])[0]
            if own == window.earliest_start == window.latest_start and len(problem.options[activity]) == 1:
                reserved[activity] = own
    return reserved


def _pools(problem: Problem, claimed: Iterable[int]) -> tuple[Array, Array, Array]:
    """Before period 0 and past the horizon everything fits, so a pass always ends: at worst too early or too late."""
    claims = np.bincount(np.fromiter(claimed, np.intp), minlength=len(problem.renewables))
    pools, steps = [], list[tuple[int, int]]()
    for resource, count in zip(problem.renewables, claims, strict=True):
        given = [(-NEVER, resource.peak), *resource.steps, (problem.project.horizon + 1, resource.peak)]
        pools.append((len(steps), len(given), len(steps)))
        steps += given + [(0, 0)] * 4 * count  # the two ends of a reservation, and of a booking
    return np.array(pools, POOL), np.array(steps, STEP), np.array(steps, STEP)


NO_DIARY = _shared.__wrapped__(Problem(Project([])))
