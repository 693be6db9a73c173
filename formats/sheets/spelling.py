"""A project's times and calendars as cells that the reader takes back exactly."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from itertools import groupby

from rcpsp.core.calendar import ROUND_THE_CLOCK, WEEKDAYS, Calendar
from rcpsp.core.project import Project
from rcpsp.core.working_periods import ELAPSED, PROJECT
from rcpsp.formats.notation.amounts import spelt
from rcpsp.formats.notation.days import MAX_DAYS_OFF
from rcpsp.formats.notation.durations import spelt_elapsed
from rcpsp.formats.notation.working_time import spelt_days, spelt_hours, spelt_shifts


class Spelling:
    """A time is a length, or a date where periods have dates: with the time of day, unless they are days."""

    def __init__(self, project: Project) -> None:
        self._own, axis = project.own_calendar or Calendar(), project.dates
        self._axis = axis if axis and axis.period_minutes * 60 % 1 == 0 else None
        self._in_days = not project.calendars and self._own.whole_days

    def length(self, periods: int) -> str:
        minutes = self._minutes(periods)
        return self._own.describe(periods) if minutes.denominator == 1 else f"{spelt(minutes)}min"

    def hours(self, periods: int) -> str:
        minutes = self._minutes(periods)
        return f"{spelt(minutes)}min" if minutes % 15 else f"{spelt(minutes / 60)}h"

    def elapsed(self, periods: int) -> str:
        return spelt_elapsed(self._minutes(periods))

    def start(self, period: int | None) -> str | date | None:
        return None if period is None else self._point(period, finish=False, timed=False)

    def finish(self, period: int | None, *, timed: bool = False) -> str | date | None:
        return None if period is None else self._point(period, finish=True, timed=timed or not period)

    def _point(self, period: int, *, finish: bool, timed: bool) -> str | date:
        if self._axis is None:
            return self.length(period)
        moment = self._axis.moment(period, finish=finish)
        if self._in_days and not timed:
            return (moment - finish * datetime.resolution).date()
        return f"{moment.date() - timedelta(1)} 24:00" if moment.time() == time() else moment

    def _minutes(self, periods: int) -> Fraction:
        return Fraction(periods * self._own.period_minutes)


def calendar_cells(calendar: Calendar, inherited: Iterable[date] = ()) -> dict[str, str]:
    """By heading. The `inherited` holidays go without saying."""
    own_hours = (f"{WEEKDAYS[day]} {spelt_hours(hours)}" for day, hours in calendar.weekday_shifts)
    return {
        "Working hours": "; ".join([spelt_shifts(calendar), *own_hours]),
        "Working days": spelt_days(calendar),
        "Holidays": _ranges(sorted(calendar.holidays.difference(inherited))),
        "Extra days": "; ".join(f"{day} {spelt_hours(hours)}" for day, hours in calendar.exceptions),
    }


def calendars_sheet(project: Project) -> list[Sequence[object]]:
    """One that has the project's holidays is based on it, so that it also has those that are added later."""
    own, rows = project.own_calendar or Calendar(), list[Sequence[object]]()
    for name, calendar in project.calendars.items():
        if name != PROJECT and not (name == ELAPSED and calendar.works_like(ROUND_THE_CLOCK)):
            based = own.holidays <= calendar.holidays and not own.exceptions
            cells = calendar_cells(calendar, own.holidays if based else ())
            rows.append([name, PROJECT if based else "none", *cells.values()])
    return [["Calendar", "Based on", "Working hours", "Working days", "Days off", "Extra days"], *rows]


def _ranges(days: Sequence[date]) -> str:
    """Of sorted days."""
    runs = groupby(enumerate(days), key=lambda pair: (pair[1].toordinal() - pair[0], pair[0] // MAX_DAYS_OFF))
    spans = ([day for _, day in run] for _, run in runs)
    return "; ".join(f"{span[0]}..{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans)
