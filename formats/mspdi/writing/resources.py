"""Resources and people as Project XML."""

import re
from datetime import datetime, time, timedelta
from fractions import Fraction
from xml.etree.ElementTree import Element

from rcpsp.core.resources import Person, Resource
from rcpsp.formats.mspdi import codes
from rcpsp.formats.mspdi.writing.building import add, drop, put, uid
from rcpsp.formats.mspdi.writing.calendars import calendar_uid
from rcpsp.formats.mspdi.writing.draft import Draft

_RESERVED = str.maketrans(",;[]", "  ()")
_EARLIEST, _LATEST = datetime.combine(codes.NO_BEGINNING, time()), datetime.combine(codes.NO_END, time(23, 59))


def add_resource(draft: Draft, resource: Resource) -> None:
    element = draft.resources[resource.id] = _new(draft, resource.id, resource)
    state_availability(draft, resource)
    put(element, Type=codes.WORK if resource.renewable else codes.MATERIAL)


def add_person(draft: Draft, person: Person, role: Resource) -> None:
    if person.name == role.id:
        draft.people[person.name] = draft.resources[role.id]
    else:
        element = draft.people[person.name] = _new(draft, person.name, role)
        put(element, Type=codes.WORK, Group=role.id, MaxUnits=1)


def state_availability(draft: Draft, resource: Resource) -> None:
    if not resource.renewable:
        return
    element, steps = draft.resources[resource.id], real_steps(resource)
    drop(element, "AvailableFrom", "AvailableTo", "AvailabilityPeriods")
    put(element, MaxUnits=steps[0][1])
    if resource.changes:
        periods, changes = add(element, "AvailabilityPeriods"), [draft.start(period) for period, _ in steps[1:]]
        ends = [*(moment - timedelta(minutes=1) for moment in changes), _LATEST]
        for begin, end, (_, units) in zip([_EARLIEST, *changes], ends, steps, strict=True):
            add(periods, "AvailabilityPeriod", AvailableFrom=begin, AvailableTo=end, AvailableUnits=units)


def real_steps(resource: Resource) -> list[tuple[int, Fraction]]:
    return [(period, Fraction(capacity, resource.scale)) for period, capacity in resource.steps]


def rate(draft: Draft, resource: Resource) -> Fraction:
    price = Fraction(str(resource.unit_price)) * resource.scale
    return price / draft.axis.period_hours if resource.renewable else price


def allow_names(draft: Draft) -> None:
    """Project lists a task's resources as `A[50%],B`, so it allows neither a list separator nor brackets in a name."""
    names = {element: element.findtext("Name") or "" for element in draft.root.iterfind("Resources/Resource")}
    taken = set(names.values())
    for element, name in names.items():
        if re.search(r"[,;\[\]]", name):
            allowed = " ".join(name.translate(_RESERVED).split())
            while not allowed or allowed in taken:
                allowed += "_"
            taken.add(allowed)
            put(element, Name=allowed)
            draft.note(element, codes.NAME_ALIAS, name)


def _new(draft: Draft, name: str, resource: Resource) -> Element:
    """In Project a resource has a calendar of its own, derived from one that can be shared."""
    element = draft.new("Resource", Name=name, StandardRate=rate(draft, resource))
    if resource.calendar:
        base = calendar_uid(draft, resource.calendar)
        put(element, CalendarUID=uid(draft.new("Calendar", Name=name, IsBaseCalendar=0, BaseCalendarUID=base)))
    return element
