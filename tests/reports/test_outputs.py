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
from pypdf import PdfReader
from report_projects import BASELINE, FITTER_A, NAMES, PAUSED, PROJECT, RESULT, ROLE

import rcpsp
from rcpsp.core.activity import Activity, Mode
from rcpsp.core.errors import InputError
from rcpsp.core.project import Project
from rcpsp.core.result import Result
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.formats.result_json import read_result
from rcpsp.reports.outputs import WRITERS, deliver, report

SECTIONS = ["Schedule", f"{ROLE}: 56% used", "Who does what", "Idle share", "Alternatives", "Convergence"]


@pytest.fixture
def written(tmp_path):
    def write(extension, project=PROJECT, result=RESULT, baseline=None):
        report(project, result, tmp_path / f"plan{extension}", baseline=baseline)
        return tmp_path / f"plan{extension}"

    return write


def texts(path):
    return [element.text for element in ElementTree.parse(path).iter() if element.text]


def pdf_text(path):
    return "\n".join(page.extract_text() for page in PdfReader(path).pages)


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


@pytest.mark.parametrize(("extension", "read"), [(".svg", lambda path: "\n".join(texts(path))), (".pdf", pdf_text)])
def test_a_document_has_every_section_and_names_stay_text(written, extension, read):
    text = read(written(extension))
    assert [part for part in [*SECTIONS, *NAMES, FITTER_A, PROJECT.name, "2027-03-11"] if part not in text] == []


def test_png(written):
    assert written(".PNG").read_bytes().startswith(b"\x89PNG")


def test_a_long_pdf_names_every_activity_in_a_chart_and_in_a_table(written):
    project = Project([Activity(f"job{number}x", [Mode(1)]) for number in range(70)])
    schedule = Schedule([Placement(a.id, 1, start, start + 1) for start, a in enumerate(project.activities)])
    text = pdf_text(written(".pdf", project, Result(status="feasible", schedule=schedule)))
    assert {text.count(activity.id) for activity in project.activities} == {2}


def test_control_characters_and_a_missing_font_make_valid_svg_and_one_warning(written, caplog):
    project = replace(PROJECT, activities=[replace(a, name="a\x00b 工程") for a in PROJECT.activities])
    assert "1  a b 工程" in texts(written(".svg", project))
    assert len(caplog.records) == 1


@pytest.mark.parametrize("extension", WRITERS)
def test_an_empty_project(written, extension):
    assert written(extension, Project([]), rcpsp.solve(Project([]), method="cpsat")).stat().st_size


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
