from dataclasses import replace

import pytest
from brute_repair import deviation, repairs
from lagged_projects import dated_lagged_project, lagged_project

import rcpsp
from rcpsp import Activity, Link, MaxLag, Placement, Project, Resource, Schedule
from rcpsp.core import events
from rcpsp.core.errors import Infeasible
from rcpsp.core.events import Disruption
from rcpsp.core.situation import Situation
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.settings import Settings
from rcpsp.engine.stopping import Limits
from rcpsp.instances.disruptions import random_disruption
from rcpsp.models.cpsat.solving import improve
from rcpsp.solvers.reschedule.goal import Goal
from rcpsp.solvers.reschedule.repair import reschedule

SLAB = Project(
    [Activity("mix", duration=2), Activity("pour", duration=3, demands={"Crew": 1})],
    [Resource("Crew", 1)],
    [Link("mix", "pour")],
    max_lags=[MaxLag("mix", "pour", lag=1)],
)
PLAN = Schedule([Placement("mix", 1, 0, 2), Placement("pour", 1, 2, 5)])


def repair(project, plan, disruption, method="cpsat"):
    settings = Settings(
        max_schedules=200, workers=1, parameters={"heuristic_schedules": 0} if method == "cpsat" else {}
    )
    return reschedule(project, plan, disruption, Goal(method=method), settings)


def planned(project):
    try:
        improve(search := Search(Problem(project), Limits()))
    except Infeasible:
        return None
    return search.incumbent


def test_a_delay_draws_the_predecessor_along():
    result = repair(SLAB, PLAN, Disruption(0, (events.Delay("pour", until=9),)))
    assert [placement.start for placement in result.schedule] == [6, 9]
    assert result.repair.moves[0] == ("mix", 6, 6, "stays near pour")


def test_it_is_too_late_for_that_once_the_predecessor_is_done_and_an_unlink_lifts_the_lag():
    delay = events.Delay("pour", until=9)
    assert repair(SLAB, PLAN, Disruption(2, (delay,))).reason == (
        "the FS maximum lag mix -> pour cannot hold: mix cannot move, and pour is at least 6 late for it; "
        "an unlink or unpin event would lift that"
    )
    assert repair(SLAB, PLAN, Disruption(2, (delay, events.Unlink("mix", "pour")))).makespan == 12


def test_a_pinned_successor_holds_its_predecessor_back():
    plan = Schedule([Placement("mix", 1, 6, 8), Placement("pour", 1, 8, 11)])
    shorter = Disruption(1, (events.Pin("pour"), events.EarlyFinish("mix", duration=1)))
    result = repair(replace(SLAB, max_lags=[MaxLag("mix", "pour")]), plan, shorter)
    assert result.schedule["mix"].start == 7


def test_a_cancelled_activity_takes_its_maximum_lags_along():
    result = repair(SLAB, PLAN, Disruption(0, (events.Cancellation("mix"),)))
    assert result.makespan == 3 and rcpsp.revised_project(SLAB, result.schedule).max_lags == ()


@pytest.mark.parametrize("method", ["affected", "right-shift", "ga"])
def test_the_other_methods_refuse(method):
    with pytest.raises(
        rcpsp.InputError, match=f"^{method} does not support maximum lags; use the method auto or cpsat$"
    ):
        repair(SLAB, PLAN, Disruption(0, (events.Delay("pour", until=9),)), method)


def test_the_repair_is_the_best_that_there_is():
    for seed in range(25):
        project = lagged_project(seed, 3, deadline=False, modes=1)
        if not (plan := planned(project)):
            continue
        disruption = random_disruption(project, plan, seed, 2)
        if any(isinstance(event, events.NewActivity) for event in disruption.events):
            continue
        result = repair(project, plan, disruption)
        end = result.makespan if result.schedule else plan.makespan + 5
        found = repairs(Situation.of(project).after(disruption, plan), disruption, plan, end)
        best = min(((each.makespan, deviation(plan, each)) for each in found), default=None)
        assert best == (result.schedule and (result.makespan, result.repair.deviation)), seed


@pytest.mark.parametrize("method", ["auto", "cpsat"])
def test_repairs_under_calendars_pass_the_checker(method):
    repaired = 0
    for seed in range(25):
        project = dated_lagged_project(seed, dates=False, progress=False)
        if plan := planned(replace(project, deadline=20)):
            result = repair(project, plan, random_disruption(project, plan, seed, 2), method)
            assert result.status == "infeasible" or rcpsp.check(project, result.schedule) == [], seed
            repaired += result.schedule is not None
    assert repaired > 3
