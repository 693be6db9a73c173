"""The time axis of the page and of paper. With a start date it is the calendar, in days, and has the days off."""

import math
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import count
from typing import NamedTuple

from rcpsp.core.calendar import MIDNIGHT, WEEKDAYS, Calendar, merged
from rcpsp.reports.phrases import MONTHS, day_and_clock
from rcpsp.reports.plan import Plan

MOST_BANDS = 8000  # a finer tier is left out
CHARACTER, PADDING = 0.62, 0.5  # about the room for one, and around a label, in units of the font's size

Extent = tuple[float, float]


class Tier(NamedTuple):
    """The axis cut into bands of one kind. A band has several forms of its label, the longest first."""

    edges: list[float]
    labels: list[tuple[str, ...]]
    widths: list[float]  # that each form needs: the size of the font, for a unit of the axis
    above: int | None = None  # how many tiers on lies the one that heads it


class Axis:
    """Without a calendar, a position is a period."""

    unit = "Period"
    days_off: Sequence[Extent] = ()

    def __init__(self, plan: Plan) -> None:
        self.plan, self.project = plan, plan.project

    def x(self, period: int, *, finish: bool = False) -> float:
        """Where a period begins; with `finish`, where the one before it ends."""
        return period

    def period_at(self, x: float) -> int:
        """The first period that begins at a position or after it."""
        return max(math.ceil(x), 0)

    def extent(self, start: int, finish: int) -> Extent:
        """A milestone falls at the end of the work that leads to it."""
        return self.x(start, finish=start == finish), self.x(finish, finish=True)

    @cached_property
    def end(self) -> float:
        return math.ceil(self.x(self.plan.end, finish=True)) or 1

    @cached_property
    def tiers(self) -> list[Tier]:
        """From fine to coarse."""
        return list(self._multiples(str))

    def _multiples(self, label: Callable[[int], str]) -> Iterator[Tier]:
        for step in (digit * 10**power for power in count() for digit in (1, 5)):
            if self.end <= step * MOST_BANDS / 4:
                edges = range(0, int(self.end) + step, step)
                yield _tier(edges, [(label(edge),) for edge in edges[:-1]], 0.6 * step)
            if step >= self.end:
                return


class _WorkingDays(Axis):
    """For a calendar without a start date."""

    unit = "Working day"

    def __init__(self, plan: Plan, calendar: Calendar) -> None:
        super().__init__(plan)
        self._days = calendar.period_minutes / calendar.day_minutes  # in a period

    def x(self, period: int, *, finish: bool = False) -> float:
        return round(float(period * self._days), 4)

    def period_at(self, x: float) -> int:
        return max(math.ceil(round(x / self._days, 2)), 0)

    @cached_property
    def tiers(self) -> list[Tier]:
        return list(self._multiples(lambda day: str(day + 1)))


