"""The steps between ends where calendars or stints set the pace. Each leads to a time that some mode can have."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from rcpsp.core.end_graph import Step
from rcpsp.core.pace import Pace
from rcpsp.core.working_periods import WorkingPeriods

if TYPE_CHECKING:
    from rcpsp.core.network import Arc, Network

Move = Callable[[int], int]


def forward_steps(network: "Network") -> Iterator[Step]:
    """For the earliest times."""
    for activity, paces in enumerate(network.paces):
        lengths = [max(stretch.end for stretch in pace.stretches) for pace in paces]
        start, finish, own = 2 * activity, 2 * activity + 1, _calendars(paces)
        yield Step(start, finish, min(lengths), None, _first(paces, Pace.start_from, True), own)
        yield Step(finish, start, -max(lengths), None, _first(paces, Pace.start_finishing, False), own)
    for arc in network.arcs:
        paces = network.paces[arc.head]
        first = _first(paces, Pace.start_reaching if arc.to_finish else Pace.start_from, arc.to_finish)
        calendars = (arc.periods,) * bool(arc.lag) + _calendars(paces) * arc.to_finish
        yield _forward(arc, arc.periods.after, first, calendars)
    for arc in network.max_arcs:
        first = _first(
            network.paces[arc.head], Pace.start_finishing if arc.to_finish else Pace.start_from, arc.to_finish
        )
        yield _forward(arc, arc.periods.first_apart, first, (arc.periods,))


def backward_steps(network: "Network") -> Iterator[Step]:
    """For the latest times, which are negated so that they too rise."""
    for activity, paces in enumerate(network.paces):
        start, finish = 2 * activity, 2 * activity + 1
        yield _backward(start, finish, _last(paces, Pace.start_until, Pace.finish))
        yield _backward(finish, start, _last(paces, Pace.start_by))
    for arc in network.arcs:
        reach = _last(network.paces[arc.head], Pace.start_by, Pace.reach) if arc.to_finish else int
        yield _back_along(arc, network.paces[arc.tail], arc.periods.before, reach)
    for arc in network.max_arcs:
        yield _back_along(arc, network.paces[arc.tail], arc.periods.last_apart, int)


def _calendars(paces: Sequence[Pace]) -> tuple[WorkingPeriods, ...]:
    return tuple(stretch.periods for pace in paces for stretch in pace.stretches if stretch.length)


def _first(paces: Sequence[Pace], start: Callable[[Pace, int], int], finish: bool) -> Move:
    if finish:
        return lambda time: min(pace.finish(start(pace, time)) for pace in paces)
    return lambda time: min(start(pace, time) for pace in paces)


def _last(
    paces: Sequence[Pace], start: Callable[[Pace, int], int], end: Callable[[Pace, int], int] = lambda _, start: start
) -> Move:
    return lambda time: max(end(pace, start(pace, time)) for pace in paces)


def _forward(arc: "Arc", after: Callable[[int, int], int], first: Move, calendars: tuple[WorkingPeriods, ...]) -> Step:
    source, target = 2 * arc.tail + arc.from_finish, 2 * arc.head + arc.to_finish
    return Step(source, target, arc.lag, arc, lambda time: first(after(time, arc.lag)), calendars)


def _back_along(arc: "Arc", paces: Sequence[Pace], before: Callable[[int, int], int], reach: Move) -> Step:
    last = _last(paces, Pace.start_by, Pace.finish) if arc.from_finish else _last(paces, Pace.start_until)
    source, target = 2 * arc.head + arc.to_finish, 2 * arc.tail + arc.from_finish
    return _backward(source, target, lambda time: last(before(reach(time), arc.lag)))


def _backward(source: int, target: int, move: Move) -> Step:
    return Step(source, target, 0, None, lambda time: -move(-time))
