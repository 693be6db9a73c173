"""A copy of the file that a project was read from. All that the model lacks stays as it is."""

from datetime import datetime, time, timedelta
from xml.etree.ElementTree import Element

from rcpsp.core.project import Project
from rcpsp.core.schedule import Schedule
from rcpsp.core.source import Source
from rcpsp.core.working_periods import PROJECT
from rcpsp.formats.mspdi.calendars import Calendars
from rcpsp.formats.mspdi.elements import Node
from rcpsp.formats.mspdi.reader import read
from rcpsp.formats.mspdi.resources import is_blank, is_cost
from rcpsp.formats.mspdi.writing import calendars, document, levelling, tasks
from rcpsp.formats.mspdi.writing.assignments import shares
from rcpsp.formats.mspdi.writing.building import put, supply, uid
from rcpsp.formats.mspdi.writing.changes import carry_changes
from rcpsp.formats.mspdi.writing.draft import Draft, Unfit
from rcpsp.formats.plans.scaling import to_project
from rcpsp.formats.read_options import ReadOptions
from rcpsp.formats.remarks import Remarks
from rcpsp.formats.text import Buffer


def copy(project: Project, source: Source, schedule: Schedule, *, levelled: bool) -> Draft:
    """Unless it is `levelled` or something has changed, the file's dates and its levelling are right as they are."""
    assert source.project is not None
    draft = Draft(document.parsed(source.data), project)
    _locate(draft, source, source.project)
    for calendar in draft.root.iterfind("Calendars/Calendar"):
        calendars.complete_forms(calendar, draft.axis.start)
    changed = [levelled, project != source.project, _carry_start(draft, source), _carry_calendar(draft)]
    if _status_differs(draft) and (any(changed) or not _status_is_derived(draft, source)):
        put(draft.root, StatusDate=None if project.status is None else draft.finish(project.status))
        changed.append(True)
    draft.needs_dates = any(changed)
    if draft.needs_dates:
        levelling.clear(draft.root)
    carry_changes(draft, source.project, schedule)
    _supply_work(draft, schedule)
    return draft


def _locate(draft: Draft, source: Source, before: Project) -> None:
    rows = {uid(task): task for task in draft.root.iterfind("Tasks/Task") if not Node(task).flag("IsNull")}
    draft.tasks = {id: rows[place] for id, place in source.places.items()}
    elements = filter(_is_in_model, draft.root.iterfind("Resources/Resource"))
    draft.resources = {resource.id: element for resource, element in zip(before.resources, elements, strict=True)}


def _is_in_model(resource: Element) -> bool:
    node = Node(resource)
    return not (is_blank(node, node.text("Name")) or is_cost(node))


def _carry_start(draft: Draft, source: Source) -> bool:
    """Flags move the start and change the calendar while the file is read. Returns whether one did."""
    stated, calendar = Node(draft.root).moment("StartDate"), draft.own_calendar
    day = (source.first_calendar and source.first_calendar.start) or calendar.start
    assert day is not None
    if stated and stated.date() == day:
        return False
    morning = datetime.combine(day, time()) + timedelta(minutes=(calendar.hours_on(day) or calendar.shifts)[0][0])
    put(draft.root, StartDate=morning)
    return True


def _carry_calendar(draft: Draft) -> bool:
    wanted, known = draft.own_calendar, Calendars(Node(draft.root), draft.axis.start, ReadOptions())
    stored, lineage = known.own, known.lineage()
    main = lineage[-1].text("UID") if lineage else calendars.add_calendar(draft, "Standard", stored)
    put(draft.root, CalendarUID=draft.calendars.setdefault(PROJECT, main) or None)
    if stored.works_like(wanted):
        return False
    days = {day: hours for day, hours in wanted.special_days.items() if stored.special_days.get(day) != hours}
    if clashes := days.keys() & stored.special_days.keys():
        raise Unfit(f"its calendar has an exception on {min(clashes)} already")
    for element in (each for each in draft.root.iterfind("Calendars/Calendar") if uid(each) == main):
        calendars.state_week(element, wanted)
        calendars.add_special_days(element, days)
    if stored.week != wanted.week:
        put(draft.root, **calendars.usual_hours(wanted))
    return True


def _status_differs(draft: Draft) -> bool:
    """A status date up to the project's start has no effect."""
    status, stated = draft.project.status, Node(draft.root).moment("StatusDate")
    if stated is None:
        return status is not None
    return draft.time(stated) > draft.begins if status is None else draft.time(stated) != status


def _status_is_derived(draft: Draft, source: Source) -> bool:
    """From the file's progress, and so no flag's doing."""
    plain = to_project(read(Buffer("", ".xml", source.data), ReadOptions(), Remarks()))
    if plain.dates is None or plain.status is None:
        return False
    return draft.time(plain.dates.moment(plain.status, finish=True)) == draft.project.status


def _supply_work(draft: Draft, schedule: Schedule) -> None:
    """A recalculation needs fields that Project always writes, and that other programs leave out."""
    for activity in draft.project.activities:
        task, placement = draft.tasks[activity.id], schedule[activity.id]
        mode = activity.modes[placement.mode - 1]
        progress = {tag: value for tag, value in tasks.progress(draft, activity, mode).items() if value is not None}
        supply(task, Duration=draft.span(mode.duration), Milestone=not mode.duration, **progress)
        known = shares(draft, activity, placement)
        for assignment in draft.assignments[uid(task)]:
            if share := known.get(uid(assignment, "ResourceUID")):
                supply(assignment, **share.fields)
