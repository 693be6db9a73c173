from dataclasses import replace

import pytest
from brute_force import least_holding_cost, shortest_makespan
from dated_projects import Enumeration, dated_project
from random_projects import random_project
from scaled_projects import slowed

import rcpsp
from rcpsp import Activity, Calendar, Link, MaxLag, Mode, Placement, Project, Resource, Schedule
from rcpsp.core.checker import violations
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.stopping import Limits
from rcpsp.models.cpsat.solving import improve
from rcpsp.solvers.methods import memetic
from rcpsp.solvers.pipeline.presolve.divisor import common_divisor, run_divided

EFFORT = {"max_schedules": 200, "workers": 1}


def crew(*durations, **terms):
    """Two at a time."""
    activities = [Activity(f"a{n}", duration=duration, demands={"R": 2}) for n, duration in enumerate(durations)]
    return Project(activities, [Resource("R", 5)], **terms)


def in_thirds(project, spare):
    """Three periods for each one, and a deadline that need not be a multiple."""
    return replace(slowed(project, 3), deadline=project.deadline and 3 * project.deadline + spare)


@pytest.mark.parametrize("seed", range(25))
def test_the_makespan_is_the_least(seed):
    project = in_thirds(random_project(seed, 3), seed % 3)
    least, result = shortest_makespan(project), rcpsp.solve(project, **EFFORT)
    assert (result.status, result.objective) == ("infeasible" if least is None else "optimal", least)


@pytest.mark.parametrize("seed", range(20))
def test_the_holding_cost_is_the_least(seed):
    project = in_thirds(replace(random_project(seed, 3), deadline=5), seed % 3)
    least, result = least_holding_cost(project), rcpsp.solve(project, objective="holding-cost", **EFFORT)
    expected = ("infeasible", None) if least is None else ("optimal", pytest.approx(float(least)))
    assert (result.status, result.objective) == expected


def test_stints_dates_and_progress_are_divided():
    projects = [project for seed in range(70) if not (project := dated_project(seed, 3)).calendars]
    for project in (slowed(project, 2) for project in projects):
        assert common_divisor(project) % 2 == 0
        least, result = Enumeration(project).shortest(40), rcpsp.solve(project, **EFFORT)
        assert (result.status, result.objective) == ("infeasible" if least is None else "optimal", least)
    assert len(projects) > 20


@pytest.mark.parametrize(
    "terms",
    [
        {"release": 4},
        {"latest_start": 4},
        {"earliest_finish": 4},
        {"latest_finish": 12},
        {"modes": [Mode(8, {"R": 2}, stints={"R": (4, 4)})]},
    ],
)
def test_every_time_of_an_activity_counts(terms):
    project = crew(8, 16)
    assert common_divisor(project) == 8
    assert common_divisor(replace(project, activities=[replace(a, **terms) for a in project.activities])) == 4


def test_lags_changes_and_calendars_count_but_not_the_deadline():
    assert common_divisor(crew(8, 16, deadline=17)) == 8
    assert common_divisor(crew(8, 16, links=[Link("a0", "a1", lag=-6)])) == 2
    assert common_divisor(replace(crew(8, 16), resources=[Resource("R", 5, changes=[(12, 2)])])) == 4
    assert common_divisor(crew(8, 16, calendar=Calendar("2027-03-01"), calendars={"Ann": Calendar()})) == 1


@pytest.mark.parametrize(("lag", "divisor"), [(-16, 8), (-12, 4)])
def test_maximum_lags_are_divided(lag, divisor):
    project = crew(8, 8, 8, max_lags=[MaxLag("a0", "a1", "SS", lag)])
    search = Search(Problem(project), Limits())
    run_divided(search, improve)
    assert (common_divisor(project), search.lower, search.upper) == (divisor, 8 - lag, 8 - lag)


@pytest.mark.parametrize("method", ["auto", "memetic"])
def test_a_project_in_hours_runs_as_it_does_in_days(method):
    project = rcpsp.generate(30, seed=1)
    days, hours = (rcpsp.solve(each, method=method, **EFFORT) for each in (project, slowed(project, 8)))
    assert [p.start for p in hours.schedule] == [8 * p.start for p in days.schedule]
    assert (hours.lower_bound, hours.schedules) == (8 * days.lower_bound, days.schedules)
    assert hours.stopped_by == days.stopped_by
    assert {point.objective for point in hours.history} - {None} == {
        8 * p.objective for p in days.history if p.objective
    }


def test_a_warm_start_off_the_ticks_is_rounded_and_every_offer_is_seen():
    project, starts = crew(8, 8, 8), (3, 11, 21)
    warm = Schedule([Placement(f"a{n}", 1, start, start + 8) for n, start in enumerate(starts)])
    search, offered = Search(Problem(project), Limits(max_schedules=50)), []
    search.seeds.append(warm)
    search.offer(warm)
    search.on_offer = offered.append

    def run(coarse):
        assert [[p.start for p in each] for each in (coarse.incumbent, *coarse.seeds)] == [[0, 1, 2]] * 2
        memetic.run(coarse, memetic.Parameters())
        coarse.offer(coarse.seeds[0])

    run_divided(search, run)
    assert [schedule.makespan for schedule in offered] == [24, 16, 24]
    assert not any(violations(project, schedule) for schedule in offered)


@pytest.mark.parametrize(("limit", "reason"), [({"target": 41}, "target"), ({"patience": 0.01}, "no improvement")])
def test_limits_are_the_real_ones(limit, reason):
    result = rcpsp.solve(crew(*[8] * 9), method="memetic", workers=1, **limit)
    assert (result.objective, result.stopped_by) == (40, reason)


def test_a_large_project_has_a_schedule_before_it_is_divided():
    search, seen = Search(Problem(crew(*[8] * 1000)), Limits(max_schedules=20)), []
    run_divided(search, lambda coarse: seen.append((coarse.upper, coarse.schedules_left)))
    assert (search.upper, seen) == (4000, [(500, 17)])


def test_a_missed_deadline_is_stated_in_periods():
    result = rcpsp.solve(crew(*[8] * 9, deadline=39), **EFFORT)
    assert (result.status, result.shortest_makespan) == ("infeasible", 40)
    assert "deadline of 39" in result.reason
