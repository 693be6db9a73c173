"""What-if changes to a project. Unlike an event, one may loosen a rule, and it leaves an ordinary project."""

import math
from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import date
from itertools import count, islice

import networkx as nx

from rcpsp.core.activity import Activity, Actual, Mode
from rcpsp.core.errors import InputError
from rcpsp.core.project import Project
from rcpsp.core.resources import Person, Resource
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.staff_checker import duties

MOST_MODES = 64  # of one activity, as people are set apart
MOST_PEOPLE = 1000  # of one role


def resource_of(project: Project, id: str) -> Resource:
    return next(resource for resource in project.resources if resource.id == id)


def strength(project: Project, resource: Resource) -> int:
    """The most units that it has from now on. A role has no more than its named people."""
    most = max([resource.capacity_at(project.now), *(units for time, units in resource.changes if time > project.now)])
    heads = sum(resource.id in person.roles for person in project.people)
    return min(most, heads * resource.scale) if heads else most


def with_duration(project: Project, placement: Placement, duration: int) -> Project:
    """In the planned mode, and in those that differ from it only in who does the work."""
    activity = project.activity(placement.id)
    old = activity.modes[placement.mode - 1].duration
    return _with(
        project, replace(activity, modes=[m.lasting(duration) if m.duration == old else m for m in activity.modes])
    )


def with_capacity(project: Project, resource: Resource, units: int) -> Project:
    """From now on. A planned absence stays as large as it was, and a role gets the people that it lacks."""
    if not resource.renewable:
        return _with_resource(project, replace(resource, capacity=units))
    before, people = strength(project, resource), list(project.people)
    if resource.id in project.roles:
        if (heads := math.ceil(units / resource.scale)) > MOST_PEOPLE:
            raise InputError(f"a role with named people can have {MOST_PEOPLE:,} of them at most")
        taken, lacking = {person.name for person in people}, heads - sum(resource.id in p.roles for p in people)
        names = (name for n in count(1) if (name := f"{resource.id} (extra {n})") not in taken)
        people += [Person(name, resource.id) for name in islice(names, max(lacking, 0))]
    steps = {project.now: resource.capacity_at(project.now)} | dict(resource.steps)
    steps |= {time: max(min(old, before) + units - before, 0) for time, old in steps.items() if time >= project.now}
    return replace(_with_resource(project, _stepping(resource, steps)), people=people)


def with_absence(project: Project, resource: Resource, units: int, start: int, finish: int) -> Project:
    """So many units fewer for a time. Work does not pause for it."""
    most, times = strength(project, resource), {start, finish, *dict(resource.steps)}
    steps = {time: resource.capacity_at(time) for time in times}
    steps |= {time: max(min(old, most) - units, 0) for time, old in steps.items() if start <= time < finish}
    return _with_resource(project, _stepping(resource, steps))


def can_rest(project: Project, resource: Resource) -> bool:
    """Whether it can have days off without changing the working week of any activity."""
    if (
        not (project.dates and project.own_calendar)
        or project.own_calendar.period_minutes > project.own_calendar.day_minutes
    ):
        return False
    users = [a for a in project.activities if any(resource.id in mode.demands for mode in a.modes)]
    return not any(a.calendar_alone or (a.calendar and not resource.calendar) for a in users)


def with_days_off(project: Project, resource: Resource, days: Iterable[date]) -> Project:
    """On a calendar of its own, so its work pauses."""
    usual = project.calendars.get(resource.calendar or "", project.own_calendar)
    assert usual is not None
    names = (f"{resource.id} with leave" + f" {number}" * (number > 1) for number in count(1))
    name = next(name for name in names if name not in project.calendars)
    calendars = {**project.calendars, name: replace(usual, holidays=usual.holidays | set(days))}
    return _with_resource(replace(project, calendars=calendars), replace(resource, calendar=name))


