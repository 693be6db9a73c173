"""Variables and the constraints between them, gathered into the solver's tables.

Variable x is seen from both ends of its range: view 2x counts up, and view 2x + 1 down. Every fact is then a lower
bound on a view, and one piece of code serves both directions. The literal "x is at least k" is (2x << shift) + k, and
its negation has the lowest shift + 1 bits flipped. A view's first literal is always true, and its last always false.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rcpsp.engine.packing import record
from rcpsp.engine.simd import Array

ARC = np.dtype([("tail", np.uint32), ("head", np.uint32), ("step", np.int32)])  # from a literal to the one it implies
TIE = record("tail head first_mode modes first_table", np.uint32)


class Time(NamedTuple):
    variable: int
    offset: int = 0


class Choice(NamedTuple):
    """So many variables in a row, one for each mode, of which one is 1 and the others are 0."""

    first: int
    modes: int


NO_CHOICE = Choice(0, 1)  # variable 0 is always 1


class Graph(NamedTuple):
    """Arcs and ties. Tie t and its twin t ^ 1 state the same, each from the other end."""

    first_arc: Array  # by view: the arcs out of it
    arcs: Array
    first_waiting: Array  # by view: the ties that wait for it to rise
    waiting: Array
    ties: Array
    table_of: Array  # by tie and mode
    tables: Array  # by table and place in the tail's view: the place in the head's view that follows


class Constraints:
    def __init__(self, shift: int) -> None:
        self.shift, self.last = shift, 2**shift - 1
        self.ranges = [(1, 1)]  # by variable
        self.choices: list[Choice] = []
        self._arcs: list[tuple[int, int, int]] = []
        self._ties: list[tuple[int, ...]] = []
        self._table_of: list[int] = []
        self._tables: list[Array] = []
        self._known: dict[bytes, int] = {}

    def time(self) -> Time:
        self.ranges.append((0, self.last - 1))
        return Time(len(self.ranges) - 1)

    def choice(self, modes: int) -> Choice:
        if modes == 1:
            return NO_CHOICE
        first = len(self.ranges)
        self.ranges += [(0, 1)] * modes
        for one in range(first, first + modes):
            for other in range(first, one):
                self._arc(2 * one, 2 * other + 1, self.last - 2)
        self.choices.append(Choice(first, modes))
        return self.choices[-1]

    def keep_between(self, time: Time, earliest: float, latest: float) -> None:
        low, high = self.ranges[time.variable]
        self.ranges[time.variable] = int(max(low, earliest - time.offset)), int(min(high, latest - time.offset))

    def add_arc(self, tail: Time, head: Time, lag: int) -> None:
        lag = min(max(lag + tail.offset - head.offset, -self.last), self.last)
        self._arc(2 * tail.variable, 2 * head.variable, lag)

    def add_tie(self, tail: Time, head: Time, choice: Choice, earliest: Sequence[Array]) -> None:
        """In each mode the head is no earlier than a table, by the tail's time, says."""
        times = np.minimum(np.arange(self.last + 1) + tail.offset, self.last)
        tables = [self._table((table[times] - head.offset).clip(0, self.last)) for table in earliest]
        ends = (2 * tail.variable, 2 * head.variable), (2 * head.variable + 1, 2 * tail.variable + 1)
        for twin, views in enumerate(ends):
            self._ties.append((*views, *choice, len(self._table_of)))
            self._table_of += [table + twin for table in tables]

    def following(self, time: Time, choice: Choice, tables: Sequence[Array]) -> Time:
        """A new time, which in each mode is just what a table says."""
        other, times = self.time(), np.arange(self.last + 1)
        self.add_tie(time, other, choice, tables)
        self.add_tie(other, time, choice, [np.searchsorted(table, times) for table in tables])
        return other

    def graph(self) -> Graph:
        views = np.arange(2 * len(self.ranges) + 1)
        arcs = np.array(sorted(self._arcs), ARC)
        waits = [(tail, tie) for tie, (tail, *_) in enumerate(self._ties)]
        for tie, (_, _, first, modes, _) in enumerate(self._ties):
            waits += [(2 * mode + 1, tie) for mode in range(first, first + modes) if first]
        awaited, waiting = np.array(sorted(waits), np.uint32).reshape(-1, 2).T
        return Graph(
            first_arc=np.searchsorted(arcs["tail"], views).astype(np.uint32),
            arcs=arcs,
            first_waiting=np.searchsorted(awaited, views).astype(np.uint32),
            waiting=waiting.copy(),
            ties=np.array(self._ties, TIE),
            table_of=np.array(self._table_of, np.uint32),
            tables=np.array(self._tables, np.int32).reshape(-1, self.last + 1),
        )

    def _arc(self, tail: int, head: int, places: int) -> None:
        for one, other in (tail, head), (head ^ 1, tail ^ 1):
            self._arcs.append((one, other, ((other - one) << self.shift) + places))

    def _table(self, table: Array) -> int:
        """Its number. That of its twin is the next."""
        if (key := table.tobytes()) not in self._known:
            self._known[key] = len(self._tables)
            self._tables += [table, (self.last - np.searchsorted(table, np.arange(self.last + 1))[::-1]).clip(0)]
        return self._known[key]
