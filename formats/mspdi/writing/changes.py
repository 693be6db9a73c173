"""A copy of the user's file, with what flags, events or a program have changed since it was read."""

import math
from collections.abc import Iterable
from fractions import Fraction
from xml.etree.ElementTree import Element

from rcpsp.core.activity import Activity, Link
from rcpsp.core.project import Project
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.formats.mspdi import codes
from rcpsp.formats.mspdi.elements import Node
from rcpsp.formats.mspdi.writing import resources, tasks
from rcpsp.formats.mspdi.writing.building import drop, put, uid
from rcpsp.formats.mspdi.writing.draft import Draft, Unfit

_LIMITS = ("release", "latest_start", "earliest_finish", "latest_finish", "due", "as_late_as_possible")


def require_same_frame(project: Project, read: Project) -> None:
    frames = {
        "the calendars have": (project.calendar, project.calendars) != (read.calendar, read.calendars),
        "the people have": project.people != read.people,
        "the outline has": project.outline != read.outline
        or any(id in read.outline.summaries for id in project.position),
    }
    for what in (what for what, changed in frames.items() if changed):
        raise Unfit(f"{what} changed")


def carry_changes(draft: Draft, read: Project, schedule: Schedule) -> None:
    project = draft.project
    if project.name != read.name:
        put(draft.root, Title=project.name)
    _carry_resources(draft, read)
    for activity in project.activities:
        if activity.id in read.position:
            _carry_activity(draft, activity, schedule[activity.id], read)
        else:
            _add_activity(draft, activity, schedule[activity.id])
    gone = {entry.id for entry in read.listing} - {entry.id for entry in project.listing}
    _cancel(draft, gone)
    _carry_links(draft, read, gone)


def _carry_resources(draft: Draft, read: Project) -> None:
    before = {resource.id: resource for resource in read.resources}
    if gone := before.keys() - draft.supplies.keys():
        raise Unfit(f"the resource {min(gone)} is gone")
    for resource in draft.project.resources:
        if (old := before.get(resource.id)) is None:
            resources.add_resource(draft, resource)
            continue
        if (resource.renewable, resource.calendar) != (old.renewable, old.calendar):
            raise Unfit(f"the resource {resource.id} has another type or calendar")
        if resources.real_steps(resource) != resources.real_steps(old):
            resources.state_availability(draft, resource)
        if not math.isclose(resources.rate(draft, resource), resources.rate(draft, old)):
            put(draft.resources[resource.id], StandardRate=resources.rate(draft, resource), Rates=None)


def _add_activity(draft: Draft, activity: Activity, placement: Placement) -> None:
    if activity.id in draft.tasks:
        raise Unfit(f"the new activity {activity.id} has the id of a task that was left out")
    tasks.add_task(draft, activity.id, activity.name)
    tasks.state_activity(draft, activity, placement)


def _carry_activity(draft: Draft, activity: Activity, placement: Placement, read: Project) -> None:
    old, task = read.activity(activity.id), draft.tasks[activity.id]
    if (activity.calendar, activity.calendar_alone) != (old.calendar, old.calendar_alone):
        raise Unfit(f"activity {activity.label} has another calendar")
    if activity.name != old.name:
        put(task, Name=activity.name)
    if activity.fixed_cost != old.fixed_cost:
        more = Fraction(str(activity.fixed_cost)) - Fraction(str(old.fixed_cost))  # the rest is its resources'
        put(task, FixedCost=Node(task).number("FixedCost") + 100 * more)
    if activity.priority != old.priority:
        tasks.state_priority(draft, activity)
    if any(getattr(activity, name) != getattr(old, name) for name in _LIMITS):
        tasks.state_limits(draft, activity)
    for assignment in draft.assignments[uid(task)] if activity.actual != old.actual else ():
        drop(assignment, "ActualStart", "ActualFinish", "ActualWork")
    if _work(draft.project, activity, placement.mode) != _work(read, old, 1):
        tasks.state_work(draft, activity, placement)
        _fix_percent_lags(draft, (link for link in read.links if link.predecessor == activity.id))


def _work(project: Project, activity: Activity, number: int) -> object:
    """In real units, as a capacity may have made those of a resource finer."""
    mode = activity.modes[number - 1]
    demands = {r.id: Fraction(mode.demands[r.id], r.scale) for r in project.resources if r.id in mode.demands}
    return mode.duration, demands, mode.stints, activity.actual


def _fix_percent_lags(draft: Draft, links: Iterable[Link]) -> None:
    """The model has them as lengths, which do not follow a new duration."""
    for link in links:
        for element in _elements(draft, link):
            if Node(element).code("LagFormat") in codes.PERCENT_FORMATS:
                put(element, **tasks.lag(draft, link))


def _cancel(draft: Draft, gone: set[str]) -> None:
    """They stay as inactive tasks, with their baselines and notes but without links."""
    uids = {uid(draft.tasks[id]) for id in gone}
    for id in gone:
        put(draft.tasks[id], Active=0, PredecessorLink=None)
    for task in draft.tasks.values() if gone else ():
        for link in [link for link in task.findall("PredecessorLink") if uid(link, "PredecessorUID") in uids]:
            task.remove(link)


def _carry_links(draft: Draft, read: Project, gone: set[str]) -> None:
    before, now = set(read.links), set(draft.project.links)
    for link in (
        link for link in read.links if link not in now and gone.isdisjoint((link.predecessor, link.successor))
    ):
        if not (elements := _elements(draft, link)):
            raise Unfit(f"the {link} is gone, and in the file it comes from a summary or an inactive task")
        draft.tasks[link.successor].remove(elements[0])
    for link in dict.fromkeys(link for link in draft.project.links if link not in before):
        tasks.add_link(draft, link)


def _elements(draft: Draft, link: Link) -> list[Element]:
    wanted = uid(draft.tasks[link.predecessor]), codes.LINK_TYPES.index(link.type)
    elements = draft.tasks[link.successor].findall("PredecessorLink")
    return [each for each in elements if (uid(each, "PredecessorUID"), Node(each).code("Type", 1)) == wanted]
