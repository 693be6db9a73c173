"""The load over time as a step for each change: the form for any durations, amounts and number of resources.

Each row has steps of its own, so a task pays only for the resources that it uses. Idle steps pad a row on both sides,
which lets a vector reach past its ends.
"""

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np

from rcpsp.engine.jit import inlined, subroutine, view
from rcpsp.engine.packing import Packing, record, sparse
from rcpsp.engine.problem import Problem
from rcpsp.engine.simd import (
    Array,
    bit_count,
    copy,
    highest_bit,
    lowest_bit,
    masked_addition,
    order_test,
    overload_test,
    unsigned,
    upward_shift,
)
from rcpsp.solvers.decoding.arrays import FORWARD, NEVER, Booking
from rcpsp.solvers.decoding.crowding import Crowding, crowding_of, own_crowding

BITS = 63
WINDOW = 32  # steps tested at once
STRIDE = 16  # steps booked at once

ROW = record("first last given guards")  # so many steps are `given` by its capacity

_overloaded, _later = overload_test(WINDOW), order_test(WINDOW)
_add, _shift_up = masked_addition(STRIDE), upward_shift(WINDOW)


class Steps(NamedTuple):
    first_claim: Array  # by user, which is a mode or a stretch of one
    claims: Array
    rows: Array
    idle_time: Array  # the steps with nothing booked
    idle_load: Array
    time: Array  # when each step begins
    load: Array
    crowding: Crowding


def steps_of(problem: Problem, demands: Array, needs: Iterable[Hashable]) -> Steps:
    """For users with these demands, and modes with these needs.

    Before period 0 and past the horizon everything fits, so a pass always ends: at worst too early or too late.
    """
    packing = Packing(problem, BITS)
    first_claim, claims = sparse(packing.words(demands))
    rows, steps = [], list[tuple[int, int]]()
    for row, users in enumerate(np.bincount(claims["row"], minlength=len(packing.rows))):
        given = packing.idle_steps(row, problem.project.horizon + 1)
        given = [(-NEVER, given[-1][1]), *given] if len(given) > 1 else [(-NEVER, given[0][1])]
        steps += [(-NEVER, 0)] * WINDOW
        rows.append((len(steps), len(steps), len(given), packing.guards[row]))
        steps += given + [(NEVER, 0)] * (2 * users + 2 * WINDOW + 2)
    time, load = np.array(steps, np.int64).reshape(-1, 2).T.copy()
    return own_steps(
        Steps(np.array(first_claim, np.uint32), claims, np.array(rows, ROW), time, load, time, load, crowding_of(needs))
    )


def own_steps(steps: Steps) -> Steps:
    return steps._replace(
        rows=steps.rows.copy(), time=steps.time.copy(), load=steps.load.copy(), crowding=own_crowding(steps.crowding)
    )


@inlined
def clear(steps: Steps, direction: int, end: int) -> None:
    for row in steps.rows:
        first, last = row.first, max(row.last, row.first + row.given)
        copy(steps.idle_time[first:last], steps.time[first:])
        copy(steps.idle_load[first:last], steps.load[first:])
        row.last = first + row.given
        if direction != FORWARD:
            for index in range(1, row.given):
                steps.time[first + index] = end - steps.idle_time[row.last - index]
                steps.load[first + index] = steps.idle_load[row.last - index - 1]


@inlined
def close(steps: Steps, span: int) -> None:
    pass


@inlined
def is_simple(steps: Steps) -> bool:
    return False


@inlined
def book_and_fit(steps: Steps, simple: bool, last: Booking, mode: int, earliest: int, duration: int) -> int:
    last_mode, last_start, last_duration = last
    if last_duration:
        hold(steps, last_mode, last_start, last_start + last_duration)
    first, end = steps.first_claim[mode], steps.first_claim[mode + 1]
    index, agreed = first, 0
    while agreed < end - first:
        start = room_from(steps, steps.claims[index], earliest, 0, duration)
        agreed = 1 + agreed * (start == earliest)
        earliest, index = start, unsigned(index + 1 if index + 1 < end else first)
    return earliest


