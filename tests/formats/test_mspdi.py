from dataclasses import replace
from datetime import date
from xml.etree import ElementTree

import pytest
from benchmark_data import data

import rcpsp
from rcpsp.core.activity import Activity, Link, Mode
from rcpsp.core.calendar import Calendar
from rcpsp.core.project import Project
from rcpsp.core.resources import Person, Resource
from rcpsp.formats import mspdi


def test_link_types_and_lags():
    links = rcpsp.read(data("real/mspdi/mspdirelations.xml")).links
    assert links == (Link("1", "2"), Link("2", "3", "SS", 1), Link("3", "4", "FF"), Link("4", "5", "SF"))


@pytest.mark.parametrize("name", ["mspdisplittask", "mspdiduration", "mspdiassignmentfields", "sample", "sample1"])
def test_real_files_end_when_they_say(name):
    project = rcpsp.read(path := data(f"real/mspdi/{name}.xml"))
    end = project.dates.moment(rcpsp.critical_path(project).length, finish=True)
    assert end.isoformat() == ElementTree.parse(path).findtext("{*}FinishDate")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE Project [<!ENTITY a "text">]><Project><Title>&a;</Title></Project>', "never expanded"),
        ("<Project>" + "<a>" * 200 + "</a>" * 200 + "</Project>", "nested deeper"),
        ("<html/>", "not Microsoft Project XML"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(rcpsp.InputError, match=message):
        read(text, "a.xml")


def test_a_schedule_is_written_with_its_dates_mode_and_people(tmp_path):
    project = Project([Activity("a", [Mode(9), Mode(2, {"Fitter": 1})])], [Resource("Fitter", 1)])
    project = replace(project, calendar=Calendar(date(2027, 3, 1)), people=[Person("Fitter A", "Fitter")])
    mspdi.write(project, tmp_path / "a.xml", rcpsp.Schedule([rcpsp.Placement("a", 2, 4, 6, people=("Fitter A",))]))
    assert ElementTree.parse(tmp_path / "a.xml").findtext(".//{*}Task/{*}Finish") == "2027-03-08T17:00:00"
    activity = rcpsp.read(tmp_path / "a.xml").activity("a")
    assert (activity.release, activity.modes) == (0, (Mode(2, {"Fitter A": 1}),))


def test_links_hold_across_inactive_tasks(read):
    tasks = "".join(
        f"<Task><UID>{uid}</UID><Duration>PT8H0M0S</Duration><Active>{int(uid in (1, 4))}</Active>"
        + f"<PredecessorLink><PredecessorUID>{uid - 1}</PredecessorUID></PredecessorLink>" * (uid > 1)
        + "</Task>"
        for uid in (1, 2, 3, 4)
    )
    assert read(f"<Project><Tasks>{tasks}</Tasks></Project>", "a.xml").links == (Link("1", "4"),)


def test_a_resources_own_dates_and_a_rate_with_noise(read):
    project = read(
        "<Project><StartDate>2027-03-01T08:00:00</StartDate><Resources><Resource><UID>1</UID><Name>Hoist</Name>"
        f"<MaxUnits>2</MaxUnits><StandardRate>12.{'0' * 50}1</StandardRate>"
        "<AvailableFrom>2027-03-03T00:00:00</AvailableFrom><AvailableTo>2027-03-05T23:59:00</AvailableTo>"
        "</Resource></Resources></Project>",
        "a.xml",
    )
    assert (project.resources[0].steps, project.resources[0].unit_price) == (((0, 0), (2, 2), (5, 0)), 96)


@pytest.mark.parametrize(
    ("first", "last", "days"),
    [("08T00:00", "09T23:59", [8, 9]), ("08T12:00", "09T11:59", [8]), ("08T01:00", "10T00:59", [8, 9])],
)
def test_days_off_that_are_shifted_by_some_hours(read, first, last, days):
    period = f"<FromDate>2027-03-{first}:00</FromDate><ToDate>2027-03-{last}:00</ToDate>"
    calendar = f"<UID>1</UID><Exceptions><Exception><TimePeriod>{period}</TimePeriod></Exception></Exceptions>"
    project = read(f"<Project><Calendars><Calendar>{calendar}</Calendar></Calendars></Project>", "a.xml")
    assert sorted(day.day for day in project.calendar.holidays) == days


@pytest.mark.parametrize(("kind", "scale", "units"), [(0, 0, 6), (0, 2, 120), (0, 3, 15), (0, 4, 3), (1, 3, 6)])
def test_a_material_used_at_a_rate_is_totalled(read, kind, scale, units):
    project = read(
        "<Project><Tasks><Task><UID>1</UID><Duration>PT20H0M0S</Duration></Task></Tasks>"
        f"<Resources><Resource><UID>1</UID><Name>Diesel</Name><Type>{kind}</Type></Resource></Resources>"
        "<Assignments><Assignment><TaskUID>1</TaskUID><ResourceUID>1</ResourceUID>"
        f"<RateScale>{scale}</RateScale><Units>6</Units></Assignment></Assignments></Project>",
        "a.xml",
    )
    assert project.activity("1").modes[0].demands == {"Diesel": units}


def test_names_that_project_refuses_are_changed_and_come_back(tmp_path):
    names = ["Crane [big]", "Crane (big)", "Fitter, senior", ","]
    rcpsp.write(Project([], [Resource(name, 1) for name in names]), tmp_path / "a.xml")
    written = [name.text for name in ElementTree.parse(tmp_path / "a.xml").iterfind(".//{*}Resource/{*}Name")]
    assert written == ["Crane (big)_", "Crane (big)", "Fitter senior", "_"]
    assert [resource.id for resource in rcpsp.read(tmp_path / "a.xml").resources] == names


def test_a_holiday_is_written_in_both_forms(tmp_path):
    rcpsp.write(Project([], calendar=Calendar(date(2027, 3, 1), holidays={date(2027, 3, 3)})), tmp_path / "a.xml")
    tree = ElementTree.parse(tmp_path / "a.xml")
    days = [tree.findtext(f".//{{*}}{form}/{{*}}TimePeriod/{{*}}FromDate") for form in ("WeekDay", "Exception")]
    assert days == ["2027-03-03T00:00:00"] * 2
