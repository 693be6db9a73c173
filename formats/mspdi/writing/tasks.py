"""What a project states of a task, as Project XML: its work, limits, progress and links. Its dates come later."""

from dataclasses import replace
from fractions import Fraction
from xml.etree.ElementTree import Element

from rcpsp.core.activity import USUAL_PRIORITY, Activity, Link, Mode
from rcpsp.core.schedule import Placement
from rcpsp.core.working_periods import ELAPSED, PROJECT
from rcpsp.formats.mspdi import codes
from rcpsp.formats.mspdi.marks import Constraint
from rcpsp.formats.mspdi.writing.assignments import state_assignments
from rcpsp.formats.mspdi.writing.building import add, put, renew, uid
from rcpsp.formats.mspdi.writing.calendars import calendar_uid
from rcpsp.formats.mspdi.writing.draft import Draft

MAX_PRIORITY = 1000

_ONE_CONSTRAINT = (
    "a task has one constraint in this format, so these keep only an exact or earliest date, or else a latest one; "
    "a latest finish that gives way becomes the deadline, unless the task is due at another time"
)


def add_task(draft: Draft, id: str, name: str, level: int = 1) -> Element:
    task = draft.tasks[id] = draft.new("Task", Name=name or id, Active=1, Manual=0, OutlineLevel=level)
    if id != uid(task, "ID"):
        draft.note(task, codes.ID_ALIAS, id)
    return task


def state_activity(draft: Draft, activity: Activity, placement: Placement) -> None:
    task, mode = draft.tasks[activity.id], activity.modes[placement.mode - 1]
    put(task, Type=_task_type(draft, activity, mode), Summary=0, FixedCost=Fraction(str(activity.fixed_cost)) * 100)
    put(
        task,
        DurationFormat=draft.time_format(mode.duration, activity.calendar if is_elapsed(draft, activity) else None),
    )
    if mode.duration and (activity.calendar or activity.calendar_alone) and not is_elapsed(draft, activity):
        calendar = calendar_uid(draft, activity.calendar or PROJECT)
        put(task, CalendarUID=calendar, IgnoreResourceCalendar=activity.calendar_alone)
    state_work(draft, activity, placement)
    state_limits(draft, activity)
    state_priority(draft, activity)


def state_work(draft: Draft, activity: Activity, placement: Placement) -> None:
    """Its duration, its assignments, and how much of them is done."""
    task, mode = draft.tasks[activity.id], activity.modes[placement.mode - 1]
    mode = replace(mode, duration=max([mode.duration, *map(sum, mode.stints.values())]))
    put(task, Duration=draft.span(mode.duration), Milestone=not mode.duration, **progress(draft, activity, mode))
    renew(task, ManualDuration=draft.span(mode.duration), DurationText=None)
    state_assignments(draft, activity, placement)


def progress(draft: Draft, activity: Activity, mode: Mode) -> dict[str, object]:
    """As the fields of a task."""
    actual = activity.actual
    done = mode.duration if activity.worked_out else actual.done if actual else 0
    ends = draft.project.timing.placed(activity, actual.mode, 0) if actual and activity.worked_out else None
    finish = draft.finish(ends.finish) if ends else None
    return {
        "PercentComplete": 100 if finish else 100 * done // (mode.duration or 1),
        "ActualStart": actual and (finish if ends and ends.start == ends.finish else draft.start(actual.start)),
        "ActualFinish": finish,
        "ActualDuration": draft.span(done),
        "RemainingDuration": draft.span(mode.duration - done),
    }


def state_limits(draft: Draft, activity: Activity) -> None:
    task, (first, *lost) = draft.tasks[activity.id], _constraints(draft, activity) or [Constraint()]
    first.put_on(task)
    deadline = next((each.moment for each in lost if each.kind in ("FNLT", "MFO")), None)
    put(task, Deadline=deadline if activity.due is None else draft.finish(activity.due))
    if lost:
        draft.warn(_ONE_CONSTRAINT, activity.label)


def state_priority(draft: Draft, activity: Activity) -> None:
    if activity.priority > MAX_PRIORITY:
        draft.warn(f"priorities above {MAX_PRIORITY} are written as that", activity.label)
    if activity.priority != USUAL_PRIORITY or draft.tasks[activity.id].find("Priority") is not None:
        put(draft.tasks[activity.id], Priority=min(activity.priority, MAX_PRIORITY))


def add_link(draft: Draft, link: Link) -> None:
    kind, predecessor = codes.LINK_TYPES.index(link.type), uid(draft.tasks[link.predecessor])
    add(draft.tasks[link.successor], "PredecessorLink", PredecessorUID=predecessor, Type=kind, **lag(draft, link))


def lag(draft: Draft, link: Link) -> dict[str, int]:
    """As the fields of a link."""
    tenths = round(draft.minutes(link.lag) * codes.LAG_UNITS_PER_MINUTE)
    return {"LinkLag": tenths, "LagFormat": draft.time_format(link.lag, link.calendar)}


def lag_calendar(draft: Draft, link: Link) -> str:
    """The one on which the file counts a lag: the successor's own, unless the lag is elapsed."""
    successor = draft.project.activity(link.successor)
    if draft.is_elapsed(link.calendar):
        return ELAPSED
    if uid(draft.tasks[link.successor], "CalendarUID") in ("", "-1"):
        return PROJECT
    timeless = is_elapsed(draft, successor) or not any(mode.duration for mode in successor.modes)
    return (link.calendar if timeless else successor.calendar) or PROJECT


def is_elapsed(draft: Draft, activity: Activity) -> bool:
    return activity.calendar_alone and draft.is_elapsed(activity.calendar)


def _task_type(draft: Draft, activity: Activity, mode: Mode) -> int:
    """A fixed duration takes no notice of the resources' calendars."""
    paced = not activity.calendar_alone and any(
        draft.resources[id].find("CalendarUID") is not None for id in mode.demands
    )
    return codes.FIXED_UNITS if paced and mode.duration else codes.FIXED_DURATION


def _constraints(draft: Draft, activity: Activity) -> list[Constraint]:
    """The one that says most comes first."""
    release, last_start = activity.release, activity.latest_start
    first_finish, last_finish = activity.earliest_finish, activity.latest_finish
    found = []
    if release == last_start:
        found.append(Constraint("MSO", draft.start(release)))
    if first_finish is not None and first_finish == last_finish:
        found.append(Constraint("MFO", draft.finish(first_finish)))
    if release != last_start and release > draft.begins:
        found.append(Constraint("SNET", draft.start(release)))
    if first_finish and first_finish != last_finish:
        found.append(Constraint("FNET", draft.finish(first_finish)))
    if last_finish is not None and last_finish != first_finish:
        found.append(Constraint("FNLT", draft.finish(last_finish)))
    if last_start is not None and last_start != release:
        found.append(Constraint("SNLT", draft.start(last_start)))
    return found + [Constraint("ALAP")] * activity.as_late_as_possible
