"""A problem laid out in arrays for the kernels.

A pass runs FORWARD from period 0, or BACKWARD from some end with its own clock counting up from there,
so that one decoder serves both. Activity j has two events: its start 2j and its finish 2j + 1.
Modes are numbered through all activities. Indices are unsigned, which spares numba's test for negative ones.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate, chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from rcpsp.engine.problem import Option, Problem
from rcpsp.engine.simd import Array

FORWARD, BACKWARD = 0, 1
ARC_GROUP = 4  # arcs come in whole groups, so that the loop over them is easy to predict
DIGIT_BITS = 11  # of the radix sort
BUCKETS = 2**DIGIT_BITS
NEVER = 2**62
GROUP = np.dtype(
    [("lag", np.int64, ARC_GROUP), ("source", np.uint32, ARC_GROUP), ("next", np.uint64)]
)  # 0 ends a chain

Booking = tuple[int, int, int]  # a mode, its start and its duration


class Links(NamedTuple):
    """Each array has a row for each direction."""

    groups: Array  # the arcs into event e are in group e and those chained to it; a release date is an arc from time 0
    first_before: Array  # an activity's predecessors are before[first_before[activity] : first_before[activity + 1]]
    before: Array
    release: Array
    plain: bool  # no link lets an activity start before its predecessor, or finish before it


class Modes(NamedTuple):
    first: Array  # an activity's modes are first[activity] up to first[activity + 1]
    duration: Array
    weight: Array
    spend: Array  # by mode and budget
    budget: Array
    due: Array  # by activity: the time from which the objective counts its finish


class Plan(NamedTuple):
    """The schedule being worked on."""

    order: Array  # the activity list
    mode: Array  # by activity
    time: Array  # by event, on the clock of the last pass; one more event stays at 0
    key: Array  # scratch, by activity
    spare: Array  # scratch, by activity
    bucket: Array  # scratch for sorting


@lru_cache(maxsize=1)  # nothing writes to them, and the left shift follows a method on the same problem
def links_of(problem: Problem) -> Links:
    size = problem.size
    groups, first_before, before = [], [], []
    release = [problem.release, _tails_for_dates(problem)]
    for arcs, dates in zip((problem.arcs, [arc.mirrored() for arc in problem.arcs]), release, strict=True):
        into: list[list[tuple[int, int]]] = [[] for _ in range(2 * size)]
        into[::2] = [[(2 * size, date)] for date in dates]
        tails: list[set[int]] = [set() for _ in range(size)]
        for arc in arcs:
            into[2 * arc.head + arc.to_finish].append((2 * arc.tail + arc.from_finish, arc.lag))
            tails[arc.head].add(arc.tail)
        groups.append(_chained(into, filler=(2 * size, 0)))
        first_before.append(_offsets(tails))
        before.append(list(chain(*map(sorted, tails))))
    return Links(
        groups=_table(groups, GROUP),
        first_before=_table(first_before, np.uint32),
        before=_table(before, np.uint32),
        release=_table(release, np.int64),
        plain=all(arc.from_finish and not arc.to_finish and arc.lag >= 0 for arc in problem.arcs),
    )


@lru_cache(maxsize=1)
def modes_of(problem: Problem) -> Modes:
    options = _options(problem)
    return Modes(
        first=np.array(_offsets(problem.options), np.uint32),
        duration=np.array([option.duration for option in options], np.int64),
        weight=np.array([option.weight for option in options], np.int64),
        spend=_table([option.spend for option in options], np.int64),
        budget=np.array([budget.capacity for budget in problem.budgets], np.int64),
        due=np.array([min(problem.dues.get(activity, 0), NEVER) for activity in range(problem.size)], np.int64),
    )


def needs_of(problem: Problem) -> list[tuple[int, tuple[int, ...]]]:
    return [(option.duration, option.demand) for option in _options(problem)]


def blank_plan(modes: Modes) -> Plan:
    size = len(modes.first) - 1
    return Plan(
        order=np.arange(size, dtype=np.uint32),
        mode=modes.first[:-1].copy(),
        time=np.zeros(2 * size + 1, np.int64),
        key=np.zeros(size, np.int64),
        spare=np.zeros(size, np.uint32),
        bucket=np.zeros(BUCKETS + 1, np.uint32),
    )


def _tails_for_dates(problem: Problem) -> list[int]:
    """Only for sampling lists: what must finish by a date has that share of the critical path before it."""
    dates = [*problem.dues.values(), *(time for own in problem.network.latest.values() for time in own)]
    if not dates:
        return [0] * problem.size
    length = problem.network.length
    last = max([length, 1, *(int(date) for date in dates if date <= problem.horizon)])
    return [length * min(max(last - window.latest_finish, 0), last) // last for window in problem.dated_windows]


def _options(problem: Problem) -> list[Option]:
    return list(chain(*problem.options))


def _offsets(groups: Iterable[Any]) -> list[int]:
    return [0, *accumulate(map(len, groups))]


def _table(rows: Sequence[Any], kind: DTypeLike) -> Array:
    """The rows as one array, padded with zeros to the longest."""
    table: Array = np.zeros((len(rows), max(map(len, rows), default=0)), kind)
    for index, row in enumerate(rows):
        table[index, : len(row)] = row
    return table


def _chained(groups: list[list[tuple[int, int]]], filler: tuple[int, int]) -> Array:
    """Make each group ARC_GROUP long, moving what is too much to new groups at the end."""
    following = [0] * len(groups)
    for index in range(len(groups)):
        arcs, last = groups[index], index
        for first in range(ARC_GROUP, len(arcs), ARC_GROUP):
            following[last] = last = len(groups)
            groups.append(arcs[first : first + ARC_GROUP])
            following.append(0)
    arcs = [arc for group in groups for arc in (group + [filler] * ARC_GROUP)[:ARC_GROUP]]
    table = np.zeros(len(groups), GROUP)
    table["source"], table["lag"] = np.array(arcs, np.int64).reshape(-1, ARC_GROUP, 2).transpose(2, 0, 1)
    table["next"] = following
    return table
