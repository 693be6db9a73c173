import random
from dataclasses import replace
from datetime import date
from fractions import Fraction
from itertools import pairwise

import pytest
from openpyxl import load_workbook
from random_projects import random_project

import rcpsp
from rcpsp.core.activity import Activity, Link, Mode
from rcpsp.core.calendar import Calendar
from rcpsp.core.project import Project
from rcpsp.core.resources import Person, Resource
from rcpsp.formats.projects import write_project

NAMES = ["=1+1", "<b>x</b>", "$5 & $6", '@a; "b", c[2]', "'=x", "-3", "Peón", "2FS+1d"]


def full_project(seed):
    rng, project = random.Random(seed), random_project(seed)
    minutes = rng.choice([480, 60, Fraction(6, 5)])
    return replace(
        project,
        name=rng.choice(NAMES),
        activities=[replace(a, name=rng.choice(NAMES), weight=rng.choice([None, 0, 1.5])) for a in project.activities],
        calendar=Calendar(rng.choice([None, date(2027, 3, 1)]), minutes, ((360, 840),), {0, 2, 5}, {date(2027, 3, 3)}),
        people=[Person("Fitter A", "R1", rating=1.25, hours=37.5), Person("Fitter B", "R1")][: rng.randint(0, 2)],
    )


def through(project, path):
    write_project(project, path)
    return rcpsp.read(path)


@pytest.mark.parametrize("seed", range(60))
def test_json_holds_everything(seed, tmp_path):
    project = full_project(seed)
    project = replace(project, resources=[replace(r, scale=1 + seed % 3) for r in project.resources])
    assert through(project, tmp_path / "a.json") == project


@pytest.mark.parametrize(("seed", "name"), [*((n, "a.csv") for n in range(40)), *((n, "a.xlsx") for n in range(6))])
def test_sheets_hold_everything(seed, name, tmp_path):
    project = full_project(seed)
    back = through(project, tmp_path / name)
    assert set(back.links) == set(project.links)
    assert replace(back, links=project.links) == project


@pytest.mark.parametrize("seed", range(30))
def test_project_xml_holds_the_network_and_the_calendar(seed, tmp_path):
    project = replace(random_project(seed, modes=1), calendar=Calendar(date(2027, 3, 1), holidays={date(2027, 3, 3)}))
    back = through(project, tmp_path / "a.xml")
    assert [replace(activity, name="") for activity in back.activities] == list(project.activities)
    assert (set(back.links), back.calendar) == (set(project.links), project.calendar)
    assert [(r.steps, r.unit_price) for r in back.resources] == [(r.steps, r.unit_price) for r in project.resources]


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx", "a.xml"])
def test_text_stays_text(name, tmp_path):
    project = Project(
        [Activity(text, [Mode(1, {text: 1})], name=text) for text in NAMES],
        [Resource(text, 2, scale=2) for text in NAMES],
        [Link(before, after, "SS", -1) for before, after in pairwise(NAMES)],
    )
    back = through(project, tmp_path / name)
    assert (back.activities, back.resources, back.links) == (project.activities, project.resources, project.links)
    if name == "a.xlsx":
        assert {cell.data_type for cell in load_workbook(tmp_path / name)["Tasks"]["B"]} == {"s"}
    if name == "a.csv":
        assert "\n'=1+1,'=1+1," in (tmp_path / name).read_text()
