"""A new file that states all of a project."""

from collections import defaultdict
from dataclasses import replace
from functools import reduce
from xml.etree.ElementTree import Element

from rcpsp.core.activity import Activity, Link
from rcpsp.core.outline import Entry
from rcpsp.core.project import Project
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.working_periods import ELAPSED, PROJECT
from rcpsp.formats.mspdi import codes
from rcpsp.formats.mspdi.working_time import in_common
from rcpsp.formats.mspdi.writing import resources, tasks
from rcpsp.formats.mspdi.writing.building import put
from rcpsp.formats.mspdi.writing.calendars import add_calendar, calendar_uid, usual_hours
from rcpsp.formats.mspdi.writing.draft import Draft

_APART = "in this format each resource keeps to its own calendar, where those of these tasks would work together"
_LAGS = "this format counts a lag on the successor's calendar, so these take another time"


def fresh(project: Project, schedule: Schedule) -> Draft:
    draft = Draft(Element("Project", xmlns=codes.NAMESPACE), _with_shared_calendars(project, schedule))
    project = draft.project
    _add_header(draft)
    for resource in project.resources:
        resources.add_resource(draft, resource)
    for person in project.people:
        resources.add_person(draft, person, draft.supplies[person.role])
    for entry in project.listing:
        _add_row(draft, entry, schedule)
    incoming = defaultdict[str, list[Link]](list)
    for link in project.links:
        incoming[link.successor].append(link)
    for activity in project.activities:
        _choose_calendar(draft, activity, schedule[activity.id], incoming[activity.id])
        if len(_calendars_together(project, activity, schedule[activity.id])) > 1:
            draft.warn(_APART, activity.label)
    for link in project.links:
        tasks.add_link(draft, link)
        if (
            link.lag
            and project.timing.periods(tasks.lag_calendar(draft, link)).breaks
            != project.timing.lag_periods(link).breaks
        ):
            draft.warn(_LAGS, f"{link.predecessor} -> {link.successor}")
    return draft


def _add_header(draft: Draft) -> None:
    project, calendar = draft.project, draft.own_calendar
    begins = draft.start(min((activity.release for activity in project.activities), default=0))
    put(
        draft.root,
        SaveVersion=14,
        Title=project.name,
        ScheduleFromStart=1,
        StartDate=begins if begins.date() == draft.start(0).date() else draft.start(0),
        CalendarUID=add_calendar(draft, "Project" if "Standard" in project.calendars else "Standard", calendar),
        **usual_hours(calendar),
        StatusDate=None if project.status is None else draft.finish(project.status),
    )
    draft.calendars[PROJECT] = draft.root.findtext("CalendarUID", "")


def _add_row(draft: Draft, entry: Entry, schedule: Schedule) -> None:
    """The user's other columns go in the notes, a line each."""
    lines = [text if heading == codes.NOTES else f"{heading}: {text}" for heading, text in entry.fields.items()]
    if entry.id in draft.project.listing.summaries:
        task = tasks.add_task(draft, entry.id, entry.name, entry.level)
        put(task, Type=codes.FIXED_DURATION, DurationFormat=codes.DAYS, Summary=1)
    else:
        activity, placement = draft.project.activity(entry.id), schedule[entry.id]
        task = tasks.add_task(draft, entry.id, activity.name, entry.level)
        tasks.state_activity(draft, activity, placement)
        lines += [f"Mode {placement.mode} of {len(activity.modes)}"] * (len(activity.modes) > 1)
    put(task, Notes="\n".join(lines) or None)


def _choose_calendar(draft: Draft, activity: Activity, placement: Placement, incoming: list[Link]) -> None:
    """A milestone or an elapsed duration needs no calendar, so it can have the one that its lags count on.

    Without such lags it gets one that never rests, as MPXJ would make it wait for the project's working time.
    """
    task, usual = draft.tasks[activity.id], draft.project.timing.usual
    milestone = placement.start == placement.finish
    if not milestone and not tasks.is_elapsed(draft, activity):
        return
    worked = usual.worked(placement.start)
    if lags := [link.calendar for link in incoming if link.lag and not draft.is_elapsed(link.calendar)]:
        put(task, CalendarUID=lags[0] and calendar_uid(draft, lags[0]))
    elif not milestone or placement.start not in (usual.start(worked), usual.finish(max(worked, 1))):
        put(task, CalendarUID=calendar_uid(draft, ELAPSED), IgnoreResourceCalendar=1)


def _with_shared_calendars(project: Project, schedule: Schedule) -> Project:
    """Project lets each resource work when it can. Those that must work together get a task calendar that says when."""
    assert project.own_calendar
    calendars, activities = dict(project.calendars), []
    for activity in project.activities:
        placement = schedule[activity.id]
        names = _calendars_together(project, activity, placement)
        if len(names) > 1 and not activity.modes[placement.mode - 1].stints:
            names = sorted({*names, *filter(None, [activity.calendar])})
            name = " and ".join(names)
            if name not in calendars:
                calendars[name] = reduce(in_common, (calendars.get(each, project.own_calendar) for each in names))
            activity = replace(activity, calendar=name, calendar_alone=True)
        activities.append(activity)
    return project if calendars == project.calendars else replace(project, activities=activities, calendars=calendars)


def _calendars_together(project: Project, activity: Activity, placement: Placement) -> list[str]:
    mode = activity.modes[placement.mode - 1]
    if activity.calendar_alone or not project.calendars or not mode.duration:
        return []
    together = (r for r in project.resources if r.renewable and r.id in mode.demands and r.id not in mode.stints)
    return list({resource.calendar or activity.calendar or PROJECT for resource in together})
