"""The constraints, deadlines and priorities of tasks, and the dates of manual ones."""

from datetime import datetime

from rcpsp.core.activity import USUAL_PRIORITY
from rcpsp.core.errors import InputError
from rcpsp.formats.mspdi import codes
from rcpsp.formats.mspdi.elements import Node
from rcpsp.formats.plans.plan import Limit, LimitKind, Plan, Task

_LIMITS: dict[int, LimitKind] = {
    codes.MUST_START_ON: "start on",
    codes.MUST_FINISH_ON: "finish on",
    codes.START_NO_EARLIER: "start from",
    codes.START_NO_LATER: "start by",
    codes.FINISH_NO_EARLIER: "finish from",
    codes.FINISH_NO_LATER: "finish by",
}
_MAY_MOVE = "priority 1000 puts a task first, but does not keep it from being levelled; Must Start On does"


def add_dates(task: Task, node: Node, plan: Plan) -> None:
    """As in Project, a manual task has no constraint. A manual summary only holds its tasks back."""
    kind = node.code("ConstraintType")
    if kind not in range(8):
        raise InputError(f"<ConstraintType>: must be from 0 to 7, not {kind}")
    if start := manual_start(node):
        task.dates.append(Limit("start on" if task.ways else "start from", start))
    elif kind in _LIMITS and (moment := node.moment("ConstraintDate")):
        task.dates.append(Limit(_LIMITS[kind], moment))
    elif kind in _LIMITS:
        plan.remarks.add("a constraint without a date is left out", task.label)
    else:
        task.as_late_as_possible = kind == codes.AS_LATE_AS_POSSIBLE
    if deadline := node.moment("Deadline"):
        task.dates.append(Limit("due", deadline))
    task.priority = node.code("Priority", USUAL_PRIORITY)
    if task.priority == codes.DO_NOT_LEVEL:
        plan.remarks.add(_MAY_MOVE, task.label, "warning")


def manual_start(node: Node) -> datetime | None:
    """None for a manual task that has no date yet, too."""
    return (node.moment("Start") or node.moment("ManualStart")) if node.flag("Manual") else None


def fixed_start(node: Node) -> datetime | None:
    """Of a task that Project keeps in place, even before the project's start."""
    kind = node.code("ConstraintType")
    tag = {codes.MUST_START_ON: "ConstraintDate", codes.MUST_FINISH_ON: "Start"}.get(kind)
    return manual_start(node) or (node.moment(tag) if tag else None)
