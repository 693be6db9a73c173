"""A plan's dates and progress on its time axis, in minutes."""

from fractions import Fraction
from typing import NamedTuple

from rcpsp.core.errors import InputError
from rcpsp.core.working_periods import ELAPSED
from rcpsp.formats.plans.axis import Axis
from rcpsp.formats.plans.plan import ZERO, Plan, Task

_FIELDS = {
    "start from": ("release",),
    "start by": ("latest_start",),
    "start on": ("release", "latest_start"),
    "finish from": ("earliest_finish",),
    "finish by": ("latest_finish",),
    "finish on": ("earliest_finish", "latest_finish"),
    "due": ("due",),
}
EARLIEST = ("release", "earliest_finish")


class Progress(NamedTuple):
    start: Fraction
    finish: Fraction | None
    done: Fraction


def dates_of(task: Task, plan: Plan, axis: Axis) -> dict[str, Fraction]:
    """By the field of the activity. Of two dates of one kind, the stricter holds."""
    found: dict[str, Fraction] = {}
    for kind, time in task.dates:
        minutes = axis.minutes(time, finish=not kind.startswith("start"))
        for name in _FIELDS[kind]:
            found[name] = (max if name in EARLIEST else min)(minutes, found.get(name, minutes))
    # What never rests would begin at midnight, and anything might before the start if the axis does.
    restless = axis.widened and (task.calendar == ELAPSED or not any(way.minutes for way in task.ways))
    if plan.begins or restless or axis.calendar.start != axis.own.start:
        found["release"] = max(found.get("release", ZERO), axis.minutes(plan.begins or axis.first_morning))
    return found


def progress_of(plan: Plan, axis: Axis) -> tuple[Fraction | None, dict[str, Progress]]:
    """The status date, which is no earlier than any work that is reported, and the progress by task."""
    found: dict[str, Progress] = {}
    reported: dict[str, Fraction] = {}
    for task, done in ((task, task.done) for task in plan.tasks if task.done):
        start, minutes = axis.minutes(done.start), task.ways[0].minutes
        finish = None if done.finish is None else axis.minutes(done.finish, finish=True)
        if finish is not None and finish < start and minutes:
            raise InputError(f"task {task.label}: its actual finish lies before its actual start")
        if finish is None and done.minutes >= minutes:
            finish = _after(axis, task, start, minutes)
            if plan.status is not None:
                finish = max(min(finish, axis.minutes(plan.status, finish=True)), start)
        found[task.id] = Progress(start if finish is None else min(start, finish), finish, done.minutes)
        reported[task.label] = _after(axis, task, start, done.minutes) if finish is None else finish
        if finish is None and plan.status is not None and start < axis.minutes(plan.status, finish=True):
            reported[task.label] = start  # work may be ahead of its time
    if plan.status is None and not found:
        return None, {}
    stated = ZERO if plan.status is None else axis.minutes(plan.status, finish=True)
    status = max([stated, *reported.values()])
    if plan.status is None:
        remark = "there is no status date, so the rest is planned from the latest progress (--status-date sets one)"
        plan.remarks.add(remark, max(reported, key=reported.__getitem__), "warning")
    else:
        for label in (label for label, time in reported.items() if time > stated):
            plan.remarks.add("progress goes past the status date, so the rest is planned from after it", label)
    return status, {id: each for id, each in found.items() if each.finish is not None or each.start < status}


def _after(axis: Axis, task: Task, start: Fraction, minutes: Fraction) -> Fraction:
    """When so much work is done, as near as can be told without the resources' calendars."""
    if not axis.widened or task.calendar == ELAPSED or not minutes:
        return start + minutes
    return axis.minutes(axis.own.minutes_until(axis.calendar.moment(int(start))) + minutes, finish=True)
