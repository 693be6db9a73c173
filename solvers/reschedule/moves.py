"""What a repair moved, and why."""

from rcpsp.core import events
from rcpsp.core.events import Disruption
from rcpsp.core.result import Move
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.solvers.reschedule.remaining import Remaining

_CAUSES = {
    events.Urgent: "urgent",
    events.NewActivity: "new",
    events.Overrun: "takes longer",
    events.EarlyFinish: "takes less time",
    events.Delay: "delayed",
    events.Cancellation: "cancelled",
    events.ModeLoss: "lost a mode",
}


def moves(remaining: Remaining, disruption: Disruption, plan: Schedule) -> tuple[Move, ...]:
    """By start in the new plan. Cancelled activities come last."""
    causes = {vars(e)["id"]: _CAUSES[type(e)] for e in reversed(disruption.events) if type(e) in _CAUSES}
    explainer = _Explainer(remaining, plan)
    planned = {placement.id: placement for placement in remaining.baseline}
    found = []
    for new in sorted(plan, key=lambda placement: placement.start):
        if (old := planned.pop(new.id, None)) is None:
            found.append(Move(new.id, None, None, causes[new.id]))
        elif (old.mode, old.spans) != (new.mode, new.spans):
            why = explainer.why(old, new, causes.get(new.id))
            found.append(Move(new.id, new.start - old.start, new.finish - old.finish, why))
    return (*found, *(Move(id, None, None, "cancelled") for id in planned))


class _Explainer:
    def __init__(self, remaining: Remaining, plan: Schedule) -> None:
        self.remaining, self.plan = remaining, plan
        self.timeline = remaining.timeline.copy()
        for id, piece in remaining.pieces.items():
            mode = piece.modes[plan[id].mode]
            self.timeline.book(mode, plan[id].finish - mode.duration)

    def why(self, old: Placement, new: Placement, cause: str | None) -> str:
        reasons = [cause] if cause else []
        if new.mode != old.mode:
            reasons.append(f"mode {old.mode} to {new.mode}")
        if piece := self.remaining.pieces.get(new.id):
            start = new.finish - piece.modes[new.mode].duration
            if piece.done and start != piece.wanted:
                reasons.append(
                    f"paused from {piece.done[-1][1]} to {start}" if new.segments else "not paused after all"
                )
            if start < piece.wanted:
                reasons.append("brought forward")
            elif start > max(piece.wanted, piece.release):
                reasons.append(self._obstacle(new, start))
        return "; ".join(reasons) or "gives way to other urgent or fixed work"

    def _obstacle(self, new: Placement, start: int) -> str:
        """What, in the new plan, keeps a piece from its planned time."""
        piece = self.remaining.pieces[new.id]
        mode, wanted = piece.modes[new.mode], max(piece.wanted, piece.release)
        waits = []
        for link in self.remaining.into[new.id]:
            if link.type[1] == "F" or not piece.done:
                before = self.plan[link.predecessor]
                allowed = (before.finish if link.type[0] == "F" else before.start) + link.lag
                waits.append((allowed - mode.duration * (link.type[1] == "F"), link.predecessor))
        ready, awaited = max(waits, default=(wanted, ""))
        reasons = [f"waits for {awaited}"] if ready > wanted else []
        ready = min(max(ready, wanted), start)
        if shortage := self.timeline.shortage(mode, ready, until=start):
            reasons.append(f"too little of {shortage[0]}")
        return ", then ".join(reasons) or "moves with the rest"
