"""The working calendar, which gives periods their length and their dates."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import cached_property
from itertools import accumulate

from rcpsp.core.errors import InputError
from rcpsp.core.values import pairs, plain, several, shown, store, whole

Shifts = tuple[tuple[int, int], ...]

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MIDNIGHT = 24 * 60


@dataclass(frozen=True)
class Calendar:
    """Period 0 begins with the first working day from `start` on. Periods count working time only.

    Without a `start`, periods have a length but no dates. A day may be given as a datetime, or as `2027-03-01`.
    `weekday_shifts` and `exceptions` give weekdays and dates hours of their own. A holiday comes before both.
    `one | other` works whenever either does.
    """

    start: date | None = None
    period_minutes: int | Fraction = 480
    shifts: Shifts = ((480, 720), (780, 1020))  # minutes from midnight
    working_days: frozenset[int] = frozenset(range(5))  # Monday is 0
    holidays: frozenset[date] = frozenset()
    _: KW_ONLY
    weekday_shifts: tuple[tuple[int, Shifts], ...] = ()
    exceptions: tuple[tuple[date, Shifts], ...] = ()

    def __post_init__(self) -> None:
        if self.start is not None:
            store(self, "start", _day(self.start, "the start"))
        store(self, "holidays", frozenset(_day(day, "a holiday") for day in several(self.holidays)))
        store(self, "shifts", _shifts(self.shifts))
        store(self, "working_days", _weekdays(self.working_days))
        minutes = self.period_minutes
        if not isinstance(minutes, Fraction) or minutes.denominator == 1 or minutes < 0:
            store(self, "period_minutes", whole(minutes, "the minutes in a period", 1))
        self._store_own_hours()

    def __or__(self, other: "Calendar") -> "Calendar":
        week = [merged(hours) for hours in map(tuple.__add__, self.week, other.week)]
        days = {day: merged(self.hours_on(day) + other.hours_on(day)) for day in self.special_days | other.special_days}
        return self.working(week, days)

    def working(self, week: Sequence[Shifts], days: Mapping[date, Shifts]) -> "Calendar":
        """With these hours, from Monday to Sunday and on special days. A day of work is as long as before."""
        unusual = {day: hours for day, hours in days.items() if hours != week[day.weekday()]}
        return replace(
            self,
            working_days=frozenset(day for day, hours in enumerate(week) if hours),
            weekday_shifts=tuple((day, hours) for day, hours in enumerate(week) if hours),
            holidays=frozenset(),
            exceptions=tuple(unusual.items()),
        )

    @cached_property
    def pattern(self) -> "Calendar":
        """The working time alone, with no start and no period of its own."""
        return (
            self if (self.start, self.period_minutes) == (None, 480) else replace(self, start=None, period_minutes=480)
        )

    @cached_property
    def week(self) -> tuple[Shifts, ...]:
        """The hours from Monday to Sunday."""
        own = dict(self.weekday_shifts)
        return tuple(own.get(day, self.shifts) if day in self.working_days else () for day in range(7))

    @cached_property
    def special_days(self) -> dict[date, Shifts]:
        """The hours of the dates that differ from their weekday."""
        days = dict(self.exceptions) | dict.fromkeys(self.holidays, ())
        return {day: hours for day, hours in sorted(days.items()) if hours != self.week[day.weekday()]}

    def hours_on(self, day: date) -> Shifts:
        return self.special_days.get(day, self.week[day.weekday()])

    def works_like(self, other: "Calendar") -> bool:
        return self.week == other.week and self.special_days == other.special_days

    @cached_property
    def whole_days(self) -> bool:
        """Whether every period begins and ends with a working day."""
        lengths = set(map(_minutes, [*self.week, *self.special_days.values()]))
        return lengths <= {0, self.day_minutes} and not self.period_minutes % self.day_minutes

    @cached_property
    def day_minutes(self) -> int:
        return _minutes(self.shifts)

    @property
    def week_minutes(self) -> int:
        return self._before_weekday[-1] // 60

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
        try:
            day, second = self._day_of(self._origin + max(round(period * self.period_minutes * 60), back) - back)
            for begin, end in self.hours_on(day):
                if second < (end - begin) * 60:
                    break
                second -= (end - begin) * 60
            return datetime.combine(day, time()) + timedelta(seconds=begin * 60 + second + back)
        except OverflowError:
            raise InputError(f"period {period:,} has no date: it lies after the year 9999") from None

    def date_of(self, period: int, *, finish: bool = False) -> date:
        """`moment`, or its date alone where periods are whole days. A day that is worked until midnight ends on it."""
        moment = self.moment(period, finish=finish)
        return (moment - datetime.resolution * (finish and period > 0)).date() if self.whole_days else moment

    def spell(self, period: int, *, finish: bool = False) -> str:
        """`moment` for a message: `the start of Mon 2027-03-08`, or with the time where periods are not whole days."""
        day = self.date_of(period, finish=finish)
        if not self.whole_days:
            return f"{WEEKDAYS[day.weekday()]} {day:%Y-%m-%d %H:%M}"
        return f"the {'end' if finish and period > 0 else 'start'} of {WEEKDAYS[day.weekday()]} {day}"

    def minutes_until(self, moment: datetime) -> Fraction:
        """The working time from the start of period 0 to `moment`; 0 for a moment before it."""
        day = moment.date()
        second = round((moment - datetime.combine(day, time())).total_seconds())
        today = sum(min(max(second, begin * 60), end * 60) - begin * 60 for begin, end in self.hours_on(day))
        return Fraction(max(self._seconds_before(day) + today - self._origin, 0), 60)

    def _store_own_hours(self) -> None:
        """In one form for one meaning, so that equal calendars compare equal."""
        weekdays = pairs(self.weekday_shifts, "the weekdays' shifts", "[(4, [(480, 720)])], for a short Friday")
        dates = pairs(self.exceptions, "the exceptions", '[("2027-03-06", [(480, 720)])]')
        week = {day: _shifts(hours) for stated, hours in weekdays for day in _weekdays([stated])}
        days = {_day(day, "an exception"): _shifts(hours) for day, hours in dates}
        store(self, "working_days", frozenset(day for day in {*self.working_days, *week} if week.get(day, True)))
        store(self, "weekday_shifts", tuple(sorted(item for item in week.items() if item[1] not in ((), self.shifts))))
        store(self, "holidays", self.holidays | {day for day, hours in days.items() if not hours})
        store(self, "exceptions", tuple(sorted(item for item in days.items() if item[0] not in self.holidays)))
        if not self.working_days or not self.shifts:
            raise InputError("the calendar has no working time")

    # Working time is counted in seconds from the first date of all, which is a Monday.

    @cached_property
    def _origin(self) -> int:
        if self.start is None:
            raise InputError("the project has no start date; give one with --start")
        return self._seconds_before(self.start)

    @cached_property
    def _before_weekday(self) -> list[int]:
        return [0, *accumulate(60 * _minutes(hours) for hours in self.week)]

    @cached_property
    def _specials(self) -> tuple[list[date], list[int], list[int]]:
        """The special days, the time before each, and what those before each (and all) add to the usual weeks."""
        days = list(self.special_days)
        gains = [0, *accumulate(60 * (_minutes(self.hours_on(d)) - _minutes(self.week[d.weekday()])) for d in days)]
        return days, [self._usual_before(day) + gain for day, gain in zip(days, gains, strict=False)], gains

    def _usual_before(self, day: date) -> int:
        weeks, weekday = divmod(day.toordinal() - 1, 7)
        return weeks * self._before_weekday[-1] + self._before_weekday[weekday]

    def _seconds_before(self, day: date) -> int:
        days, _, gains = self._specials
        return self._usual_before(day) + gains[bisect_left(days, day)]

    def _day_of(self, second: int) -> tuple[date, int]:
        """The day on which a second is worked, and how many are worked that day before it."""
        days, before, gains = self._specials
        past = bisect_right(before, second)
        if past and second - before[past - 1] < 60 * _minutes(self.hours_on(days[past - 1])):
            return days[past - 1], second - before[past - 1]
        weeks, rest = divmod(second - gains[past], self._before_weekday[-1])
        weekday = bisect_right(self._before_weekday, rest) - 1
        return date.min + timedelta(7 * weeks + weekday), rest - self._before_weekday[weekday]


def merged(spans: Iterable[tuple[int, int]]) -> Shifts:
    """In order, with those that touch or overlap made one."""
    found: list[tuple[int, int]] = []
    for span in sorted(spans):
        if not found or found[-1][1] < span[0]:
            found.append(span)
        elif found[-1][1] < span[1]:
            found[-1] = found[-1][0], span[1]
    return tuple(found)


def clock(minutes: int) -> str:
    """Minutes from midnight as `08:30`."""
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _minutes(hours: Shifts) -> int:
    return sum(end - begin for begin, end in hours)


def _day(value: object, what: str) -> date:
    if type(value) is date:
        return value
    day = plain(value)
    with suppress(ValueError, TypeError):  # pandas' missing date is a datetime, and fails with either
        day = datetime.fromisoformat(day.strip()) if isinstance(day, str) else day
        if isinstance(day, date):
            return date(day.year, day.month, day.day)
    raise InputError(f'{what} must be a date, or text such as "2027-03-01", not {shown(value)}')


def _shifts(value: object) -> Shifts:
    example = "[(480, 720), (780, 1020)], in minutes from midnight"
    what = "the beginning or end of a shift, in minutes from midnight,"
    shifts = tuple((whole(begin, what), whole(end, what)) for begin, end in pairs(value, "the shifts", example))
    if shifts and max(map(max, shifts)) <= 24:
        raise InputError(f"the shifts {shown(value)} seem to be in hours; pass them as in {example}")
    edges = [0, *(edge for shift in shifts for edge in shift), MIDNIGHT]
    if edges != sorted(edges) or any(begin == end for begin, end in shifts):
        raise InputError("the working hours must be in order, within one day, and must not overlap")
    return shifts


def _weekdays(value: object) -> frozenset[int]:
    days = [plain(day) for day in several(value)]
    is_mask = len(days) == 7 and all(day in (0, 1) for day in days)  # as NumPy writes a week
    if is_mask or not isinstance(value, Iterable) or any(day not in range(7) for day in days):
        raise InputError(
            f"working days are numbered from 0, Monday, to 6, Sunday; pass a list such as range(5), not {shown(value)}"
        )
    return frozenset(map(int, days))


ROUND_THE_CLOCK = Calendar(shifts=((0, MIDNIGHT),), working_days=frozenset(range(7)))
