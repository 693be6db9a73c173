"""Dates, calendars and progress as a planner meets them."""

import json
from dataclasses import replace

import pytest
from dated_projects import dated_project

import rcpsp
from rcpsp import Activity, Actual, Calendar, Link, Mode, Placement, Project, Resource, Schedule
from rcpsp.models.cpsat import ranges

CREW, WEEK = Resource("Crew", 1), Calendar("2027-03-01")


def job(id, duration, **terms):
    return Activity(id, duration=duration, demands={"Crew": 1}, **terms)


def starts(result):
    return {placement.id: placement.start for placement in result.schedule or result.nearest}


def test_a_due_date_is_met_only_where_that_costs_no_makespan():
    activities = [job("a", 3), job("b", 2, due=2), Activity("c", duration=2)]
    assert starts(rcpsp.solve(Project(activities, [CREW])))["b"] == 0
    result = rcpsp.solve(Project(activities, [CREW], [Link("a", "c")]))
    assert (result.makespan, result.misses) == (5, (("b", "due", 2, 3),))


@pytest.mark.parametrize("method", ["auto", "rule", "milp"])
def test_priorities_go_in_order_whatever_the_lengths_and_after_due_dates(method):
    activities = [
        job("low", 1, priority=100),
        job("usual", 1),
        job("high", 9, priority=900),
        job("next", 1, priority=800),
    ]
    assert starts(rcpsp.solve(Project(activities, [CREW]), method=method)) == {
        "high": 0,
        "next": 9,
        "usual": 10,
        "low": 11,
    }
    activities[0] = replace(activities[0], due=1)
    assert starts(rcpsp.solve(Project(activities, [CREW]), method=method))["low"] == 0


def test_late_work_takes_its_successors_along_but_keeps_their_due_dates():
    activities = [
        job("order", 1, as_late_as_possible=True),
        job("fit", 2),
        Activity("long", duration=10),
        job("other", 1),
    ]
    project = Project(activities, [CREW], [Link("order", "fit")])
    assert starts(rcpsp.solve(project)) == {"order": 7, "fit": 8, "long": 0, "other": 0}
    activities[1] = replace(activities[1], due=6)
    assert starts(rcpsp.solve(replace(project, activities=activities)))["order"] == 3


def test_only_the_dates_that_clash_are_named_and_the_nearest_plan_is_written(command, tmp_path):
    fixed = [job(f"f{day}", 2, release=day, latest_start=day) for day in (*range(0, 40, 2), 21)]
    rcpsp.write(Project([*fixed[:11], *fixed[12:]], [CREW], calendar=WEEK), tmp_path / "p.json")
    status, out, _ = command(
        "solve", tmp_path / "p.json", "--json", "-o", tmp_path / "plan.csv", "-o", tmp_path / "r.json"
    )
    result = json.loads(out)
    assert (status, result["status"], result["activities"]) == (1, "infeasible", [])
    assert result["reason"].count("must start at") == 2 and all(
        word in result["reason"] for word in ("f20", "f21", "Crew")
    )
    assert result["misses"] == [{"id": "f21", "kind": "latest_start", "time": 21, "late": 1}]
    assert "f21,2027-03-31" in (tmp_path / "plan.csv").read_text()
    assert "start by" in command("report", tmp_path / "p.json", tmp_path / "r.json")[1]
    assert "f21 must start at 21" in command("check", tmp_path / "p.json", tmp_path / "r.json")[1]


def test_a_date_that_links_rule_out_names_where_the_chain_begins():
    activities = [job("a", 2, release=3), job("b", 2), job("c", 2, latest_finish=8)]
    result = rcpsp.solve(Project(activities, [CREW], [Link("a", "b"), Link("b", "c")]))
    assert result.reason == (
        "activity c must finish by 8, but cannot before 9, as it follows activity a, which cannot start before 3"
    )
    assert (result.status, starts(result)) == ("infeasible", {"a": 3, "b": 5, "c": 7})


def test_many_fixed_tasks_are_kept_by_the_heuristic_alone():
    fixed = [job(f"f{day}", 2, release=day, latest_start=day) for day in range(3, 300, 5)]
    result = rcpsp.solve(
        Project([*(job(f"j{n}", 3) for n in range(60)), *fixed], [CREW]), method="memetic", max_schedules=50
    )
    assert result.makespan == 300


