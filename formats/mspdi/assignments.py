"""What the assignments of a task ask for, and when. In Project each works on the calendar of its own resource."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import datetime
from fractions import Fraction

from rcpsp.core.errors import InputError, located
from rcpsp.core.working_periods import PROJECT
from rcpsp.formats.mspdi import codes
from rcpsp.formats.mspdi.calendars import Calendars
from rcpsp.formats.mspdi.elements import Node
from rcpsp.formats.mspdi.spans import Frame, Span, gaps, span_of
from rcpsp.formats.notation.durations import unit_minutes
from rcpsp.formats.plans.plan import ZERO, Plan, Supply, Task, Way

_SPLIT = "a split task keeps its gaps, and holds its resources through them"
_UNEVEN = "work that is contoured or spread thin holds its full units from its first day to its last"
_FIXED = "a task of fixed duration goes by its own calendar, and does not pause for its resources' time off"
_APART = "a task whose calendar shares no time with that of a resource goes by its own alone"

Work = list[tuple[Node, Supply]]  # the assignments of resources that work


class Assignments:
    def __init__(self, root: Node, plan: Plan, calendars: Calendars, supplies: Mapping[str, Supply | None]) -> None:
        self.plan, self.calendars, self.supplies = plan, calendars, supplies
        self.by_task: dict[str, list[Node]] = defaultdict(list)
        for node in root.all("Assignments/Assignment"):
            self.by_task[node.text("TaskUID")].append(node)

    def add_to(self, task: Task, node: Node) -> None:
        assignments = self.by_task[node.text("UID")]
        work: Work = []
        with located("an assignment"):
            for assignment in assignments:
                if supply := self._demand(assignment, task):
                    work.append((assignment, supply))
            if assignments and task.ways and task.ways[0].minutes:
                self._set_calendar(task, node, work)
                self._set_way(task, node, assignments, work)

    def _demand(self, assignment: Node, task: Task) -> Supply | None:
        """Returns the resource, if it is one that works."""
        uid = assignment.text("ResourceUID")
        if uid not in self.supplies:
            if assignment.code("ResourceUID") > 0:
                raise InputError(f"there is no resource with the UID {uid}")
        elif (supply := self.supplies[uid]) is None:
            task.fixed_cost += assignment.number("Cost") / 100
        elif not task.ways:
            self.plan.remarks.add("the resources of a summary are left out", task.label)
        else:
            minutes, demands = task.ways[0].minutes, task.ways[0].demands
            units = assignment.number("Units", 1)
            if not supply.renewable and (unit := codes.RATE_UNITS.get(assignment.code("RateScale"))):
                units *= minutes / unit_minutes(unit, self.plan.calendar)
            demands[supply.id] = demands.get(supply.id, ZERO) + units
            return supply if supply.renewable and units > 0 else None
        return None

    def _set_calendar(self, task: Task, node: Node, work: Work) -> None:
        own = task.calendar or PROJECT
        others = {supply.calendar or own for _, supply in work} - {own}
        if task.calendar_alone or not others:
            return
        if node.code("Type") == codes.FIXED_DURATION:
            self.plan.remarks.add(_FIXED, task.label, "warning")
            task.calendar_alone = True
        elif task.calendar and not all(self.calendars.meet(own, other) for other in others):
            self.plan.remarks.add(_APART, task.label)
            task.calendar_alone = True

    def _set_way(self, task: Task, node: Node, assignments: list[Node], work: Work) -> None:
        own, stated = task.calendar or PROJECT, task.ways[0].minutes
        names = {supply.id: own if task.calendar_alone else supply.calendar or own for _, supply in work}
        done = task.done.minutes if task.done else None
        frame = Frame(self._start(task, node, assignments), node.moment("Finish"), stated, done)
        spans: dict[str, Span] = {}
        for assignment, supply in work:
            calendar = self.calendars.as_stored(task.calendar, names[supply.id])
            span = span_of(assignment, frame, calendar, apart=set(names.values()) != {own})
            spans[supply.id] = span.joined(spans.get(supply.id, span))
            if span.split or span.uneven:
                self.plan.assume(_SPLIT if span.split else _UNEVEN, task.label)
        minutes = max([stated, *(span.end for span in spans.values() if span.split)])
        if not work and (idle := max(gaps(each, self.calendars.as_stored(own)) for each in assignments)):
            self.plan.assume(_SPLIT, task.label)
            minutes += 0 if node.code("Type") == codes.FIXED_DURATION else idle
        # On several calendars, Project's duration is the time in which any of them works, and nobody's own.
        if done != stated and any(span.last for span in spans.values()) and set(names.values()) != {own}:
            minutes = max((span.end for span in spans.values() if not span.delay), default=ZERO) or minutes
        task.ways = [_way(minutes, task.ways[0].demands, spans, names)]
        if task.done and minutes < stated:
            task.done = task.done._replace(minutes=Fraction(task.done.minutes * minutes // stated))

    def _start(self, task: Task, node: Node, assignments: list[Node]) -> datetime | None:
        """When the task starts by the file's own dates."""
        if start := node.moment("Start") or node.moment("ActualStart"):
            return start
        if node.all("PredecessorLink") or task.parent:
            return min(filter(None, (each.moment("Start") for each in assignments)), default=None)
        held = (time for kind, time in task.dates if kind in ("start from", "start on") and isinstance(time, datetime))
        return max(held, default=self.plan.begins)


def _way(minutes: Fraction, demands: dict[str, Fraction], spans: dict[str, Span], calendars: dict[str, str]) -> Way:
    """The largest group on one calendar works together for the whole duration. Each of the others has a stint."""
    whole = [id for id, span in spans.items() if span[:2] == (0, minutes)]
    together = next((name for name, _ in Counter(calendars[id] for id in whole).most_common(1)), None)
    stints = {id: span for id, span in spans.items() if id not in whole or calendars[id] != together}
    demands = {id: units for id, units in demands.items() if id not in stints or stints[id].length}
    return Way(minutes, demands, {id: span[:2] for id, span in stints.items() if span.length})
