"""What is handed to one person or trade: a sheet, and a calendar."""

from dataclasses import replace
from datetime import date, datetime

import pytest
from icalendar import Calendar as ICalendar
from pypdf import PdfReader
from report_projects import FITTER_A, FITTER_B, NAMES, PAUSED, PROJECT, RESULT, ROLE, planned

import rcpsp
from rcpsp import Activity, Actual, Calendar, Mode, Project, Resource
from rcpsp.reports.ics import icalendar
from rcpsp.reports.plan import Plan
from rcpsp.reports.rosters import roster_of, rosters


def events(data):
    return [
        (str(e["summary"]), e.decoded("dtstart"), e.decoded("dtend", None))
        for e in ICalendar.from_ical(data).walk("VEVENT")
    ]


def test_people_come_before_trades():
    found = [(roster.name, [job.placement.id for job in roster.jobs]) for roster in rosters(Plan(PROJECT, RESULT))]
    assert found == [(FITTER_A, ["1", "2"]), (FITTER_B, ["1", "3"]), (ROLE, ["1", "3", "2"]), ("Crane", ["2", "4"])]


def test_a_sheet_has_its_own_stint_and_no_finished_work():
    work = [
        Activity("done", duration=1, demands={"Crane": 1}, actual=Actual(0, 1)),
        Activity("frame", Mode(5, {"Crane": 1}, stints={"Crane": (2, 1)})),
    ]
    (job,) = roster_of(planned(Project(work, [Resource("Crane", 1)], status=1), 1, 1), "crane").jobs
    assert (job.placement.id, job.spans) == ("frame", [(3, 4)])


def test_whole_days_end_on_the_morning_after():
    assert events(icalendar(Plan(PROJECT, RESULT)))[1::3] == [
        (NAMES[1], date(2027, 3, 3), date(2027, 3, 10)),
        (NAMES[4], date(2027, 3, 11), date(2027, 3, 12)),
    ]


def test_short_work_has_its_hours():
    project = Project([Activity("a", duration=3, name="Mix; pour,\nEND:VEVENT")], calendar=Calendar("2027-03-01", 60))
    assert events(icalendar(planned(project, 2))) == [
        ("Mix; pour, END:VEVENT", datetime(2027, 3, 1, 10), datetime(2027, 3, 1, 14))
    ]


def test_an_event_keeps_its_uid_and_a_pause_splits_it():
    before, after = (
        ICalendar.from_ical(icalendar(Plan(PROJECT, r))).walk("VEVENT")
        for r in (RESULT, replace(RESULT, schedule=PAUSED))
    )
    assert len({e["uid"] for e in after}) == 6 and {e["uid"] for e in before} < {e["uid"] for e in after}


def test_only_one_persons_work(command, tmp_path):
    plan, sheet, calendar = (tmp_path / name for name in ("plan.json", "sheet.pdf", "own.ics"))
    command("solve", "cafe", "--method", "rule", "-o", plan)
    assert command("report", "cafe", plan, "--only", "plumber", "-o", sheet, "-o", calendar)[0] == 0
    own = {"Run drains and water", "Fit the extractor", "Install ovens and sinks"}
    assert {name for name, *_ in events(calendar.read_bytes())} == own
    (page,) = PdfReader(sheet).pages
    assert all(name in page.extract_text() for name in own) and "Deep clean" not in page.extract_text()
    assert "Plumber" in command("report", "cafe", plan, "--only", "Plummer", "-o", sheet)[2]
    assert ".pdf or .ics" in command("report", "cafe", plan, "--only", "Plumber", "-o", tmp_path / "a.png")[2]


def test_a_calendar_without_dates_is_refused_before_solving(command, tmp_path):
    rcpsp.write(rcpsp.generate(5), tmp_path / "undated.json")
    status, output, errors = command("solve", tmp_path / "undated.json", "-o", tmp_path / "plan.ics")
    assert (status, output, "--start" in errors) == (2, "", True)
    with pytest.raises(rcpsp.InputError, match="needs dates"):
        rcpsp.report(replace(PROJECT, calendar=None), RESULT.schedule, tmp_path / "plan.ics")
