"""Chains of random events on small projects that use every feature."""

import math
from dataclasses import replace
from fractions import Fraction

import pytest
from brute_repair import candidates, deviation, repairs
from random_projects import random_project

import rcpsp
from rcpsp.core import events
from rcpsp.core.checker import repair_violations, replay
from rcpsp.core.events import Disruption
from rcpsp.core.resources import Person
from rcpsp.core.schedule import Schedule
from rcpsp.core.situation import revised_project
from rcpsp.engine.settings import Settings
from rcpsp.formats.json_fields import dumps
from rcpsp.formats.result_json import read_result, to_document
from rcpsp.instances.disruptions import random_disruption
from rcpsp.solvers.reschedule.goal import Goal
from rcpsp.solvers.reschedule.repair import reschedule

METHODS = ["affected", "right-shift", "ga", "cpsat", "auto"]


def planned(seed, size):
    """The first project from this seed on that has a plan."""
    while True:
        project = random_project(seed, size, deadline=False)
        if plan := rcpsp.solve(project, method="cpsat", workers=1).schedule:
            return project, plan
        seed += 10_000


def repair(project, plan, disruption, method, **goal):
    return reschedule(project, plan, disruption, Goal(method=method, **goal), Settings(max_schedules=200, workers=1))


def chain(seed, method, size=7, steps=4):
    """(original project, plan, events, result) for each repair that succeeds."""
    project, plan = planned(seed, size)
    for step in range(steps):
        disruption = random_disruption(revised_project(project, plan), plan, f"{seed} {step}", 3)
        result = repair(project, plan, disruption, method)
        if result.schedule is not None:
            yield project, plan, disruption, result
            plan = result.schedule


def periods(placement):
    return [period for start, finish in placement.spans for period in range(start, finish)]


@pytest.mark.parametrize("method", METHODS)
def test_the_past_stays_and_the_plan_is_valid(method, tmp_path):
    repaired = paused = 0
    for project, before, disruption, result in (link for seed in range(15) for link in chain(seed, method)):
        after, time, revised = result.schedule, disruption.time, revised_project(project, result.schedule)
        assert rcpsp.check(project, after) == []
        assert result.lower_bound <= result.makespan
        assert result.repair.deviation == deviation(before, after)
        for old in (old for old in before if old.start < time):
            new = after[old.id]
            assert (new.start, new.mode) == (old.start, old.mode)
            assert [p for p in periods(new) if p < time] == [p for p in periods(old) if p < time]
            assert len(periods(new)) == revised.activity(old.id).modes[old.mode - 1].duration
        assert sum(new.start < time for new in after) == sum(old.start < time for old in before)
        unmoved = set(before) & set(after)
        assert {move.id for move in result.repair.moves} == {p.id for p in (*before, *after) if p not in unmoved}

        (tmp_path / "plan.json").write_text(dumps(to_document(result)))
        saved = read_result(tmp_path / "plan.json")
        assert (saved.schedule, saved.repair) == (after, result.repair)
        assert repair(project, after, Disruption(time + 1, ()), method).schedule == after
        repaired, paused = repaired + 1, paused + any(new.segments for new in after)
    assert repaired >= 40
    assert paused >= 2


def test_affected_moves_nothing_earlier_and_nothing_that_could_stay():
    moved = 0
    for project, before, disruption, result in (link for seed in range(40) for link in chain(seed, "affected")):
        after, situation = result.schedule, replay(project, result.schedule)[0]
        for old in before:
            if old.id not in situation.project.position or after[old.id].finish <= disruption.time:
                continue
            new, activity = after[old.id], situation.project.activity(old.id)
            if new.mode != old.mode:
                assert (old.id, old.mode) in situation.lost_modes or any(r.changes for r in project.resources)
                continue
            resumes, was_to_resume = (max(p.spans[-1][0], disruption.time) for p in (new, old))
            assert resumes >= was_to_resume
            for earlier in candidates(activity, old, disruption.time, new.finish - 1):
                if earlier.mode == old.mode and max(earlier.spans[-1][0], disruption.time) >= was_to_resume:
                    plan = Schedule([earlier if p is new else p for p in after])
                    assert old.id in situation.urgent or repair_violations(situation, after.revisions[-1], plan)
                    moved += 1
    assert moved >= 60


def test_auto_is_never_worse_than_affected():
    for seed in range(15):
        for project, before, disruption, simple in chain(seed, "affected", steps=2):
            if not simple.repair.overruns:
                best = repair(project, before, disruption, "auto")
                assert (best.makespan, best.repair.deviation) <= (simple.makespan, simple.repair.deviation)


@pytest.mark.parametrize("goal", [{}, {"stability": 0.25}, {"max_deviation": 3}])
def test_cpsat_equals_brute_force(goal):
    compared = 0
    for seed in range(30):
        project, plan = planned(seed, 3)
        for step in range(2):
            disruption = random_disruption(revised_project(project, plan), plan, f"{seed} {step}")
            situation = replay(project, plan)[0].after(disruption, plan)
            result = repair(project, plan, disruption, "cpsat", **goal)
            if result.schedule is None and situation.urgent:
                continue  # when urgent work starts is not for brute force to choose
            urgent = [
                result.schedule[id]
                for id in situation.urgent
                if id not in {p.id for p in plan if p.start < disruption.time}
            ]
            end = max(plan.makespan, result.makespan or plan.makespan + 2) + 1
            if math.prod(end * len(activity.modes) for activity in situation.project.activities) > 30_000:
                continue

            def standing(after, before=plan):
                shift = deviation(before, after)
                return after.makespan + Fraction(goal.get("stability", 0)) * shift, shift

            every = map(standing, repairs(situation, disruption, plan, end, urgent))
            best = min((pair for pair in every if pair[1] <= goal.get("max_deviation", math.inf)), default=None)
            assert best == (result.schedule and standing(result.schedule)), (seed, step)
            assert result.repair.proved if result.schedule else result.status == "infeasible"
            compared, plan = compared + 1, result.schedule or plan
    assert compared >= 30


def test_urgent_work_starts_at_once():
    for seed in range(20):
        project, plan = planned(seed, 6)
        project = replace(project, resources=[replace(r, changes=(), capacity=r.peak) for r in project.resources])
        urgent = events.Urgent("X", (events.Work(2, {"R1": project.resources[0].capacity}),))
        for method in METHODS:
            result = repair(project, plan, Disruption(1, (urgent,)), method)
            assert result.schedule is None or result.schedule["X"].spans == ((1, 3),)


@pytest.mark.parametrize("method", ["affected", "ga", "auto"])
def test_people_stay_with_what_they_began(method):
    repaired = 0
    for seed in range(10):
        project = random_project(seed, 6, deadline=False, changes=False, lags=False)
        people = [Person(f"Developer {name}", "R1", hours=30 if name == "A" else None) for name in "ABC"]
        project = replace(project, people=people)
        plan = rcpsp.solve(project, method="cpsat", workers=1).schedule
        for time in (1, 2, 4) if plan else ():
            demands = {resource.id: 2 for resource in project.resources if resource.renewable}
            result = repair(
                project, plan, Disruption(time, (events.Urgent(f"X{time}", (events.Work(2, demands),)),)), method
            )
            assert result.schedule is not None or method != "auto"
            if result.schedule is not None:
                assert rcpsp.check(project, result.schedule) == []
                assert all(set(result.schedule[old.id].people) == set(old.people) for old in plan if old.start < time)
                assert len(result.schedule[f"X{time}"].people) == 2
                plan, repaired = result.schedule, repaired + 1
    assert repaired >= 20
