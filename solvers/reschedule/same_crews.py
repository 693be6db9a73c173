"""A repair in which every activity keeps its people. Where they have several skills, others can be hard to staff."""

import math
from collections.abc import Collection
from dataclasses import replace

from rcpsp.core.errors import Infeasible
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.seating import seated
from rcpsp.core.staff_checker import attended
from rcpsp.core.values import INTERNAL
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.stopping import Limits
from rcpsp.solvers.decoding.left_shift import as_pinned, pinned
from rcpsp.solvers.methods import memetic
from rcpsp.solvers.reschedule.remaining import Remaining
from rcpsp.solvers.reschedule.search import RepairSearch
from rcpsp.solvers.reschedule.transformed import Transformed

PLACEMENTS = 200_000  # for each of the two searches


def offer_same_crews(repair: RepairSearch, transformed: Transformed, seed: int) -> None:
    """Each person is a resource. One search starts nothing before its planned time, and the other may."""
    remaining, settled = repair.remaining, _settled(repair.remaining)
    named = Schedule([_as_planned(transformed, id) for id in transformed.project.position])
    fixed = pinned(replace(transformed.project, people=remaining.project.people), named)
    fixed = replace(fixed, resources=[_without(settled, each, transformed) for each in fixed.resources])
    held = replace(fixed, activities=[replace(a, release=named[a.id].start) for a in fixed.activities])
    crews = {placement.id: placement.people for placement in (*named, *settled)}
    for times in filter(None, (_shortest(project, as_pinned(named), seed) for project in (held, fixed))):
        plan = transformed.plan(Schedule([replace(times[p.id], mode=p.mode) for p in named]))
        repair.offer(Schedule([replace(placement, people=crews[placement.id]) for placement in plan]))


def _settled(remaining: Remaining) -> list[Placement]:
    """The work that cannot move, with its people. New work gets those who have none of it meanwhile."""
    found: list[Placement] = []
    for new in sorted(remaining.settled.values(), key=lambda placement: placement.id not in remaining.baseline):
        beside = (old for old in found if max(old.start, new.start, remaining.time) < min(old.finish, new.finish))
        busy = {name for old in beside for name in old.people} if new.id not in remaining.baseline else set()
        found.append(replace(new, people=_crew(remaining, new.id, new.mode, busy)))
    return found


def _as_planned(transformed: Transformed, id: str) -> Placement:
    project, piece = transformed.project, transformed.remaining.pieces.get(id)
    activity = project.activity(id)
    if piece is None:
        return project.timing.placed(activity, 1, activity.release)
    numbers = transformed.numbers[id]
    number = piece.planned.mode if piece.planned and piece.planned.mode in numbers else numbers[0]
    start = max(piece.wanted - transformed.offset, activity.release)
    placement = project.timing.placed(activity, numbers.index(number) + 1, start)
    return replace(placement, people=_crew(transformed.remaining, id, number))


def _crew(remaining: Remaining, id: str, number: int, busy: Collection[str] = ()) -> tuple[str, ...]:
    """Its own people, and for any seats that are left the least versatile."""
    project, own = remaining.project, remaining.baseline[id].people if id in remaining.baseline else ()
    mode, free = project.activity(id).modes_left[number], [p for p in project.people if p.name not in busy]
    roles = (resource for resource in project.resources if resource.id in project.roles and mode.duration)
    seats = {role.id: math.ceil(mode.demands.get(role.id, 0) / role.scale) for role in roles}
    free.sort(key=lambda person: own.index(person.name) if person.name in own else len(own) + len(person.skills))
    return tuple(person.name for person in seated(free, seats))


def _without(settled: list[Placement], resource: Resource, transformed: Transformed) -> Resource:
    """A person's resource is gone for as long as they have settled work."""
    remaining, offset = transformed.remaining, transformed.offset
    work = (placement for placement in settled if resource.id in [INTERNAL + name for name in placement.people])
    spans = [span for placement in work for span in attended(remaining.project, placement, remaining.time)]
    times = sorted({time for span in spans for time in span})
    changes = [(time - offset, resource.capacity * all(not a <= time < b for a, b in spans)) for time in times]
    return replace(resource, changes=changes) if changes else resource


def _shortest(project: Project, start: Schedule, seed: int) -> Schedule | None:
    try:
        problem = Problem(project)
    except Infeasible:
        return None
    search = Search(problem, Limits(None, PLACEMENTS // problem.size + 3), seed=seed)
    search.seeds.append(start)
    memetic.run(search, memetic.Parameters())
    return search.incumbent
