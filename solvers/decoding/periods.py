"""The load over time as a word for each period and row: the quickest form, for short durations and few rows.

Words are read and written in whole cache lines, so that a read need not wait for the booking before it to be stored.
"""

from typing import NamedTuple

import numpy as np

from rcpsp.engine.jit import inlined
from rcpsp.engine.packing import Packing
from rcpsp.engine.problem import Problem
from rcpsp.engine.simd import LINE, Array, aligned_zeros, copy, lowest_bit, masked_addition, overload_test, unsigned
from rcpsp.solvers.decoding.arrays import FORWARD, Booking, modes_of, needs_of
from rcpsp.solvers.decoding.crowding import Crowding, crowding_of, own_crowding

BITS = 32
PER_LINE = 8 * LINE // BITS
WINDOW = 48  # periods tested at once
DOUBLINGS = 5
LONGEST = 2**DOUBLINGS  # duration
MOST_ROWS = 8
SHORT = 1000  # periods: while passes are no longer, it does not pay to remember where there is no room
MOST_PERIODS = 64  # an activity, so that clearing takes no longer than placing

_overloaded = overload_test(WINDOW)
_add_to_line, _add_to_two_lines = masked_addition(PER_LINE), masked_addition(2 * PER_LINE)


class Periods(NamedTuple):
    demand: Array  # by mode and row
    smear: Array  # by mode and doubling: shifts that add up to the duration less one
    guards: Array  # by row
    edges: Array  # by offset from a window, counted from the middle: the bit of that period, or of the nearer end
    simple: bool  # one row, and no duration longer than a line
    idle: Array  # by direction, row and period: the load with nothing booked. Backward it is laid out from `reach`.
    reach: int  # no forward pass ends later
    settled: int  # from here on capacity is constant
    load: Array  # row after row
    used: Array  # one number: the periods that differ from those of settled capacity
    crowding: Crowding


def periods_of(problem: Problem) -> Periods | None:
    """None if the problem does not suit this form."""
    packing, durations, horizon = Packing(problem, BITS), modes_of(problem).duration, problem.project.horizon
    short = durations.max(initial=0) <= LONGEST and horizon <= MOST_PERIODS * (problem.size + WINDOW)
    if not (short and packing.fits and len(packing.rows) <= MOST_ROWS):
        return None
    # Past the horizon everything fits, so a pass always ends: at worst with a schedule that is too late.
    settled = horizon + 1 if any(lane.resource.changes for lane in packing.lanes) else 0
    reach = settled + horizon
    periods = (reach + horizon) // PER_LINE * PER_LINE + 3 * WINDOW
    rows = max(len(packing.rows), 1)
    idle = np.zeros((2, rows, reach + periods), np.uint32)
    for row in range(len(packing.rows)):
        idle[:, row] = packing.idle_periods(row, settled or 1, reach + periods)
        idle[1 - FORWARD, row, :reach] = idle[FORWARD, row, :reach][::-1]
    demand = np.zeros((len(durations), rows), np.uint32)
    demand[:, : len(packing.rows)] = packing.words(problem.demands)
    doublings = 2 ** np.arange(DOUBLINGS)
    smear = np.clip(durations[:, None] - doublings, 0, doublings).astype(np.uint8).ravel()
    load, used = aligned_zeros((rows, periods), np.uint32), np.array([periods - WINDOW])
    edges = 1 << np.arange(-periods, periods).clip(0, WINDOW)
    simple = rows == 1 and bool((durations <= PER_LINE).all())
    guards, crowding = np.array(packing.guards or [0]), crowding_of(needs_of(problem))
    return Periods(demand.ravel(), smear, guards, edges, simple, idle, reach, settled, load, used, crowding)


def own_periods(periods: Periods) -> Periods:
    load = aligned_zeros(periods.load.shape, np.uint32)
    return periods._replace(load=load, used=np.array([load.shape[1] - WINDOW]), crowding=own_crowding(periods.crowding))


@inlined
def clear(periods: Periods, direction: int, end: int) -> None:
    count = max(periods.used[0], periods.settled, end) + WINDOW
    first = 0 if direction == FORWARD else max(periods.reach - end, 0)
    for row in range(len(periods.guards)):
        copy(periods.idle[direction, row, first : first + count], periods.load[row])
    periods.used[0] = end


@inlined
def close(periods: Periods, span: int) -> None:
    periods.used[0] = max(periods.used[0], span)


@inlined
def is_simple(periods: Periods) -> bool:
    return periods.simple and periods.used[0] <= SHORT


@inlined
def book_and_fit(periods: Periods, simple: bool, last: Booking, mode: int, earliest: int, duration: int) -> int:
    """The last activity is booked only after the search, which adds it in passing: so the two overlap in time."""
    last_mode, last_start, last_duration = last
    start, rows = earliest, 1 if simple else len(periods.guards)
    while True:
        line = start & -PER_LINE
        alone = together = 0
        for row in range(rows):
            load, guards = periods.load[unsigned(row)], periods.guards[unsigned(row)]
            demand = _demand(periods, rows, mode, row)
            alone |= _overloaded(load, line, demand, guards)
            together |= _overloaded(load, line, demand + _demand(periods, rows, last_mode, row), guards)
        edge = len(periods.edges) // 2 + last_start - line
        shared = periods.edges[unsigned(edge + last_duration)] - periods.edges[unsigned(edge)]
        # A blocked period rules out the starts up to duration - 1 before it: smear its bit, by doubling.
        ruled_out = (alone | together & shared) >> (start - line)
        for doubling in range(DOUBLINGS - simple):
            ruled_out |= ruled_out >> periods.smear[DOUBLINGS * mode + doubling]
        start += lowest_bit(~ruled_out)
        if start + duration <= line + WINDOW:
            break
    _book(periods, simple, rows, last_mode, last_start, last_duration)
    return start


@inlined
def _demand(periods: Periods, rows: int, mode: int, row: int) -> int:
    return periods.demand[unsigned(rows * mode + row)]


@inlined
def _book(periods: Periods, simple: bool, rows: int, mode: int, start: int, duration: int) -> None:
    line, covered = start & -PER_LINE, ((1 << duration) - 1) << (start & (PER_LINE - 1))
    for row in range(rows):
        load, demand = periods.load[unsigned(row)], _demand(periods, rows, mode, row)
        _add_to_two_lines(load, line, covered, demand)
        if not simple and duration > PER_LINE:
            _add_to_line(load, line + 2 * PER_LINE, covered >> 2 * PER_LINE, demand)
