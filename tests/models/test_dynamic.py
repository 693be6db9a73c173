"""The dynamic programme, given no schedule to beat, finds what brute force and CP-SAT find."""

from dataclasses import replace

import pytest
from brute_force import least_holding_cost
from random_projects import random_project

import rcpsp
from rcpsp.core.activity import Link
from rcpsp.core.errors import Infeasible
from rcpsp.core.objectives import HOLDING_COST
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.stopping import Limits
from rcpsp.models.dynamic.programme import Programme, suits


def worked_through(project, **room):
    search = Search(Problem(project, HOLDING_COST), Limits())
    assert suits(search.problem)
    programme = Programme(search, **room)
    while not programme.over:
        programme.advance()
    return search


def least_cost(project):
    try:
        search = worked_through(project)
    except Infeasible:
        return None
    assert search.stopped_by == "proof"
    return search.value


def plain(seed, size, deadline):
    return replace(random_project(seed, size, modes=1, lags=False, changes=False), deadline=deadline)


@pytest.mark.parametrize("seed", range(60))
def test_it_agrees_with_brute_force(seed):
    project = plain(seed, 5, 4 + seed % 4)
    assert least_cost(project) == least_holding_cost(project)


@pytest.mark.parametrize("seed", range(20))
def test_it_agrees_with_cpsat_where_the_deadline_binds(seed):
    project = rcpsp.generate(11, resource_strength=0.3, seed=seed)
    weighted = [replace(activity, weight=(seed + 7 * k) % 5) for k, activity in enumerate(project.activities)]
    project = replace(project, activities=weighted)
    shortest = rcpsp.solve(project, method="cpsat", workers=1).makespan
    assert least_cost(replace(project, deadline=shortest - 1)) is None
    for deadline in (shortest, shortest + 2):
        exact = rcpsp.solve(project, method="cpsat", objective="holding-cost", deadline=deadline, workers=1)
        assert (exact.status, exact.objective) == ("optimal", float(least_cost(replace(project, deadline=deadline))))


def test_out_of_room_it_leaves_a_valid_bound():
    project = replace(rcpsp.generate(20, resource_strength=0.2, seed=1), deadline=200)
    cramped = worked_through(project, rows=64)
    assert cramped.incumbent is None and cramped.infeasible is None
    assert 0 < cramped.lower < worked_through(project).upper


@pytest.mark.parametrize("link", [Link("a0", "a1", "SS"), Link("a0", "a1", "FF"), Link("a0", "a1", lag=1)])
def test_it_leaves_other_links_to_cpsat(link):
    assert not suits(Problem(replace(plain(0, 3, 30), links=[link]), HOLDING_COST))
