import random
from datetime import date, datetime, timedelta
from fractions import Fraction

import pytest

from rcpsp.core.calendar import Calendar
from rcpsp.core.errors import InputError

MONDAY = date(2027, 3, 1)


@pytest.mark.parametrize("seed", range(30))
def test_dates_equal_those_of_walking_day_by_day(seed):
    rng = random.Random(seed)
    start, week = MONDAY + timedelta(rng.randrange(7)), rng.sample(range(7), rng.randint(1, 7))
    holidays = {start + timedelta(rng.randint(-5, 40)) for _ in range(20)}
    calendar = Calendar(start, 240, working_days=week, holidays=holidays)
    days = [day for n in range(150) if (day := start + timedelta(n)).weekday() in week and day not in holidays]
    for index, day in enumerate(days):
        at = [datetime(day.year, day.month, day.day, hour) for hour in (8, 12, 13, 17)]
        assert [calendar.moment(2 * index + half) for half in (0, 1)] == at[::2]
        assert [calendar.moment(2 * index + half, finish=True) for half in (1, 2)] == at[1::2]
        assert [calendar.minutes_until(moment) - 480 * index for moment in at] == [0, 240, 240, 480]


def test_far_dates_are_computed_or_refused():
    assert Calendar(MONDAY).moment(5 * 400_000).date() == MONDAY + timedelta(weeks=400_000)
    with pytest.raises(InputError, match="after the year 9999"):
        Calendar(MONDAY).moment(10**12)


def test_periods_have_a_length_without_a_start():
    assert [Calendar(None, 60).describe(n) for n in (0, 28, -3)] == ["0d", "3d 4h", "-3h"]
    assert Calendar(None, Fraction(6, 5)).describe(51) == "1h 1.2min"
    with pytest.raises(InputError, match="--start"):
        Calendar().moment(0)
