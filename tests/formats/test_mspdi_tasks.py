from datetime import datetime

import pytest
from project_xml import (
    ALAP,
    ELAPSED_DAYS,
    FF,
    FNET,
    FNLT,
    FS,
    MFO,
    MSO,
    PERCENT,
    SNET,
    SNLT,
    START,
    calendar,
    document,
    hours,
    link,
    week_of,
)

import rcpsp
from rcpsp.core.activity import Actual

CALENDARS = [calendar(1, week_of(range(5))), calendar(2, week_of(range(4))), calendar(3, week_of(range(6)))]


def at(day, hour=8):
    return datetime(2027, 3, day, hour)


def task(days, *links, **fields):
    return {"Duration": hours(8 * days), **fields, "PredecessorLink": list(links)}


def manual(days, start, *links, **fields):
    return task(days, *links, Manual=1, Start=start, **fields)


@pytest.fixture
def plan(read):
    """Assignments are to the first task, for the resources A, B and C, who have `calendars`."""

    def read_plan(*tasks, assignments=(), calendars=(1, 1, 1), **fields):
        resources = [{"Name": name, "CalendarUID": uid} for name, uid in zip("ABC", calendars, strict=False)]
        assignments = [{"TaskUID": 1, "ResourceUID": uid, **each} for uid, each in enumerate(assignments, 1)]
        return read(document(tasks, CALENDARS, resources, assignments, **fields), "a.xml")

    return read_plan


def starts(project):
    return [project.dates.moment(window.earliest_start) for window in rcpsp.critical_path(project).windows.values()]


@pytest.mark.parametrize(
    ("kind", "limits"),
    {
        SNET: (3, None, None, None),
        SNLT: (0, 3, None, None),
        MSO: (3, 3, None, None),
        FNET: (0, None, 3, None),
        FNLT: (0, None, None, 3),
        MFO: (0, None, 3, 3),
    }.items(),
)
def test_constraints(plan, caplog, kind, limits):
    activity = plan(task(1, ConstraintType=kind, ConstraintDate=at(4))).activity("1")
    assert (activity.release, activity.latest_start, activity.earliest_finish, activity.latest_finish) == limits
    assert not caplog.text


def test_wishes(plan, caplog):
    activity = plan(task(1, ConstraintType=ALAP, Deadline=at(4, 17), Priority=1000, LevelingDelay=4800)).activity("1")
    assert (activity.as_late_as_possible, activity.due, activity.priority, activity.release) == (True, 4, 1000, 0)
    assert "does not keep it from being levelled" in caplog.text
    assert "delay" not in caplog.text


@pytest.mark.parametrize(
    ("first", "second", "start"),
    [
        (task(5), task(1, link(1, FS, 48, ELAPSED_DAYS)), at(8)),
        (task(5), task(1, link(1, FS, 8), CalendarUID=3), at(8)),
        (task(5), task(1, link(1, FS, 8)), at(9)),
        (task(12, DurationFormat=ELAPSED_DAYS), task(1, link(1, FS, 100, PERCENT)), at(9)),
    ],
)
def test_lags_count_on_the_successors_calendar_unless_elapsed(plan, first, second, start):
    assert starts(plan(first, second))[1] == start


def test_a_manual_task_loses_only_the_links_that_cannot_hold(plan, caplog):
    project = plan(task(5), task(1), manual(1, at(3), link(1), link(2)), manual(1, at(4), link(3), link(2, FF, 24)))
    assert [(k.predecessor, k.successor) for k in project.links] == [("2", "3"), ("3", "4"), ("2", "4")]
    assert (project.activity("3").release, project.activity("3").latest_start) == (2, 2)
    assert "would make it later are left out: 1 -> 3" in caplog.text


def test_what_holds_a_summary_back_spares_its_manual_task(plan):
    summary = task(0, link(1), ConstraintType=SNET, ConstraintDate=at(5))
    project = plan(task(5), summary, manual(1, at(2), OutlineLevel=2), task(1, OutlineLevel=2))
    assert starts(project) == [at(1), at(2), at(8)]
    assert project.activity("4").release == 4


def test_a_manual_task_may_lie_before_the_start_or_have_no_date(plan):
    assert starts(plan(manual(1, at(2)), task(1, Manual=1), StartDate=at(8))) == [at(2), at(8)]


