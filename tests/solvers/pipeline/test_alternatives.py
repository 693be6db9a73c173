from dataclasses import replace
from itertools import combinations

import networkx as nx
import pytest
from random_projects import random_project
from staffed_projects import random_staffed_project, team_project

import rcpsp
from rcpsp.core.activity import Activity, Link, Mode
from rcpsp.core.objectives import HOLDING_COST
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource


def solve(project, **settings):
    return rcpsp.solve(project, **{"method": "memetic", "max_schedules": 1500, "workers": 1, **settings})


def changes(project, one, other):
    """The most changes that can be counted with no activity in two of them."""
    same_mode = [a for a in project.activities if one[a.id].mode == other[a.id].mode]
    swaps = nx.Graph()
    for a, b in combinations(same_mode, 2):
        shared = a.modes[one[a.id].mode - 1].demands.keys() & b.modes[one[b.id].mode - 1].demands.keys()
        turns = [(s[a.id].finish <= s[b.id].start) - (s[b.id].finish <= s[a.id].start) for s in (one, other)]
        if shared and turns[0] * turns[1] < 0:
            swaps.add_edge(a.id, b.id)
    return len(project.activities) - len(same_mode) + len(nx.max_weight_matching(swaps))


def assert_sound(project, result):
    assert result.alternatives[0] == result.schedule
    assert all(rcpsp.check(project, schedule) == [] for schedule in result.alternatives)
    assert all(changes(project, *pair) >= 2 for pair in combinations(result.alternatives, 2))


def test_three_schedules_best_first_even_after_a_proof():
    project = rcpsp.read("software")
    result = solve(project, method="cpsat", alternatives=3, max_schedules=6000)
    assert_sound(project, result)
    makespans = [schedule.makespan for schedule in result.alternatives]
    assert (result.status, len(makespans), makespans) == ("optimal", 3, sorted(makespans))


def test_holding_cost_ranks_them():
    project = rcpsp.read("software")
    result = solve(project, objective="holding-cost", alternatives=3)
    assert_sound(replace(project, deadline=result.deadline), result)
    costs = [float(HOLDING_COST.value(project, schedule)) for schedule in result.alternatives]
    assert (len(costs), costs[0], costs) == (3, result.objective, sorted(costs))


def test_moving_one_slack_task_is_no_alternative(caplog):
    activities = [Activity(id, [Mode(2, {"R": 1})]) for id in "abcdx"]
    project = Project(activities, [Resource("R", 1)], [Link("a", "b"), Link("b", "c"), Link("c", "d")])
    assert len(solve(project, alternatives=3).alternatives) == 1
    assert "only 1 found" in caplog.text


def test_each_alternative_is_staffed():
    project = team_project([(duration, 1) for duration in (1, 2, 3, 4, 2, 3, 1, 2)], [10, 9])
    result = solve(project, alternatives=3)
    assert_sound(project, result)
    assert len(result.alternatives) == 3


def test_a_budget_is_kept_and_repeatable():
    one, other = (solve(rcpsp.read("house"), alternatives=3) for _ in range(2))
    assert one.alternatives == other.alternatives
    assert one.schedules <= 1500


def test_an_empty_project_has_one():
    assert len(solve(Project([]), alternatives=2).alternatives) == 1


@pytest.mark.parametrize("make", [random_project, random_staffed_project])
def test_random_projects(make):
    several = 0
    for seed in range(15):
        project = make(seed, 7)
        result = solve(project, method="cpsat", alternatives=3, max_schedules=400)
        if result.schedule:
            assert_sound(project, result)
            several += len(result.alternatives) > 1
    assert several
