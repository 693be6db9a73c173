"""Each bound sees what it is meant to see, on a project that the bounds before it get wrong."""

import json
import math
from itertools import combinations

import numpy as np
import pytest
from benchmark_data import data
from scaled_projects import slowed

import rcpsp
from rcpsp import Activity, Link, Mode, Project, Resource
from rcpsp.bounds import propagation, quick, sequences
from rcpsp.bounds.attempt import Attempt, first_unrefuted
from rcpsp.bounds.busy_time import busy_time_lp
from rcpsp.bounds.kernels.sets import heaviest, knapsack
from rcpsp.bounds.preemptive import preemptive_lp
from rcpsp.bounds.relaxation import Relaxation
from rcpsp.bounds.tighten import tighten
from rcpsp.bounds.time_indexed import time_indexed_lp
from rcpsp.core.objectives import HOLDING_COST
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.stopping import Limits


def problem_of(jobs, capacity, links=(), changes=()):
    """Jobs are (duration, demand), named a, b, c and so on."""
    activities = [Activity(chr(97 + n), [Mode(duration, {"R": demand})]) for n, (duration, demand) in enumerate(jobs)]
    return Problem(Project(activities, [Resource("R", capacity, changes=changes)], [Link(*pair) for pair in links]))


def proved(prover, problem):
    attempt = Attempt(Search(problem, Limits()), math.inf)
    prover(attempt, Relaxation(problem))
    return attempt.score


def test_resource_work_counts_waits_and_lost_capacity():
    assert quick.resource_work(problem_of([(3, 0), (2, 1), (2, 1)], 1, ["ab", "ac"])) == 7
    assert quick.resource_work(problem_of([(2, 1), (2, 1)], 1, changes=[(2, 0), (10, 1)])) == 12


def test_the_critical_sequence_stretches_to_make_a_gap():
    problem = problem_of([(3, 2), (2, 0), (3, 2), (4, 2)], 3, ["ab", "bc"])
    assert (quick.quick_bound(problem), sequences.critical_sequence(Relaxation(problem))) == (8, 10)


def test_node_packing_puts_rivals_in_a_row():
    problem = problem_of([(3, 2)] * 3, 3)
    assert (quick.quick_bound(problem), sequences.node_packing(Relaxation(problem))) == (6, 9)


def test_energetic_reasoning_finds_a_crowded_interval():
    problem = problem_of([(2, 0), (2, 1), (2, 1), (2, 0), (1, 1), (1, 1)], 1, ["fa", "ab", "ac", "bd", "cd", "de"])
    assert (quick.quick_bound(problem), proved(propagation.energetic_reasoning, problem)) == (8, 10)


def test_destructive_improvement_sees_that_work_cannot_be_split():
    problem = problem_of([(3, 1)], 1, changes=[(2, 0), (3, 1)])
    assert proved(propagation.destructive_improvement, problem) == 6


def test_the_preemptive_lp_sees_that_only_two_fit_at_once():
    problem = problem_of([(3, 3)] * 8, 8)
    assert (proved(propagation.energetic_reasoning, problem), proved(preemptive_lp, problem)) == (9, 12)


def test_the_preemptive_lp_prices_budgets():
    modes = [Mode(1, {"R": 1, "N": 1}), Mode(4, {"R": 1})]
    resources = [Resource("R", 1), Resource("N", 2, renewable=False)]
    assert proved(preemptive_lp, Problem(Project([Activity(str(n), modes) for n in range(4)], resources))) == 10


def test_the_time_indexed_lp_beats_latest_starts():
    jobs = [Activity(str(n), [Mode(1, {"R": 1})], weight=1) for n in range(3)]
    problem = Problem(Project(jobs, [Resource("R", 1)], deadline=3), HOLDING_COST)
    assert (quick.quick_bound(problem), proved(lambda attempt, _: time_indexed_lp(attempt), problem)) == (0, 3)


def test_the_busy_time_lp_copes_with_millions_of_periods():
    jobs = [Activity(str(n), [Mode(10**6, {"R": 1})], weight=n + 1) for n in range(3)]
    problem = Problem(Project(jobs, [Resource("R", 1)], deadline=4 * 10**6), HOLDING_COST)
    assert proved(lambda attempt, _: time_indexed_lp(attempt), problem) is None
    assert proved(lambda attempt, _: busy_time_lp(attempt), problem) == (2 + 2 * 1) * 10**6


@pytest.mark.parametrize("first", [0, 1, 7, 999_999, 10**6 + 1])
def test_destructive_search_finds_the_first_survivor(first):
    assert first_unrefuted(lambda end: end < first, 0, 10**6) == first


@pytest.mark.parametrize("seed", range(30))
def test_pricing_is_exact_and_stays_a_limit_when_cut_short(seed):
    rng = np.random.default_rng(seed)
    demand, weight, capacity = rng.integers(0, 6, (9, 3)), rng.random(9), rng.integers(5, 14, 3)
    apart = np.triu(rng.random((9, 9)) < 0.2, 1)
    apart |= apart.T
    sets = (list(modes) for size in range(1, 10) for modes in combinations(range(9), size))
    best = max(weight[s].sum() for s in sets if (demand[s].sum(0) <= capacity).all() and not apart[s][:, s].any())
    members, arguments = np.zeros(9, bool), (knapsack(demand, apart), weight, np.ones(9, bool), capacity, 0.0)
    assert all(heaviest(*arguments, nodes, members) >= best - 1e-12 for nodes in range(6))
    assert heaviest(*arguments, 10**6, members) == pytest.approx(best) == weight[members].sum()


def test_tighten_without_a_time_limit_is_repeatable():
    problem = Problem(rcpsp.read(data("psplib/j30/j3013_1.sm")))
    searches = [Search(problem, Limits()) for _ in range(2)]
    for search in searches:
        tighten(search, math.inf)
    assert quick.quick_bound(problem) < searches[0].lower == searches[1].lower <= 58


def test_tighten_copes_with_millions_of_periods():
    problem = Problem(slowed(problem_of([(3, 3)] * 8, 8).project, 10**6))
    search = Search(problem, Limits())
    tighten(search, math.inf)
    assert 11_999_900 <= search.lower <= 12_000_000


def test_the_command_lists_each_bound(command):
    status, output, _ = command("bound", "software", "--json", "--time-limit", 1)
    document = json.loads(output)
    names = [bound["name"] for bound in document["bounds"]]
    assert (status, len(names), names[0], names[-1]) == (0, 10, "critical path", "clause learning")
    assert document["lower_bound"] == max(bound["value"] or 0 for bound in document["bounds"])
    assert document["lower_bound"] <= rcpsp.solve(rcpsp.read("software"), method="cpsat").makespan


def test_the_command_states_the_deadline_that_it_derives(command):
    status, output, _ = command("bound", "house", "--objective", "holding-cost", "--time-limit", 2, "--workers", 1)
    assert status == 0
    assert all(word in output for word in ("Deadline", "latest starts", "time-indexed LP", "cp-sat"))


def test_the_command_says_why_a_project_is_infeasible(command):
    status, output, _ = command("bound", "house", "--deadline", 1)
    assert (status, "the deadline of 1 cannot be met" in output) == (1, True)


def test_with_no_time_the_command_still_gives_the_formulas(command):
    document = json.loads(command("bound", "house", "--time-limit", 0, "--json")[1])
    assert document["lower_bound"] >= document["bounds"][0]["value"] > 0
    assert document["bounds"][-1]["note"] == "no time"
