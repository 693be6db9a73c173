"""A calendar as JSON, in projects and in results."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from rcpsp.core.calendar import WEEKDAYS, Calendar, Shifts
from rcpsp.formats.json_fields import Fields, typed
from rcpsp.formats.notation import amounts, dates, working_time


def axis_entry(calendar: Calendar) -> dict[str, Any]:
    minutes = Fraction(calendar.period_minutes)
    return {
        **({"start": calendar.start.isoformat()} if calendar.start else {}),
        "period_minutes": int(minutes) if minutes.denominator == 1 else str(minutes),
        **pattern_entry(calendar),
    }


def pattern_entry(calendar: Calendar) -> dict[str, Any]:
    own_hours = {
        "weekday_hours": {WEEKDAYS[day]: working_time.spelt_hours(hours) for day, hours in calendar.weekday_shifts},
        "exceptions": {day.isoformat(): working_time.spelt_hours(hours) for day, hours in calendar.exceptions},
    }
    return {
        "working_hours": working_time.spelt_shifts(calendar),
        "working_days": working_time.spelt_days(calendar),
        "holidays": [day.isoformat() for day in sorted(calendar.holidays)],
        **{key: entries for key, entries in own_hours.items() if entries},
    }


def axis_from(entry: Any) -> Calendar:
    with Fields(entry) as fields:
        start, calendar = fields.get("start", str, None), _pattern(fields)
        minutes = amounts.number(str(fields.get("period_minutes", object, calendar.day_minutes)))
        return replace(calendar, start=dates.moment(start).date() if start else None, period_minutes=minutes)


def pattern_from(entry: Any) -> Calendar:
    with Fields(entry) as fields:
        return _pattern(fields)


def _pattern(fields: Fields) -> Calendar:
    usual = Calendar()
    hours, days = fields.get("working_hours", str, None), fields.get("working_days", str, None)
    weekdays, exceptions = _hours_by(fields, "weekday_hours"), _hours_by(fields, "exceptions")
    return Calendar(
        shifts=working_time.shifts(hours) if hours else usual.shifts,
        working_days=working_time.working_days(days) if days else usual.working_days,
        holidays=working_time.holidays(fields.each("holidays", lambda day: typed(day, str, "a date"), []), None),
        weekday_shifts=tuple((day, own) for text, own in weekdays for day in working_time.working_days(text)),
        exceptions=tuple((day, own) for text, own in exceptions for day in working_time.holidays([text], None)),
    )


def _hours_by(fields: Fields, key: str) -> list[tuple[str, Shifts]]:
    entries = fields.get(key, dict, {}).items()
    return [(days, working_time.shifts(typed(hours, str, f"the hours of {days}"))) for days, hours in entries]
