"""The repairs that follow a rule: `affected` and `right-shift`, and the start of urgent work.

`right-shift` moves all unfinished work by the length of the disruption, and `affected` only what no longer fits
(Abumaizar and Svestka, International Journal of Production Research 35, 1997).
"""

from collections.abc import Iterable

from rcpsp.core import events
from rcpsp.core.errors import InputError
from rcpsp.core.schedule import Placement
from rcpsp.solvers.reschedule.remaining import Piece, Remaining
from rcpsp.solvers.reschedule.search import RepairSearch


class _NoRoom(Exception):
    """A rule has left an activity without room at any time. Another repair may exist."""


def start_urgent_work(remaining: Remaining) -> None:
    """Settle each urgent activity at the first time that its predecessors, as planned, and settled work allow."""
    waiting = [id for id in remaining.situation.urgent if id in remaining.pieces and not remaining.pieces[id].done]
    if not waiting:
        return
    try:
        placements = _Placer(remaining, {}).place(waiting)
    except _NoRoom as reason:
        raise InputError(f"the urgent work can never start: {reason}") from None
    for id in waiting:
        remaining.settle(id, placements[id].mode, placements[id].start)


def offer_affected(repair: RepairSearch) -> None:
    """Each activity keeps its time if that is still feasible, and else takes the earliest later one."""
    _offer(repair, {})


def offer_right_shift(repair: RepairSearch) -> None:
    """Everything unfinished moves by the length of the disruption, and further where that is not enough."""
    remaining, happened = repair.remaining, repair.disruption.events
    length = max([0, *(_length(remaining, event) for event in happened)])
    cause = {event.id for event in happened if type(event) is events.Overrun}
    _offer(repair, {id: length for id, piece in remaining.pieces.items() if piece.planned and id not in cause})


def _offer(repair: RepairSearch, shifts: dict[str, int]) -> None:
    """Where the usual order makes work late for a hard date or an activity that cannot move, it goes first instead."""
    remaining = repair.remaining
    order = _order_of_claim(remaining)
    try:
        plan = remaining.plan(_Placer(remaining, shifts).place(order))
        if not repair.offer(plan) or any(date.lateness(plan) for date in repair.dates):
            placer = _Placer(remaining, {})
            placer.place(link.predecessor for link, _ in remaining.limits())
            placer.place(date.id for date in sorted(repair.dates, key=lambda date: date.time))
            placer.shifts = shifts
            repair.offer(remaining.plan(placer.place(order)))
    except _NoRoom as reason:
        repair.reason = str(reason)


def _length(remaining: Remaining, event: events.Event) -> int:
    if isinstance(event, events.CapacityLoss):
        return 0 if event.finish is None else event.finish - (event.start or remaining.time)
    if isinstance(event, events.Urgent) and event.id in remaining.settled:
        return remaining.settled[event.id].finish - remaining.settled[event.id].start
    if isinstance(event, events.Overrun | events.Delay) and event.id in remaining.pieces:
        piece = remaining.pieces[event.id]
        if piece.planned and piece.planned.mode in piece.modes:
            pace = piece.paces[piece.planned.mode]
            return pace.finish(pace.start_from(max(piece.wanted, piece.release))) - piece.planned.finish
    return 0


def _order_of_claim(remaining: Remaining) -> list[str]:
    """Work that has begun, the furthest along first; then the rest in its planned order; then new work."""

    def claim(piece: Piece) -> tuple[int, float]:
        if not piece.done:
            return (2, piece.wanted) if piece.planned else (3, 0)
        ((number, left),) = piece.modes.items()
        return piece.wanted > piece.release, left.duration / remaining.project.activity(piece.id).modes[
            number - 1
        ].duration

    return [piece.id for piece in sorted(remaining.pieces.values(), key=claim)]


class _Placer:
    def __init__(self, remaining: Remaining, shifts: dict[str, int]) -> None:
        self.remaining, self.shifts = remaining, shifts
        self.timeline, self.ends = remaining.timeline.copy(), remaining.known_ends()
        self.placements: dict[str, Placement] = {}

    def place(self, ids: Iterable[str]) -> dict[str, Placement]:
        """Place the pieces in this order, but each after its predecessors."""
        pending = list(ids)[::-1]
        while pending:
            id = pending.pop()
            if id in self.ends:
                continue
            if before := [link.predecessor for link in self.remaining.into[id] if link.predecessor not in self.ends]:
                pending += [id, *before]
            else:
                self._place(self.remaining.pieces[id])
        return self.placements

    def _place(self, piece: Piece) -> None:
        """In its planned mode; where it has none or that never fits, in the one that finishes first."""
        start, finish = self.remaining.allowed(piece, self.ends)
        start = max(start, piece.wanted + self.shifts.get(piece.id, 0))

        def fits(number: int) -> list[tuple[int, int, int]]:
            pace = piece.paces.get(number)
            time = None if pace is None else self.timeline.first_fit(pace, pace.first_start(start, finish))
            return [] if pace is None or time is None else [(pace.finish(time), time, number)]

        options = (piece.planned and fits(piece.planned.mode)) or [fit for n in piece.modes for fit in fits(n)]
        if not options:
            raise _NoRoom(self._lack(piece))
        _, time, number = min(options)
        self.timeline.book(piece.paces[number], time)
        self.placements[piece.id] = placement = piece.placed(number, time)
        self.ends[piece.id] = placement.start, placement.finish

    def _lack(self, piece: Piece) -> str:
        mode, project = next(iter(piece.modes.values())), self.remaining.project
        left = {id: free[-1] for id, free in self.timeline.free.items()}
        lacking = next(r for r in project.resources if r.renewable and mode.demands.get(r.id, 0) > left[r.id])
        return (
            f"activity {project.activity(piece.id).label} needs {mode.demands[lacking.id] / lacking.scale:.12g} "
            f"of {lacking.id}, which has only {left[lacking.id] / lacking.scale:.12g} from {self.timeline.times[-1]} on"
        )
