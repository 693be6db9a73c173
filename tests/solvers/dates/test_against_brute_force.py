"""Calendars, stints, dates and progress: every method against schedules that are enumerated period by period."""

import os
import random
from dataclasses import replace
from functools import cache
from itertools import islice

import pytest
from dated_projects import Enumeration, dated_project
from ortools.sat.python import cp_model

import rcpsp
from rcpsp import Person, Schedule
from rcpsp.core.checker import violations
from rcpsp.core.errors import Infeasible
from rcpsp.core.network import network_of
from rcpsp.core.objectives import HOLDING_COST
from rcpsp.engine.problem import Problem
from rcpsp.models.cpsat.model import Model
from rcpsp.models.cpsat.solving import new_solver

SEEDS = range(int(os.environ.get("RCPSP_SEEDS", 40)))
ALONE = {"method": "cpsat", "parameters": {"heuristic_schedules": 0}, "workers": 1}
BRIEF = {"max_schedules": 400, "workers": 1}


@cache
def case(seed):
    project = dated_project(seed)
    return project, Enumeration(project).shortest()


def others(enumeration, schedule, id, end):
    """The schedule with one activity in each of its other places, valid or not."""
    for placement, *_ in enumeration.options(enumeration.project.activity(id), end):
        yield placement, Schedule([placement if each.id == id else each for each in schedule])


@pytest.mark.parametrize("seed", SEEDS)
def test_the_checker_passes_just_the_valid_schedules(seed):
    project, shortest = case(seed)
    enumeration, end = Enumeration(project), (shortest or 0) + 1
    valid = {schedule.placements for schedule in enumeration.schedules(end)}
    for placements in random.Random(seed).sample(sorted(valid, key=str), min(len(valid), 3)):
        for id in project.position:
            for _, changed in others(enumeration, Schedule(placements), id, end):
                assert (not violations(project, changed)) == (changed.placements in valid)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_exact_methods_find_the_shortest_and_no_bound_is_above_it(seed):
    project, shortest = case(seed)
    for options in ALONE, BRIEF:
        result = rcpsp.solve(project, **options)
        assert (result.status, result.makespan) == ("infeasible" if shortest is None else "optimal", shortest)
    if shortest is not None:
        assert rcpsp.bound(project, time_limit=2, workers=1).lower_bound <= shortest
        assert rcpsp.critical_path(project).length <= shortest


@pytest.mark.parametrize("seed", SEEDS)
def test_the_milp_keeps_hard_dates_and_progress(seed):
    project = dated_project(seed, paced=False)
    enumeration, alone = Enumeration(project), ALONE | {"method": "milp"}
    result, shortest = rcpsp.solve(project, **alone), enumeration.shortest()
    assert (result.status, result.makespan) == ("infeasible" if shortest is None else "optimal", shortest)
    if shortest is not None:
        least = min(HOLDING_COST.value(project, each) for each in enumeration.schedules(shortest + 1))
        result = rcpsp.solve(project, objective="holding-cost", deadline=shortest + 1, **alone)
        assert (result.status, result.objective) == ("optimal", pytest.approx(float(least)))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_constraint_model_has_just_the_valid_schedules(seed):
    project, shortest = case(seed)
    try:
        model = Model(Problem(project), 0, 30)
    except Infeasible:
        assert shortest is None
        return
    solver = new_solver(0)
    found = solver.solve(model.cp) == cp_model.OPTIMAL
    assert (solver.value(model.end) if found else None) == shortest
    assert not found or not violations(project, model.schedule(solver))


@pytest.mark.parametrize("seed", range(5 * len(SEEDS)))
def test_every_schedule_lies_within_the_heads_tails_and_windows(seed):
    project = dated_project(seed, 3)
    network, end = network_of(project), 12
    for schedule in islice(Enumeration(project).schedules(end), 0, 400, 7):
        for id, window, (after_finish, after_start) in zip(
            project.position, network.windows(end), network.tails, strict=True
        ):
            start, finish = project.timing.resumes(schedule[id]), schedule[id].finish
            assert window.earliest_start <= start <= window.latest_start
            assert window.earliest_finish <= finish <= window.latest_finish
            assert max(start + after_start, finish + after_finish) <= schedule.makespan