def set_apart(project: Project, plan: Schedule, person: Person) -> tuple[Project, Schedule]:
    """With the person as a resource of that name, and further modes in which they take a place in their role.

    The plan stays the same, in the modes that fit its people.
    """
    roles, name = [resource_of(project, role) for role in person.roles], person.name
    if any(resource.id == name for resource in project.resources):
        raise InputError(f"{name} is also the name of a resource, so this person cannot be set apart")
    scale, activities, placements = math.lcm(*(role.scale for role in roles)), [], []
    filled = {duty.placement.id: duty.role for duty in duties(project, plan)[person]}

    def with_person(mode: Mode, role: Resource) -> Mode:
        part = min(mode.demands[role.id], role.scale)
        return replace(
            mode, demands={**mode.demands, role.id: mode.demands[role.id] - part, name: part * scale // role.scale}
        )

    for activity in project.activities:
        placement, numbered = plan[activity.id], enumerate(activity.modes, 1)
        places = {
            (n, r.id): with_person(mode, r)
            for n, mode in numbered
            for r in roles
            if mode.duration and r.id in mode.demands
        }
        if places and not activity.finished:
            if len(activity.modes) + len(places) > MOST_MODES:
                raise InputError(f"activity {activity.label} would have over {MOST_MODES} ways to be staffed")
            if activity.id in filled:
                number = len(activity.modes) + list(places).index((placement.mode, filled[activity.id])) + 1
                placement = replace(placement, mode=number)
            actual = activity.actual and replace(activity.actual, mode=placement.mode)
            activity = replace(activity, modes=[*activity.modes, *places.values()], actual=actual)
        activities.append(activity)
        placements.append(placement)
    pools = {role.id: _without_one(project, role) for role in roles}
    resources = [pools.get(resource.id, resource) for resource in project.resources]
    price = roles[0].unit_price * roles[0].scale / scale
    resources.append(replace(roles[0], id=name, capacity=scale, changes=(), scale=scale, unit_price=price))
    people = [replace(each, role=name, skills=()) if each == person else each for each in project.people]
    return replace(project, activities=activities, resources=resources, people=people), Schedule(placements)


def unlinked(project: Project, predecessor: str, successor: str) -> Project:
    """Only their order is given up: both still follow what they followed, and come before what they came before."""
    dropped = [link for link in project.links if (link.predecessor, link.successor) == (predecessor, successor)]
    bridges = []
    if any(link.type == "FS" and link.lag >= 0 for link in dropped):
        into = (k for k in project.links if k.successor == predecessor and k.type[1] == "S")
        out = (k for k in project.links if k.predecessor == successor and k.type[0] == "F")
        bridges = [
            *(replace(k, successor=successor) for k in into),
            *(replace(k, predecessor=predecessor) for k in out),
        ]
    return replace(
        project, links=list(dict.fromkeys(link for link in (*project.links, *bridges) if link not in dropped))
    )


def pinned(project: Project, placement: Placement, time: int) -> Project:
    """It starts in its first working time from then on, and at no other."""
    activity = project.activity(placement.id)
    start = project.timing.pace(activity, activity.modes[placement.mode - 1]).start_from(max(time, project.now))
    return _with(project, replace(activity, release=start, latest_start=start))


def unpinned(project: Project, original: Activity) -> Project:
    """With the limits that its start had, unless those pinned it too."""
    release, latest = (
        (0, None) if original.release == original.latest_start else (original.release, original.latest_start)
    )
    return _with(project, replace(project.activity(original.id), release=release, latest_start=latest))


def carried_out(project: Project, plan: Schedule, time: int, but: Collection[str] = ()) -> Project:
    """With `time` as its status date, and the plan followed until then."""

    def as_planned(activity: Activity) -> Activity:
        placement = plan[activity.id]
        if activity.finished or activity.id in but or placement.start >= time:
            return activity
        if placement.finish <= time:
            return replace(activity, actual=Actual(placement.start, placement.finish, mode=placement.mode))
        done = activity.modes[placement.mode - 1].duration - project.timing.left(placement, time).duration
        return replace(activity, actual=Actual(placement.start, done=done, mode=placement.mode))

    return replace(project, activities=list(map(as_planned, project.activities)), status=time)


def with_progress(project: Project, plan: Schedule, id: str, share: float, time: int) -> Project:
    """So much of an activity is done by then. The rest went as planned, but for what must wait for it."""
    placement, activity = plan[id], project.activity(id)
    duration, usual = activity.modes[placement.mode - 1].duration, project.timing.usual
    done = duration if share == 1 else min(round(share * duration), max(duration - 1, 0))
    start = min(placement.start, usual.start(max(usual.worked(time) - max(done, 1), 0)))
    start = activity.actual.start if activity.actual else start
    actual = Actual(start, done=done, mode=placement.mode) if share and duration else None
    if share == 1:
        finish = min(placement.finish, time)
        actual = Actual(min(start, finish) if duration else finish, finish, mode=placement.mode)
    behind = share < 1 and (
        not share or done < duration - project.timing.left(placement, time).duration or not duration
    )
    later = (project.activities[index] for index in nx.descendants(project.graph, project.position[id]) if behind)
    waiting = [each.id for each in later if each.actual is None]
    return _with(carried_out(project, plan, time, waiting), replace(activity, actual=actual))


def _without_one(project: Project, role: Resource) -> Resource:
    most = strength(project, role)
    return _stepping(role, {time: max(min(units, most) - role.scale, 0) for time, units in role.steps})


def _stepping(resource: Resource, steps: dict[int, int]) -> Resource:
    (_, capacity), *changes = sorted(steps.items())
    return replace(resource, capacity=capacity, changes=changes)


def _with(project: Project, activity: Activity) -> Project:
    return replace(project, activities=[activity if each.id == activity.id else each for each in project.activities])


def _with_resource(project: Project, resource: Resource) -> Project:
    return replace(project, resources=[resource if each.id == resource.id else each for each in project.resources])
