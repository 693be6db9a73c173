from dataclasses import replace
from datetime import date

import pytest
from report_projects import flats, planned

import rcpsp
from rcpsp import Activity, Actual, Calendar, Link, MaxLag, Project, Resource
from rcpsp.core.calendar import ROUND_THE_CLOCK
from rcpsp.reports.axis import axis_of, tiers_for
from rcpsp.reports.gantt import Gantt
from rcpsp.reports.plan import Plan


def one_task(calendar, duration, **details):
    return planned(Project([Activity("a", duration=duration)], calendar=calendar, **details), 0)


def test_the_axis_is_the_calendar_with_its_days_off():
    axis = axis_of(one_task(Calendar("2027-03-03", holidays=["2027-03-08"]), 8))
    assert (axis.extent(0, 3), axis.extent(3, 4), axis.extent(3, 3)) == ((0, 3), (6, 7), (3, 3))
    assert (axis.days_off, axis.end) == (((3, 6), (10, 12)), 13)
    assert [axis.period_at(x) for x in (0, 2, 3, 6, 7)] == [0, 2, 3, 3, 4]


def test_the_working_hours_fill_a_day_also_beside_elapsed_time():
    calendars = {"project": Calendar(), "elapsed": ROUND_THE_CLOCK}
    project = Project(
        [Activity("a", duration=8)],
        calendar=replace(ROUND_THE_CLOCK, start=date(2027, 3, 5), period_minutes=60),
        calendars=calendars,
    )
    axis = axis_of(planned(project, 8))
    assert (axis.extent(8, 17), axis.extent(8, 11)) == ((0, 1), (0, 0.3333))


@pytest.mark.parametrize(
    ("scale", "lower", "upper"),
    [(3, "Wed 3 Mar", "March 2027"), (0.5, "3 Mar", "March 2027"), (0.1, "March 2027", "2027"), (0.005, "2027", None)],
)
def test_the_bands_suit_the_scale(scale, lower, upper):
    tiers = tiers_for(axis_of(one_task(Calendar("2027-03-03"), 700)), scale)
    assert [tier and tier.labels[0][0] for tier in tiers] == [lower, upper]


def test_weeks_begin_on_mondays_and_months_on_the_first():
    weeks, months = tiers_for(axis_of(one_task(Calendar("2027-03-03"), 30)), 0.5)
    assert (weeks.edges[:3], weeks.labels[1][0], months.edges) == ([0, 5, 12], "8 Mar", [0, 29, 42])


@pytest.mark.parametrize(
    ("calendar", "duration"), [(None, 10**12), (Calendar(), 10**9), (Calendar("2027-03-01"), 10**5)]
)
def test_a_very_long_axis_has_few_bands(calendar, duration):
    assert 0 < sum(len(tier.labels) for tier in axis_of(one_task(calendar, duration)).tiers) < 20_000


def test_rows_keep_the_outline_and_a_summary_adds_up():
    plan = flats(2)
    begun = [replace(plan.project.activities[0], actual=Actual(0, done=1)), *plan.project.activities[1:]]
    rows = Gantt(planned(replace(plan.project, activities=begun, status=1), 1, *range(2, 12, 2))).rows
    assert [(row.level, row.cells["Task"]) for row in rows[:5]] == [
        (1, "Flat 1"),
        (2, "Wire"),
        (2, "Board"),
        (2, "Paint"),
        (1, "Flat 2"),
    ]
    assert [rows[0].cells[name] for name in ("Start", "Finish", "Length", "Done")] == [
        "1 Mar 27",
        "8 Mar 27",
        "6d",
        "16%",
    ]
    assert [rows[1].cells[name] for name in ("Float", "Who", "Done")] == ["critical", "Crew", "50%"]


def test_leave_is_a_pause_but_a_weekend_is_none():
    project = Project(
        [Activity("a", duration=8, demands={"Crew": 1})],
        [Resource("Crew", 1, calendar="Leave")],
        calendar=Calendar("2027-03-01"),
        calendars={"Leave": Calendar(holidays=["2027-03-03"])},
    )
    assert Gantt(planned(project, 0)).rows[0].bars == [(0, 2), (3, 11)]


def test_a_missed_date_and_a_maximum_lag_are_marked():
    work = [Activity("a", duration=2), Activity("b", duration=2, due=3)]
    gantt = Gantt(
        planned(Project(work, links=[Link("a", "b")], max_lags=[MaxLag("a", "b", lag=1)], calendar=Calendar()), 0, 2)
    )
    assert (gantt.rows[1].late, gantt.rows[1].due) == ("1d late", 3)
    assert [arrow.kind for arrow in gantt.arrows] == ["critical", "maximum"]


def test_a_benchmark_keeps_its_periods_and_the_order_of_start():
    project = rcpsp.generate(12, seed=1)
    gantt = Gantt(Plan.of(project, rcpsp.solve(project, method="rule")))
    starts = [int(row.cells["Start"]) for row in gantt.rows]
    assert gantt.plan.is_benchmark and starts == sorted(starts) == [row.bars[0][0] for row in gantt.rows]
