from dataclasses import replace

import brute_force
import pytest
from benchmark_data import data

import rcpsp
from rcpsp.core.activity import Activity, Link, Mode
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.engine.settings import Settings
from rcpsp.solvers.pipeline.tradeoff import tradeoff

EXACT = {"method": "cpsat", "workers": 1, "time_limit": 60}

# The shortest plan takes 5 and has the costly activity first. A later deadline lets it finish last.
TRADE = Project(
    [
        Activity("costly", [Mode(2, {"R": 1})], weight=5),
        Activity("a", [Mode(3)], weight=0),
        Activity("b", [Mode(2, {"R": 1})], weight=0),
    ],
    [Resource("R", 1)],
    [Link("a", "b")],
)
CRANE = Project(
    [
        Activity("light", [Mode(2, {"Crane": 1})], weight=1),
        Activity("cure", [Mode(4)], weight=0),
        Activity("heavy", [Mode(4, {"Crane": 1})], weight=10),
        Activity("fit", [Mode(1)], weight=0),
        Activity("seal", [Mode(3, {"Crane": 1})], weight=0),
    ],
    [Resource("Crane", 1)],
    [Link("light", "cure"), Link("heavy", "fit"), Link("seal", "light")],
)


def solve(project, **settings):
    return rcpsp.solve(project, objective="holding-cost", **{**EXACT, **settings})


@pytest.mark.parametrize(("slack", "deadline"), [(None, 11), (0, 10), (19.9, 11), (50, 15)])
def test_the_deadline_is_the_shortest_makespan_plus_the_slack_rounded_down(slack, deadline):
    result = solve(CRANE, slack=slack)
    assert (result.status, result.deadline, result.minimised) == ("optimal", deadline, "holding-cost")
    assert result.makespan <= deadline


def test_a_stated_deadline_is_used_unless_a_flag_overrides_it():
    project = replace(CRANE, deadline=12)
    assert [solve(project, **flag).deadline for flag in ({}, {"deadline": 13}, {"slack": 0})] == [12, 13, 10]


@pytest.mark.parametrize("deadline", [5, 9])
def test_a_missed_deadline_reports_the_shortest_makespan(deadline):
    result = solve(CRANE, deadline=deadline, time_limit=None, max_schedules=1000)
    assert (result.status, result.schedule, result.shortest_makespan) == ("infeasible", None, 10)


def test_a_deadline_is_not_called_infeasible_without_a_proof():
    assert solve(CRANE, deadline=10, time_limit=0).status == "feasible"
    assert solve(CRANE, deadline=9, time_limit=0).status == "unknown"


def test_real_weights_and_the_cumulative_figure():
    project = Project(
        [Activity("a", [Mode(2, {"R": 3})], fixed_cost=100), Activity("b", [Mode(5)], fixed_cost=40)],
        [Resource("R", 3, unit_price=2.5)],
        [Link("a", "b")],
        holding_rate=0.01,
    )
    result = solve(project)
    assert (result.objective, result.cumulative_cost) == (5.75, 7.3)  # a weighs 1.15 and waits 5; b weighs 0.4


@pytest.mark.parametrize(("outage", "start"), [((20, 22), 0), ((0, 37), 37)])
def test_a_plan_waits_at_the_beginning_only_where_capacity_makes_it(outage, start):
    crane = Resource("Crane", 1, changes=[(outage[0], 0), (outage[1], 1)])
    project = Project([Activity("a", [Mode(1, {"Crane": 1})]), Activity("b", [Mode(2, {"Crane": 1})])], [crane])
    late = Schedule([Placement("a", 1, 37, 38), Placement("b", 1, 38, 40)])
    result = solve(project, deadline=40, warm_start=late)
    assert result.schedule["a"].start == start


def test_the_published_value():
    result = solve(rcpsp.read(data("psplib/j30/j301_3.sm")), deadline=54)
    assert (result.status, round(result.objective, 3), round(result.cumulative_cost, 3)) == (
        "optimal",
        1710.638,
        1810.638,
    )


def test_the_tradeoff_equals_brute_force():
    results = tradeoff(TRADE, Settings(**{**EXACT, "objective": "holding-cost"}), deadlines=[8, 5, 4, 6])
    assert [result.deadline for result in results] == [4, 5, 6, 8]
    costs = [brute_force.least_holding_cost(replace(TRADE, deadline=result.deadline)) for result in results]
    assert [result.objective for result in results] == costs
    assert (results[0].status, results[0].shortest_makespan) == ("infeasible", 5)
    assert costs[-1] < costs[1]


def test_the_tradeoff_never_rises_with_a_heuristic():
    results = tradeoff(
        rcpsp.read("house"), Settings(objective="holding-cost", method="memetic", max_schedules=100, workers=1)
    )
    costs = [result.objective for result in results]
    assert len(costs) > 3
    assert costs == sorted(costs, reverse=True)
