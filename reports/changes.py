"""A repair in words: the events, and what moved and why."""

from rcpsp.core import events
from rcpsp.core.events import Event
from rcpsp.core.schedule import Placement
from rcpsp.core.working_periods import ELAPSED
from rcpsp.reports.holds import Holds
from rcpsp.reports.phrases import distance, series, signed, working_time
from rcpsp.reports.plan import Plan, Row
from rcpsp.reports.tables import Table
from rcpsp.reports.wording import elapsed


def events_table(plan: Plan) -> Table:
    """Of every repair that the plan has been through."""
    rows = [
        (plan.moment(revision.disruption.time), _spelt(plan, event))
        for revision in plan.schedule.revisions
        for event in revision.disruption.events
    ]
    return [("Known on" if plan.project.dates else "Known at", "What happened"), *rows] if rows else []


def changed(plan: Plan) -> list[Row]:
    """The rows whose time or people differ from the baseline's. A baseline that names nobody says nothing of people."""

    def differs(now: Placement | None, old: Placement | None) -> bool:
        return not (now and old) or now.spans != old.spans or _has_other_people(now, old)

    return [row for row in plan.rows if differs(row.now, row.before)] if plan.baseline else []


def moves_table(plan: Plan, holds: Holds) -> Table:
    def dates(placement: Placement | None) -> str:
        if placement is None:
            return ""
        finish = plan.moment(placement.finish, finish=True, short=True)
        start = finish if placement.start == placement.finish else plan.moment(placement.start, short=True)
        return finish if start == finish else f"{start} to {finish}"

    def cells(id: str, now: Placement | None, old: Placement | None) -> tuple[str, ...]:
        shift = signed(plan.project, old.finish, now.finish) if old and now and old.finish != now.finish else ""
        return id, plan.distinct_name(id), dates(old), dates(now), shift, _why(plan, holds, now, old)

    rows = [cells(id, now, old) for id, _, now, old in changed(plan)]
    return [("ID", "Task", "Was", "Now", "Finish", "Why"), *rows] if rows else []


def _has_other_people(now: Placement, old: Placement) -> bool:
    return bool(now.people and old.people) and set(now.people) != set(old.people)


def _why(plan: Plan, holds: Holds, now: Placement | None, old: Placement | None) -> str:
    if now is None:
        return "It is cancelled."
    if old is None:
        return f"It is new. {holds[now.id].text}"
    project, reasons = plan.project, []
    if project.activity(now.id).actual and now.start != old.start:
        way = "late" if now.start > old.start else "early"
        reasons.append(f"It started {distance(project, old.start, now.start)} {way}.")
    reasons += filter(None, [_length(plan, now, old)])
    if _has_other_people(now, old):
        reasons.append(f"It goes to {series(now.people)}.")
    elif now.mode != old.mode:
        reasons.append(f"It is done in mode {now.mode}, not {old.mode}.")
    if now.spans[-1][0] < old.spans[-1][0] and not plan.has_begun(now):
        reasons.append("It is brought forward.")
    if now.spans[-1][0] != old.spans[-1][0] and holds[now.id].kind != "progress":
        reasons.append(holds[now.id].text)
    return " ".join(reasons) or holds[now.id].text


def _length(plan: Plan, now: Placement, old: Placement) -> str:
    """The baseline does not say what its durations and calendars were, so this goes by the time that it spans."""
    project, activity = plan.project, plan.project.activity(now.id)

    def worked(placement: Placement) -> int:
        mode = activity.modes[min(placement.mode, len(activity.modes)) - 1]
        periods = project.timing.pace(activity, mode).stretches[0].periods
        return sum(periods.worked(finish) - periods.worked(start) for start, finish in placement.spans)

    before, after = (sum(project.between(*span) for span in each.spans) for each in (old, now))
    if after > before and len(plan.at_work(now)) > len(now.spans) and worked(now) in (before, worked(old)):
        return "It pauses for time off."
    if not (more := worked(now) - worked(old)) or after == before:
        return ""
    length = elapsed(project, abs(more)) if activity.calendar == ELAPSED else working_time(project, abs(more))
    return f"It takes {length} {'longer' if more > 0 else 'less'}."


def _spelt(plan: Plan, event: Event) -> str:
    project, task = plan.project, plan.quoted(getattr(event, "id", ""))
    match event:
        case events.NewActivity():
            kind = "Urgent" if isinstance(event, events.Urgent) else "New"
            return f"{kind} work: {task}, of {working_time(project, event.modes[0].duration)}."
        case events.Overrun(_, None, duration):
            return f"{task} takes {working_time(project, duration or 0)} in all."
        case events.Overrun(_, by):
            way = "less" if isinstance(event, events.EarlyFinish) else "longer"
            return f"{task} takes {working_time(project, by or 0)} {way}."
        case events.Delay(_, None, until):
            return f"{task} cannot start before {plan.moment(until or 0)}."
        case events.Delay(_, by):
            return f"{task} is delayed by {working_time(project, by or 0)}."
        case events.Cancellation():
            return f"{task} is cancelled."
        case events.CapacityLoss(resource, amount, start, finish):
            since = "" if start is None else f" from {plan.moment(start)}"
            end = ", for good" if finish is None else f" until {plan.moment(finish, finish=True)}"
            return f"{resource} is {'not available' if amount is None else f'short by {amount:g}'}{since}{end}."
        case events.BudgetCut(resource, amount):
            return f"The budget {resource} is cut by {amount:,.12g}."
        case events.ModeLoss(_, mode):
            return f"{task} can no longer be done in mode {mode}."
        case events.Pin():
            return f"{task} is pinned."
        case events.Unpin():
            return f"{task} may move again."
        case events.NoPause():
            return f"{task} may not be paused."
        case events.Unlink(predecessor, successor):
            return f"{plan.quoted(successor)} no longer depends on {plan.quoted(predecessor)}."
        case events.NewDeadline(deadline):
            return f"The deadline is {'dropped' if deadline is None else plan.moment(deadline, finish=True)}."
