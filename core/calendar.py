"""The working calendar, which gives periods their dates."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from itertools import count

from rcpsp.core.errors import InputError, require_whole


@dataclass(frozen=True)
class Calendar:
    """Period 0 begins with the first working day from `start` on. Periods count working time only."""

    start: date
    period_minutes: int = 480
    shifts: tuple[tuple[int, int], ...] = ((480, 720), (780, 1020))  # minutes from midnight
    working_days: frozenset[int] = frozenset(range(5))  # Monday is 0
    holidays: frozenset[date] = frozenset()

    def __post_init__(self) -> None:
        require_whole(self.period_minutes, "the minutes in a period", 1)
        if not self.working_days or self.day_minutes <= 0:
            raise InputError("the calendar has no working time")

    @property
    def day_minutes(self) -> int:
        return sum(end - begin for begin, end in self.shifts)

    @property
    def period_hours(self) -> Fraction:
        return Fraction(self.period_minutes, 60)

    def moment(self, period: int, *, finish: bool = False) -> datetime:
        """When `period` begins; with `finish`, when the period before it ends."""
        back = int(finish and period > 0)
        days, minute = divmod(period * self.period_minutes - back, self.day_minutes)
        for begin, end in self.shifts:
            if minute < end - begin:
                break
            minute -= end - begin
        return datetime.combine(self._working_day(days), time()) + timedelta(minutes=begin + minute + back)

    def _working_day(self, index: int) -> date:
        days = (self.start + timedelta(offset) for offset in count())
        working = (day for day in days if day.weekday() in self.working_days and day not in self.holidays)
        return next(day for position, day in enumerate(working) if position == index)
