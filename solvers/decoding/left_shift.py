"""Starting every activity of a schedule as early as it can. No activity starts later for it, or changes its mode.

A serial pass in order of start leaves an active schedule (Sprecher, Kolisch and Drexl, EJOR 80, 1995).
"""

import itertools
from collections import defaultdict
from dataclasses import replace

import numpy as np

from rcpsp.core.checker import violations
from rcpsp.core.features import FEATURES
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.staff_checker import duties
from rcpsp.core.values import INTERNAL
from rcpsp.engine.problem import Problem
from rcpsp.engine.simd import Array
from rcpsp.engine.teams import teams, with_always
from rcpsp.solvers.decoding.arrays import FORWARD
from rcpsp.solvers.decoding.decoder import Decoder
from rcpsp.solvers.decoding.sliding import slid

CREEP_PASSES = 16  # activities that still move after so many passes are moved together


def left_shifted(problem: Problem, schedule: Schedule) -> Schedule:
    """The valid schedule, such that no single activity can start earlier with the people that it has."""
    project = problem.project
    problem, bare = in_its_modes(problem, schedule)
    if problem.irregular:
        return retimed(project, schedule, slid(problem, bare, FORWARD, project.order))
    choices = problem.choices(bare)
    starts = _earliest_starts(problem, np.array(problem.starts(bare), np.int64), choices)
    return retimed(project, schedule, problem.placed(starts.tolist(), choices))


def in_its_modes(problem: Problem, schedule: Schedule) -> tuple[Problem, Schedule]:
    """A problem that has the schedule's modes, people and times to choose from, and the schedule in its terms."""
    project = problem.project
    chosen = zip(project.position, problem.options, problem.choices(schedule), strict=True)
    if project.people or any(options[choice].number != schedule[id].mode for id, options, choice in chosen):
        problem, schedule = Problem(pinned(project, schedule)), as_pinned(schedule)
    if schedule.makespan > problem.project.horizon:
        problem = Problem(_lasting(problem.project, schedule.makespan))
    return problem, schedule


def as_pinned(schedule: Schedule) -> Schedule:
    return Schedule([replace(placement, mode=1, people=()) for placement in schedule])


def pinned(project: Project, named: Schedule) -> Project:
    """The project in the schedule's modes, in which each activity also asks for its people."""
    roles, scales = {r.id: r for r in project.resources}, {p: team.scale for team in teams(project) for p in team.funds}
    claims: dict[str, dict[str, int]] = defaultdict(dict)
    people, (calendars, always) = [], with_always(project)
    for person, work in duties(project, named).items():
        calendar = always if person.skills else roles[person.role].calendar
        people.append(Resource(INTERNAL + person.name, scales[person], calendar=calendar))
        for placement, share, _ in work:
            claims[placement.id][people[-1].id] = int(share * scales[person])
    activities = [
        replace(
            activity,
            modes=[replace(mode, demands={**mode.demands, **claims[activity.id]})],
            actual=activity.actual and replace(activity.actual, mode=1),
        )
        for activity in project.activities
        for mode in [activity.modes[named[activity.id].mode - 1]]
    ]
    calendars = calendars if FEATURES["several skills"](project) else project.calendars
    return replace(
        project, activities=activities, resources=[*project.resources, *people], people=(), calendars=calendars
    )


def _lasting(project: Project, end: int) -> Project:
    """The project with a horizon past `end`, by a resource that nothing uses. A decoder knows no times beyond it."""
    return replace(project, resources=[*project.resources, Resource(INTERNAL, 0, changes=[(end, 0)])])


def _earliest_starts(problem: Problem, starts: Array, choices: list[int]) -> Array:
    """One pass will do, unless a link lets an activity start before its predecessor, which may then move."""
    decoder, before = Decoder(problem), starts
    network = np.array(problem.project.order, np.intp)
    tails, heads = (np.array([arc[end] for arc in problem.arcs], np.intp) for end in (0, 1))
    for passes in itertools.count(1):
        shifted = decoder.shift_early(network[np.argsort(starts[network], kind="stable")], choices, starts).starts
        if not ((starts[heads] < starts[tails]) & (shifted[tails] < starts[tails])).any():
            break
        starts = shifted
        if passes % CREEP_PASSES == 0:
            before = starts = _leap(problem, starts, choices, starts < before)
    return shifted


def _leap(problem: Problem, starts: Array, choices: list[int], group: Array) -> Array:
    """Activities that hold each other back, by a link one way and a resource the other, gain little in a pass."""
    distance = 1
    while ((further := starts - distance * group) >= problem.release).all():
        if violations(problem.project, problem.placed(further.tolist(), choices)):
            break
        starts, distance = further, 2 * distance
    return starts


def retimed(project: Project, schedule: Schedule, times: Schedule) -> Schedule:
    """The schedule with its own modes and people, at the times of the other."""
    if all(placement.spans == times[placement.id].spans for placement in schedule):
        return schedule
    pairs = ((placement, times[placement.id]) for placement in schedule)
    moved = Schedule(
        [Placement(p.id, p.mode, new.start, new.finish, segments=new.segments, people=p.people) for p, new in pairs]
    )
    if faults := violations(project, moved):
        raise RuntimeError(f"shifting a schedule made it invalid: {faults[0]}")
    return moved
