"""A result beside a project whose time axis may no longer be the one that it was made on. It keeps its dates."""

import logging
from collections import Counter
from dataclasses import replace
from fractions import Fraction

from rcpsp.core.activity import Activity, Link, Mode
from rcpsp.core.calendar import Calendar
from rcpsp.core.checker import replay, violations
from rcpsp.core.errors import InputError
from rcpsp.core.features import FEATURES
from rcpsp.core.objectives import OBJECTIVES
from rcpsp.core.project import Project
from rcpsp.core.result import Result
from rcpsp.core.schedule import Schedule
from rcpsp.formats.result_json import Saved
from rcpsp.formats.retiming import Retiming

_SINCE_FIRST_RELEASE = ("calendars", "stints", "hard dates", "progress", "maximum lags")


def fitted(saved: Saved, project: Project) -> Result:
    """The result in the project's periods. One that fits only as it stands, as after a new `--start`, moves along."""
    result, axis = saved.result, _axis(saved, project)
    if axis is None or (plan := result.schedule or result.nearest) is None:
        return _unproved(result) if saved.unstated and _is_read_anew(project) else result
    retiming = Retiming(axis, project)
    schedule = retiming.schedule(plan)
    if not (retiming.exact and _is_plan(project, schedule)) and not saved.unstated and _is_plan(project, plan):
        if axis.start and project.dates:
            _warn("the plan was made on another calendar; it keeps its periods, and so has other dates now")
        return result
    if not retiming.exact:
        raise InputError("the plan has times that the project's calendar now lacks; solve it anew")
    if not _is_read_anew(project) and axis.period_minutes == retiming.new.period_minutes and schedule == plan:
        return result
    return _unproved(
        replace(
            result,
            schedule=result.schedule and schedule,
            nearest=result.nearest and schedule,
            deadline=result.deadline and retiming.time(result.deadline, finish=True),
            alternatives=tuple(map(retiming.schedule, result.alternatives)),
            previous=result.previous and retiming.schedule(result.previous),
            repair=None,
        )
    )


def earlier_plan(saved: Saved, project: Project) -> Schedule:
    """To compare with. It need not be valid any more, and its times may be rounded."""
    plan = Schedule(plan_of(saved.result).placements)
    return plan if (axis := _axis(saved, project)) is None else Retiming(axis, project).schedule(plan)


def to_show(saved: Saved, project: Project) -> tuple[Project, Result]:
    """A plan of release 0.1.0 that breaks rules which it did not read is shown on its own axis, without those."""
    plan, axis = plan_of(saved.result), _axis(saved, project) or project.calendar
    same_work = project.position.keys() == {placement.id for placement in plan}
    if not (saved.unstated and axis and project.source and same_work and _is_read_anew(project)):
        return project, fitted(saved, project)
    retiming = Retiming(axis, project)
    if not violations(project, retiming.schedule(plan)) and retiming.exact:
        return project, fitted(saved, project)
    _warn("the plan is shown as it was saved, but breaks calendars, dates or progress that are now read; solve it anew")
    bare = replace(saved.result, schedule=Schedule(plan.placements), alternatives=(), repair=None, deadline=None)
    return _as_planned(project, plan, axis), _unproved(bare)


def plan_of(result: Result) -> Schedule:
    if (plan := result.schedule or result.nearest) is None:
        raise InputError(f"this result holds no schedule: its status is {result.status}")
    return plan


def _axis(saved: Saved, project: Project) -> Calendar | None:
    """The result's, where that is not the project's."""
    axis = _first_axis(saved.result, project) if saved.unstated else saved.calendar
    if axis is None or (own := project.calendar) is None:
        return None
    same = (axis.start, axis.period_minutes) == (own.start, own.period_minutes) and axis.works_like(own)
    return None if same else axis


def _first_axis(result: Result, project: Project) -> Calendar | None:
    """The calendar as release 0.1.0 read it. The length of its periods shows in how many the activities take."""
    if project.source is None or project.source.first_calendar is None or project.calendar is None:
        return None
    lengths: Counter[Fraction] = Counter()
    for placement in plan_of(result):
        activity = project.activity(placement.id) if placement.id in project.position else None
        periods = sum(finish - start for start, finish in placement.spans)
        if activity and periods > 0 and 0 < placement.mode <= len(activity.modes) and not activity.calendar_alone:
            lengths[Fraction(activity.modes[placement.mode - 1].duration, periods)] += 1
    ratio = next((ratio for ratio, _ in lengths.most_common() if ratio), 1)
    return replace(project.source.first_calendar, period_minutes=ratio * project.calendar.period_minutes)


def _is_read_anew(project: Project) -> bool:
    """Whether a project that was read from a planner's file has anything that release 0.1.0 left out."""
    if project.source is None or (own := project.calendar) is None:
        return False
    other_hours = not own.works_like(project.source.first_calendar or own)
    return other_hours or bool(project.assumptions) or any(FEATURES[name](project) for name in _SINCE_FIRST_RELEASE)


def _is_plan(project: Project, schedule: Schedule) -> bool:
    return not replay(project, schedule)[1]


def _unproved(result: Result) -> Result:
    """Its bound was for another model."""
    if result.schedule is None:
        return result
    value = result.makespan if OBJECTIVES[result.minimised].is_makespan else result.objective
    return replace(result, status="feasible", objective=value, lower_bound=None, history=())


def _as_planned(project: Project, plan: Schedule, axis: Calendar) -> Project:
    """With no more than the plan shows: its durations, its demands, and the links without a lag."""
    activities = []
    for activity in project.activities:
        placement = plan[activity.id]
        duration = sum(finish - start for start, finish in placement.spans)
        modes = [Mode(duration, mode.demands) for mode in activity.modes]
        activities.append(Activity(activity.id, modes, name=activity.name))
    return Project(
        activities,
        [replace(resource, capacity=resource.peak, changes=(), calendar=None) for resource in project.resources],
        [Link(link.predecessor, link.successor, link.type) for link in project.links if not link.lag],
        name=project.name,
        calendar=axis,
        people=project.people if any(placement.people for placement in plan) else (),
        outline=project.outline,
    )


def _warn(message: str) -> None:
    logging.getLogger("rcpsp").warning("%s", message)
