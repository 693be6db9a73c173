"""Dates, lengths and lists as a manager reads them."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

from rcpsp.core.calendar import WEEKDAYS
from rcpsp.core.project import Project
from rcpsp.reports.wording import elapsed

MONTHS = (  # whatever the locale
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)


def moment(project: Project, period: int, *, finish: bool = False, timed: bool = False, short: bool = False) -> str:
    """`Tue 9 Mar 2027`, or `9 Mar 27` if `short`, with the time of day if `timed`. Without a start date, `day 7`."""
    if (calendar := project.calendar) is None:
        return str(period) if short else f"period {period}"
    if calendar.start is None:
        days, minutes = divmod(period * calendar.period_minutes, calendar.day_minutes)
        ends_a_day = finish and period > 0 and not minutes
        return f"day {days + (not ends_a_day)}" + f" +{float(minutes / 60):.3g}h" * bool(minutes and timed)
    day, clock = day_and_clock(project, period, finish=finish)
    text = f"{day.day} {MONTHS[day.month - 1][:3]}"
    text = f"{text} {day:%y}" if short else f"{WEEKDAYS[day.weekday()]} {text} {day.year}"
    return f"{text} {int(clock // 60):02}:{int(clock % 60):02}" if timed else text


def day_and_clock(project: Project, period: int, *, finish: bool = False) -> tuple[date, float]:
    """With the minutes since midnight. Work that ends at midnight ends on the day before."""
    assert project.dates
    exact = project.dates.moment(period, finish=finish)
    day = (exact - datetime.resolution * (finish and period > 0)).date()
    return day, (exact - datetime.combine(day, time())) / timedelta(minutes=1)


def working_time(project: Project, periods: int) -> str:
    """`3 working days`, `2 working days and 4h`, or `3 periods` where they have no length."""
    if (calendar := project.own_calendar) is None:
        return counted(periods, "period")
    days, rest = divmod(periods * calendar.period_minutes, calendar.day_minutes)
    parts = [counted(int(days), "working day")] * bool(days or not rest)
    return " and ".join(parts + [project.describe(periods).split("d ")[-1]] * bool(rest))


def distance(project: Project, first: int, second: int) -> str:
    """The working time between two times, or the elapsed time if there is none."""
    periods = abs(project.between(first, second))
    return working_time(project, periods) if periods or first == second else elapsed(project, abs(second - first))


def brief(project: Project, periods: int) -> str:
    """For a narrow column: `3.5d` for `3d 4h`. It is rounded towards zero, so a float is never overstated."""
    if (calendar := project.own_calendar) is None:
        return str(periods)
    tenths = int(10 * abs(periods) * calendar.period_minutes // calendar.day_minutes)
    if tenths < 10:
        return project.describe(periods)
    return "-" * (periods < 0) + f"{tenths // 10}" + f".{tenths % 10}" * bool(tenths % 10 and tenths < 1000) + "d"


def signed(project: Project, old: int, new: int) -> str:
    """`+2d`."""
    periods = project.between(old, new)
    return "+" * (new > old) + (brief(project, periods) if periods or old == new else elapsed(project, new - old))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def series(items: Sequence[str], most: int = 3) -> str:
    """`a, b and c`, or `a, b, c and 2 more`."""
    parts = [*items[:most], f"{len(items) - most:,} more"] if len(items) > most + 1 else items
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def sentence(text: str) -> str:
    return text and text[0].upper() + text[1:].removesuffix(".") + "."
