"""Calendars with hours of their own, and their arithmetic on a shared time axis, against a walk from hour to hour."""

import random
from datetime import date, datetime, timedelta
from itertools import pairwise

import pytest

import rcpsp
from rcpsp import Activity, Actual, Calendar, InputError, Link, Mode, Person, Project, Resource
from rcpsp.core.working_periods import Calendars

START = date(2027, 3, 3)
WEEK = Calendar(START)
FOUR_DAYS, WEEKEND = Calendar(working_days=range(4)), Calendar(working_days=[5, 6])


def random_calendar(rng):
    def hours():
        edges = sorted(rng.sample(range(0, 1441, 120), rng.choice([2, 4])))
        return list(zip(edges[::2], edges[1::2], strict=True))

    def days():
        return [START + timedelta(rng.randint(-5, 25)) for _ in range(rng.randint(0, 4))]

    week = rng.sample(range(7), rng.randint(1, 7))
    own = {day: hours() for day in week[1:3]}
    return Calendar(START, 60, hours(), week, days(), weekday_shifts=own, exceptions={day: hours() for day in days()})


def works(calendar, moment):
    return any(begin <= 60 * moment.hour < end for begin, end in calendar.hours_on(moment.date()))


@pytest.mark.parametrize("seed", range(25))
def test_periods_are_the_hours_that_are_worked(seed):
    rng = random.Random(seed)
    one, other = random_calendar(rng), random_calendar(rng)
    axis, midnight = one | other, datetime(START.year, START.month, START.day)
    hours = [midnight + timedelta(hours=hour) for hour in range(24 * 80)]
    moments = [moment for moment in hours if works(one, moment) or works(other, moment)]
    for period, moment in enumerate(moments):
        assert (axis.moment(period), axis.minutes_until(moment)) == (moment, 60 * period)
        assert axis.moment(period + 1, finish=True) == moment + timedelta(hours=1)

    periods = Calendars(axis, {"one": one}).shared(frozenset(["one"]))
    worked = [period for period, moment in enumerate(moments) if works(one, moment)]
    assert [periods.start(count) for count in range(len(worked))] == worked
    assert [periods.worked(period) for period in worked] == list(range(len(worked)))
    for count, (period, following) in enumerate(pairwise(worked)):
        assert periods.unbroken(count) == 1 or following == period + 1
    for time in range(0, len(moments), 7):
        for lag in (-9, -1, 1, 9):
            last = periods.before(time, lag)
            assert periods.after(last, lag) <= time < periods.after(last + 1, lag)


def test_calendars_that_mean_the_same_are_equal():
    assert Calendar(weekday_shifts={4: []}) == FOUR_DAYS
    assert Calendar(exceptions={"2027-03-08": []}) == Calendar(holidays=["2027-03-08"])
    assert Calendar(holidays=["2027-03-06"], exceptions={"2027-03-06": [(480, 720)]}).hours_on(date(2027, 3, 6)) == ()


def project(*activities, resources=(), calendar=WEEK, **rest):
    return Project(activities, resources, calendar=calendar, **rest)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: project(calendars={"Guard": WEEKEND}), "calendar Guard: it works on 2027-03-.. at a time when"),
        (lambda: project(calendars={"Ann": FOUR_DAYS}, calendar=Calendar()), "no start date"),
        (lambda: project(calendars={"Ann": Calendar(shifts=[(480, 720)])}), "periods that divide 240 minutes"),
        (lambda: project(calendars={"Ann": Calendar(holidays=["2999-01-01"])}), "limit of 200 years"),
        (lambda: project(Activity("a", duration=1, calendar="Ann")), "activity a has the unknown calendar Ann"),
        (lambda: project(Activity("a", duration=1, actual=Actual(0))), "needs a status date"),
        (lambda: project(Activity("a", duration=1, actual=Actual(0, 3)), status=2), "goes past the status date"),
        (lambda: Activity("a", duration=2, actual=Actual(0, done=3)), "takes only 2"),
        (lambda: Activity("a", duration=2, due="2027-03-08"), "the due date must be a whole number of periods"),
        (lambda: Mode(2, stints={"Crew": (0, 1)}), "a stint for Crew, but no demand"),
        (
            lambda: project(
                Activity("a", duration=1, demands={"Ann": 1}, calendar="Friday"),
                resources=[Resource("Ann", 1, calendar="Ann")],
                calendars={"Ann": FOUR_DAYS, "Friday": Calendar(working_days=[4])},
            ),
            "the activity and Ann have no working time in common",
        ),
        (
            lambda: project(
                Activity("a", [Mode(2, {"Crew": 1}, stints={"Crew": (0, 1)})]),
                resources=[Resource("Crew", 1)],
                people=[Person("Fitter 1", "Crew")],
            ),
            "cannot have a stint for Crew, which has named people",
        ),
    ],
)
def test_what_cannot_be_meant_is_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_the_critical_path_pauses_for_time_off():
    activities = Activity("a", duration=3, calendar="Ann"), Activity("b", duration=1)
    path = rcpsp.critical_path(project(*activities, links=[Link("a", "b", lag=1)], calendars={"Ann": FOUR_DAYS}))
    assert (path.length, path.windows["a"], path.critical) == (6, (0, 4, 0, 4), ["a", "b"])
