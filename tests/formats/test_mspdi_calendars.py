from datetime import date

import pytest
from project_xml import START, calendar, document, exception, hours, week_of, work_week

import rcpsp
from rcpsp import Calendar

OFFICE, MORNING = Calendar().shifts, ((480, 720),)
STANDARD = calendar(1, week_of(range(5)))


def march(day):
    return date(2027, 3, day)


def staffed(*calendars, **fields):
    """A task for a resource on the last calendar."""
    resources, assignments = [{"Name": "Ann", "CalendarUID": len(calendars)}], [{"TaskUID": 1, "ResourceUID": 1}]
    return document([{"Duration": hours(8), **fields}], calendars, resources, assignments)


@pytest.mark.parametrize(
    ("recurrence", "days"),
    [
        ({"Type": 2, "Month": 3, "MonthDay": 31}, "04-30"),
        ({"Type": 3, "Month": 4, "MonthItem": 4, "MonthPosition": 4}, "05-31"),
        ({"Type": 4, "MonthDay": 2, "Period": 2}, "04-02 06-02"),
        ({"Type": 5, "MonthItem": 8, "MonthPosition": 1, "Period": 2}, "03-12 05-14"),
        ({"Type": 5, "MonthItem": 1, "MonthPosition": 0}, "04-01 05-03 06-01"),
        ({"Type": 6, "DaysOfWeek": 2 | 32, "Period": 8}, "03-05 04-26 04-30 06-21 06-25"),
        ({"Type": 6, "DaysOfWeek": 32, "EnteredByOccurrences": 1, "Occurrences": 2}, "03-05 03-12"),
        ({"Type": 7, "Period": 50}, "03-03 04-22 06-11"),
        ({"Type": 8, "Period": 41}, "03-03 04-29 06-25"),
    ],
)
def test_recurrences(read, recurrence, days):
    own = calendar(1, exceptions=[exception(march(3), date(2027, 6, 30), **recurrence)])
    assert " ".join(f"{day:%m-%d}" for day in sorted(read(document([], [own]), "a.xml").calendar.holidays)) == days


def test_an_endless_recurrence_stops_after_fifty_years(read):
    own = calendar(1, exceptions=[exception(date(1, 1, 1), date(9999, 12, 31), Type=2, Month=11, MonthDay=25)])
    assert max(read(document([], [own]), "a.xml").calendar.holidays) == date(2076, 12, 25)


def test_what_holds_where_weeks_and_exceptions_meet(read):
    fridays = exception(march(1), march(31), Type=6, DaysOfWeek=32)
    base = calendar(1, week_of(range(5)), [exception(march(12), shifts=[(8, 12)]), fridays, exception(march(16))])
    summer = work_week(march(15), march(21), {0: [(8, 12)], 1: [(8, 12)]})
    own = calendar(2, {2: ()}, [exception(march(26), shifts=[(8, 12)])], [summer], base=1)
    ann = read(staffed(base, own), "a.xml").calendars["Calendar 2"]
    expected = {3: (), 5: (), 12: MORNING, 15: MORNING, 16: (), 18: OFFICE, 22: OFFICE, 26: MORNING}
    assert {day: ann.hours_on(march(day)) for day in expected} == expected


def test_holidays_in_the_older_form(read):
    older = calendar(1, exceptions=[exception(march(4))]) | {
        "WeekDays": {"WeekDay": {"DayType": 0} | exception(march(2))}
    }
    assert read(document([], [older]), "a.xml").calendar.holidays == {march(2), march(4)}


def test_a_night_shift_goes_on_into_the_next_day(read):
    nights = read(document([], [calendar(1, week_of(range(5), [(22, 6)]), [exception(march(3))])]), "a.xml").calendar
    early, late = (0, 360), (1320, 1440)
    assert [nights.hours_on(march(day)) for day in range(1, 7)] == [
        (late,),
        (early, late),
        (early,),
        (late,),
        (early, late),
        (early,),
    ]


def test_flags_reach_the_calendars_that_are_based_on_the_projects(read):
    flags = {"holidays": "2027-03-02", "working_days": "Mon-Sat"}
    ann = read(staffed(STANDARD, calendar(2, {4: ()}, base=1)), "a.xml", **flags).calendars["Calendar 2"]
    assert [day for day in range(1, 8) if ann.hours_on(march(day))] == [1, 3, 4, 6]
    assert not read(staffed(STANDARD, calendar(2, base=1)), "a.xml", **flags).calendars
    assert not read(staffed(STANDARD, calendar(2, {4: ()})), "a.xml", **flags).calendars["Calendar 2"].holidays


def test_a_calendar_of_single_dates_only(read, caplog):
    visits = calendar(2, week_of([]), [exception(march(day), shifts=[(8, 12)]) for day in (4, 9)])
    project = read(staffed(STANDARD, visits), "a.xml")
    assert project.dates.moment(rcpsp.critical_path(project).length, finish=True).isoformat() == "2027-03-09T12:00:00"
    assert "no working weekday" in caplog.text


@pytest.mark.parametrize(
    ("fields", "alone", "warning"),
    [
        ({}, False, ""),
        ({"IgnoreResourceCalendar": 1}, False, ""),
        ({"CalendarUID": 1, "IgnoreResourceCalendar": 1}, True, ""),
        ({"CalendarUID": 1}, True, "shares no time"),
        ({"Type": 1}, True, "fixed duration"),
        ({"DurationFormat": 8}, True, ""),
    ],
)
def test_when_a_task_ignores_its_resources_calendar(read, caplog, fields, alone, warning):
    project = read(staffed(STANDARD, calendar(2, week_of([5, 6])), **fields), "a.xml")
    assert project.activity("1").calendar_alone == alone
    assert warning in caplog.text if warning else not caplog.text


def test_the_calendar_of_the_first_release_is_kept(read):
    changes = [
        exception(march(2)),
        exception(march(6), shifts=[(8, 12)]),
        exception(march(1), march(31), Type=7, Period=9),
    ]
    text = document([], [calendar(1, week_of(range(5)) | {4: [(8, 12)]}, changes)])
    source = read(text, "a.xml", holidays="2027-03-04").source
    assert source.first_calendar == Calendar(START, holidays={march(2), march(4)})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (exception(march(9), march(2), Name="Leave"), "resource Ann.*calendar Calendar 2.*exception Leave.*backwards"),
        (exception(march(1), march(31), Type=2, Month=12), "exception 2027-03-01.*<Month>: must be from 0 to 11"),
        (exception(march(1), Type=11), "<Type>: must be from 1 to 9"),
    ],
)
def test_a_bad_exception_is_named(read, change, message):
    with pytest.raises(rcpsp.InputError, match=message):
        read(staffed(STANDARD, calendar(2, exceptions=[change], base=1)), "a.xml")
