import random
from dataclasses import replace
from itertools import islice

import pytest
from dated_projects import Enumeration, dated_project

from rcpsp import Activity, Link, Mode, Project, Resource
from rcpsp.core.checker import violations
from rcpsp.core.errors import Infeasible
from rcpsp.engine.binding import binding_resources
from rcpsp.engine.problem import Problem


def binding(activities, resources, links=()):
    problem = Problem(Project(activities, resources, links))
    return [problem.renewables[index].id for index in binding_resources(problem)]


def tasks(*demands):
    return [Activity(id, duration=2, demands=each) for id, each in zip("abcd", demands, strict=False)]


@pytest.mark.parametrize(
    ("resource", "binds"),
    [(Resource("R", 3), False), (Resource("R", 2), True), (Resource("R", 3, changes=[(1, 2), (2, 3)]), True)],
)
def test_all_demands_together_must_fit_the_least_capacity(resource, binds):
    assert binding(tasks({"R": 1}, {"R": 2}), [resource, Resource("idle", 0)]) == ["R"] * binds


@pytest.mark.parametrize(
    ("first", "second", "binds"),
    [
        (("FS", 0), ("FS", 0), False),
        (("FS", 0), ("SS", 0), False),
        (("SS", 2), ("FS", -2), False),
        (("SS", 1), ("SS", 0), True),
        (("FS", 0), ("FS", -3), True),
        (("FS", 0), ("FF", -1), True),
        (("FS", -1), ("SS", 0), True),
    ],
)
def test_a_person_whose_tasks_follow_each_other_cannot_bind(first, second, binds):
    links = [Link("a", "b", *first), Link("b", "c", *second)]
    assert binding(tasks({"Ann": 1}, {}, {"Ann": 1}), [Resource("Ann", 1)], links) == ["Ann"] * binds


def test_a_crew_splits_and_joins_along_the_links():
    links = [Link("a", "b"), Link("a", "c"), Link("b", "d"), Link("c", "d")]
    assert binding(tasks({"R": 3}, {"R": 1}, {"R": 2}, {"R": 3}), [Resource("R", 3)], links) == []
    assert binding(tasks({"R": 3}, {"R": 2}, {"R": 2}, {"R": 3}), [Resource("R", 3)], links) == ["R"]


def test_a_resource_goes_if_another_is_always_as_scarce():
    activities = tasks({"van": 1, "crew": 2}, {"van": 1, "crew": 3}, {"van": 1, "crew": 2}, {"crew": 1})
    assert binding(activities, [Resource("van", 2), Resource("crew", 4)]) == ["crew"]
    assert binding(activities, [Resource("van", 2), Resource("crew", 4, changes=[(5, 6)])]) == ["van", "crew"]


def test_of_two_equal_resources_one_stays_unless_their_stints_differ():
    resources, both = [Resource(id, 1, changes=[(3, 0), (4, 1)]) for id in "RS"], {"R": 1, "S": 1}
    assert binding(tasks(both, both), resources) == ["R"]
    assert binding([*tasks(both), Activity("b", Mode(2, both, stints={"R": (0, 1)}))], resources) == ["R", "S"]


def test_what_keeps_the_links_and_the_binding_resources_keeps_the_others():
    dropped = 0
    for seed in range(150):
        project, rng = dated_project(seed, 3, dates=False), random.Random(seed)
        try:
            problem = Problem(project)
        except Infeasible:
            continue
        idle = {r.id for index, r in enumerate(problem.renewables) if index not in binding_resources(problem)}
        if not idle:
            continue
        dropped += len(idle)
        resources = [replace(r, capacity=99, changes=()) if r.id in idle else r for r in project.resources]
        kept = [{option.number for option in options} for options in problem.options]
        found = list(islice(Enumeration(replace(project, resources=resources)).schedules(7), 300))
        for schedule in rng.sample(found, min(len(found), 20)):
            if all(placement.mode in modes for placement, modes in zip(schedule, kept, strict=True)):
                assert not violations(project, schedule), seed
    assert dropped > 50
