"""A file in the making, and where the project's tasks, resources and calendars are in it."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import count
from xml.etree.ElementTree import Element

from rcpsp.core.calendar import MIDNIGHT, ROUND_THE_CLOCK
from rcpsp.core.project import Project
from rcpsp.core.working_periods import ELAPSED
from rcpsp.formats.mspdi import codes
from rcpsp.formats.mspdi.elements import Node
from rcpsp.formats.mspdi.writing import schema
from rcpsp.formats.mspdi.writing.building import add, iso, part, put, uid
from rcpsp.formats.remarks import Remarks


class Unfit(Exception):
    """The user's file cannot take a change. The message says which."""


class Draft:
    def __init__(self, root: Element, project: Project) -> None:
        assert project.calendar and project.own_calendar
        self.root, self.project, self.remarks = root, project, Remarks()
        self.axis, self.own_calendar = project.calendar, project.own_calendar
        self.needs_dates = True
        self.supplies = {resource.id: resource for resource in project.resources}
        self.tasks: dict[str, Element] = {}  # by id, with the summaries
        self.resources: dict[str, Element] = {}  # by id
        self.people: dict[str, Element] = {}  # by name
        self.calendars: dict[str, str] = {}  # the UIDs, by name
        self.assignments: dict[str, list[Element]] = defaultdict(list)  # by the task's UID
        for assignment in root.iterfind("Assignments/Assignment"):
            self.assignments[uid(assignment, "TaskUID")].append(assignment)
        self.start = cache(self.axis.moment)
        self.finish = cache(partial(self.axis.moment, finish=True))
        self._numbers: dict[tuple[str, str], Iterator[int]] = {}
        self._fields: dict[str, str] = {}

    @cached_property
    def begins(self) -> int:
        """The period of the file's start date. Ask once that is there."""
        return math.ceil(self.time(Node(self.root).moment("StartDate") or self.start(0)))

    @cached_property
    def resource_uids(self) -> set[str]:
        """Of those that the model knows, unlike cost resources. Ask once all are there."""
        return set(map(uid, self.resources.values()))

    def new(self, kind: str, **fields: object) -> Element:
        """A last Task, Resource, Assignment or Calendar."""
        row = self._next(kind, "ID") if kind in ("Task", "Resource") else None
        return add(part(self.root, f"{kind}s"), kind, UID=self._next(kind, "UID"), **{"ID": row, **fields})

    def assign(self, task: Element, resource: str) -> Element:
        assignment = self.new("Assignment", TaskUID=uid(task), ResourceUID=resource)
        self.assignments[uid(task)].append(assignment)
        return assignment

    def unassign(self, assignment: Element) -> None:
        self.assignments[uid(assignment, "TaskUID")].remove(assignment)
        part(self.root, "Assignments").remove(assignment)

    def note(self, element: Element, title: str, text: str) -> None:
        """Fill a task's or a resource's text field of this title. If there is none, one that is unused gets it."""
        if title not in self._fields:
            self._fields[title] = self._field(element.tag, title)
        field = self._fields[title]
        values = [each for each in element.findall("ExtendedAttribute") if uid(each, "FieldID") == field]
        put(values[0] if values else add(element, "ExtendedAttribute", FieldID=field), Value=text)

    def warn(self, remark: str, place: str) -> None:
        self.remarks.add(remark, place, "warning")

    def time(self, moment: datetime) -> Fraction:
        """In periods."""
        return self.axis.minutes_until(moment) / self.axis.period_minutes

    def minutes(self, periods: int | Fraction) -> int | Fraction:
        return periods * self.axis.period_minutes

    def span(self, periods: int | Fraction) -> str:
        return iso(self.minutes(periods))

    def is_elapsed(self, calendar: str | None) -> bool:
        return calendar == ELAPSED and self.project.calendars.get(ELAPSED, ROUND_THE_CLOCK).works_like(ROUND_THE_CLOCK)

    def time_format(self, periods: int, calendar: str | None) -> int:
        if self.is_elapsed(calendar):
            return elapsed_format(self.minutes(periods))
        return codes.HOURS if self.minutes(periods) % self.own_calendar.day_minutes else codes.DAYS

    def _next(self, kind: str, tag: str) -> int:
        if (kind, tag) not in self._numbers:
            used = (uid(each, tag) for each in self.root.iterfind(f"{kind}s/{kind}"))
            self._numbers[kind, tag] = count(max(map(int, filter(str.isdecimal, used)), default=0) + 1)
        return next(self._numbers[kind, tag])

    def _field(self, kind: str, title: str) -> str:
        fields = part(self.root, "ExtendedAttributes")
        if titled := [uid(field, "FieldID") for field in fields if uid(field, "Alias") == title]:
            return min(titled)
        used = {(field.text or "").strip() for field in self.root.iter("FieldID")}
        for number, id in enumerate(map(str, schema.TEXT_FIELDS[kind]), 1):
            if id not in used:
                add(fields, "ExtendedAttribute", FieldID=id, FieldName=f"Text{number}", Alias=title)
                return id
        raise Unfit(f'it has no text field left for "{title}"')


def elapsed_format(minutes: int | Fraction) -> int:
    """The longest unit of which this is a whole number, as MPXJ rounds a fraction down."""
    return 1 + (codes.MINUTES if minutes % 60 else codes.HOURS if minutes % MIDNIGHT else codes.DAYS)
