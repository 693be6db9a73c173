"""Numbers, dates and users' text as reports show them."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import count

from rcpsp.core.calendar import ROUND_THE_CLOCK
from rcpsp.core.project import Project
from rcpsp.core.schedule import Placement
from rcpsp.core.working_periods import ELAPSED

_JOINERS = "\u200c\u200d"  # they shape Persian, Indic scripts and emoji
_ROUND_DAYS: list[tuple[str, Callable[[date], bool]]] = [
    ("%d %b %Y", lambda _: True),
    ("%d %b %Y", lambda day: not day.weekday()),
    ("%b %Y", lambda day: day.day == 1),
    ("%b %Y", lambda day: day.day == 1 == day.month % 3),
    ("%Y", lambda day: day.day == day.month == 1),
]


def number(value: float | None) -> str | None:
    return None if value is None else str(value) if isinstance(value, int) else f"{value:.3f}".removesuffix(".000")


def plain(value: object, width: int | None = None) -> str:
    """One line without control characters, cut to `width` with an ellipsis."""
    text = f"{value:%Y-%m-%d %H:%M}" if isinstance(value, datetime) else "" if value is None else str(value)
    if not text.isprintable():
        text = "".join(each if each.isprintable() or each in _JOINERS else " " for each in text)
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


def ticks(project: Project, end: int, most: int) -> list[tuple[int, str]]:
    """At most about `most` periods with their labels. With dates, they begin days, weeks, months or years."""
    if not (calendar := project.dates):
        return [(period, str(period)) for period in _multiples(end + 1, most)]
    first, last = calendar.moment(0).date(), calendar.moment(end, finish=True).date()
    if (last - first).days < 3 and not calendar.whole_days:
        return [(period, f"{calendar.moment(period):%d %b %H:%M}".lstrip("0")) for period in _multiples(end, most)]
    days = [first + timedelta(step) for step in range((last - first).days + 1)]
    choices = [(pattern, list(filter(begins, days))) for pattern, begins in _ROUND_DAYS]
    pattern, chosen = next((choice for choice in choices if len(choice[1]) <= 2 * most), choices[-1])
    labels = {
        math.ceil(calendar.minutes_until(datetime.combine(day, time())) / calendar.period_minutes): day
        for day in chosen[:: -(-len(chosen) // most) or 1]
    }
    return [(period, day.strftime(pattern).lstrip("0")) for period, day in labels.items()]


def time_unit(project: Project) -> str:
    if project.dates:
        return "Time" if ELAPSED in project.calendars else "Working time"
    return f"Periods of {project.describe(1)}" if project.calendar else "Period"


def _multiples(end: int, most: int) -> range:
    """The multiples of the smallest round step that leaves no more than about `most`."""
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    return range(0, end, next(step for step in steps if step * most >= end))
