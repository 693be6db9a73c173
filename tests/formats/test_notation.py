from datetime import date, datetime
from fractions import Fraction

import pytest

from rcpsp.core.calendar import Calendar
from rcpsp.core.errors import InputError
from rcpsp.formats.notation import amounts, dates, durations, working_time


@pytest.mark.parametrize(
    ("text", "value"),
    {"1,5": "3/2", "1.234,5": "1234.5", "1,234,567": "1234567", "1 200": "1200", "0,125": "1/8", "1 1/2": "3/2",
     "0.333333333333333": "1/3", "0.333": "333/1000", "1e3": "1000", "1.500,00 €": "1500", "$90.00": "90"}.items(),
)  # fmt: skip
def test_numbers(text, value):
    assert amounts.money(text, None) == Fraction(value)


@pytest.mark.parametrize(
    ("text", "cause"), [("1,234", "--decimal"), ("1.2.3", "not a"), ("1/0", "not a"), ("-1", "neg")]
)
def test_doubtful_numbers_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        amounts.number(text, None)


@pytest.mark.parametrize(
    ("text", "minutes"),
    {
        "2": 960,
        "1w 2d": 3360,
        "3d4h": 1680,
        "1,5 días": 720,
        "1 day?": 480,
        "1:30": 90,
        "2 Wks": 4800,
        "7ed": 2400,
    }.items(),
)
def test_durations(text, minutes):
    assert durations.length(text, Calendar()).minutes == minutes


@pytest.mark.parametrize(
    "text",
    [
        "2027-03-15",
        "15/03/2027",
        "3/15/27",
        "15.3.2027",
        "March 15th, 2027",
        "15 de marzo de 2027",
        "15-Mar-27",
        "46461",
    ],
)
def test_dates(text):
    assert dates.moment(text) == datetime(2027, 3, 15)


def test_day_and_month_are_never_guessed():
    with pytest.raises(InputError, match="--date-order"):
        dates.moment("03/04/2027")
    assert dates.moment("03/04/2027", "mdy") == dates.moment("Thu 3/04/27") == datetime(2027, 3, 4)
    assert dates.date_order(["03/04/2027", "13/04/2027"]) == "dmy"


def test_working_time():
    assert working_time.working_days("lunes a miércoles, Sat-Sun") == {0, 1, 2, 5, 6}
    assert Calendar(shifts=working_time.shifts_of_length("7,5")).day_minutes == 450
    assert working_time.shifts_of_length("24") == working_time.shifts("0:00-24:00") == ((0, 1440),)
    assert working_time.holidays(["2027-03-01..2027-03-02,2027-03-09"], None) == {date(2027, 3, n) for n in (1, 2, 9)}
