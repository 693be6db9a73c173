"""Tardiness, levelling and cost: every method, bound and proof against enumeration."""

import math
from dataclasses import replace
from functools import cache

import pytest
from priced_projects import Valuation, priced_project

import rcpsp
from rcpsp import Activity, Link, Mode, Person, Project, Resource
from rcpsp.core.objectives import LEVELLING
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.stopping import Limits
from rcpsp.models.learning.crew_proof import CrewProof

OBJECTIVES = "tardiness", "levelling", "cost"
SEEDS = range(90)


@cache
def cases(objective, paced=True):
    projects = {seed: project for seed in SEEDS if (project := priced_project(seed, paced=paced))}
    return [(seed, project, Valuation(project).best(objective)) for seed, project in projects.items()]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_cases_are_many_and_differ(objective):
    assert len(cases(objective)) > 50 and len({best for *_, best in cases(objective)}) > 12


@pytest.mark.parametrize("method", ["auto", "cpsat", "milp"])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_exact_methods_prove_the_best_value(objective, method):
    for seed, project, best in cases(objective, paced=method != "milp"):
        result = rcpsp.solve(project, objective=objective, method=method, time_limit=20, workers=1 + seed % 2)
        assert (result.status, result.objective, result.lower_bound) == ("optimal", best, best), seed
        assert getattr(Valuation(project), objective)(result.schedule) == best, seed
        assert rcpsp.check(project, result) == [], seed


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_memetic_search_finds_nearly_all_and_claims_nothing_wrong(objective):
    missed = 0
    for seed, project, best in cases(objective):
        result = rcpsp.solve(project, objective=objective, method="memetic", max_schedules=1000, workers=1)
        assert result.lower_bound <= best, seed
        if result.schedule is not None:
            assert getattr(Valuation(project), objective)(result.schedule) == result.objective >= best, seed
        missed += result.objective != best
    assert missed <= len(cases(objective)) // 10


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_bounds_never_exceed_the_best_value(objective):
    bounds = [(rcpsp.bound(p, objective=objective, workers=1).lower_bound, best) for _, p, best in cases(objective)]
    assert [pair for pair in bounds if pair[0] > pair[1]] == []
    assert sum(bound == best for bound, best in bounds) > len(bounds) / 2


def test_the_proof_of_crews_alone_gets_from_the_worst_plan_to_the_best():
    proved = 0
    for seed, project, best in cases("levelling"):
        valuation, search = Valuation(project), Search(Problem(project, LEVELLING), Limits())
        search.offer(max(valuation.enumeration.schedules(project.deadline), key=valuation.levelling))
        proof = CrewProof(search)
        proof.raise_least_crews(math.inf if seed % 2 else 0)
        while not search.done and proof.work(from_below=seed % 4 < 2):
            pass
        if search.done:
            assert valuation.levelling(search.incumbent) == best, seed
            proved += 1
    assert proved > 40


def crew_project(*tasks, links=(), **details):
    """`tasks` are (duration, people), and are named a, b and so on."""
    work = [
        Activity(id, duration=duration, demands={"Crew": n}) for id, (duration, n) in zip("abcdef", tasks, strict=False)
    ]
    return Project(work, [Resource("Crew", 9)], links, **details)


def test_the_heavier_task_goes_first_and_work_without_a_date_is_not_left_late():
    project = crew_project((3, 9), (3, 9), (1, 9))
    a, b, c = project.activities
    project = replace(project, activities=[replace(a, due=3), replace(b, due=3, penalty=5), c])
    result = rcpsp.solve(project, objective="tardiness")
    assert (result.objective, [result.schedule[id].start for id in "bac"]) == (3, [0, 3, 6])


def test_of_the_smallest_crews_the_smoothest_use_is_taken():
    project = crew_project((1, 4), (2, 2), (2, 2), links=[Link("a", "b"), Link("a", "c")], deadline=5)
    result = rcpsp.solve(project, objective="levelling")
    assert (result.objective, sorted(result.schedule[id].start for id in "bc")) == (4, [1, 3])


def test_a_deadline_that_no_crew_can_meet_is_infeasible():
    project = crew_project((2, 9), (2, 9), deadline=3)
    assert rcpsp.solve(project, objective="levelling").status == "infeasible"


def hurried_project(overhead):
    modes = [[Mode(4, cost=10), Mode(2, cost=16)], [Mode(3, cost=5), Mode(2, cost=15)]]
    return Project(
        [Activity(id, own) for id, own in zip("ab", modes, strict=True)], [], [Link("a", "b")], overhead=overhead
    )


@pytest.mark.parametrize(("overhead", "makespan", "cost"), [(0, 7, 15), (4, 5, 41), (11, 4, 75)])
def test_time_is_bought_where_it_costs_less_than_the_overhead(overhead, makespan, cost):
    result = rcpsp.solve(hurried_project(overhead), objective="cost")
    assert (result.status, result.makespan, result.objective) == ("optimal", makespan, cost)


def test_the_time_cost_curve():
    curve = rcpsp.tradeoff(hurried_project(0), objective="cost", deadlines=[4, 5, 6, 7])
    assert [point.objective for point in curve] == [31, 21, 21, 15]


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_a_saved_project_keeps_its_prices(suffix, tmp_path):
    for objective in OBJECTIVES:
        for seed, project, best in [case for case in cases(objective) if case[0] % 3 == 0][:12]:
            rcpsp.write(project, path := tmp_path / f"project{suffix}")
            assert rcpsp.solve(rcpsp.read(path), objective=objective, workers=1).objective == best, (objective, seed)


def test_a_levelled_plan_uses_no_more_people_than_its_crew():
    people = [Person(name, "Crew", rating=rating) for name, rating in zip("ABCD", (1, 3, 2, 1), strict=True)]
    result = rcpsp.solve(crew_project((1, 1), (1, 2), (2, 1), people=people, deadline=3), objective="levelling")
    assert (result.objective, {name for each in result.schedule for name in each.people}) == (2, {"B", "C"})
