import csv
import json
from dataclasses import replace
from datetime import date, datetime

import pytest
from report_projects import BASELINE, PROJECT, RESULT
from staffed_projects import team_project

from rcpsp.core.calendar import Calendar
from rcpsp.core.resources import Resource
from rcpsp.core.result import Result
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.formats.result_json import read_result, to_document
from rcpsp.reports.columns import table
from rcpsp.reports.outputs import report
from rcpsp.reports.plan import Plan
from rcpsp.reports.summary import summary
from rcpsp.reports.wording import ticks, when


def test_the_critical_chain_runs_through_links_and_full_resources():
    assert Plan.of(PROJECT, RESULT).critical == {"1", "2", "4", "5"}


def test_a_resource_with_room_to_spare_makes_nothing_critical():
    roomy = replace(PROJECT, resources=[PROJECT.resources[0], Resource("Crane", 2)])
    assert Plan.of(roomy, RESULT).critical == {"4", "5"}


def test_use_is_measured_against_changing_capacity():
    crane = Resource("Crane", 1, changes=[(4, 2), (99, 0)])
    plan = Plan(replace(PROJECT, resources=[PROJECT.resources[0], crane]), RESULT)
    assert plan.loads["Crane"] == [(0, 0, 1), (2, 1, 1), (4, 1, 2), (6, 1, 2), (8, 0, 2), (9, 0, 2)]
    assert plan.utilisation(crane) == 50


def test_hours_and_idle_share():
    assert [(workload.hours, workload.idle) for workload in Plan(PROJECT, RESULT).workloads] == [(48, 25), (24, 62.5)]


def test_halves_of_a_person_are_stacked():
    schedule = Schedule(
        [Placement(id, 1, start, start + 2, people=("A",)) for id, start in zip("123", (0, 1, 2), strict=True)]
    )
    plan = Plan(team_project([(2, 1)] * 3, [None], scale=2), Result(status="feasible", schedule=schedule))
    assert [below for *_, below in plan.workloads[0].stacked()] == [0, 0.5, 0]


def test_rows_hold_activities_that_are_in_only_one_schedule():
    rows = {row.id: (bool(row.now), bool(row.before)) for row in Plan(PROJECT, RESULT, BASELINE).rows}
    assert (rows["1"], rows["3"], rows["gone"]) == ((True, True), (True, False), (False, True))


@pytest.mark.parametrize(
    ("calendar", "finish"),
    [
        (Calendar(date(2027, 3, 1)), date(2027, 3, 5)),
        (Calendar(date(2027, 3, 1), 60), datetime(2027, 3, 1, 14)),
        (Calendar(date(2027, 3, 1), 1440, ((0, 1440),)), date(2027, 3, 5)),
        (Calendar(), 5),
    ],
)
def test_when_five_periods_end(calendar, finish):
    assert when(replace(PROJECT, calendar=calendar), 5, finish=True) == finish


def test_ticks_fall_on_mondays_and_on_the_first_of_a_month():
    hourly = replace(PROJECT, calendar=Calendar(date(2027, 3, 3), 60))
    assert ticks(hourly, 120, 3) == [(24, "8 Mar 2027"), (64, "15 Mar 2027"), (104, "22 Mar 2027")]
    assert [label for _, label in ticks(hourly, 640, 3)] == ["Apr 2027", "May 2027", "Jun 2027"]


def test_the_summary_has_dates_people_and_alternatives():
    lines = [line.split() for line in summary(PROJECT, RESULT).splitlines()]
    assert ["Finishes", "2027-03-11"] in lines
    assert ["2", "=1+1", "2027-03-03", "2027-03-09", "4d", "0d", "yes", "$A$", "<u>"] in lines
    assert ["2", "9", "2027-03-12", "2"] in lines


def test_control_characters_do_not_reach_the_terminal():
    assert table([("Name", "N"), ("a\x1b[2J\n", 10)]) == "Name     N\na [2J   10"


def test_wide_and_combining_characters_keep_the_columns_of_a_terminal():
    assert table([("Name", "N"), ("基礎工事", 1), ("e\u0301", 2)]) == "Name      N\n基礎工事  1\ne\u0301         2"


def test_a_makespan_in_hours_leads_with_working_time():
    hourly = replace(PROJECT, calendar=Calendar(date(2027, 3, 1), 120))
    assert ["Makespan", "2d", "(8", "periods)"] in [line.split() for line in summary(hourly, RESULT).splitlines()]


def test_a_result_saved_without_floats_is_reported_with_them(tmp_path):
    saved = tmp_path / "plan.json"
    saved.write_text(json.dumps(to_document(RESULT)))
    assert "float" not in saved.read_text()
    for name in ("again.json", "plan.csv"):
        report(PROJECT, read_result(saved), tmp_path / name)
    document = json.loads((tmp_path / "again.json").read_text())
    floats = [[entry["float"] for entry in plan["activities"]] for plan in (document, document["alternatives"][1])]
    assert floats == [[0, 0, 5, 0, 0], [1, 1, 6, 0, 0]]
    rows = csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
    shown = {row["Activity"]: (row["Float"], row["Float periods"], row["Critical"]) for row in rows}
    assert (shown["2"], shown["3"]) == (("0d", "0", "yes"), ("5d", "5", ""))
