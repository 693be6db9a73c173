"""The part of its task that an assignment takes, in working minutes of its own calendar."""

import math
from datetime import datetime
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from rcpsp.core.calendar import Calendar
from rcpsp.formats.mspdi import codes
from rcpsp.formats.mspdi.elements import Node
from rcpsp.formats.plans.plan import ZERO

NEARLY = Fraction(98, 100)  # units are rounded, as a third is to 0.33
SHORTEST_GAP = 5  # minutes; Project leaves holes of one or two in a contour


class Frame(NamedTuple):
    """A task as the file has it."""

    start: datetime | None
    finish: datetime | None
    minutes: Fraction
    done: Fraction | None  # the minutes worked, once it has begun


class Span(NamedTuple):
    delay: Fraction
    length: Fraction
    last: bool  # the task finishes with it
    split: bool
    uneven: bool

    @property
    def end(self) -> Fraction:
        return self.delay + self.length

    def joined(self, other: "Span") -> "Span":
        delay = min(self.delay, other.delay)
        return self._replace(delay=delay, length=max(self.end, other.end) - delay)


def span_of(assignment: Node, task: Frame, calendar: Calendar, *, apart: bool) -> Span:
    """`apart` says that some assignment of the task has another calendar than the task's."""
    start, finish, units = assignment.moment("Start"), assignment.moment("Finish"), assignment.number("Units", 1)
    delay = assignment.number("Delay") / codes.LAG_UNITS_PER_MINUTE or _between(task.start, start, calendar) or ZERO
    delay = Fraction(math.floor(delay)) if 0 < delay < task.minutes else ZERO
    work = (assignment.minutes("Work") - assignment.minutes("OvertimeWork")) / units
    dated, idle = _between(start, finish, calendar), gaps(assignment, calendar)
    last, room = bool(finish and task.finish and finish >= task.finish), task.minutes - delay
    by_work = task.done is not None or not dated  # actual dates span the days on which nothing was done, too
    if idle:
        length = work + idle if by_work or dated is None else dated
    elif work >= NEARLY * room or (last and not apart):
        length = room
    elif work > 0 and by_work:
        length = min(Fraction(math.ceil(work)), room)
    else:
        length = room if dated is None else min(dated, room)
    uneven = 0 < work < NEARLY * length or (length > 0 and assignment.code("WorkContour") != codes.FLAT)
    span = Span(delay, length, last, idle > 0, uneven)
    return span if task.done is None else _in_step(span, assignment, task.done, task.minutes)


def _in_step(span: Span, assignment: Node, done: Fraction, minutes: Fraction) -> Span:
    """The model has one measure of progress a task, so what is left of an assignment must lie after it."""
    if done >= minutes or assignment.moment("ActualFinish"):
        length = min(span.length, done)
        return span._replace(delay=min(span.delay, done - length), length=length, split=False, uneven=False)
    left = math.ceil(assignment.minutes("RemainingWork") / assignment.number("Units", 1))
    return span._replace(delay=max(span.delay, min(done + left, minutes) - span.length)) if left else span


def gaps(assignment: Node, calendar: Calendar) -> Fraction:
    """A split shows as working time without work, between stretches of the work that is left."""
    stretches = [
        (each.moment("Start"), each.moment("Finish"))
        for each in assignment.all("TimephasedData")
        if each.code("Type") == codes.REMAINING_WORK and each.text("Value").startswith("PT") and each.minutes("Value")
    ]
    idle = (_between(end, begin, calendar) or ZERO for (_, end), (begin, _) in pairwise(stretches))
    return sum((minutes for minutes in idle if minutes >= SHORTEST_GAP), ZERO)


def _between(first: datetime | None, last: datetime | None, calendar: Calendar) -> Fraction | None:
    if first is None or last is None or last < first:
        return None
    return calendar.minutes_until(last) - calendar.minutes_until(first)
