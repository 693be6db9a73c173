"""New Project XML files."""

from dataclasses import replace
from datetime import date, datetime
from xml.etree import ElementTree

import pytest
from levelled_projects import random_model
from mpxj_outside import needs_java
from written_plans import copied_plans, fresh_plans, judge, meaning

import rcpsp
from rcpsp import Activity, Actual, Calendar, Link, Mode, Placement, Project, Resource, Schedule
from rcpsp.core.calendar import ROUND_THE_CLOCK
from rcpsp.formats import mspdi
from rcpsp.formats.mspdi.writing.schema import RANKS

MARCH = Calendar(date(2027, 3, 1))
FOUR_DAYS = Calendar(working_days=range(4))


@pytest.fixture
def write(tmp_path):
    def write(project, *placements):
        project = project if project.calendar else replace(project, calendar=MARCH)
        mspdi.write(project, tmp_path / "a.xml", Schedule(placements) if placements else None)
        return ElementTree.parse(tmp_path / "a.xml"), rcpsp.read(tmp_path / "a.xml")

    return write


def texts(tree, path):
    return [element.text for element in tree.iterfind(".//" + "/".join(f"{{*}}{tag}" for tag in path.split("/")))]


@pytest.mark.parametrize(
    "terms",
    [
        {"release": 2},
        {"latest_start": 2},
        {"earliest_finish": 5},
        {"latest_finish": 5},
        {"release": 2, "latest_start": 2},
        {"earliest_finish": 5, "latest_finish": 5},
        {"as_late_as_possible": True, "due": 4, "priority": 900},
        {"actual": Actual(0, done=1)},
        {"actual": Actual(0, 1)},
    ],
)
def test_dates_and_progress_come_back(write, terms, caplog):
    activities = [Activity("a", duration=3, name="A", **terms), Activity("b", duration=1, name="B")]
    project = Project(activities, name="Shed", calendar=MARCH, status=2 if "actual" in terms else None)
    assert write(project)[1] == project
    assert not caplog.text


def test_calendars_elapsed_time_and_stints_come_back(write):
    own = replace(
        MARCH, period_minutes=60, weekday_shifts=[(4, [(480, 720)])], exceptions=[("2027-03-06", [(540, 780)])]
    )
    project = Project(
        [
            Activity("a", Mode(8, {"Ann": 1, "Crane": 1}, stints={"Crane": (2, 3)}), name="A"),
            Activity("b", duration=8, name="B", calendar="Short", calendar_alone=True, demands={"Ann": 1}),
            Activity("c", duration=30, name="C", calendar="elapsed", calendar_alone=True),
        ],
        [Resource("Ann", 1, calendar="Ann"), Resource("Crane", 1)],
        [Link("a", "b", lag=3, calendar="Short"), Link("b", "c", lag=5, calendar="elapsed")],
        name="Shed",
        calendar=own | ROUND_THE_CLOCK,
        calendars={
            "project": own,
            "Ann": FOUR_DAYS,
            "Short": Calendar(shifts=[(480, 720)]),
            "elapsed": ROUND_THE_CLOCK,
        },
    )
    back = write(project)[1]
    assert (back.activities, back.resources, back.links) == (project.activities, project.resources, project.links)
    assert all(back.calendars[name].works_like(calendar) for name, calendar in project.calendars.items())


@pytest.mark.parametrize("seed", range(15))
def test_a_random_project_means_the_same_and_is_in_the_order_of_the_schema(write, seed, caplog):
    tree, back = write(project := random_model(seed))
    assert "this format" in caplog.text or meaning(back) == meaning(project)
    for element in tree.iter():
        if ranks := RANKS.get(element.tag.partition("}")[2]):
            order = [ranks[child.tag.partition("}")[2]] for child in element]
            assert order == sorted(order)


def test_begun_work_with_nothing_left_is_finished_at_the_status_date(write):
    back = write(Project([Activity("a", duration=1, actual=Actual(0, done=1))], status=2))[1]
    assert back.activity("a").actual == Actual(0, 2)


def test_of_two_constraints_one_gives_way_with_a_warning(write, caplog):
    activity = write(Project([Activity("a", duration=1, release=2, latest_finish=9), Activity("b", duration=1)]))[
        1
    ].activities[0]
    assert (activity.release, activity.latest_finish, activity.due) == (2, None, 9)
    assert "one constraint" in caplog.text


@pytest.mark.parametrize("over", [0, 1])
def test_what_exceeds_the_schema_is_kept_with_a_warning(write, caplog, over):
    calendar = replace(MARCH, shifts=tuple((120 * n, 120 * n + 60) for n in range(5 + over)))
    name = "n" * (512 + over)
    back = write(Project([Activity("a", name=name, duration=1)], calendar=calendar))[1]
    assert (back.activities[0].name, back.calendar.shifts) == (name, calendar.shifts)
    assert caplog.text.count("512 characters") == caplog.text.count("5 shifts") == over


def test_resources_that_work_together_get_a_task_calendar(write):
    resources = [Resource("Ann", 1, calendar="Ann"), Resource("Bob", 1, calendar="Bob")]
    calendars = {"Ann": FOUR_DAYS, "Bob": Calendar(working_days=range(1, 5))}
    lift = Activity("a", duration=4, demands={"Ann": 1, "Bob": 1})
    back = write(Project([lift], resources, calendar=MARCH, calendars=calendars))[1]
    assert back.dates.moment(rcpsp.critical_path(back).length, finish=True) == datetime(2027, 3, 9, 17)


def test_leave_is_one_exception_in_each_form(write):
    tree, _ = write(Project([], calendar=replace(MARCH, holidays=[date(2027, 3, day) for day in (2, 3, 4)])))
    assert texts(tree, "TimePeriod/ToDate") == ["2027-03-04T23:59:00"] * 2


@pytest.mark.parametrize("demands", [{}, {"Ann": 1}])
def test_a_pause_is_a_split(write, demands):
    project = Project([Activity("a", duration=3, demands=demands)], [Resource("Ann", 1)])
    tree, _ = write(project, Placement("a", 1, 0, 5, segments=((0, 1), (3, 5))))
    assert texts(tree, "TimephasedData/Value") == ["PT8H0M0S", "PT0H0M0S", "PT16H0M0S"]
    assert texts(tree, "TimephasedData/Start")[2] == "2027-03-04T08:00:00"


@needs_java
def test_a_recalculation_moves_tasks_only_for_its_own_known_reasons(tmp_path):
    verdicts = list(judge(fresh_plans(range(8), tmp_path) + copied_plans(range(2, 10), tmp_path)))
    assert sum(not verdict.moved and not verdict.failure for verdict in verdicts) >= 8
    assert not [(v.written.path.name, task) for v in verdicts for task, cause in v.causes.items() if not cause]
