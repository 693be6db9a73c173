"""Numbers, dates and users' text as reports show them."""

import math
from datetime import date, datetime
from fractions import Fraction
from itertools import count

from rcpsp.core.project import Project
from rcpsp.core.schedule import Placement


def number(value: float | None) -> str | None:
    return None if value is None else str(value) if isinstance(value, int) else f"{value:.3f}"


def plain(value: object, width: int | None = None) -> str:
    """One line without control characters, cut to `width` with an ellipsis."""
    text = f"{value:%Y-%m-%d %H:%M}" if isinstance(value, datetime) else "" if value is None else str(value)
    text = "".join(character if character.isprintable() else " " for character in text)
    return text if width is None or len(text) <= width else text[: width - 1].rstrip() + "…"


def when(project: Project, period: int, *, finish: bool = False) -> date | int:
    """A date where periods are whole days, a date and time where they are not, and without dates the period."""
    if not (calendar := project.dates):
        return period
    moment = calendar.moment(period, finish=finish)
    if calendar.period_minutes % calendar.day_minutes:
        return moment
    # A day that is worked until midnight still ends on that day.
    return (moment - datetime.resolution if finish and period else moment).date()


def span(project: Project, placement: Placement) -> tuple[date | int, date | int]:
    """A milestone falls at the end of the period before it, as the work that leads to it does."""
    milestone = placement.start == placement.finish
    return when(project, placement.start, finish=milestone), when(project, placement.finish, finish=True)


def ticks(project: Project, begin: int, end: int, most: int) -> list[tuple[int, str]]:
    """At most about `most` evenly spaced periods with their labels. Where there are dates, they begin working days."""
    if not (calendar := project.dates):
        return [(period, str(period)) for period in _multiples(begin, end + 1, most)]
    day = max(Fraction(calendar.day_minutes) / calendar.period_minutes, Fraction(1))
    if end - begin < 3 * day and day > 1:
        periods, pattern = list(_multiples(begin, end, most)), "%d %b %H:%M"
    else:
        days = _multiples(math.ceil(begin / day), math.ceil(end / day), most)
        periods, pattern = [math.ceil(index * day) for index in days], "%d %b %Y"
    return [(period, calendar.moment(period).strftime(pattern).lstrip("0")) for period in periods]


def time_unit(project: Project) -> str:
    if project.dates:
        return "Working time"
    return f"Periods of {project.describe(1)}" if project.calendar else "Period"


def _multiples(begin: int, end: int, most: int) -> range:
    """The multiples of the smallest round step that leaves no more than about `most`."""
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step = next(step for step in steps if step * most >= end - begin)
    return range(begin + -begin % step, end, step)