def test_a_stint_frees_its_resource():
    wings = [Activity(id, [Mode(5, {"Crew": 1}, stints={"Crew": (0, 1)})]) for id in "ab"]
    assert rcpsp.solve(Project(wings, [CREW])).makespan == 6


def test_work_out_of_order_past_overloads_and_past_dates_are_facts():
    activities = [
        job("first", 2, latest_start=1),
        job("second", 4, actual=Actual(0, done=1)),
        job("third", 1, actual=Actual(0, 3)),
    ]
    result = rcpsp.solve(Project(activities, [CREW], [Link("first", "second"), Link("second", "third")], status=3))
    assert (result.status, result.makespan) == ("optimal", 8)
    assert result.schedule["second"].segments == ((0, 3), (5, 8))
    assert result.misses == (("first", "latest_start", 1, 2),) and "third" not in result.floats


def test_begun_work_goes_on_unless_a_pause_gains_something():
    result = rcpsp.solve(Project([job("new", 1), job("begun", 9, actual=Actual(0, done=2))], [CREW], status=2))
    assert result.schedule["begun"] == Placement("begun", 1, 0, 9)


def test_the_checker_holds_a_plan_to_the_progress():
    project = Project(
        [job("a", 2, actual=Actual(0, 3)), job("b", 3, actual=Actual(3, done=1)), job("c", 1)], [CREW], status=4
    )
    valid = {"a": (0, 3), "b": (3, 6), "c": (6, 7)}
    for change, fault in (
        ({}, None),
        ({"a": (0, 2)}, "a finished at 3"),
        ({"b": (4, 6)}, "b began at 3"),
        ({"b": (3, 5)}, "its work in mode 1 is done at 6"),
        ({"c": (2, 3)}, "had not begun by the status date"),
    ):
        faults = rcpsp.check(project, Schedule([Placement(id, 1, *span) for id, span in (valid | change).items()]))
        assert fault in faults[0] if fault else not faults


def test_the_weekly_routine_says_what_slipped_and_why(command, tmp_path):
    activities = [job("dig", 3), job("pour", 2), Activity("order", duration=1), Activity("sign", duration=1, release=4)]
    project = Project(activities, [CREW], [Link("dig", "pour")], calendar=WEEK)
    rcpsp.report(project, rcpsp.solve(project), tmp_path / "last.json")
    activities[0], activities[3] = job("dig", 5, actual=Actual(0, done=2)), Activity("sign", duration=1)
    rcpsp.write(replace(project, activities=activities, status=2), tmp_path / "now.json")
    status, out, _ = command("reschedule", tmp_path / "now.json", tmp_path / "last.json", "-o", tmp_path / "new.json")
    assert status == 0 and "+2d from 2027-03-05" in out
    assert {move["id"]: move["why"] for move in json.loads((tmp_path / "new.json").read_text())["repair"]["moves"]} == {
        "dig": "takes longer",
        "order": "had not started by the status date",
        "pour": "waits for dig",
    }
    assert command("check", tmp_path / "now.json", tmp_path / "new.json")[0] == 0


def test_without_cpsat_a_short_repair_is_drawn_back_to_the_old_plan(monkeypatch):
    monkeypatch.setattr(ranges, "MAX_BREAKS", -1)
    activities = [job("a", 2), job("b", 2), Activity("after b", duration=4), Activity("aside", duration=1)]
    project = Project(
        activities, [CREW], [Link("b", "after b")], calendar=WEEK, calendars={"Spare": Calendar()}, status=1
    )
    old = Schedule(
        [Placement("a", 1, 0, 2), Placement("b", 1, 2, 4), Placement("after b", 1, 3, 7), Placement("aside", 1, 5, 6)]
    )
    result = rcpsp.reschedule(project, old, max_schedules=100)
    assert (result.makespan, starts(result)["aside"]) == (7, 5)


def test_a_proof_under_an_assumption_says_so(command, tmp_path):
    (tmp_path / "p.csv").write_text("ID,Duration,Pred\n1,,\n1.1,2,\n1.2,2,\n2,1,1SS")
    out = command("solve", tmp_path / "p.csv")[1]
    assert "optimal (proved), under what it is assuming" in out and "can start first" in out
    assert json.loads(command("solve", tmp_path / "p.csv", "--json")[1])["assumptions"]


@pytest.mark.parametrize("seed", range(12))
def test_json_holds_everything(seed, tmp_path):
    rcpsp.write(project := dated_project(seed, 6, wishes=True), tmp_path / "p.json")
    assert rcpsp.read(tmp_path / "p.json") == project
