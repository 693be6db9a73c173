"""What a repair moved, and why."""

from collections import defaultdict

from rcpsp.core import events
from rcpsp.core.activity import MaxLag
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
    if remaining.outdated:
        causes = {id: cause for id in remaining.project.position if (cause := _news(remaining, id))}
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


def _news(remaining: Remaining, id: str) -> str:
    """What the project now says of an activity that its outdated plan did not know."""
    if id not in remaining.baseline:
        return "new"
    project, old = remaining.project, remaining.baseline[id]
    activity, news = project.activity(id), []
    if actual := activity.actual:
        news += [_either(project.between(old.start, actual.start), "started late", "started early")]
        if actual.finish is not None:
            length = project.between(actual.start, actual.finish) - project.between(old.start, old.finish)
            return "; ".join(filter(None, [*news, _either(length, "took longer", "took less time")])) or "done"
        pace = project.timing.pace(activity, activity.modes_left[actual.mode])
        length = project.between(actual.start, pace.finish(remaining.time)) - project.between(old.start, old.finish)
    else:
        news += ["had not started by the status date"] * (old.start < remaining.time)
        news += ["has a later earliest start"] * (activity.release > max(old.start, remaining.time))
        mode = activity.modes[old.mode - 1] if old.mode <= len(activity.modes) else None
        length = project.timing.pace(activity, mode).finish(old.start) - old.finish if mode else 0
    return "; ".join(filter(None, [*news, _either(length, "takes longer", "takes less time")]))


def _either(sign: int, more: str, less: str) -> str:
    return more if sign > 0 else less if sign < 0 else ""


class _Explainer:
    def __init__(self, remaining: Remaining, plan: Schedule) -> None:
        self.remaining, self.plan = remaining, plan
        self.max_lags: dict[str, list[MaxLag]] = defaultdict(list)  # by predecessor
        for lag in remaining.project.open_max_lags:
            self.max_lags[lag.predecessor].append(lag)
        self.timeline = remaining.timeline.copy()
        for id, piece in remaining.pieces.items():
            self.timeline.book(piece.paces[plan[id].mode], piece.start_in(plan))

    def why(self, old: Placement, new: Placement, cause: str | None) -> str:
        reasons = [cause] if cause else []
        if new.mode != old.mode:
            reasons.append(f"mode {old.mode} to {new.mode}")
        if piece := self.remaining.pieces.get(new.id):
            start = piece.start_in(self.plan)
            if piece.done and start != piece.wanted:
                reasons.append(
                    f"paused from {piece.done[-1][1]} to {start}" if new.segments else "not paused after all"
                )
            if start < piece.wanted:
                reasons.append("brought forward")
            elif start > max(piece.wanted, piece.release):
                reasons.append(self._obstacle(new, start))
        return "; ".join(filter(None, reasons)) or "gives way to other urgent or fixed work"

    def _obstacle(self, new: Placement, start: int) -> str:
        """What, in the new plan, keeps a piece from its planned time."""
        piece = self.remaining.pieces[new.id]
        pace, wanted = piece.paces[new.mode], max(piece.wanted, piece.release)
        waits: list[tuple[int, str]] = []
        for link in self.remaining.into[new.id]:
            if link.type[1] == "F" or not piece.done:
                before = self.plan[link.predecessor]
                allowed = self.remaining.timing.after(link, before.finish if link.type[0] == "F" else before.start)
                waits.append(
                    (pace.start_reaching(allowed) if link.type[1] == "F" else allowed, f"waits for {link.predecessor}")
                )
        for lag in self.max_lags[new.id]:
            if lag.type[0] == "F" or not piece.done:
                after = self.plan[lag.successor]
                allowed = self.remaining.timing.not_before(lag, after.finish if lag.type[1] == "F" else after.start)
                waits.append(
                    (pace.start_finishing(allowed) if lag.type[0] == "F" else allowed, f"stays near {after.id}")
                )
        ready, wait = max(waits, default=(wanted, ""))
        reasons = [wait] if ready > wanted else []
        ready = min(max(ready, wanted), start)
        if self.remaining.project.between(ready, pace.start_from(ready)):
            reasons.append("time off")
        if shortage := self.timeline.shortage(pace, pace.start_from(ready), until=start):
            reasons.append(f"too little of {shortage[0]}")
        return ", then ".join(reasons) or ("" if pace.start_from(wanted) == start else "moves with the rest")
