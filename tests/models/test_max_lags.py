"""Maximum lags against brute force: the checker, the windows, the exact models and the floats."""

from dataclasses import replace
from itertools import islice

import pytest
from brute_force import least_holding_cost, schedules, shortest_makespan
from dated_projects import Enumeration
from lagged_projects import dated_lagged_project, lagged_project
from slipping import slips

from rcpsp import Activity, Link, MaxLag, Project, Resource
from rcpsp.bounds.quick import quick_bound
from rcpsp.core.checker import violations
from rcpsp.core.errors import Infeasible
from rcpsp.core.floats import total_floats
from rcpsp.core.network import network_of
from rcpsp.core.objectives import HOLDING_COST, MAKESPAN
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.stopping import Limits
from rcpsp.models.cpsat.solving import improve
from rcpsp.solvers.methods import milp

LAST = 14  # by when the schedules under calendars are enumerated


def by_milp(search):
    milp.run(search, milp.Parameters(heuristic_schedules=0))


def searched(project, model=improve, objective=MAKESPAN):
    search = Search(Problem(project, objective), Limits())
    search.raise_bound(quick_bound(search.problem))
    model(search)
    assert search.stopped_by == "proof"
    return search


def optimum(project, model=improve, objective=MAKESPAN):
    try:
        return searched(project, model, objective).value
    except Infeasible:
        return None


@pytest.mark.parametrize("model", [improve, by_milp])
def test_the_shortest_makespan(model):
    for seed in range(40):
        project = lagged_project(seed)
        project = replace(project, deadline=project.deadline or 12)
        assert optimum(project, model) == shortest_makespan(project), seed


@pytest.mark.parametrize("model", [improve, by_milp])
def test_the_least_holding_cost(model):
    for seed in range(20):
        project = replace(lagged_project(seed, 3), deadline=7, holding_rate=0.1)
        assert optimum(project, model, HOLDING_COST) == least_holding_cost(project), seed


def test_the_shortest_makespan_under_calendars_dates_and_progress():
    for seed in range(60):
        project = replace(dated_lagged_project(seed), deadline=LAST)
        assert optimum(project) == Enumeration(project).shortest(LAST), seed


def test_the_checker_accepts_just_what_keeps_them():
    verdicts = set()
    for seed in range(60):
        project = dated_lagged_project(seed, 3)
        valid = {tuple(schedule) for schedule in Enumeration(project).schedules(7)}
        for schedule in islice(Enumeration(replace(project, max_lags=())).schedules(7), 0, 300, 7):
            verdicts.add(verdict := not violations(project, schedule))
            assert verdict == (tuple(schedule) in valid), seed
    assert verdicts == {True, False}


def test_every_schedule_lies_within_the_windows():
    for seed in range(80):
        project = dated_lagged_project(seed, 3)
        network, resumes = network_of(project), project.timing.resumes
        windows = network.windows(9)
        for schedule in Enumeration(project).schedules(9):
            assert not network.impossible and network.length <= schedule.makespan, seed
            for placement, window, (tail, _) in zip(schedule, windows, network.tails, strict=True):
                assert window.earliest_start <= resumes(placement) <= window.latest_start, seed
                assert window.earliest_finish <= placement.finish <= window.latest_finish, seed
                assert placement.finish + tail <= schedule.makespan, seed


def test_with_one_mode_and_no_resources_the_windows_are_exact():
    for seed in range(60):
        project = dated_lagged_project(seed, 3, progress=False)
        free = [replace(resource, capacity=99, changes=()) for resource in project.resources]
        project = replace(
            project, resources=free, activities=[replace(a, modes=a.modes[:1]) for a in project.activities]
        )
        if found := list(Enumeration(project).schedules(8)):
            starts = [[schedule[id].start for schedule in found] for id in project.position]
            windows = network_of(project).windows(8)
            assert [window[::2] for window in windows] == [(min(own), max(own)) for own in starts], seed


def test_no_schedule_needs_more_than_the_horizon():
    for seed in range(30):
        project = lagged_project(seed, 3, deadline=False)
        found = [next(schedules(project, project.horizon + more), None) is not None for more in (0, 4)]
        assert found[0] == found[1], seed
    apart = Project([Activity("a", duration=1), Activity("b", duration=1)], max_lags=[MaxLag("a", "b", "SS", -50)])
    assert optimum(apart) == 51


def test_ticks_divide_the_maximum_lags():
    unit = 10**10
    work = [Activity(id, duration=2 * unit, demands={"Crew": 10**6 + n}) for n, id in enumerate("ab")]
    project = Project(work, [Resource("Crew", 3 * 10**6)], max_lags=[MaxLag("a", "b", "SS", -unit)])
    assert optimum(project) == 3 * unit


def test_the_reason_where_resources_leave_no_room():
    work = [Activity(id, duration=2, demands={"Crew": 1}) for id in "ab"]
    project = Project(work, [Resource("Crew", 1)], [Link("a", "b", "SS")], max_lags=[MaxLag("a", "b", "SS", 1)])
    assert searched(project).infeasible == "the maximum lags cannot all be kept with the resources available"


def test_each_activity_can_slip_by_its_float_and_no_further():
    for seed in range(40):
        if optimum(project := lagged_project(seed, 6, deadline=False)) is not None:
            schedule = searched(project).incumbent
            floats = total_floats(project, schedule)
            for id, amount in floats.items():
                plans = list(slips(project, schedule, id, floats))
                assert len(plans) == amount and not any(violations(project, plan) for plan in plans), seed


def test_floats_under_calendars_are_the_slack_where_resources_are_plenty():
    for seed in range(40):
        project = dated_lagged_project(seed, progress=False)
        free = [replace(resource, capacity=99, changes=()) for resource in project.resources]
        project = replace(
            project, resources=free, activities=[replace(a, modes=a.modes[:1]) for a in project.activities]
        )
        if project.timing.paced and optimum(project := replace(project, deadline=LAST)) is not None:
            schedule = searched(project).incumbent
            windows = zip(schedule, network_of(project).windows(schedule.makespan), strict=True)
            slack = {p.id: project.between(p.start, window.latest_start) for p, window in windows}
            assert total_floats(project, schedule) == slack, seed
