"""A project, with or without its schedule, as Project XML. Elements come in the order of Microsoft's schema."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from pathlib import Path
from xml.etree.ElementTree import Element, indent, tostring

from rcpsp.core.activity import Link
from rcpsp.core.calendar import Calendar
from rcpsp.core.network import critical_path
from rcpsp.core.outline import Entry
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.formats.losses import some, warn, warn_of_losses
from rcpsp.formats.mspdi import codes
from rcpsp.formats.mspdi.building import add, fill, iso, time_of_day
from rcpsp.formats.mspdi.calendar_writer import add_calendar
from rcpsp.formats.text import write_text

_LACKS = ("alternative modes", "budget limits", "holding costs", "the deadline", "people's ratings and hours")
_RESERVED = str.maketrans(",;[]", "  ()")
_EARLIEST, _LATEST = datetime.combine(codes.NO_BEGINNING, time()), datetime.combine(codes.NO_END, time(23, 59))


def write(project: Project, path: Path, schedule: Schedule | None = None) -> None:
    """With a schedule, each task has its mode and its people, and is held at its date by Start No Earlier Than."""
    calendar = project.calendar or Calendar()
    if calendar.start is None:
        calendar = replace(calendar, start=date.today())
        warn(path, f"this format needs dates, so the project starts today, {calendar.start}; --start sets the day")
    warn_of_losses(project, path, _LACKS)
    if paused := [placement.id for placement in schedule or () if placement.segments]:
        warn(path, f"pauses are not written, so these tasks run from start to finish: {some(paused)}")
    root = _Document(project, calendar, schedule).root()
    indent(root)
    write_text(path, f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{tostring(root, "unicode")}\n')


class _Document:
    def __init__(self, project: Project, calendar: Calendar, schedule: Schedule | None) -> None:
        self.project, self.calendar, self.pinned = project, calendar, schedule is not None
        self.schedule = schedule or _earliest(project)
        self.resources = {resource.id: (uid, resource) for uid, resource in enumerate(project.resources, 1)}
        self.people = {person.name: (uid, person) for uid, person in enumerate(project.people, len(self.resources) + 1)}
        self.uids = {entry.id: uid for uid, entry in enumerate(project.listing, 1)}
        self.names = _allowed_names([*self.resources, *self.people])
        self.time_format = codes.HOURS if calendar.period_minutes % calendar.day_minutes else codes.DAYS

    def root(self) -> Element:
        calendar, root = self.calendar, Element("Project", xmlns=codes.NAMESPACE)
        fill(
            root,
            SaveVersion=14,
            Title=self.project.name,
            ScheduleFromStart=1,
            StartDate=calendar.moment(0),
            FinishDate=calendar.moment(self.schedule.makespan, finish=True),
            CurrencyCode="USD",  # the schema demands one, and the model has none
            CalendarUID=1,
            DefaultStartTime=time_of_day(calendar.shifts[0][0]),
            DefaultFinishTime=time_of_day(calendar.shifts[-1][1]),
            MinutesPerDay=calendar.day_minutes,
            MinutesPerWeek=calendar.week_minutes,
        )
        fields = add(root, "ExtendedAttributes")
        add(fields, "ExtendedAttribute", FieldID=codes.ID_FIELD, FieldName="Text1", Alias=codes.ID_ALIAS)
        if any(name != written for name, written in self.names.items()):
            add(fields, "ExtendedAttribute", FieldID=codes.NAME_FIELD, FieldName="Text1", Alias=codes.NAME_ALIAS)
        add_calendar(add(root, "Calendars"), calendar)
        self._add_tasks(add(root, "Tasks"))
        self._add_resources(add(root, "Resources"))
        self._add_assignments(add(root, "Assignments"))
        return root

    def _add_tasks(self, tasks: Element) -> None:
        outline, incoming = self.project.listing, defaultdict[str, list[Link]](list)
        for link in self.project.links:
            incoming[link.successor].append(link)
        spans = outline.spans(self.schedule)
        for uid, entry in enumerate(outline, 1):
            summary = entry.id in outline.summaries
            name = entry.name if summary else self.project.activity(entry.id).name
            task = add(tasks, "Task", UID=uid, ID=uid, Name=name or entry.id, Active=1, Manual=0)
            start, finish = self._dates(*spans[entry.id])
            fill(task, Type=codes.FIXED_DURATION, OutlineLevel=entry.level, Start=start, Finish=finish)
            fill(task, Duration=self._span(spans[entry.id][1] - spans[entry.id][0]), DurationFormat=self.time_format)
            if summary:
                fill(task, Summary=1)
            else:
                self._add_work(task, entry.id, incoming[entry.id])
            fill(task, Notes=self._notes(entry) or None)
            for link in incoming[entry.id]:
                add(
                    task,
                    "PredecessorLink",
                    PredecessorUID=self.uids[link.predecessor],
                    Type=codes.LINK_TYPES.index(link.type),
                    LinkLag=round(link.lag * self.calendar.period_minutes * codes.LAG_UNITS_PER_MINUTE),
                    LagFormat=self.time_format,
                )
            if entry.id != str(uid):
                add(task, "ExtendedAttribute", FieldID=codes.ID_FIELD, Value=entry.id)

    def _add_work(self, task: Element, id: str, incoming: list[Link]) -> None:
        activity, placement = self.project.activity(id), self.schedule[id]
        periods = placement.finish - placement.start
        work = self._span(periods * sum(units for _, units, renewable in self._assigned(placement) if renewable))
        moment = (
            self._dates(placement.start, placement.finish)[0] if self.pinned else self.calendar.moment(activity.release)
        )
        # Project lets a lead, or a link to its finish, pull a task to before the project's start.
        pulled = any(link.lag < 0 or link.type[1] == "F" for link in incoming)
        held = pulled or (placement.start if self.pinned else activity.release)
        fill(
            task,
            Work=work,
            Milestone=int(not periods),
            Summary=0,
            FixedCost=Fraction(str(activity.fixed_cost)) * 100,
            PercentComplete=0,
            ActualDuration=iso(0),
            ActualWork=iso(0),
            RemainingDuration=self._span(periods),
            RemainingWork=work,
            ConstraintType=codes.START_NO_EARLIER if held else codes.AS_SOON_AS_POSSIBLE,
            ConstraintDate=moment if held else None,
        )

    def _notes(self, entry: Entry) -> str:
        """The user's other columns go here too, a line each."""
        lines = [text if heading == codes.NOTES else f"{heading}: {text}" for heading, text in entry.fields.items()]
        if entry.id in self.project.position and (modes := len(self.project.activity(entry.id).modes)) > 1:
            lines.append(f"Mode {self.schedule[entry.id].mode} of {modes}")
        return "\n".join(lines)

    def _add_resources(self, resources: Element) -> None:
        for uid, resource in self.resources.values():
            element = add(
                resources,
                "Resource",
                UID=uid,
                ID=uid,
                Name=self.names[resource.id],
                Type=codes.WORK if resource.renewable else codes.MATERIAL,
                MaxUnits=Fraction(resource.capacity_at(0), resource.scale) if resource.renewable else None,
                StandardRate=self._rate(resource),
            )
            self._keep_name(element, resource.id)
            if resource.changes:
                self._add_availability(add(element, "AvailabilityPeriods"), resource)
        for uid, person in self.people.values():
            rate = self._rate(self.resources[person.role][1])
            identity = {"UID": uid, "ID": uid, "Name": self.names[person.name], "Type": codes.WORK}
            element = add(resources, "Resource", **identity, Group=person.role, MaxUnits=1, StandardRate=rate)
            self._keep_name(element, person.name)

    def _keep_name(self, resource: Element, name: str) -> None:
        if self.names[name] != name:
            add(resource, "ExtendedAttribute", FieldID=codes.NAME_FIELD, Value=name)

    def _add_availability(self, periods: Element, resource: Resource) -> None:
        changes = [self.calendar.moment(period) for period, _ in resource.steps[1:]]
        ends = [*(moment - timedelta(minutes=1) for moment in changes), _LATEST]
        for begin, end, (_, capacity) in zip([_EARLIEST, *changes], ends, resource.steps, strict=True):
            units = Fraction(capacity, resource.scale)
            add(periods, "AvailabilityPeriod", AvailableFrom=begin, AvailableTo=end, AvailableUnits=units)

    def _add_assignments(self, assignments: Element) -> None:
        for activity in self.project.activities:
            task, placement = self.uids[activity.id], self.schedule[activity.id]
            start, finish = self._dates(placement.start, placement.finish)
            for uid, units, renewable in self._assigned(placement):
                work = self._span(units * (placement.finish - placement.start)) if renewable else iso(units * 60)
                identity = {"UID": len(assignments) + 1, "TaskUID": task, "ResourceUID": uid}
                times = {"ActualWork": iso(0), "Finish": finish, "RemainingWork": work, "Start": start}
                add(assignments, "Assignment", **identity, **times, Units=units, Work=work)

    def _assigned(self, placement: Placement) -> Iterator[tuple[int, Fraction, bool]]:
        """(resource UID, units, renewable). Named people take the place of their role, and share its demand."""
        for name, amount in self.project.activity(placement.id).modes[placement.mode - 1].demands.items():
            uid, resource = self.resources[name]
            uids = [number for number, person in map(self.people.__getitem__, placement.people) if person.role == name]
            for each in uids or [uid]:
                yield each, Fraction(amount, resource.scale * (len(uids) or 1)), resource.renewable

    def _dates(self, start: int, finish: int) -> tuple[datetime, datetime]:
        end = self.calendar.moment(finish, finish=True)
        return end if start == finish else self.calendar.moment(start), end

    def _span(self, periods: int | Fraction) -> str:
        return iso(periods * self.calendar.period_minutes)

    def _rate(self, resource: Resource) -> Fraction:
        price = Fraction(str(resource.unit_price)) * resource.scale
        return price / self.calendar.period_hours if resource.renewable else price


def _earliest(project: Project) -> Schedule:
    """Every activity in its first mode, as early as its links allow: the dates that Project itself would give."""
    activities = [replace(activity, modes=activity.modes[:1]) for activity in project.activities]
    windows = critical_path(replace(project, activities=activities)).windows
    return Schedule([Placement(id, 1, window.earliest_start, window.earliest_finish) for id, window in windows.items()])


def _allowed_names(names: list[str]) -> dict[str, str]:
    """Project lists a task's resources as `A[50%],B`, so it allows neither a list separator nor brackets in a name."""
    written, taken = {}, set(names)
    for name in names:
        allowed = " ".join(name.translate(_RESERVED).split()) if re.search(r"[,;\[\]]", name) else name
        while not allowed or (allowed != name and allowed in taken):
            allowed += "_"
        written[name] = allowed
        taken.add(allowed)
    return written
