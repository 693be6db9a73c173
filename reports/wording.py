"""Numbers, dates and users' text as reports show them."""

import math
import re
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from itertools import count

from rcpsp.core.calendar import ROUND_THE_CLOCK
from rcpsp.core.project import Project
from rcpsp.core.schedule import Placement
from rcpsp.core.working_periods import ELAPSED


def number(value: float | None) -> str | None:
    return None if value is None else str(value) if isinstance(value, int) else f"{value:.3f}"


def plain(value: object, width: int | None = None) -> str:
    """One line without control characters, cut to `width` with an ellipsis."""
    text = f"{value:%Y-%m-%d %H:%M}" if isinstance(value, datetime) else "" if value is None else str(value)
    text = "".join(character if character.isprintable() else " " for character in text)
    return text if width is None or len(text) <= width else text[: width - 1].rstrip() + "…"


def when(project: Project, period: int, *, finish: bool = False) -> date | int:
    """A date where periods are whole days, a date and time where they are not, and without dates the period."""
    return project.dates.date_of(period, finish=finish) if project.dates else period


def by_when(project: Project, period: int) -> date | int:
    """A time by which something is to be over. The end of a day is not shown as the next one."""
    end = when(project, period, finish=True)
    return end - timedelta(minutes=1) if isinstance(end, datetime) and period and end.time() == time() else end


def span(project: Project, placement: Placement) -> tuple[date | int, date | int]:
    """A milestone falls at the end of the period before it, as the work that leads to it does."""
    milestone = placement.start == placement.finish
    return when(project, placement.start, finish=milestone), when(project, placement.finish, finish=True)


def shift(project: Project, old: int, new: int) -> str:
    """From one time to another in working time, or in elapsed time if no working time lies between them."""
    working = project.between(old, new)
    return project.describe(working) if working or old == new else elapsed(project, new - old)


def elapsed(project: Project, periods: int) -> str:
    """`2ed 6eh`."""
    clock = replace(ROUND_THE_CLOCK, period_minutes=project.calendar.period_minutes if project.calendar else 60)
    return re.sub(r"(?<=\d)(?=[dhm])", "e", clock.describe(periods))


def ticks(project: Project, begin: int, end: int, most: int) -> list[tuple[int, str]]:
    """At most about `most` evenly spaced periods with their labels. Where there are dates, they begin working days."""
    if not (calendar := project.dates):
        return [(period, str(period)) for period in _multiples(begin, end + 1, most)]
    day = max(Fraction(calendar.week_minutes, len(calendar.working_days)) / calendar.period_minutes, Fraction(1))
    if end - begin < 3 * day and day > 1:
        periods, pattern = list(_multiples(begin, end, most)), "%d %b %H:%M"
    else:
        days = _multiples(math.ceil(begin / day), math.ceil(end / day), most)
        periods, pattern = [math.ceil(index * day) for index in days], "%d %b %Y"
        if calendar.weekday_shifts or calendar.exceptions:  # the days differ in length
            mornings = (datetime.combine(calendar.moment(period), time()) for period in periods)
            firsts = (math.ceil(calendar.minutes_until(morning) / calendar.period_minutes) for morning in mornings)
            periods = [period for period in dict.fromkeys(firsts) if period >= begin]
    return [(period, calendar.moment(period).strftime(pattern).lstrip("0")) for period in periods]


def time_unit(project: Project) -> str:
    if project.dates:
        return "Time" if ELAPSED in project.calendars else "Working time"
    return f"Periods of {project.describe(1)}" if project.calendar else "Period"


def _multiples(begin: int, end: int, most: int) -> range:
    """The multiples of the smallest round step that leaves no more than about `most`."""
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step = next(step for step in steps if step * most >= end - begin)
    return range(begin + -begin % step, end, step)