@inlined
def room_from(steps: Steps, claim: Any, begin: int, end: int, length: int) -> int:
    """No work that lasts `length` or more, and until `end` or later, has room from `begin` up to this time."""
    row, time = steps.rows[unsigned(claim.row)], steps.time
    index = _step_at(time, row, begin)
    while True:
        blocked = _overloaded(steps.load, index, claim.demand, row.guards)
        while blocked:
            if time[unsigned(index + lowest_bit(blocked))] >= max(end, begin + length):
                return begin
            blocked += blocked & -blocked  # the carry runs through to the next step with room
            begin = time[unsigned(index + lowest_bit(blocked))]
            blocked &= blocked - 1
        index += WINDOW
        if time[unsigned(index)] >= max(end, begin + length):
            return begin


@inlined
def room_until(steps: Steps, claim: Any, begin: int, end: int, length: int) -> int:
    """`room_from`, with time running backwards."""
    row, time = steps.rows[unsigned(claim.row)], steps.time
    index = _step_at(time, row, end - 1) + 1
    while True:
        index -= WINDOW
        blocked = _overloaded(steps.load, index, claim.demand, row.guards)
        while blocked:
            top = highest_bit(blocked)
            if time[unsigned(index + top + 1)] <= min(begin, end - length):
                return end
            bottom = highest_bit(2 * (~blocked & ((1 << top) - 1)) + 1)
            end = time[unsigned(index + bottom)]
            blocked &= (1 << bottom) - 1
        if time[unsigned(index)] <= min(begin, end - length):
            return end


@view
def claims_of(steps: Steps, user: int) -> Array:
    return steps.claims[steps.first_claim[user] : steps.first_claim[user + 1]]


@inlined
def hold(steps: Steps, user: int, begin: int, end: int) -> None:
    for claim in claims_of(steps, user):
        _add_between(steps, steps.rows[unsigned(claim.row)], begin, end, claim.demand)


@subroutine
def release(steps: Steps, user: int, begin: int, end: int) -> None:
    """Steps at which the load then stays the same are taken out, so there are never more than two for each user."""
    for claim in claims_of(steps, user):
        row = steps.rows[claim.row]
        for index in _add_between(steps, row, begin, end, -claim.demand):
            if steps.load[index] == steps.load[index - 1]:
                copy(steps.time[index + 1 : row.last + 1], steps.time[index:])
                copy(steps.load[index + 1 : row.last + 1], steps.load[index:])
                row.last -= 1


@inlined
def _add_between(steps: Steps, row: Any, begin: int, end: int, demand: int) -> tuple[int, int]:
    """Returns the steps at the end and at the beginning."""
    first = _step_from(steps, row, begin)
    last = _step_from(steps, row, end)
    for index in range(first, last, STRIDE):
        _add(steps.load, index, (1 << min(last - index, STRIDE)) - 1, demand)
    return last, first


@inlined
def _step_from(steps: Steps, row: Any, time: int) -> int:
    """The step that begins at this time, which is made if there is none."""
    index = _step_at(steps.time, row, time)
    if steps.time[unsigned(index)] == time:
        return index
    if row.last - index <= WINDOW:
        _shift_up(steps.time, index)
        _shift_up(steps.load, index)
    else:
        copy(steps.time[index : row.last], steps.time[index + 1 :])
        copy(steps.load[index : row.last], steps.load[index + 1 :])
    steps.time[unsigned(index + 1)] = time
    row.last += 1
    return index + 1


@inlined
def _step_at(times: Array, row: Any, time: int) -> int:
    """The last step that begins at or before this time. It is mostly among the latest."""
    index = row.last - WINDOW
    if times[unsigned(index)] > time:
        index, count = row.first, index - row.first
        while count > WINDOW:
            half = count // 2
            index += half if times[unsigned(index + half)] <= time else 0
            count -= half
    return index + WINDOW - 1 - bit_count(_later(times, index, time))
