"""Starting every activity of a schedule as early as it can. No activity starts later for it, or changes its mode.

A serial pass in order of start leaves an active schedule (Sprecher, Kolisch and Drexl, EJOR 80, 1995).
"""

import itertools
from collections import defaultdict
from dataclasses import replace

import numpy as np

from rcpsp.core.activity import Mode
from rcpsp.core.checker import violations
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.staff_checker import duties
from rcpsp.engine.problem import Problem
from rcpsp.solvers.decoding.arrays import Array
from rcpsp.solvers.decoding.decoder import Decoder

CREEP_PASSES = 16  # activities that still move after so many passes are moved together


def left_shifted(problem: Problem, schedule: Schedule) -> Schedule:
    """The valid schedule, such that no single activity can start earlier with the people that it has."""
    project, choices = problem.project, problem.choices(schedule)
    chosen = zip(project.position, problem.options, choices, strict=True)
    if project.people or any(options[choice].number != schedule[id].mode for id, options, choice in chosen):
        problem, choices = Problem(pinned(project, schedule)), [0] * problem.size
    if schedule.makespan > problem.project.horizon:
        problem = Problem(_lasting(problem.project, schedule.makespan))
    starts = _earliest_starts(problem, np.array(problem.starts(schedule), np.int64), choices)
    return _moved(project, schedule, starts)


def pinned(project: Project, named: Schedule) -> Project:
    """The project in the schedule's modes, in which each activity also asks for its people."""
    scales = {resource.id: resource.scale for resource in project.resources}
    claims: dict[str, dict[str, int]] = defaultdict(dict)
    people = []
    for person, work in duties(project, named).items():
        people.append(Resource(f"\0{person.name}", scales[person.role]))  # unlike the id of any resource
        for placement, share in work:
            claims[placement.id][people[-1].id] = int(share * scales[person.role])
    activities = [
        replace(activity, modes=[Mode(mode.duration, {**mode.demands, **claims[activity.id]})])
        for activity in project.activities
        for mode in [activity.modes[named[activity.id].mode - 1]]
    ]
    return replace(project, activities=activities, resources=[*project.resources, *people], people=())


def _lasting(project: Project, end: int) -> Project:
    """The project with a horizon past `end`, by a resource that nothing uses. A decoder knows no times beyond it."""
    return replace(project, resources=[*project.resources, Resource("\0", 0, changes=[(end, 0)])])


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
    while not violations(problem.project, problem.placed((further := starts - distance * group).tolist(), choices)):
        starts, distance = further, 2 * distance
    return starts


def _moved(project: Project, schedule: Schedule, starts: Array) -> Schedule:
    new = dict(zip(project.position, starts.tolist(), strict=True))
    if all(placement.start == new[placement.id] for placement in schedule):
        return schedule
    moved = Schedule(
        [Placement(p.id, p.mode, new[p.id], new[p.id] + p.finish - p.start, people=p.people) for p in schedule]
    )
    if faults := violations(project, moved):
        raise RuntimeError(f"shifting a schedule made it invalid: {faults[0]}")
    return moved
