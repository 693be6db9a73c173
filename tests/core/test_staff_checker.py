from datetime import date

import pytest
from staffed_projects import team_project

from rcpsp.core.activity import Activity, Mode
from rcpsp.core.calendar import Calendar
from rcpsp.core.checker import violations
from rcpsp.core.project import Project
from rcpsp.core.resources import Person, Resource
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.staff_checker import staff_violations


def plan(project, *rows):
    """Each row is (start, people)."""
    return Schedule(
        [
            Placement(activity.id, 1, start, start + activity.modes[0].duration, people=tuple(people))
            for activity, (start, people) in zip(project.activities, rows, strict=True)
        ]
    )


@pytest.mark.parametrize(
    ("first", "second", "fault"),
    [
        ((0, "AB"), (0, "C"), None),
        ((0, "AB"), (2, "B"), None),
        ((0, "AB"), (1, "B"), "B is double-booked at 1, by 1, 2"),
        ((0, "AB"), (2, "A"), "A works 5 hours, but has only 4"),
        ((0, "A"), (0, "C"), "activity 1 needs 2 named Dev, but is given 1"),
        ((0, "AB"), (2, "BC"), "activity 2 needs 1 named Dev, but is given 2"),
        ((0, "AB"), (2, ""), "activity 2 needs 1 named Dev, but is given 0"),
        ((0, "BB"), (0, "C"), "activity 1 is given to B 2 times"),
        ((0, "ABZ"), (0, "C"), "activity 1 is given to Z, who is not in the project"),
    ],
)
def test_each_rule(first, second, fault):
    project = team_project([(2, 2), (3, 1)], [4, None, None])
    assert violations(project, plan(project, first, second)) == ([fault] if fault else [])


def test_a_person_cannot_stand_in_for_another_role():
    project = Project(
        [Activity("1", [Mode(1, {"Dev": 1})])],
        [Resource("Dev", 1), Resource("QA", 1)],
        people=[Person("A", "Dev"), Person("B", "QA")],
    )
    assert violations(project, plan(project, (0, "B"))) == [
        "activity 1 needs 1 named Dev, but is given 0",
        "activity 1 needs 0 named QA, but is given 1",
    ]


def test_the_last_person_listed_takes_the_fraction():
    project = team_project([(2, 3), (2, 1)], [None, 2], scale=2)
    assert violations(project, plan(project, (0, "AB"), (0, "B"))) == []
    assert violations(project, plan(project, (0, "AB"), (0, "A"))) == ["A is double-booked at 0, by 1, 2"]


def test_hours_follow_the_calendar():
    project = team_project([(2, 1)], [15.5], calendar=Calendar(date(2027, 1, 4)))
    assert violations(project, plan(project, (0, "A"))) == ["A works 16 hours, but has only 15.5"]


def test_a_pause_frees_the_person_and_costs_no_hours():
    project = team_project([(2, 1), (3, 1)], [5])
    paused = Placement("1", 1, 0, 5, segments=((0, 1), (4, 5)), people=("A",))
    assert list(staff_violations(project, Schedule([paused, Placement("2", 1, 1, 4, people=("A",))]))) == []
