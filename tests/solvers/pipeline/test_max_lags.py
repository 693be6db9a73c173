"""Whole runs with maximum lags. Every schedule passes the checker on its way out, so the tests ask for the optimum."""

import os
from dataclasses import replace

import pytest
from brute_force import least_holding_cost, shortest_makespan
from dated_projects import Enumeration
from lagged_projects import dated_lagged_project, lagged_project, with_max_lags
from staffed_projects import random_staffed_project

import rcpsp
from rcpsp import Activity, Link, MaxLag, Project, Resource
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.stopping import Limits
from rcpsp.solvers.decoding.decoder import Decoder
from rcpsp.solvers.methods.auto.cycle_structures import CycleStructures

SEEDS = range(int(os.environ.get("RCPSP_SEEDS", 25)))
BRIEF = {"max_schedules": 400, "workers": 1}
LAST = 16

# The crane is busy until 5, so mixing must wait although it could start at once.
SLAB = Project(
    [
        Activity("lift", duration=5, demands={"Crane": 1}),
        Activity("mix", duration=1),
        Activity("pour", duration=2, demands={"Crane": 1}),
    ],
    [Resource("Crane", 1)],
    [Link("mix", "pour")],
    max_lags=[MaxLag("mix", "pour", lag=1)],
)


def test_a_pass_goes_back_to_what_must_wait():
    decoded = Decoder(Problem(SLAB)).serial([0, 1, 2], [0, 0, 0])
    assert (decoded.starts.tolist(), decoded.missed) == ([0, 3, 5], 0)


def test_a_pass_that_cannot_keep_them_says_by_how_much():
    together = replace(SLAB, max_lags=[MaxLag("lift", "pour", "SS"), MaxLag("pour", "lift", "SS")])
    assert Decoder(Problem(together)).serial([0, 1, 2], [0, 0, 0]).missed in (2, 5)
    assert rcpsp.solve(together, **BRIEF).reason == (
        "the maximum lags among the activities lift, pour cannot all be kept with the resources available"
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_auto_and_bound_prove_the_optimum_and_no_heuristic_beats_it(seed):
    project = lagged_project(seed)
    best, result = shortest_makespan(project), rcpsp.solve(project, alternatives=2, **BRIEF)
    assert (result.status, result.makespan) == ("infeasible" if best is None else "optimal", best)
    assert rcpsp.bound(project, workers=1).lower_bound == best
    for method in "memetic", "ga", "rule":
        found = rcpsp.solve(project, method=method, **BRIEF)
        assert found.makespan >= best if found.schedule else found.status == "unknown" or best is None


def test_memetic_mostly_finds_it():
    optima = {seed: shortest_makespan(lagged_project(seed)) for seed in range(25)}
    found = [rcpsp.solve(lagged_project(s), method="memetic", **BRIEF).makespan == m for s, m in optima.items() if m]
    assert sum(found) >= 0.9 * len(found) > 5


@pytest.mark.parametrize("seed", SEEDS)
def test_holding_cost(seed):
    project = replace(lagged_project(seed, 3), deadline=7, holding_rate=0.1)
    best, result = least_holding_cost(project), rcpsp.solve(project, objective="holding-cost", **BRIEF)
    assert result.objective == (None if best is None else pytest.approx(float(best)))


@pytest.mark.parametrize("seed", SEEDS)
def test_calendars_dates_progress_and_wishes(seed):
    project = dated_lagged_project(seed, wishes=True)
    result = rcpsp.solve(replace(project, deadline=LAST), **BRIEF)
    assert result.makespan == Enumeration(project).shortest(LAST)


@pytest.mark.parametrize("seed", SEEDS)
def test_named_people(seed):
    project = with_max_lags(random_staffed_project(seed), seed)
    exact, result = (rcpsp.solve(project, method=method, workers=1) for method in ("cpsat", "auto"))
    assert (result.status, result.makespan) == (exact.status, exact.makespan)


@pytest.mark.parametrize("seed", range(2 * len(SEEDS)))
def test_cycle_structures_settle_whether_there_is_a_schedule(seed):
    project = lagged_project(seed, 5, modes=1, changes=False, deadline=False)
    if not rcpsp.critical_path(project).impossible and (problem := Problem(project)).network.cycles:
        structures = CycleStructures(search := Search(problem, Limits()))
        while structures.work():
            pass
        feasible = rcpsp.solve(project, method="cpsat", workers=1).status == "optimal"
        assert (search.incumbent is not None, search.infeasible is None) == (feasible, feasible)
