from dataclasses import replace
from datetime import date

import pytest
from dated_projects import dated_project
from report_projects import planned
from staffed_projects import random_staffed_project, team_project

import rcpsp
from rcpsp import Activity, Actual, Calendar, Link, Mode, Project, Resource
from rcpsp.core import edits

CREW = Resource("Crew", 3, changes=[(4, 2), (6, 3)])
PROJECT = Project(
    [Activity(id, duration=4, demands={"Crew": 1}) for id in "abc"],
    [CREW],
    [Link("a", "b")],
    calendar=Calendar("2027-03-01"),
)
PLAN = planned(PROJECT, 0, 4, 2).schedule


def test_a_duration_changes_in_the_modes_that_differ_only_in_people():
    project = Project([Activity("a", [Mode(4, {"Crew": 1}), Mode(2, {"Crew": 2}), Mode(4)])], [CREW])
    assert [mode.duration for mode in edits.with_duration(project, PLAN["a"], 7).activities[0].modes] == [7, 2, 7]


def test_a_capacity_changes_from_the_status_date_and_keeps_an_absence():
    assert edits.with_capacity(PROJECT, CREW, 5).resources[0].steps == ((0, 5), (4, 4), (6, 5))
    assert edits.with_capacity(replace(PROJECT, status=5), CREW, 1).resources[0].steps == (
        (0, 3),
        (4, 2),
        (5, 0),
        (6, 1),
    )


def test_a_role_gets_the_people_that_it_lacks():
    project = team_project([(2, 1)] * 2, [None])
    assert rcpsp.solve(edits.with_capacity(project, project.resources[0], 2), method="rule").makespan == 2


def test_an_absence_comes_on_top_of_another():
    assert edits.with_absence(PROJECT, CREW, 1, 5, 8).resources[0].steps == ((0, 3), (4, 2), (5, 1), (6, 2), (8, 3))


def test_work_pauses_for_days_off_and_they_add_up():
    project = edits.with_days_off(PROJECT, CREW, [date(2027, 3, 2)])
    project = edits.with_days_off(project, project.resources[0], [date(2027, 3, 3)])
    assert project.timing.placed(project.activities[0], 1, 0).finish == 6


def test_days_off_are_not_for_a_resource_that_goes_by_its_tasks_calendars():
    own = [replace(activity, calendar="Short") for activity in PROJECT.activities]
    assert edits.can_rest(PROJECT, CREW)
    assert not edits.can_rest(replace(PROJECT, activities=own, calendars={"Short": Calendar(working_days=[0])}), CREW)


def test_a_person_set_apart_changes_neither_the_plan_nor_the_optimum():
    compared = 0
    for seed in range(40):
        project = random_staffed_project(seed)
        if (
            project.resources[0].scale == 1
            and not project.resources[0].changes
            and (result := rcpsp.solve(project, workers=1)).schedule
        ):
            apart, plan = edits.set_apart(project, result.schedule, project.people[0])
            assert rcpsp.check(apart, plan) == []
            assert rcpsp.solve(apart, workers=1).makespan == result.makespan
            compared += 1
    assert compared > 3


def test_a_pin_and_back():
    project = edits.pinned(PROJECT, PLAN["c"], 7)
    assert (project.activity("c").release, project.activity("c").latest_start) == (7, 7)
    assert edits.unpinned(project, PROJECT.activity("c")) == PROJECT
    assert edits.unpinned(project, project.activity("c")) == PROJECT


@pytest.mark.parametrize("seed", range(40))
def test_a_plan_that_is_carried_out_stays_valid(seed):
    project = dated_project(seed, dates=False)
    plan = rcpsp.solve(project, method="cpsat", workers=1).schedule
    for time in range(project.now + 1, plan.makespan + 1, 2) if plan else ():
        later = edits.carried_out(project, plan, time)
        assert rcpsp.reschedule(later, plan, method="cpsat", workers=1).makespan <= plan.makespan


def test_what_waits_for_a_late_task_has_not_begun():
    actuals = [activity.actual for activity in edits.with_progress(PROJECT, PLAN, "a", 0.5, 5).activities]
    assert actuals == [Actual(0, done=2), None, Actual(2, done=3)]


@pytest.mark.parametrize(
    ("share", "actual"), [(0, None), (0.5, Actual(1, done=2)), (0.99, Actual(0, done=3)), (1, Actual(0, 3))]
)
def test_a_task_that_is_ahead_began_in_time_for_what_is_done(share, actual):
    assert edits.with_progress(PROJECT, PLAN, "b", share, 3).activity("b").actual == actual
