"""The working calendar, which gives periods their length and their dates."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import cached_property

from rcpsp.core.errors import InputError, require_whole

Shifts = tuple[tuple[int, int], ...]

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MIDNIGHT = 24 * 60


@dataclass(frozen=True)
class Calendar:
    """Period 0 begins with the first working day from `start` on. Periods count working time only.

    Without a `start`, periods have a length but no dates.
    """

    start: date | None = None
    period_minutes: int | Fraction = 480
    shifts: Shifts = ((480, 720), (780, 1020))  # minutes from midnight
    working_days: frozenset[int] = frozenset(range(5))  # Monday is 0
    holidays: frozenset[date] = frozenset()

    def __post_init__(self) -> None:
        object.__setattr__(self, "shifts", tuple((begin, end) for begin, end in self.shifts))
        object.__setattr__(self, "working_days", frozenset(self.working_days))
        object.__setattr__(self, "holidays", frozenset(self.holidays))
        if isinstance(self.period_minutes, Fraction) and self.period_minutes.denominator == 1:
            object.__setattr__(self, "period_minutes", int(self.period_minutes))
        if not isinstance(self.period_minutes, Fraction) or self.period_minutes < 0:
            require_whole(self.period_minutes, "the minutes in a period", 1)
        if not self.working_days or not self.shifts:
            raise InputError("the calendar has no working time")
        if not self.working_days <= set(range(7)):
            raise InputError("working days are numbered from 0, Monday, to 6, Sunday")
        edges = [0, *(edge for shift in self.shifts for edge in shift), MIDNIGHT]
        if edges != sorted(edges) or any(begin == end for begin, end in self.shifts):
            raise InputError("the working hours must be in order, within one day, and must not overlap")

    @cached_property
    def day_minutes(self) -> int:
        return sum(end - begin for begin, end in self.shifts)

    @property
    def week_minutes(self) -> int:
        return self.day_minutes * len(self.working_days)

    @property
    def period_hours(self) -> Fraction:
        return Fraction(self.period_minutes, 60)

    def describe(self, periods: int) -> str:
        """A number of periods as working time, exactly: `3d 4h`."""
        days, rest = divmod(abs(periods) * self.period_minutes, self.day_minutes)
        hours, minutes = divmod(rest, 60)
        parts = [f"{days}d" * bool(days), f"{hours}h" * bool(hours), f"{float(minutes):.15g}min" * bool(minutes)]
        return "-" * (periods < 0) + (" ".join(filter(None, parts)) or "0d")

    def moment(self, period: int, *, finish: bool = False) -> datetime:
        """When `period` begins; with `finish`, when the period before it ends. To the nearest second."""
        back = int(finish and period > 0)
        days, second = divmod(max(round(period * self.period_minutes * 60), back) - back, self.day_minutes * 60)
        for begin, end in self.shifts:
            if second < (end - begin) * 60:
                break
            second -= (end - begin) * 60
        rank = self._first_rank + days
        weeks, weekday = divmod(rank + bisect_right(self._days_worked_before_holidays, rank), len(self._week))
        try:
            return datetime.min + timedelta(weeks * 7 + self._week[weekday], begin * 60 + second + back)
        except OverflowError:
            raise InputError(f"period {period:,} has no date: it lies after the year 9999") from None

    def minutes_until(self, moment: datetime) -> Fraction:
        """The working time from the start of period 0 to `moment`; 0 for a moment before it."""
        day, rank = moment.date(), self._rank(moment.date())
        if rank < self._first_rank:
            return Fraction(0)
        minutes = Fraction((rank - self._first_rank - bisect_left(self._holiday_ranks, rank)) * self.day_minutes)
        if day.weekday() in self.working_days and day not in self.holidays:
            second = round((moment - datetime.combine(day, time())).total_seconds())
            worked = sum(min(max(second, begin * 60), end * 60) - begin * 60 for begin, end in self.shifts)
            minutes += Fraction(worked, 60)
        return minutes

    @cached_property
    def _week(self) -> list[int]:
        return sorted(self.working_days)

    def _rank(self, day: date) -> int:
        """How many working weekdays, holidays included, come before `day`. The first date of all is a Monday."""
        weeks, weekday = divmod(day.toordinal() - 1, 7)
        return weeks * len(self._week) + bisect_left(self._week, weekday)

    @cached_property
    def _first_rank(self) -> int:
        if self.start is None:
            raise InputError("the project has no start date; give one with --start")
        return self._rank(self.start)

    @cached_property
    def _holiday_ranks(self) -> list[int]:
        ranks = (self._rank(day) for day in self.holidays if day.weekday() in self.working_days)
        return sorted(rank for rank in ranks if rank >= self._first_rank)

    @cached_property
    def _days_worked_before_holidays(self) -> list[int]:
        return [rank - earlier for earlier, rank in enumerate(self._holiday_ranks)]


def clock(minutes: int) -> str:
    """Minutes from midnight as `08:30`."""
    return f"{minutes // 60:02}:{minutes % 60:02}"
