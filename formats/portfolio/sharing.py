"""The resources and people of a portfolio. Those of one name are one, but a budget is its project's own."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from rcpsp.core.activity import Mode
from rcpsp.core.project import Project
from rcpsp.core.resources import Person, Resource
from rcpsp.formats.notation.words import folded
from rcpsp.formats.remarks import Remarks


def with_shared_resources(
    parts: Sequence[Project], remarks: Remarks
) -> tuple[list[Project], list[Resource], list[Person]]:
    """The projects, which are on one axis, with their demands in the ids and units of the shared resources."""
    namesakes: dict[str, list[Resource]] = defaultdict(list)
    for part in parts:
        for resource in part.resources:
            namesakes[_key(part, resource)].append(
                resource if resource.renewable else replace(resource, id=f"{part.name}/{resource.id}")
            )
    shared = {key: _pooled(resources, remarks) for key, resources in namesakes.items()}
    people: dict[str, Person] = {}
    changed = []
    for part in parts:
        own = {resource.id: (shared[_key(part, resource)], resource.scale) for resource in part.resources}
        activities = [replace(a, modes=[_shared_mode(mode, own) for mode in a.modes]) for a in part.activities]
        changed.append(replace(part, activities=activities, resources=list(shared.values()), people=()))
        for person in part.people:
            first, *skills = (own[role][0].id for role in person.roles)
            known = people.setdefault(folded(person.name), replace(person, role=first, skills=skills))
            if len(funds := {known.hours, person.hours} - {None}) > 1:
                remarks.add("a person has one fund of hours for all the projects, so the largest is taken", person.name)
            hours = max((fund for fund in funds if fund is not None), default=None)
            people[folded(person.name)] = replace(known, skills=(*known.skills, first, *skills), hours=hours)
    everybody = list(people.values())
    return changed, [_with_all_its_people(each, parts, everybody) for each in shared.values()], everybody


def _key(part: Project, resource: Resource) -> str:
    return folded(resource.id) if resource.renewable else f"\0{part.name}/{resource.id}"


def _pooled(resources: list[Resource], remarks: Remarks) -> Resource:
    """As large as the largest, with every absence that any project knows of."""
    first, scale = resources[0], math.lcm(*(resource.scale for resource in resources))
    peaks = {resource: resource.peak * scale // resource.scale for resource in resources}
    if len(set(peaks.values())) > 1:
        remarks.add(
            "projects differ on a capacity, so the largest is taken (--capacity NAME=N sets it)",
            f"{first.id}={max(peaks.values()) / scale:g}",
        )
    calendars = list(dict.fromkeys(filter(None, (resource.calendar for resource in resources))))
    if len(calendars) > 1:
        remarks.add("projects differ on the calendar of a resource, so the first is taken", first.id)

    def capacity(time: int) -> int:
        return max(peaks.values()) - max(peak - r.capacity_at(time) * scale // r.scale for r, peak in peaks.items())

    times = sorted({time for resource in resources for time, _ in resource.changes})
    price = next((r.unit_price * r.scale / scale for r in resources if r.unit_price), 0)
    changes = [(time, capacity(time)) for time in times]
    return replace(
        first,
        capacity=capacity(0),
        changes=changes,
        unit_price=price,
        scale=scale,
        calendar=next(iter(calendars), None),
    )


def _with_all_its_people(resource: Resource, parts: Sequence[Project], people: list[Person]) -> Resource:
    """Where each project has as much of a role as it has names, so does the portfolio."""
    stated = [
        (part, r)
        for part in parts
        for r in part.resources
        if _key(part, r) == folded(resource.id) and r.id in part.roles
    ]
    if not stated or any(r.peak < r.scale * sum(r.id in person.roles for person in part.people) for part, r in stated):
        return resource
    gain = max(resource.scale * sum(resource.id in person.roles for person in people) - resource.peak, 0)
    return replace(
        resource, capacity=resource.capacity + gain, changes=[(time, units + gain) for time, units in resource.changes]
    )


def _shared_mode(mode: Mode, own: dict[str, tuple[Resource, int]]) -> Mode:
    demands = {own[id][0].id: units * own[id][0].scale // own[id][1] for id, units in mode.demands.items()}
    return replace(mode, demands=demands, stints={own[id][0].id: stint for id, stint in mode.stints.items()})
