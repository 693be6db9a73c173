from datetime import date

import pytest

from rcpsp.core.calendar import Calendar, clock
from rcpsp.core.errors import InputError
from rcpsp.formats.notation import calendars

PROJECT = Calendar(date(2027, 3, 1))
USUAL = "08:00-12:00,13:00-17:00"


def week(calendar):
    return [",".join(f"{clock(begin)}-{clock(end)}" for begin, end in hours) for hours in calendar.week]


def off(text, order=None, **options):
    return [str(day) for day in sorted(calendars.with_days_off(PROJECT, text, order, **options).holidays)]


@pytest.mark.parametrize(
    ("text", "days"),
    {
        "Mon to Thu": "0123",
        "Mon, Wed and Fri": "024",
        "Tuesdays/Thursdays": "13",
        "Sun-Thu": "01236",
        "not Wed": "0134",
        "Fridays off": "0123",
        "four days a week": "0123",
        "6-day week": "012345",
        "weekends": "56",
        "Sat 8-12": "5",
    }.items(),
)
def test_working_days(text, days):
    assert calendars.with_days(PROJECT, text).working_days == set(map(int, days))


@pytest.mark.parametrize(
    ("text", "hours"),
    {
        "9-5": ["09:00-17:00"] * 5 + ["", ""],
        "7:30am to 12pm, 1-4pm": ["07:30-12:00,13:00-16:00"] * 5 + ["", ""],
        "6h": ["08:00-12:00,13:00-15:00"] * 5 + ["", ""],
        "Fri 8-12": [USUAL] * 4 + ["08:00-12:00", "", ""],
        "Mon-Wed 8-16, Sat 4h": ["08:00-16:00"] * 3 + ["", "", "08:00-12:00", ""],
        "8-16; Wed off": ["08:00-16:00", "08:00-16:00", "", "08:00-16:00", "08:00-16:00", "", ""],
        "22:00-06:00 Sun-Mon": ["00:00-06:00,22:00-24:00", "00:00-06:00", "", "", "", "", "22:00-24:00"],
    }.items(),
)
def test_working_hours(text, hours):
    assert week(calendars.with_hours(PROJECT, text)) == hours


@pytest.mark.parametrize(
    "text",
    [
        *("2 to 13 August", "2-13 Aug", "Aug 2-13", "Aug 2 - 13, 2027", "from 2nd until 13th of August 2027 (sailing)"),
        *("2 Aug-13 Aug", "2027-08-02..2027-08-13", "02/08/2027-13/08/2027", "8/2 - 8/13", "2.-13.8.2027"),
    ],
)
def test_a_range_of_days(text):
    assert off(text) == [f"2027-08-{day:02}" for day in range(2, 14)]


@pytest.mark.parametrize(
    ("text", "first", "count"),
    [
        ("24, 25 and 31 December", ["2027-12-24", "2027-12-25", "2027-12-31"], 3),
        ("31 Dec - 1 Jan", ["2027-12-31", "2028-01-01"], 2),
        ("5 Jan", ["2028-01-05"], 1),
        ("every 25 Dec", ["2027-12-25", "2028-12-25"], 10),
        ("1st Monday in May", ["2027-05-03", "2028-05-01"], 10),
        ("last Friday of every month", ["2027-03-26", "2027-04-30"], 120),
        ("every other Friday from 12 March until 30 April", ["2027-03-12", "2027-03-26"], 4),
        ("Fridays until 19 March", ["2027-03-05", "2027-03-12", "2027-03-19"], 3),
    ],
)
def test_lists_and_recurring_days(text, first, count):
    days = off(text)
    assert (days[: len(first)], len(days)) == (first, count)


def test_parts_of_days_and_extra_days():
    calendar = calendars.with_days_off(PROJECT, "Fridays; 2027-03-02 11:00-17:00; 2027-03-03", None)
    calendar = calendars.with_extra_days(calendar, "3 March; 6 March 8:00-10:00, 11:00-12:00", None)
    assert calendar.working_days == {0, 1, 2, 3}
    assert calendar.special_days == {date(2027, 3, 2): ((480, 660),), date(2027, 3, 6): ((480, 600), (660, 720))}


@pytest.mark.parametrize(
    ("text", "cause"),
    {
        "03/04/2027": "--date-order",
        "every other Friday": "first date",
        "30 Feb": "not a date",
        "2027-08-13..2027-08-02": "forwards",
        "summer": "not a date",
    }.items(),
)
def test_days_that_cannot_be_told_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        off(text)
