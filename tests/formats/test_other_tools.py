import importlib.util
from dataclasses import replace
from datetime import date, datetime

import jpype
import pytest
from benchmark_data import data
from mpxj_outside import needs_java, recalculated, save_as
from outlines import brief
from project_xml import START, calendar, document, hours, week_of
from random_projects import random_project

import rcpsp
from rcpsp import Activity, Calendar, Link, Project, Resource
from rcpsp.core.activity import Actual
from rcpsp.formats import mpxj_process

CALENDAR = Calendar(date(2027, 3, 1), holidays={date(2027, 3, 3)})
FENCE = Project(
    [
        Activity("Dig", duration=2, demands={"Crew": 1}),
        Activity("Set posts", duration=3, demands={"Crew": 2}),
        Activity("Supervise", duration=9),
    ],
    [Resource("Crew", 2)],
    [Link("Dig", "Set posts", "SS", 1)],
    calendar=CALENDAR,
)
GANTTPROJECT = """<?xml version="1.0" encoding="UTF-8"?>
<project name="Fence" webLink="" view-date="2027-03-01" version="3.3" locale="en_GB">
  <calendars><day-types><default-week id="1" name="default" sun="1" mon="0" tue="0" wed="0" thu="0" fri="0" sat="1"/>
  </day-types></calendars>
  <tasks><taskproperties/>
    <task id="0" name="Dig" meeting="false" start="2027-03-01" duration="2" complete="0">
      <depend id="1" type="2" difference="1" hardness="Strong"/>
    </task>
    <task id="1" name="Set posts" meeting="false" start="2027-03-04" duration="3" complete="0"/>
  </tasks>
  <vacations/><roles/>
  <resources><resource id="0" name="Crew" function="Default:0"/></resources>
  <allocations><allocation task-id="1" resource-id="0" function="Default:0" load="50.0"/></allocations>
</project>
"""


@needs_java
def test_primavera_and_mpx_files_give_the_same_plan(tmp_path, caplog):
    rcpsp.write(FENCE, tmp_path / "fence.xml")
    save_as(tmp_path / "fence.xml", *(tmp_path / f"fence.{suffix}" for suffix in ("xer", "pmxml", "mpx")))
    assert brief(rcpsp.read(tmp_path / "fence.mpx")) == brief(rcpsp.read(tmp_path / "fence.xml"))
    for path in tmp_path / "fence.xer", (tmp_path / "fence.pmxml").rename(tmp_path / "primavera.xml"):
        caplog.clear()
        project = rcpsp.read(path)
        assert [activity.modes for activity in project.activities] == [a.modes for a in FENCE.activities[:2]]
        assert (project.links, project.calendar) == ((Link("A10", "A20", "SS", 1),), CALENDAR)
        assert "level of effort, are left out: A30 (Supervise)" in caplog.text


@needs_java
def test_ganttproject(read):
    assert brief(read(GANTTPROJECT, "fence.gan")) == "Dig 2d | Set posts 3d (Crew*0.5) <Dig FS+1d"


@needs_java
def test_an_mpp_file_reads_as_its_xml():
    binary, xml = (rcpsp.read(data(f"real/other/task-links-project2019-{end}")) for end in ("mpp14.mpp", "mspdi.xml"))
    assert replace(binary, name="") == replace(xml, name="")


@needs_java
def test_primavera_keeps_its_progress_and_its_data_date(tmp_path):
    begun = {"ActualStart": START, "ActualDuration": hours(16), "RemainingDuration": hours(32), "PercentComplete": 33}
    tasks = [{"Name": "Dig", "OutlineLevel": 1, "Duration": hours(48), "Start": START, **begun}]
    (tmp_path / "a.xml").write_text(document(tasks, [calendar(1, week_of(range(5)))], StatusDate=datetime(2027, 3, 3)))
    save_as(tmp_path / "a.xml", tmp_path / "a.xer")
    project = rcpsp.read(tmp_path / "a.xer")
    (activity,) = project.activities
    assert (project.status, activity.actual, activity.modes[0].duration) == (2, Actual(0, done=2), 6)


@needs_java
def test_splits_come_through_a_conversion(read):
    path = data("real/mspdi/mspdisplittask.xml")
    assert brief(read(path.read_bytes(), "a.mpp")) == "Split Task 1 13d | Split Task 2 20d"


@needs_java
def test_a_file_in_no_known_format_is_named(read):
    with pytest.raises(rcpsp.InputError, match=r"plan\.mpp: cannot be read: .* no format that MPXJ knows"):
        read("Dear all, the plan is attached.", "plan.mpp")


def test_without_the_extra_one_line_says_what_to_install(read, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(
        rcpsp.InputError, match=r'^[^\n]*pip install "rcpsp\[mpxj\]"` and Java[^\n]*mpxj or jpype1 is missing[^\n]*$'
    ):
        read("", "plan.xer")


def test_a_missing_java_is_told_from_a_bad_file(monkeypatch):
    def not_found(*options):
        raise jpype.JVMNotFoundException("No JVM shared library file found")

    monkeypatch.setattr(jpype, "startJVM", not_found)
    assert mpxj_process.main("plan.mpp", "plan.xml", "ID") == {"missing": "Java"}


@needs_java
def test_a_recalculation_moves_no_task_of_a_written_plan(tmp_path):
    planned = {}
    for seed in range(60):
        project = replace(random_project(seed, 7, changes=False, deadline=False), calendar=CALENDAR)
        if schedule := rcpsp.solve(project, method="rule").schedule:
            rcpsp.report(project, schedule, path := tmp_path / f"{seed}.xml")
            planned[path] = {p.id: [p.start * 480, p.finish * 480] for p in schedule}
    assert len(planned) > 40
    for minutes, dates in zip(planned.values(), recalculated(*planned), strict=True):
        assert {id: [CALENDAR.minutes_until(datetime.fromisoformat(t)) for t in dates[id]] for id in minutes} == minutes