@pytest.mark.parametrize("seed", SEEDS)
def test_the_heuristics_leave_no_activity_that_could_start_earlier(seed):
    project, shortest = case(seed)
    enumeration = Enumeration(project)
    for options in {"method": "memetic"}, {"method": "ga"}, {"method": "rule", "parameters": {"decoder": "parallel"}}:
        result = rcpsp.solve(project, **options, max_schedules=150, workers=1)
        if result.schedule is None:
            assert shortest is None or options["method"] != "memetic"
            continue
        assert result.lower_bound <= shortest <= result.makespan
        for now in result.schedule:
            for placement, changed in others(enumeration, result.schedule, now.id, now.finish):
                earlier = placement.mode == now.mode and placement.spans[-1][0] < now.spans[-1][0]
                assert not earlier or violations(project, changed)


@pytest.mark.parametrize("seed", SEEDS)
def test_clashing_dates_are_missed_as_little_as_they_can_be(seed):
    project = dated_project(seed, 3)
    tight = [replace(a, latest_finish=project.now + a.release + 3) for a in project.activities]
    project = replace(project, activities=tight)
    enumeration, result = Enumeration(project), rcpsp.solve(project, **BRIEF)

    def lateness(schedule):
        return sum(enumeration.lateness(activity, schedule[activity.id]) for activity in project.activities)

    if (plan := result.schedule or result.nearest) is None:
        assert next(enumeration.schedules(20, on_time=False), None) is None
    else:
        assert lateness(plan) == min(map(lateness, enumeration.schedules(plan.makespan + 4, on_time=False)))
        assert result.status == ("infeasible" if lateness(plan) else "optimal")


@pytest.mark.parametrize("seed", SEEDS)
def test_due_dates_and_then_priorities_settle_ties(seed):
    project = dated_project(seed, dates=False, progress=False, wishes=True)
    result, enumeration = rcpsp.solve(project, max_schedules=2000, workers=1), Enumeration(project)
    assert result.makespan == enumeration.shortest(result.makespan or 30)
    if result.schedule is None:
        return
    dues = {a.id: a.due for a in project.activities if a.due is not None}

    def lateness(schedule):
        return [max(schedule[id].finish - due, 0) for id, due in dues.items()]

    def urgency(schedule):
        return sum(schedule[a.id].finish for a in project.activities if a.priority > 500)

    equals = list(enumeration.schedules(result.makespan))
    assert sum(miss.late for miss in result.misses) == min(sum(lateness(each)) for each in equals)
    if any(activity.priority == 500 for activity in project.activities):
        assert urgency(result.schedule) == min(urgency(e) for e in equals if lateness(e) == lateness(result.schedule))


@pytest.mark.parametrize("seed", SEEDS)
def test_holding_cost_is_the_least(seed):
    project = dated_project(seed, 3)
    enumeration = Enumeration(project)
    if (shortest := enumeration.shortest()) is not None:
        least = min(HOLDING_COST.value(project, each) for each in enumeration.schedules(shortest + 2))
        result = rcpsp.solve(project, objective="holding-cost", deadline=shortest + 2, **BRIEF)
        assert (result.status, result.objective) == ("optimal", pytest.approx(float(least)))


@pytest.mark.parametrize("seed", SEEDS)
def test_every_float_can_be_used(seed):
    project, shortest = case(seed)
    if shortest is not None:
        result, valid = rcpsp.solve(project, **BRIEF), list(islice(Enumeration(project).schedules(shortest), 50_000))
        for id, slack in result.floats.items():
            start = project.timing.resumes(result.schedule[id])
            assert 0 <= slack <= max(project.between(start, project.timing.resumes(each[id])) for each in valid)


@pytest.mark.parametrize("seed", SEEDS)
def test_named_people_cost_no_time_where_they_have_the_hours(seed):
    project, shortest = case(seed)
    if not any("R1" in mode.stints for activity in project.activities for mode in activity.modes):
        staffed = replace(project, people=[Person(f"Fitter {number}", "R1") for number in range(5)])
        assert rcpsp.solve(staffed, **BRIEF).makespan == shortest
        short = replace(staffed, people=[replace(person, hours=32) for person in staffed.people])
        result = rcpsp.solve(short, **BRIEF)
        assert result.schedule is None or (not rcpsp.check(short, result) and result.makespan >= shortest)
