"""Choosing among schedules that are no longer than a given one.

Due dates come first. Then work that has begun goes on as soon as it can, and so does each priority in turn.
What a step has gained is a hard date for the next. Last, all work starts early, but for what is to be late.
"""

from collections.abc import Iterator
from dataclasses import replace

from rcpsp.core.network import network_of
from rcpsp.core.project import Project
from rcpsp.core.schedule import Schedule
from rcpsp.core.targets import Target, hard_targets, open_targets, with_hard_targets
from rcpsp.engine.problem import Problem
from rcpsp.solvers.dates.lateness import Allowance, as_reached, least_late
from rcpsp.solvers.decoding.arrays import BACKWARD, FORWARD
from rcpsp.solvers.decoding.left_shift import as_pinned, in_its_modes, left_shifted, pinned, retimed
from rcpsp.solvers.decoding.sliding import slid
from rcpsp.solvers.staffing.relaxation import people_may_bind, without_names

STEP_SHARE = 0.6  # of the effort that is left, where another step follows


def with_ties_settled(project: Project, schedule: Schedule, allowance: Allowance) -> Schedule:
    project, kept = replace(project, deadline=schedule.makespan), hard_targets(project)
    steps, before = wishes_of(project), schedule
    for wishes in steps:
        if not allowance.spent and any(wish.lateness(schedule) for wish in wishes):
            share = 1 if wishes is steps[-1] else STEP_SHARE
            schedule = _improved(with_hard_targets(project, kept), schedule, wishes, allowance, share)
        kept += as_reached(wishes, schedule)
    if schedule is not before:
        schedule = left_shifted(Problem(project), schedule)
    if any(activity.as_late_as_possible and not activity.actual for activity in project.activities):
        return _with_late_starts(with_hard_targets(project, kept), schedule)
    return schedule


def wishes_of(project: Project) -> list[list[Target]]:
    """The targets of each step."""
    return [wishes for wishes in _wishes(project) if wishes]


def _wishes(project: Project) -> Iterator[list[Target]]:
    yield [target for target in open_targets(project) if not target.hard]
    waiting = [a for a in project.activities if not a.finished and (a.actual or not a.as_late_as_possible)]
    heads = network_of(project).heads
    soonest = {a.id: Target(a.id, "due", heads[project.position[a.id]][1], False) for a in waiting}
    yield [soonest[activity.id] for activity in waiting if activity.actual]
    for priority in sorted({activity.priority for activity in waiting}, reverse=True)[:-1]:
        yield [soonest[activity.id] for activity in waiting if activity.priority == priority]


def _improved(
    project: Project, schedule: Schedule, wishes: list[Target], allowance: Allowance, share: float
) -> Schedule:
    """Where not every timetable can be staffed, the people keep their work."""
    if not project.people:
        return least_late(project, wishes, allowance, share, schedule)[0] or schedule
    if people_may_bind(project):
        times, _ = least_late(pinned(project, schedule), wishes, allowance, share, as_pinned(schedule))
        return retimed(project, schedule, times or schedule)
    from rcpsp.solvers.staffing.assignment import assign_people

    unnamed = Schedule([replace(placement, people=()) for placement in schedule])
    times, _ = least_late(without_names(project), wishes, allowance, share, unnamed)
    return (times and assign_people(project, times)) or schedule


def _with_late_starts(project: Project, schedule: Schedule) -> Schedule:
    """What follows a late activity must make way for it, so all work moves late before the rest comes back."""
    problem, times = in_its_modes(Problem(project), schedule)
    unbegun = [index for index in project.order if not project.activities[index].actual]
    late = [index for index in unbegun if project.activities[index].as_late_as_possible]
    early = [index for index in unbegun if not project.activities[index].as_late_as_possible]
    for direction, movers in (BACKWARD, unbegun[::-1]), (FORWARD, early), (BACKWARD, late[::-1]), (FORWARD, early):
        times = slid(problem, times, direction, movers)
    return retimed(project, schedule, times)
