"""The cells that describe a calendar, in the settings or in a row of any table."""

from collections.abc import Iterable
from dataclasses import replace

from rcpsp.core.calendar import MIDNIGHT, Calendar
from rcpsp.core.errors import InputError
from rcpsp.formats.notation import calendars
from rcpsp.formats.notation.days import weekdays
from rcpsp.formats.notation.words import words
from rcpsp.formats.notation.working_time import spelt_days
from rcpsp.formats.sheets.cells import Cells
from rcpsp.formats.sheets.tables import Column, Row, Table

PARTS = ("working days", "hours per day", "working hours", "holidays", "extra days")  # in the order in which they apply

Stated = dict[str, list[tuple[Row, Column]]]  # by part


def stated_in(table: Table, rows: Iterable[Row]) -> Stated:
    rows = list(rows)
    return {part: [(row, c) for row in rows for c in table.all(part) if row.filled(c)] for part in PARTS}


def changed(base: Calendar, stated: Stated, cells: Cells, *, personal: bool = False) -> Calendar:
    """`personal` cells stand in a table that may have other uses, so one that cannot be read is only a doubt.

    Their dates without a year are leave, which unlike a holiday does not recur.
    """
    calendar = base
    for part in PARTS:
        before = calendar
        for row, column in stated.get(part, ()):
            try:
                with row.at(column):
                    calendar = _with(calendar, part, row.text(column), stated, cells, personal)
            except InputError as error:
                if not personal:
                    raise
                cells.remarks.add("working time that cannot be read is left out", error)
        if calendar.week != before.week and part in PARTS[:3]:
            calendar = _with_inherited_hours(calendar)
    return calendar


def _with(calendar: Calendar, part: str, text: str, stated: Stated, cells: Cells, personal: bool) -> Calendar:
    if part == "holidays":
        return calendars.with_days_off(calendar, text, cells.date_order, yearly=not personal)
    if part == "extra days":
        return calendars.with_extra_days(calendar, text, cells.date_order)
    if part == "hours per day":
        found = calendars.with_day_of(calendar, text)
        if personal and found.day_minutes > calendar.day_minutes:
            cells.remarks.add("hours per day are those of each unit, so a longer day gets work done sooner", text)
        return found
    if part == "working days":
        return with_days(calendar, text, cells)
    days_stated, day = bool(stated.get("working days")), calendar.shifts if stated.get("hours per day") else None
    found = calendars.with_hours(calendar, text, days_stated=days_stated, day=day)
    if personal and not days_stated and sum(bool(weekdays(word)) for word in words(text)) == 1:
        cells.remarks.add("hours for one weekday leave the others as they are (Working days names them all)", text)
    return found


def with_days(calendar: Calendar, text: str, cells: Cells) -> Calendar:
    found = calendars.with_days(calendar, text)
    if (count := calendars.days_a_week(text)) and count not in (7, len(calendar.working_days)):
        cells.remarks.add(f"{count} days a week are taken to be {spelt_days(found)} (name the days for others)", text)
    return found


def _with_inherited_hours(calendar: Calendar) -> Calendar:
    """With another week, the special days of the calendar before hold only as far as that week works."""
    idle = [calendars.without(((0, MIDNIGHT),), hours) for hours in calendar.week]
    kept = tuple((day, calendars.without(hours, idle[day.weekday()])) for day, hours in calendar.exceptions)
    return replace(calendar, exceptions=kept)
