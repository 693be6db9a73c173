"""A quick use of each library. `.ci/other-versions` runs it on the lowest versions that pyproject.toml allows."""

import zipfile
from pathlib import Path

import distributed
import pytest
from openpyxl import Workbook, load_workbook
from small_campaigns import generated, records

import rcpsp
from rcpsp.formats.read_options import ReadOptions
from rcpsp.instances.generator import generate
from rcpsp.workbench.server import create_app
from rcpsp.workbench.session import Session

FILTER = b"""<autoFilter ref="A1:C3"><filterColumn colId="0"><customFilters>
<customFilter operator="notEqual" val="Paint"/></customFilters></filterColumn></autoFilter>"""


@pytest.fixture(autouse=True)
def private_folders(tmp_path, monkeypatch):
    monkeypatch.setenv("RCPSP_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)


def test_numba_or_tools_and_highs_agree_on_an_optimum():
    project = generate(10, resource_factor=1, resource_strength=0.2)
    optimum = rcpsp.solve(project, method="cpsat", workers=1)
    assert optimum.status == "optimal"
    assert rcpsp.solve(project, method="memetic", max_schedules=2000, workers=1).makespan == optimum.makespan
    assert rcpsp.solve(project, method="milp", workers=1).makespan == optimum.makespan
    assert rcpsp.solve(project, workers=2).makespan == optimum.makespan
    assert rcpsp.bound(project, workers=1).lower_bound == optimum.makespan


def test_a_plan_is_written_in_every_format(command):
    marks = {"plan.pdf": b"%PDF", "plan.png": b"\x89PNG", "plan.svg": b"<svg", "plan.html": b"<html"}
    marks["plan.ics"] = b"BEGIN:VEVENT"
    outputs = [f"--output={name}" for name in (*marks, "plan.xlsx", "plan.xml")]
    assert command("solve", "house", "--method", "rule", *outputs)[0] == 0
    assert all(mark in Path(name).read_bytes() for name, mark in marks.items())
    names = {activity.name for activity in rcpsp.read("house").activities}
    assert names <= {cell for sheet in load_workbook("plan.xlsx") for row in sheet.values for cell in row}
    assert names <= {activity.name for activity in rcpsp.read("plan.xml").activities}


def test_joined_letters_are_set_in_a_pdf():
    project = rcpsp.Project([rcpsp.Activity("1", duration=1, name="حفر الأساس")])
    rcpsp.report(project, rcpsp.solve(project, method="rule"), "plan.pdf")
    assert Path("plan.pdf").read_bytes().startswith(b"%PDF")


def test_the_local_page_takes_a_file():
    session = Session(ReadOptions())
    client, own = create_app(session, "token", 80).test_client(), {"Origin": "http://localhost"}
    assert b"<html" in client.get("/token/").data
    assert client.post("/token/file?name=a.csv", data=b"Task,Days\n" + b" " * 2**21, headers=own).status_code == 200


def test_a_workbook_comes_back_as_it_was_written(command):
    assert command("convert", "house", "house.xlsx")[0] == 0
    assert rcpsp.read("house.xlsx").activities == rcpsp.read("house").activities


def test_a_sheet_with_a_filter_and_a_print_area_is_read():
    book = Workbook()
    for row in ("Task", "Duration", "Predecessors"), ("Dig", 2, None), ("Pour", 3, "Dig"):
        book.active.append(row)
    book.active.print_area = "A1:C3"
    book.save("plain.xlsx")
    with zipfile.ZipFile("plain.xlsx") as plain, zipfile.ZipFile("filtered.xlsx", "w") as filtered:
        for name in plain.namelist():
            filtered.writestr(name, plain.read(name).replace(b"</sheetData>", b"</sheetData>" + FILTER))
    assert rcpsp.solve(rcpsp.read("filtered.xlsx"), method="rule").makespan == 5


def test_a_campaign_on_a_cluster_has_progress_statistics_and_charts(command, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    grid = ("--method", "rule", "--grid", "rule=lft,mts", "--grid", "decoder=serial,parallel")
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "processes": False}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        flags = ("--scheduler", cluster.scheduler_address, "--statistics", "--charts", "--out", "out")
        status, text, errors = command("bench", generated(Path("set")), *grid, *flags)
    assert status == 0 and len(records(Path("out"))) == 12 and "12/12" in errors
    assert all(title in text for title in ("Friedman", "Wilcoxon", "rule x decoder"))
    assert Path("out/charts/profiles.png").read_bytes().startswith(b"\x89PNG")
