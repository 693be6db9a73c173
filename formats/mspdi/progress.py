"""The status date, and how far each task has come."""

import math
from datetime import datetime, time
from fractions import Fraction

from rcpsp.core.errors import InputError
from rcpsp.formats.mspdi.elements import Node
from rcpsp.formats.plans.plan import ZERO, Done, Plan, Task

_NO_PROGRESS = "no task has begun by the status date, so all work is planned from then"


def add_progress(task: Task, node: Node, plan: Plan) -> None:
    """Actual and remaining duration come before the percentage, which Project rounds."""
    start, finish = node.moment("ActualStart"), node.moment("ActualFinish")
    share, actual = node.number("PercentComplete") / 100, node.minutes("ActualDuration")
    if not 0 <= share <= 1:
        raise InputError(f"<PercentComplete>: must be from 0 to 100, not {node.text('PercentComplete')}")
    if not (start or finish or share or actual):
        return
    minutes, remaining = task.ways[0].minutes, node.minutes("RemainingDuration")
    if finish or (share == 1 and not remaining):
        finish = finish or node.moment("Finish")
        actual, remaining = actual or minutes, ZERO
    elif remaining:
        actual = actual or max(minutes - remaining, ZERO)
    else:
        actual = actual or Fraction(math.floor(minutes * share))
        remaining = ZERO if actual and node.text("RemainingDuration") and not share else max(minutes - actual, ZERO)
    start = start or min(filter(None, (node.moment("Start"), finish)), default=plan.begins)
    task.ways = [task.ways[0]._replace(minutes=actual + remaining)]
    task.done = Done(start or ZERO, finish, actual)


def add_status(root: Node, plan: Plan) -> None:
    """A status date holds with no progress too, unless the project starts after it."""
    status = root.moment("StatusDate")
    if any(task.done for task in plan.tasks):
        plan.status = status
    elif status and plan.calendar.start and status > (plan.begins or datetime.combine(plan.calendar.start, time())):
        plan.status = status
        plan.remarks.add(_NO_PROGRESS, status.date(), "warning")