class _Dates(Axis):
    """A day is one wide, and is filled by its `hours`: the usual ones, and any others at which work starts or ends."""

    unit = ""

    def __init__(self, plan: Plan, calendar: Calendar) -> None:
        super().__init__(plan)
        self._calendar, self._own = calendar, plan.project.own_calendar or calendar
        self._first = day_and_clock(self.project, 0)[0]
        self._positions: dict[tuple[int, bool], float] = {}
        work = [span for placement in plan.schedule for span in placement.spans if span[0] < span[1]]
        ends = {(start, False) for start, _ in work} | {(finish, True) for _, finish in work}
        clocks = [day_and_clock(self.project, period, finish=finish)[1] for period, finish in ends]
        clocks += [edge for shift in self._own.shifts for edge in shift]
        self.hours = min(clocks), max(clocks)

    def x(self, period: int, *, finish: bool = False) -> float:
        if (period, finish) not in self._positions:
            day, clock = day_and_clock(self.project, period, finish=finish)
            part = float(finish and period > 0) if self._calendar.whole_days else self._part(clock)
            self._positions[period, finish] = round((day - self._first).days + part, 4)
        return self._positions[period, finish]

    def period_at(self, x: float) -> int:
        (days, part), (first, last) = divmod(max(x, 0), 1), self.hours
        clock = round(first + part * (last - first)) if part else 0
        moment = datetime.combine(self._first, time()) + timedelta(days, minutes=clock)
        return math.ceil(self._calendar.minutes_until(moment) / self._calendar.period_minutes)

    @cached_property
    def days_off(self) -> Sequence[Extent]:  # type: ignore[override]
        days = self._days if len(self._days) <= MOST_BANDS else []
        return merged((x, x + 1) for x, day in enumerate(days) if not self._own.hours_on(day))

    @cached_property
    def tiers(self) -> list[Tier]:
        def month(day: date) -> tuple[str, ...]:
            name = MONTHS[day.month - 1]
            return f"{name} {day.year}", f"{name[:3]} {day.year}", name[:3], name[0]

        def weekday(day: date) -> tuple[str, ...]:
            name = f"{WEEKDAYS[day.weekday()]} {day.day}"
            return f"{name} {month(day)[2]}", name, str(day.day)

        tiers = [
            *self._hours(),
            self._bands(lambda _: True, weekday, 1, 2),
            self._bands(lambda day: not day.weekday(), lambda d: (f"{d.day} {month(d)[2]}", str(d.day)), 7, 1),
            self._bands(lambda day: day.day == 1, month, 30, 2),
            self._bands(lambda d: d.day == 1 == d.month % 3, lambda d: (f"Q{(d.month + 2) // 3}",), 91, 1),
            self._bands(lambda day: day.day == day.month == 1, lambda day: (str(day.year), f"{day:%y}"), 365, None),
        ]
        return [tier for tier in tiers if len(tier.labels) <= MOST_BANDS] or tiers[-1:]

    @cached_property
    def _days(self) -> list[date]:
        return [self._first + timedelta(x) for x in range(int(self.end))]

    def _part(self, clock: float) -> float:
        first, last = self.hours
        return min(max((clock - first) / (last - first), 0), 1)

    def _bands(
        self, begins: Callable[[date], bool], label: Callable[[date], tuple[str, ...]], days: int, above: int | None
    ) -> Tier:
        edges = [x for x, day in enumerate(self._days) if not x or begins(day)]
        return _tier([*edges, self.end], [label(self._days[x]) for x in edges], days, above)

    def _hours(self) -> Iterator[Tier]:
        first, last = self.hours
        for step, above in ((60, 2), (240, 1)) if self.plan.timed else ():
            clocks = [first, *(clock for clock in range(0, MIDNIGHT, step) if first < clock < last)]
            if len(clocks) * self.end <= MOST_BANDS:
                edges = [round(day + self._part(clock), 4) for day in range(int(self.end)) for clock in clocks]
                labels = [(f"{int(c // 60)}:{int(c % 60):02}", str(int(c // 60))) for c in clocks] * int(self.end)
                yield _tier([*edges, self.end], [*labels], 0.75 * step / (last - first), above)


def axis_of(plan: Plan) -> Axis:
    if (calendar := plan.project.calendar) is None:
        return Axis(plan)
    return _Dates(plan, calendar) if calendar.start else _WorkingDays(plan, calendar)


def tiers_for(axis: Axis, scale: float) -> tuple[Tier, Tier | None]:
    """The finest that can be labelled, and the one above it. A unit of the axis is `scale` times the font's size."""
    index = next((i for i, tier in enumerate(axis.tiers) if tier.widths[-1] <= scale), len(axis.tiers) - 1)
    tier = axis.tiers[index]
    return tier, axis.tiers[index + tier.above] if tier.above else None


def _tier(edges: Sequence[float], labels: list[tuple[str, ...]], width: float, above: int | None = None) -> Tier:
    needs = [(CHARACTER * max(2, *map(len, forms)) + PADDING) / width for forms in zip(*labels, strict=True)]
    return Tier(list(edges), labels, needs, above)
