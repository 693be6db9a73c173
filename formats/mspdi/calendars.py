"""The calendars of a Project file: the project's own, and those that its tasks and resources name."""

from dataclasses import replace
from datetime import date, timedelta
from functools import reduce

from rcpsp.core.calendar import ROUND_THE_CLOCK, Calendar
from rcpsp.core.errors import located
from rcpsp.core.working_periods import ELAPSED, PROJECT
from rcpsp.formats.mspdi.elements import Node
from rcpsp.formats.mspdi.working_time import Known, Layer, calendar_of, in_common, layer_of, overlap, stacked
from rcpsp.formats.plans.plan import Plan
from rcpsp.formats.read_options import ReadOptions

_PARTS = ("WeekDays", "Exceptions", "WorkWeeks")  # a calendar without any is its base, and goes by that name


class Calendars:
    """`own` is the project's with the options applied. They reach the calendars that are based on it, too."""

    def __init__(self, root: Node, start: date | None, options: ReadOptions) -> None:
        self._nodes = {node.text("UID"): node for node in root.all("Calendars/Calendar")}
        self._main = root.text("CalendarUID") or next(iter(self._nodes), "")
        asked = options.applied_to(Calendar(start))
        self._start = asked.start
        self._layers: dict[str, Layer] = {}
        self._exceptions: Known = {}
        self._names: dict[str, str] = {}
        with located("the project's calendar"):
            stored = replace(calendar_of(*stacked(self._stack(self._main))), start=start)
        self.own = options.applied_to(stored)
        week = {day: hours for day, hours in enumerate(self.own.week) if hours != stored.week[day]}
        self._changes = Layer(week, {}, dict.fromkeys(asked.holidays, ()))
        self._stored = {PROJECT: stored, ELAPSED: ROUND_THE_CLOCK}  # by name, without the options
        self._shared: dict[tuple[str, ...], Calendar] = {}

    def name(self, node: Node, plan: Plan) -> str | None:
        """What the calendar of a task or a resource goes by in the plan. None if it has none."""
        if (uid := node.text("CalendarUID")) not in self._nodes:
            return None
        if uid not in self._names:
            *bases, own = self.lineage(uid)
            named = bases[-1] if bases and not any(own.all(f"{part}/*") for part in _PARTS) else own
            title = named.text("Name") or f"Calendar {uid}"
            with located(f"calendar {title}"):
                self._names[uid] = self._add(uid, title, plan)
        return self._names[uid]

    def lineage(self, uid: str | None = None) -> list[Node]:
        """A calendar's bases, and then itself. Without a UID, the project's."""
        uid, nodes = self._main if uid is None else uid, dict[str, Node]()
        while uid in self._nodes and uid not in nodes:
            nodes[uid] = self._nodes[uid]
            uid = nodes[uid].text("BaseCalendarUID")
        return list(nodes.values())[::-1]

    def meet(self, one: str, other: str) -> bool:
        """Whether there is a time in the usual week at which both work."""
        return any(map(overlap, self._stored[one].week, self._stored[other].week))

    def as_stored(self, *names: str | None) -> Calendar:
        """When all of these work, for measuring between the file's own dates."""
        key = tuple(dict.fromkeys(filter(None, names)))
        if key not in self._shared:
            self._shared[key] = replace(reduce(in_common, map(self._stored.__getitem__, key)), start=date.min)
        return self._shared[key]

    def _add(self, uid: str, title: str, plan: Plan) -> str:
        layers = self._stack(uid)
        calendar = stored = self._calendar(layers, title, plan)
        if stored.works_like(self._stored[PROJECT]):
            return PROJECT
        bases = [node.text("UID") for node in self.lineage(uid)]
        if any(self._changes) and self._main in bases and any(stacked(layers)[0]):
            layers.insert(bases.index(self._main) + 1, self._changes)
            calendar = self._calendar(layers, title, plan)
        name = plan.add_calendar(title, calendar)
        self._stored.setdefault(name, stored)
        return name

    def _calendar(self, layers: list[Layer], title: str, plan: Plan) -> Calendar:
        week, days = stacked(layers)
        if any(week):
            return calendar_of(week, days)
        plan.remarks.add("a calendar with no working weekday is the project's after its last working date", title)
        first = self._start or date.max
        last = max((day for day, hours in days.items() if hours), default=date.min)
        listed = {day: days.get(day, ()) for day in (first + timedelta(n) for n in range((last - first).days + 1))}
        return calendar_of(self.own.week, self.own.special_days | listed)

    def _stack(self, uid: str) -> list[Layer]:
        nodes = {node.text("UID"): node for node in self.lineage(uid)}
        for each, node in nodes.items():
            if each not in self._layers:
                self._layers[each] = layer_of(node, self._start, self._exceptions)
        return [self._layers[each] for each in nodes]
