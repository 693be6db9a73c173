"""No bound exceeds the optimum. Each runs alone, and is not told the optimum."""

import math
from dataclasses import replace
from functools import cache
from itertools import count

import pytest
from brute_force import least_holding_cost, schedules, shortest_makespan
from lagged_projects import lagged_project
from random_projects import random_project
from scaled_projects import inflated, slowed

import rcpsp
from rcpsp.bounds import propagation, quick, sequences
from rcpsp.bounds.attempt import Attempt
from rcpsp.bounds.busy_time import busy_time_lp
from rcpsp.bounds.cpsat import Refuter
from rcpsp.bounds.preemptive import preemptive_lp
from rcpsp.bounds.relaxation import Relaxation
from rcpsp.bounds.time_indexed import time_indexed_lp
from rcpsp.core.errors import Infeasible
from rcpsp.core.objectives import HOLDING_COST
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.stopping import Limits

SEEDS = range(40)


def proved(problem, prover, *arguments):
    search = Search(problem, Limits())
    prover(Attempt(search, math.inf), *arguments)
    return math.inf if search.infeasible else search.lower * problem.unit


def cpsat(attempt):
    Refuter(attempt, 1).run()


def makespan_bounds(project):
    problem = Problem(project)
    relaxation = Relaxation(problem)
    destructive = (propagation.energetic_reasoning, propagation.destructive_improvement, preemptive_lp)
    return [
        quick.quick_bound(problem),
        sequences.critical_sequence(relaxation),
        sequences.node_packing(relaxation),
        proved(problem, time_indexed_lp),
        *(proved(problem, prover, relaxation) for prover in destructive),
    ]


@cache
def feasible(seed, *, huge=False):
    """The first project of a series that can end by period 7, and its shortest makespan."""
    project = random_project(seed, 4, modes=3)
    project = inflated(project, seed) if huge else project
    optimum = shortest_makespan(replace(project, deadline=min(project.deadline or 7, 7)))
    return feasible(seed + 1_000_000, huge=huge) if optimum is None else (project, optimum)


@pytest.mark.parametrize("seed", SEEDS)
def test_makespan_bounds_hold_on_short_and_long_horizons(seed):
    project, optimum = feasible(seed)
    for factor in (1, 1_000_003):
        assert max(makespan_bounds(slowed(project, factor))) <= optimum * factor
        assert proved(Problem(slowed(project, factor)), cpsat) == optimum * factor


@pytest.mark.parametrize("seed", SEEDS)
def test_makespan_bounds_hold_on_huge_amounts(seed):
    project, optimum = feasible(seed, huge=True)
    assert max(makespan_bounds(project)) <= optimum


@pytest.mark.parametrize("seed", SEEDS)
def test_makespan_bounds_hold_on_larger_projects(seed):
    projects = (random_project(seed + 1000 * retry, 9, deadline=False) for retry in count())
    solved = ((project, rcpsp.solve(project, method="cpsat", workers=1).makespan) for project in projects)
    project, makespan = next(pair for pair in solved if pair[1] is not None)
    assert max(makespan_bounds(project)) <= makespan


@pytest.mark.parametrize("seed", SEEDS)
def test_narrowed_windows_hold_every_schedule(seed):
    project, optimum = feasible(seed)
    project = replace(project, deadline=None)
    problem = Problem(project)
    windows = propagation.narrowed(Relaxation(problem), optimum + 1, lambda: False)
    kept = [{option.number for option in options} for options in problem.options]
    for schedule in schedules(project, optimum + 1):
        placed = [schedule[activity.id] for activity in project.activities]
        if all(placement.mode in modes for placement, modes in zip(placed, kept, strict=True)):
            for placement, window in zip(placed, windows, strict=True):
                assert window.earliest_start <= placement.start <= window.latest_start
                assert window.earliest_finish <= placement.finish <= window.latest_finish


@pytest.mark.parametrize("seed", SEEDS)
def test_holding_cost_bounds_hold(seed):
    project, shortest = feasible(seed)
    project = replace(project, deadline=shortest + seed % 2)
    optimum, problem = least_holding_cost(project), Problem(project, HOLDING_COST)
    assert quick.quick_bound(problem) * problem.unit <= optimum
    assert proved(problem, time_indexed_lp) <= optimum == proved(problem, cpsat)
    assert proved(problem, busy_time_lp) <= optimum


@pytest.mark.parametrize("seed", SEEDS)
def test_holding_cost_bounds_hold_on_huge_amounts(seed):
    project, shortest = feasible(seed, huge=True)
    project = replace(project, deadline=shortest + seed % 2)
    problem = Problem(project, HOLDING_COST)
    assert max(proved(problem, time_indexed_lp), proved(problem, busy_time_lp)) <= least_holding_cost(project)


def test_bounds_hold_with_maximum_lags():
    for seed in SEEDS:
        project = replace(lagged_project(seed), deadline=8)
        if (optimum := shortest_makespan(project)) is not None:
            assert max(makespan_bounds(project)) <= optimum == proved(Problem(project), cpsat), seed
            project = replace(project, deadline=optimum)
            problem = Problem(project, HOLDING_COST)
            bounds = proved(problem, time_indexed_lp), proved(problem, busy_time_lp)
            assert max(quick.quick_bound(problem) * problem.unit, *bounds) <= least_holding_cost(project), seed


def test_a_deadline_just_too_short_is_refuted():
    refuted = 0
    for project, optimum in map(feasible, SEEDS):
        try:
            problem = Problem(replace(project, deadline=max(optimum - 1, 0)))
        except Infeasible:
            continue
        assert proved(problem, cpsat) == (math.inf if optimum else 0)
        refuted += 1
    assert refuted > 0
