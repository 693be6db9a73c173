"""No false claim at the limits of the horizon and of amounts."""

from dataclasses import replace

import brute_conflicts
import brute_force
import pytest
from random_projects import random_project
from scaled_projects import inflated, ragged, slowed
from staffed_projects import team_project

import rcpsp
from rcpsp.core.activity import Activity, Link, Mode
from rcpsp.core.project import MAX_HORIZON, Project
from rcpsp.core.resources import MAX_AMOUNT, Resource
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.stopping import Limits
from rcpsp.models.cpsat.model import Model
from rcpsp.models.cpsat.ranges import in_range
from rcpsp.solvers.methods.auto.neighbourhoods import Neighbourhoods

LONG, LARGE = MAX_HORIZON // 30, MAX_AMOUNT // 10  # factors that take a random project near the limits
ALONE = {"method": "cpsat", "parameters": {"heuristic_schedules": 0}, "workers": 1}


def small_project(seed):
    """Odd seeds are for holding cost."""
    project = random_project(seed, 4)
    if seed % 2 == 0:
        return project, "makespan"
    weighted = [replace(activity, weight=1 + index) for index, activity in enumerate(project.activities)]
    return replace(project, activities=weighted, deadline=project.deadline or 9), "holding-cost"


def crowded(**details):
    """Any two fit side by side, but for one unit never all three. Nothing divides the times or the amounts."""
    third = MAX_AMOUNT // 3 - 1
    activities = [Activity(id, [Mode(LONG + n, {"R": third + n})]) for n, id in enumerate("abc")]
    return Project(activities, [Resource("R", 3 * third + 2)], **details)


@pytest.mark.parametrize("seed", range(1, 13))
def test_the_two_brute_forces_agree(seed):
    project = replace(random_project(seed, 4, changes=seed % 2), deadline=7)
    assert brute_conflicts.shortest_makespan(project) == brute_force.shortest_makespan(project)
    if seed % 2 == 0:
        assert brute_conflicts.late_holding_cost(project) == brute_force.least_holding_cost(project)


@pytest.mark.parametrize("seed", range(30))
def test_claims_hold_where_no_divisor_helps(seed):
    project, objective = small_project(seed)
    project = inflated(ragged(project, seed, LONG), seed, LARGE)
    shortest = brute_conflicts.shortest_makespan(project)
    known = shortest if objective == "makespan" else brute_conflicts.late_holding_cost(project)
    results = [
        rcpsp.solve(project, objective=objective, max_schedules=100, workers=1),
        rcpsp.solve(project, objective=objective, max_schedules=100, **ALONE),
        rcpsp.bound(project, objective=objective, time_limit=0.1, workers=1),
    ]
    for result in results:
        assert result.status != "infeasible" or shortest is None
        assert known is None or result.lower_bound <= known


@pytest.mark.parametrize("seed", range(30))
def test_a_common_divisor_of_time_keeps_the_proof(seed):
    project, objective = small_project(seed)
    project = inflated(project, seed, LARGE)
    best = (brute_force.shortest_makespan if objective == "makespan" else brute_force.least_holding_cost)(project)
    project = slowed(project, LONG)
    project = replace(project, deadline=project.deadline and project.deadline + LONG - 1)  # too little to be of use
    result = rcpsp.solve(project, objective=objective, **ALONE)
    assert (result.status, result.objective) == (("infeasible", None) if best is None else ("optimal", best * LONG))


@pytest.mark.parametrize("odd", [0, 1])
def test_a_project_that_cpsat_alone_would_call_infeasible(odd):
    unit = 10**7
    work = {"a": (4 * unit + odd, 0), "b": (unit, 50_148_478_495), "c": (4 * unit, 10_170_591_423)}
    work["d"] = 4 * unit, 10_060_106_508
    project = Project(
        [Activity(id, [Mode(duration, {"R": demand})]) for id, (duration, demand) in work.items()],
        [Resource("R", 85 * 10**9, changes=[(2 * unit, 75 * 10**9), (4 * unit, 65 * 10**9)])],
        [Link("b", "c"), Link("a", "d"), Link("b", "d")],
    )
    result = rcpsp.solve(project, **ALONE)
    assert (result.status, result.makespan) == ("optimal", 8 * unit + odd)


@pytest.mark.parametrize(("demands", "capacity"), [((3 * LARGE, 2 * LARGE), 5 * LARGE - 1), ((3, 2), MAX_AMOUNT)])
def test_amounts_count_in_lots_and_only_as_far_as_they_can_bind(demands, capacity):
    activities = [Activity(str(n), [Mode(LONG + n, {"R": demand})]) for n, demand in enumerate(demands)]
    problem = Problem(Project(activities, [Resource("R", capacity)]))
    assert in_range(problem)
    result = rcpsp.solve(problem.project, **ALONE)
    assert (result.status, result.makespan) == ("optimal", LONG + 1 + LONG * (capacity < sum(demands)))


def test_ordinary_numbers_are_left_as_they_are():
    activities = [Activity(id, [Mode(480, {"R": 200})]) for id in "ab"]
    resource = Resource("R", 1000)
    assert Model(Problem(Project(activities, [resource]))).units == (1, [1], [resource])


def test_neighbourhoods_count_in_ticks():
    project = slowed(inflated(rcpsp.generate(8, seed=1), 0, 10**10), 10**9)
    problem = Problem(project)
    search = Search(problem, Limits())
    starts, time = [0] * problem.size, 1
    for activity in project.order:
        starts[activity], time = time, time + problem.network.longest[activity]
    search.offer(problem.schedule(starts, [0] * problem.size))
    poor = search.upper
    Neighbourhoods(search).step()
    assert search.upper < poor


@pytest.mark.parametrize("how", [ALONE, {"warm_start": "cpsat"}])
def test_asking_for_cpsat_beyond_its_range_gives_a_warning_and_a_schedule(how, caplog):
    result = rcpsp.solve(crowded(), max_schedules=200, **how)
    assert result.makespan == 2 * LONG + 1
    assert "CP-SAT: a capacity times the horizon is above" in caplog.text


def test_the_bounds_list_cpsat_as_too_large():
    bounds = rcpsp.bound(crowded(), time_limit=0.1)
    assert [bound.note for bound in bounds.bounds if bound.name == "cp-sat"] == ["too large"]


def test_people_with_too_fine_parts_are_staffed_without_cpsat():
    tasks = [(LONG + n, LARGE * 6 // 10 + n) for n in range(3)]  # no person can take two at once
    result = rcpsp.solve(team_project(tasks, [None, None], scale=LARGE), max_schedules=200, workers=1)
    assert result.lower_bound <= 2 * LONG + 1 <= result.makespan


@pytest.mark.parametrize(
    ("project", "stability", "cause"),
    [
        (crowded(), 0, "a capacity times the horizon"),
        (Project([Activity(id, [Mode(LONG)]) for id in "ab"], links=[Link("a", "b")]), 987654.321987, "more digits"),
    ],
)
def test_a_repair_beyond_the_range_is_not_called_the_steadiest(project, stability, cause, caplog):
    plan = rcpsp.solve(project, max_schedules=200, workers=1).schedule
    first = min(plan, key=lambda placement: placement.start)
    events = {"time": 1, "events": [{"type": "overrun", "id": first.id, "by": 7}]}
    result = rcpsp.reschedule(project, plan, events, stability=stability, max_schedules=200, workers=1)
    assert rcpsp.check(project, result.schedule) == []
    assert not result.repair.proved
    assert cause in caplog.text