@pytest.mark.parametrize(
    ("assignment", "stint"),
    [
        ({"Work": hours(13.2), "Units": 0.33}, None),
        ({"Work": hours(48), "OvertimeWork": hours(8)}, None),
        ({"Work": hours(0)}, None),
        ({"Work": hours(4), "Units": 0.5}, (0, 1)),
        ({"Work": hours(8), "Delay": 9600}, (2, 1)),
        ({"Work": hours(8), "Start": at(2), "Finish": at(2, 17)}, (1, 1)),
        ({"Start": at(4), "Finish": at(5, 17)}, (3, 2)),
    ],
)
def test_a_short_or_late_assignment_is_a_stint(plan, assignment, stint):
    project = plan(task(5), assignments=[assignment])
    assert (project.activity("1").modes[0].stints.get("A"), project.assumptions) == (stint, ())


@pytest.mark.parametrize("fields", [{"WorkContour": 3}, {"Work": hours(8), "Start": START, "Finish": at(5, 17)}])
def test_uneven_work_is_an_assumption(plan, fields):
    project = plan(task(5), assignments=[fields])
    assert not project.activity("1").modes[0].stints
    assert "contoured" in project.assumptions[0]


def test_a_split_keeps_its_gap(plan):
    days = [{"Type": 1, "Start": at(day), "Finish": at(day, 17), "Value": hours(8)} for day in (1, 4)]
    project = plan(task(2), assignments=[{"Work": hours(16), "TimephasedData": days}])
    assert project.activity("1").modes[0].duration == 4
    assert "split" in project.assumptions[0]


def test_each_resource_works_on_its_own_calendar(plan):
    mode = plan(task(5), assignments=[{}, {}, {}], calendars=(2, 1, 1)).activity("1").modes[0]
    assert (mode.duration, mode.stints) == (5, {"A": (0, 5)})


def test_a_duration_over_several_calendars_is_nobodys_own(plan):
    work = [{"Work": hours(40), "Start": START, "Finish": at(day, 17)} for day in (5, 8)]
    project = plan(task(6, Start=START, Finish=at(8, 17)), assignments=work, calendars=(1, 2))
    assert project.dates.moment(rcpsp.critical_path(project).length, finish=True) == at(8, 17)


@pytest.mark.parametrize(
    ("fields", "duration", "actual"),
    [
        ({"PercentComplete": 40}, 5, Actual(0, done=2)),
        ({"ActualStart": at(2), "RemainingDuration": hours(32), "PercentComplete": 19}, 5, Actual(1, done=1)),
        ({"ActualStart": at(2), "ActualDuration": hours(16), "RemainingDuration": hours(40)}, 7, Actual(1, done=2)),
        ({"ActualStart": at(2), "ActualDuration": hours(0), "RemainingDuration": hours(0)}, 5, Actual(1)),
        ({"ActualStart": at(2), "ActualFinish": at(4, 17)}, 5, Actual(1, 4)),
        ({"PercentComplete": 100, "Start": START, "Finish": at(5, 17)}, 5, Actual(0, 5)),
    ],
)
def test_progress(plan, fields, duration, actual):
    project = plan(task(5, **fields), StatusDate=at(5, 17))
    assert (project.status, project.activity("1").modes[0].duration, project.activity("1").actual) == (
        5,
        duration,
        actual,
    )


@pytest.mark.parametrize(
    ("percent", "assignment", "stint", "left"),
    [
        (40, {"Work": hours(8), "RemainingWork": hours(8)}, (2, 1), True),
        (40, {"Work": hours(24), "ActualFinish": at(2, 17)}, (0, 2), False),
        (100, {"Work": hours(40), "ActualFinish": at(5, 17)}, None, False),
    ],
)
def test_an_assignment_of_a_begun_task_keeps_the_work_that_it_has_left(plan, percent, assignment, stint, left):
    activity = plan(task(5, PercentComplete=percent), assignments=[assignment], StatusDate=at(5, 17)).activity("1")
    assert (activity.modes[0].demands, activity.modes[0].stints.get("A")) == ({"A": 1}, stint)
    assert activity.finished or ("A" in activity.modes_left[1].demands) == left


def test_a_status_date_without_progress(plan, caplog):
    assert plan(task(1), StatusDate=datetime(2026, 1, 1)).status is None
    assert not caplog.text
    assert plan(task(1), StatusDate=at(5, 17)).status == 5
    assert "no task has begun" in caplog.text


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"PercentComplete": 140}, "<PercentComplete>: must be from 0 to 100, not 140"),
        ({"ConstraintType": 9}, "<ConstraintType>: must be from 0 to 7, not 9"),
        ({"Deadline": "2027-02-30T08:00:00"}, "<Deadline>: .* is not a date"),
        ({"ActualStart": at(4), "ActualFinish": at(2)}, "its actual finish lies before"),
        ({"Priority": -3}, "priority"),
    ],
)
def test_a_bad_field_is_named(plan, fields, message):
    with pytest.raises(rcpsp.InputError, match=rf"a\.xml.* 1\b.*{message}"):
        plan(task(1, Name="Dig", **fields))
