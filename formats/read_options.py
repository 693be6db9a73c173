"""What the user may say about how a project is to be read."""

import os
import typing
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date, datetime, time
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal

from rcpsp.core.calendar import Calendar
from rcpsp.core.errors import InputError, located
from rcpsp.core.values import plain, several, shown, store, truth
from rcpsp.formats.notation import amounts, calendars, dates, durations, working_time
from rcpsp.formats.notation.words import suggestion

DurationUnit = Literal["minutes", "hours", "days", "weeks", "months"]
ExcessDemand = Literal["raise-capacity", "cap-demand"]
RepeatedIds = Literal["nearest"]
Numbering = Literal["tasks", "rows", "from-0", "sheet"]
Summaries = Literal["all", "none"]
HiddenRows = Literal["read", "skip"]
Comma = Literal["list", "name"]
DateOrder = Literal["dmy", "mdy"]
DecimalMark = Literal["point", "comma"]

CHOICES = {
    "duration_unit": DurationUnit,
    "excess_demand": ExcessDemand,
    "repeated_ids": RepeatedIds,
    "numbering": Numbering,
    "summaries": Summaries,
    "hidden_rows": HiddenRows,
    "comma": Comma,
    "date_order": DateOrder,
    "decimal": DecimalMark,
}
_TYPES: dict[str, tuple[Any, str]] = {
    "resources": (str | os.PathLike, "the path of a file"),
    "people": (str | os.PathLike, "the path of a file"),
    "working_hours": (str, 'text such as "8:00-12:00,13:00-17:00"'),
    "working_days": (str, 'text such as "Mon-Fri"'),
    "period": (str, 'text such as "4h"'),
    "encoding": (str, 'text such as "cp1251"'),
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The options of `rcpsp.read`, named as the flags are. Each comes before what the file says; holidays add up."""

    resources: str | Path | None = None
    people: str | Path | None = None
    sheet: str | Sequence[str] | None = None
    column: Mapping[str, str] = field(default_factory=dict)
    repeated_ids: RepeatedIds | None = None
    numbering: Numbering | None = None
    summaries: Summaries | None = None
    hidden_rows: HiddenRows | None = None
    comma: Comma | None = None
    missing_duration: str | None = None
    capacity: Mapping[str, float | str] = field(default_factory=dict)
    excess_demand: ExcessDemand | None = None
    overhead: float | str | None = None
    due: Mapping[str, Any] = field(default_factory=dict)
    weight: Mapping[str, float | str] = field(default_factory=dict)
    start: date | str | None = None
    status_date: date | str | None = None
    hours_per_day: float | str | None = None
    working_hours: str | None = None
    working_days: str | None = None
    holidays: Iterable[date | str] | str = ()
    period: str | None = None
    duration_unit: DurationUnit | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    strict: bool = False

    def __post_init__(self) -> None:
        store(self, "holidays", tuple(str(plain(day)) for day in several(self.holidays)))
        store(self, "capacity", _mapping(self.capacity, "capacity", '{"Welder": 2}'))
        store(self, "column", _mapping(self.column, "column", '{"Effort": "duration"}'))
        store(self, "due", _mapping(self.due, "due", '{"School": "2027-06-30"}'))
        store(self, "weight", _mapping(self.weight, "weight", '{"School": 2}'))
        store(self, "strict", truth(self.strict, "strict"))
        for name, (kind, wanted) in _TYPES.items():
            if not isinstance(getattr(self, name), kind | None):
                raise InputError(f"{name} must be {wanted}, not {shown(getattr(self, name))}")
        if not all(isinstance(name, str) for name in [*self.sheets, *self.column.values()]):
            raise InputError("sheets and the meanings of columns go by their names, which are text")
        for name, kind in CHOICES.items():
            if getattr(self, name) not in (None, *typing.get_args(kind)):
                choices = ", ".join(typing.get_args(kind))
                raise InputError(f"{flag(name)} must be one of {choices}, not {getattr(self, name)!r}")
        trial = self.applied_to(Calendar(date(2000, 1, 1)))
        _ = self.capacities, self.weights, self.daily_overhead, self.period_minutes(trial), self.missing_minutes(trial)

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "ReadOptions":
        known = [each.name for each in fields(cls)]
        for name in keywords.keys() - known:
            advice = f"{suggestion(name, known)}; it takes {', '.join(known)}"
            raise TypeError(f"read() got an unexpected keyword argument {name!r}{advice}")
        return cls(**keywords)

    @property
    def sheets(self) -> Sequence[str]:
        return several(self.sheet or None)

    @property
    def capacities(self) -> dict[str, Fraction]:
        with located(flag("capacity")):
            return {name: amounts.share(str(value)) for name, value in self.capacity.items()}

    @property
    def weights(self) -> dict[str, float]:
        with located(flag("weight")):
            return {name: amounts.as_float(amounts.number(str(value))) for name, value in self.weight.items()}

    @property
    def daily_overhead(self) -> Fraction | None:
        with located(flag("overhead")):
            return None if self.overhead is None else Fraction(amounts.number(str(self.overhead)))

    @property
    def sets_calendar(self) -> bool:
        return any([self.start, self.hours_per_day, self.working_hours, self.working_days, self.holidays, self.period])

    @property
    def first_day(self) -> date | None:
        with located(flag("start")):
            return None if self.start is None else dates.moment(str(self.start), self.date_order).date()

    def applied_to(self, calendar: Calendar) -> Calendar:
        """The calendar with the start and the working time that these options state."""
        calendar, day = replace(calendar, start=self.first_day or calendar.start), None
        if self.working_days is not None:
            with located(flag("working_days")):
                calendar = calendars.with_days(calendar, self.working_days)
        if self.hours_per_day is not None:
            with located(flag("hours_per_day")):
                day = working_time.shifts_of_length(str(self.hours_per_day))
                calendar = replace(calendar, shifts=day, weekday_shifts=())
        if self.working_hours is not None:
            with located(flag("working_hours")):
                stated = self.working_days is not None
                calendar = calendars.with_hours(calendar, self.working_hours, days_stated=stated, day=day)
        with located(flag("holidays")):
            return calendars.with_days_off(calendar, ";".join(map(str, self.holidays)), self.date_order, yearly=True)

    def status_moment(self, calendar: Calendar) -> datetime | None:
        """A date includes its whole day."""
        if self.status_date is None:
            return None
        with located(flag("status_date")):
            if calendar.start is None:
                raise InputError("the project has no start date; give one with --start")
            moment = dates.moment(str(self.status_date), self.date_order)
        return datetime.combine(moment, time.max) if dates.is_whole_day(str(self.status_date), moment) else moment

    def period_minutes(self, calendar: Calendar) -> Fraction | None:
        if self.period is None:
            return None
        with located(flag("period")):
            if not (minutes := durations.length(self.period, calendar).minutes):
                raise InputError("a period must be longer than nothing")
        return minutes

    def missing_minutes(self, calendar: Calendar) -> Fraction | None:
        if self.missing_duration is None:
            return None
        with located(flag("missing_duration")):
            return durations.length(str(self.missing_duration), calendar, self.duration_unit or "days").minutes


def _mapping(value: Any, name: str, example: str) -> dict[str, Any]:
    try:
        return {str(key): plain(item) for key, item in dict(value).items()}
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a dict such as {example}, not {shown(value)}") from None


def flag(option: str) -> str:
    return f"--{option.replace('_', '-')}"
