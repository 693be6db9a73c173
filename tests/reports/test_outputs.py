import csv
import json
import subprocess
import sys
from dataclasses import replace
from datetime import datetime
from functools import partial
from unittest.mock import Mock

import pytest
from defusedxml import ElementTree
from openpyxl import load_workbook
from report_projects import BASELINE, FITTER_A, NAMES, PAUSED, PROJECT, RESULT

import rcpsp
from rcpsp.core.errors import InputError
from rcpsp.core.project import Project
from rcpsp.core.result import Result
from rcpsp.formats.result_json import read_result
from rcpsp.reports.outputs import WRITERS, deliver, report


@pytest.fixture
def written(tmp_path):
    def write(extension, project=PROJECT, result=RESULT, baseline=None):
        report(project, result, tmp_path / f"plan{extension}", baseline=baseline)
        return tmp_path / f"plan{extension}"

    return write


def texts(path):
    return [element.text for element in ElementTree.parse(path).iter() if element.text]


def test_csv(written):
    rows = {row["Activity"]: row for row in csv.DictReader(written(".csv").read_text("utf-8-sig").splitlines())}
    assert [rows["2"][key] for key in ("Name", "Start", "Finish", "Finish period")] == [
        "'=1+1",
        "2027-03-03",
        "2027-03-09",
        "6",
    ]


def test_csv_of_a_repaired_plan(written):
    path = written(".csv", result=replace(RESULT, schedule=PAUSED), baseline=BASELINE)
    row = next(row for row in csv.DictReader(path.read_text("utf-8-sig").splitlines()) if row["Activity"] == "2")
    assert (row["Duration"], row["Paused"], row["Finish before"]) == ("4d", "2027-03-04 to 2027-03-09", "2027-03-09")


def test_workbook(written):
    book = load_workbook(written(".xlsx"))
    assert book.sheetnames == [
        "Schedule",
        "Summary",
        "Resource use",
        "Workload",
        "Who does what",
        "Alternatives",
        "Alternative 2",
    ]
    assert sorted(cell.value for cell in book["Schedule"]["B"][1:]) == sorted(NAMES)
    assert book["Schedule"]["C2"].value == datetime(2027, 3, 1)
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


def test_project_xml(written):
    assert {*NAMES, FITTER_A} <= {*texts(written(".xml"))}


def test_png(written):
    assert written(".PNG").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("extension", WRITERS)
def test_an_empty_project(written, extension):
    for project in Project([], calendar=PROJECT.calendar), *[Project([])] * (extension != ".ics"):
        assert written(extension, project, rcpsp.solve(project, method="cpsat")).stat().st_size


def test_a_failed_write_leaves_the_old_file(written, tmp_path):
    (tmp_path / "plan.pdf").write_text("old")
    with pytest.raises(InputError, match="holds no schedule"):
        written(".pdf", result=Result(status="unknown"))
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("plan.pdf", "old")]


@pytest.mark.parametrize(("name", "message"), [("plan.doc", "must be one of"), ("no/plan.csv", "does not exist")])
def test_a_bad_output_is_refused_before_solving(command, tmp_path, name, message):
    status, output, errors = command("solve", "house", "-o", tmp_path / name)
    assert (status, output) == (2, "")
    assert message in errors


def test_report_repeats_a_saved_result_and_checks_it(command, tmp_path):
    saved, first, second = (tmp_path / name for name in ("plan.json", "first.csv", "second.csv"))
    assert command("solve", "house", "--method", "rule", "-o", saved, "-o", first)[0] == 0
    assert command("report", "house", saved, "-o", second)[0] == 0
    assert first.read_bytes() == second.read_bytes()
    assert "never overwritten" in command("report", "house", saved, "-o", saved)[2]

    document = json.loads(saved.read_text())
    document["activities"].pop()
    saved.write_text(json.dumps(document))
    status, output, _ = command("report", "house", saved, "-o", tmp_path / "third.csv")
    assert (status, "is missing" in output, (tmp_path / "third.csv").exists()) == (1, True, False)


def test_tradeoff_prints_a_table_and_writes_a_chart(command, tmp_path):
    outputs = [part for extension in ("svg", "csv", "json", "xlsx") for part in ("-o", tmp_path / f"t.{extension}")]
    effort = ["--method", "memetic", "--max-schedules", 50, "--workers", 1]
    status, output, _ = command("tradeoff", "house", "--deadlines", 3, 200, *effort, *outputs)
    results = json.loads((tmp_path / "t.json").read_text())["results"]
    assert (status, [result["deadline"] for result in results]) == (0, [3, 200])
    assert "infeasible" in output.splitlines()[1]
    assert str(round(results[1]["objective"], 3)) in output
    assert {"Holding cost against deadline", "No schedule"} <= {*texts(tmp_path / "t.svg")}
    assert command("tradeoff", "house", "--deadlines", 3, *effort)[0] == 1


def test_the_terminal_summary_loads_no_charting_or_spreadsheet_library():
    code = (
        "import sys, rcpsp.reports.outputs, rcpsp.reports.summary; print({'matplotlib', 'openpyxl'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_a_saved_repair_is_reported_with_its_events_and_its_baseline(command, tmp_path):
    plan, repaired = tmp_path / "plan.json", tmp_path / "repaired.json"
    command("solve", "software", "--method", "rule", "-o", plan)
    command(
        "reschedule", "software", plan, "--at", 2, "--urgent", "Hotfix=3", "--method", "right-shift", "-o", repaired
    )
    status, output, _ = command("report", "software", repaired, "-o", tmp_path / "plan.svg")
    assert (status, "Deviation" in output) == (0, True)
    assert {"Hotfix", "Before", "Paused"} <= {*texts(tmp_path / "plan.svg")}
    report(rcpsp.read("software"), read_result(repaired), str(tmp_path / "again.svg"))
    assert {"Hotfix", "Before"} <= {*texts(tmp_path / "again.svg")}


def test_a_closed_pipe_costs_no_file(monkeypatch, tmp_path):
    monkeypatch.setattr("sys.stdout", Mock(write=Mock(side_effect=BrokenPipeError)))
    with pytest.raises(BrokenPipeError):
        deliver("text", [tmp_path / "plan.csv"], partial(report, PROJECT, RESULT))
    assert (tmp_path / "plan.csv").exists()
