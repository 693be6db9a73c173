"""What `convert` writes of dates, calendars, stints and progress is read back the same."""

import random
from dataclasses import replace
from datetime import date
from functools import reduce
from operator import or_

import pytest

import rcpsp
from rcpsp.core.activity import Activity, Actual, Link, Mode
from rcpsp.core.calendar import ROUND_THE_CLOCK, Calendar
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.formats.projects import write_project

HOLIDAYS = {date(2027, 3, 3), date(2027, 3, 4)}
OWN = Calendar(date(2027, 3, 1), 60, holidays=HOLIDAYS, weekday_shifts=[(4, [(480, 720)])])
OTHERS = {
    'Early; "long"': Calendar(shifts=[(0, 840)], working_days=range(6), exceptions=[("2027-03-07", [(60, 120)])]),
    "Standard": Calendar(working_days=range(4), holidays={*HOLIDAYS, date(2027, 3, 9)}),
    "elapsed": ROUND_THE_CLOCK,
}


def planned_project(seed):
    rng = random.Random(seed)
    named = dict(rng.sample(sorted(OTHERS.items()), rng.randint(0, 3)))
    own = OWN if named or rng.random() < 0.5 else Calendar(rng.choice([OWN.start, None]), rng.choice([240, 480]))
    axis = reduce(or_, named.values(), own)

    def maybe(*values):
        return rng.choice([None, *values])

    def activity(id, calendar):
        start, release = rng.randint(0, 20), rng.randint(8, 60)
        stints = {"Crane": (rng.randint(0, 2), 1)} if rng.random() < 0.5 else {}
        return Activity(
            id,
            [Mode(rng.randint(4, 30), {"Gang": 1, "Crane": 1}, stints=stints)],
            release=release,
            latest_start=maybe(release, 72),
            earliest_finish=maybe(48, 90),
            latest_finish=maybe(0, 90),
            due=maybe(0, rng.randint(1, 99)),
            priority=rng.choice([500, 500, 3, 900]),
            as_late_as_possible=rng.random() < 0.3,
            calendar=calendar,
            calendar_alone=bool(calendar) and rng.random() < 0.5,
            actual=maybe(Actual(start, done=rng.randint(0, 3)), Actual(start, start + rng.randint(0, 4))),
        )

    return Project(
        [activity(f"T{index}", calendar) for index, calendar in enumerate([None, None, *named])],
        [Resource("Gang", 2, changes=[(24, 1), (31, 2)], calendar=maybe(*named)), Resource("Crane", 1)],
        [Link("T0", "T1", type, rng.choice([-3, 24]), calendar=maybe(*named)) for type in ("FS", "SS")],
        name="Yard",
        deadline=maybe(240),
        calendar=own if axis.works_like(own) else axis,
        calendars=named if axis.works_like(own) else {**named, "project": own},
        status=24,
        assumptions=["a lag is estimated", "so is another"][: rng.randint(0, 2)],
    )


def through(project, path):
    write_project(project, path)
    return rcpsp.read(path)


@pytest.mark.parametrize(("seed", "name"), [*((n, "a.csv") for n in range(40)), *((n, "a.xlsx") for n in range(6))])
def test_a_planned_project_comes_back(seed, name, tmp_path):
    assert through(project := planned_project(seed), tmp_path / name) == project


def test_peoples_calendars_come_back(read, tmp_path):
    people = "[People]\nName,Role,Working days,Leave\nAnn,Joiner,Mon-Sat,\nBob,Joiner,,2-13 Aug\nCy,Joiner,,"
    project = read(f"Task,Days,Who,Priority\nSaw,5,Joiner[2],High\nGlue,1,Bob,later\n{people}", start="2027-07-26")
    assert through(project, tmp_path / "a.csv") == project


def test_what_comes_back_otherwise_is_named(tmp_path, caplog):
    project = Project([Activity("a", [Mode(2), Mode(5)], actual=Actual(0, done=1, mode=2))], status=1)
    assert through(project, tmp_path / "a.csv").activities[0].modes_left == {1: Mode(4)}
    through(replace(project, calendar=OWN | ROUND_THE_CLOCK, calendars={"project": OWN}), tmp_path / "b.csv")
    assert "becomes its first" in caplog.text and "numbered anew" in caplog.text
