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


class Frame(NamedTuple):
    """A task as the file has it."""

    start: datetime | None
    finish: datetime | None
    minutes: Fraction
    begun: bool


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
    """`apart` says that the calendar is another than the task's."""
    start, finish = assignment.moment("Start"), assignment.moment("Finish")
    delay = assignment.number("Delay") / codes.LAG_UNITS_PER_MINUTE or _between(task.start, start, calendar) or ZERO
    delay = Fraction(max(math.floor(delay), 0))
    work = (assignment.minutes("Work") - assignment.minutes("OvertimeWork")) / assignment.number("Units", 1)
    dated, idle = _between(start, finish, calendar), gaps(assignment, calendar)
    last = bool(finish and task.finish and finish >= task.finish)
    room = max(task.minutes - delay, ZERO)
    if task.begun and assignment.moment("ActualFinish"):
        length = ZERO
    elif idle:
        length = work + idle if task.begun or not dated else dated
    elif work >= NEARLY * room or (last and not apart):
        length = room
    elif work > 0 and (task.begun or not dated):
        length = min(Fraction(math.ceil(work)), room)
    else:
        length = room if dated is None else min(dated, room)
    uneven = 0 < work < NEARLY * length or (length > 0 and assignment.code("WorkContour") != codes.FLAT)
    return Span(delay, length, last, idle > 0, uneven)


def gaps(assignment: Node, calendar: Calendar) -> Fraction:
    """A split shows as working time without work, between stretches of the work that is left."""
    stretches = [
        (each.moment("Start"), each.moment("Finish"))
        for each in assignment.all("TimephasedData")
        if each.code("Type") == codes.REMAINING_WORK and each.text("Value").startswith("PT") and each.minutes("Value")
    ]
    return sum((_between(end, begin, calendar) or ZERO for (_, end), (begin, _) in pairwise(stretches)), ZERO)


def _between(first: datetime | None, last: datetime | None, calendar: Calendar) -> Fraction | None:
    if first is None or last is None or last < first:
        return None
    return calendar.minutes_until(last) - calendar.minutes_until(first)
