"""Several projects as one, and the multi-project and multi-skill benchmark formats."""

import json
import re
from dataclasses import replace
from datetime import date

import pytest
from dated_projects import dated_project

import rcpsp
from rcpsp import InputError

HOUSE = "Task,Duration,Predecessors,Resources\nDig,3,,Digger\nWalls,2,Dig,Mason\n"
SHED = "Task,Duration,Resources\nDig,2,digger\n"
MPLIB = "2\n1\n3\n\n2 0\n1\n2 3 1 1:2\n0 0 0\n\n2 1\n1\n4 2 0\n1 1 0\n"
MSPSP = """% two people
nActs = 3; dur = [2,3,0]; nSkills = 2;
sreq = [| 1,0, | 0,1, | 0,0, |];
nResources = 2; mastery = [| true,true, | true,false, |];
pred = [1,2]; succ = [3,3];
"""


@pytest.fixture
def files(tmp_path):
    for name, text in {"house.csv": HOUSE, "shed.csv": SHED}.items():
        (tmp_path / name).write_text(text)
    return [tmp_path / "house.csv", tmp_path / "shed.csv"]


def test_projects_share_a_resource_by_name_and_each_has_its_finish(command, files):
    status, out, _ = command("solve", *files, "--capacity", "Digger=1", "--json")
    assert (status, [(p["name"], p["finish"]) for p in json.loads(out)["projects"]]) == (0, [("house", 5), ("shed", 5)])


@pytest.mark.parametrize(("weight", "finishes", "tardiness"), [(1, [7, 2], 2), (0.5, [5, 5], 1.5)])
def test_due_dates_and_weights_decide_who_goes_first(command, files, weight, finishes, tardiness):
    terms = "--due", "house=5", "--due", "shed=2", "--weight", f"shed={weight}", "--capacity", "Digger=1"
    result = json.loads(command("solve", *files, *terms, "--objective", "tardiness", "--json")[1])
    assert ([project["finish"] for project in result["projects"]], result["objective"]) == (finishes, tardiness)


def test_an_unknown_project_is_named_with_the_known_ones(command, files):
    status, _, errors = command("solve", *files, "--due", "hose=5")
    assert status == 2 and "there is no project hose" in errors and "house, shed" in errors


def test_each_project_keeps_its_start_and_its_working_days(files):
    house = rcpsp.read(files[0], start="2027-03-01")
    shed = rcpsp.read(files[1], start="2027-03-05", working_days="Mon-Sun")
    portfolio = rcpsp.read([house, shed])
    dates = [
        (portfolio.calendar.moment(each.start).date(), portfolio.calendar.moment(each.finish, finish=True).date())
        for each in rcpsp.solve(portfolio).projects
    ]
    assert dates == [(date(2027, 3, 1), date(2027, 3, 5)), (date(2027, 3, 5), date(2027, 3, 6))]


def test_a_project_that_shares_nothing_finishes_on_the_day_that_it_would_alone(files):
    other, compared = rcpsp.read(files[1], start="2027-02-20", working_days="Mon-Sun"), 0
    for seed in range(40):
        project = replace(dated_project(seed), name="own")
        if makespan := (alone := rcpsp.solve(project, workers=1)).makespan:
            portfolio = rcpsp.read([other, project], due={"own": 0})
            result = rcpsp.solve(portfolio, objective="tardiness", workers=1)
            ends = [
                max(each.calendar.moment(p.finish, finish=True) for p in plan if p.finish > p.start)
                for each, plan in [(project, alone.schedule), (portfolio, result.schedule)]
                if any(p.finish == makespan > p.start for p in alone.schedule)
            ]
            assert len(set(ends)) <= 1, seed
            compared += len(ends) // 2
    assert compared > 15


def test_a_portfolio_is_saved_whole(files, tmp_path):
    portfolio = rcpsp.read(files, due={"shed": 2}, weight={"shed": 3})
    rcpsp.write(portfolio, tmp_path / "all.json")
    assert rcpsp.read(tmp_path / "all.json") == portfolio


def test_the_report_gives_each_projects_finish(files, tmp_path):
    portfolio = rcpsp.read(files, start="2027-03-01")
    rcpsp.report(portfolio, rcpsp.solve(portfolio), tmp_path / "plan.html")
    words = " ".join(re.sub(r"<.*?>", " ", (tmp_path / "plan.html").read_text(encoding="utf-8")).split())
    assert "house 2027-03-01 2027-03-05" in words and "shed 2027-03-04 2027-03-05" in words


def test_mplib(tmp_path):
    (path := tmp_path / "two.txt").write_text(MPLIB)
    result = rcpsp.solve(rcpsp.read(path))
    assert [(each.name, each.start, each.finish) for each in result.projects] == [("1", 0, 2), ("2", 2, 6)]


def test_mspsp(tmp_path):
    (path := tmp_path / "two.dzn").write_text(MSPSP)
    assert [(p.finish, p.people) for p in rcpsp.solve(rcpsp.read(path)).schedule] == [
        (2, ("P2",)),
        (3, ("P1",)),
        (3, ()),
    ]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.txt", MPLIB.replace("1:2", "1:7"), "1:7"),
        ("a.txt", MPLIB[:-6], "the duration of activity 2:2"),
        ("a.dzn", MSPSP.replace("[2,3,0]", "[2,3]"), "dur has 2 values, but should have 3"),
        ("a.dzn", MSPSP.replace("[2,3,0]", "[2,x,0]"), "dur: 'x' is not a whole number"),
        ("a.dzn", MSPSP.replace("mastery", "other"), "mastery is missing"),
    ],
)
def test_a_broken_file_is_named_with_the_cause(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        rcpsp.read(tmp_path / name)


def test_a_portfolios_plan_is_checked_and_repaired(command, files, tmp_path):
    house, shed = files
    command("solve", house, shed, "-o", plan := tmp_path / "plan.json")
    assert command("check", house, "--hours-per-day", 8, plan)[0] == 1
    assert command("check", house, shed, plan)[0] == 0
    status, out, _ = command("reschedule", house, plan, "--with", shed, "--at", 1, "--overrun", "house/1=2", "--json")
    assert (status, [project["finish"] for project in json.loads(out)["projects"]]) == (0, [7, 7])
