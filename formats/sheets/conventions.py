"""What a file does not state but shows: its decimal mark, its order of day and month, its week and its units."""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from functools import partial
from itertools import islice, pairwise

from rcpsp.core.calendar import Calendar
from rcpsp.core.errors import InputError
from rcpsp.core.working_periods import PROJECT
from rcpsp.formats.notation import amounts, dates
from rcpsp.formats.notation.calendars import names_weekdays
from rcpsp.formats.notation.days import numeric_dates
from rcpsp.formats.notation.durations import unit_of
from rcpsp.formats.notation.vocabulary import is_english, ranked_terms, says
from rcpsp.formats.notation.words import words
from rcpsp.formats.notation.working_time import working_days
from rcpsp.formats.read_options import ReadOptions
from rcpsp.formats.remarks import Remarks
from rcpsp.formats.sheets.cells import Cells
from rcpsp.formats.sheets.columns import ACTUAL_DATES, ALL_DATES, DATES, LENGTHS, SAMPLE, is_amount
from rcpsp.formats.sheets.layout import PRICES, Layout
from rcpsp.formats.sheets.named_calendars import NamedCalendars
from rcpsp.formats.sheets.settings import Settings, labelled
from rcpsp.formats.sheets.tables import Column, Row, Table
from rcpsp.formats.sheets.timing import Timing

_NUMBERS = (
    *(*LENGTHS, "lag", "max lag", "amount", "cost", "hourly cost", "weight", "penalty"),
    *("capacity", "rating", "hours", *PRICES),
)
_WEEKS = ("Mon-Fri", "Mon-Sun", "Mon-Sat", "Sun-Thu")
_ORDERS = {"dmy": "day/month/year", "mdy": "month/day/year"}
_CONVINCING = 0.75  # of the rows must agree with a reading, for it to take the usual one's place


def conventions(layout: Layout, settings: Settings, options: ReadOptions, remarks: Remarks) -> Cells:
    """What is given comes first. The columns of durations and of work get their units."""
    tasks, tables = layout.tasks, filter(None, [layout.tasks, layout.resources, layout.people])
    numbers = (text for table in tables for text in table.texts(*_NUMBERS))
    decimal = {"point": ".", "comma": ","}.get(options.decimal or "") or amounts.decimal_mark(numbers)
    if decimal is None and tasks.grid.delimiter == ",":
        decimal = "."
    stated = {*tasks.texts(*ALL_DATES), *settings.texts("start", "deadline", "status date"), *_days(layout, settings)}
    if start := options.first_day:
        stated = {dates.with_year(text, start) for text in stated}
    cells = Cells(Calendar(start), remarks, options.duration_unit or "days", decimal, options.date_order)
    cells = replace(cells, date_order=cells.date_order or dates.date_order(stated) or _likelier_order(tasks, cells))
    if start is None:
        cells = replace(
            cells, calendar=Calendar(_start(tasks, settings, cells) or _status_day(settings, options, cells))
        )
    cells = replace(cells, calendar=options.applied_to(settings.calendar(cells)))
    if not (options.working_days or names_weekdays(options.working_hours or "") or settings.states_week):
        cells = _with_week(_on_project_time(layout, cells), cells)
    for column in tasks.all(*LENGTHS) if options.duration_unit is None else ():
        _settle_unit(tasks, column, cells)
    return cells


def _days(layout: Layout, settings: Settings) -> list[str]:
    """The dates in figures among the days off and the extra days."""
    tables = filter(None, [layout.resources, layout.people, layout.calendars, layout.leave])
    texts = [text for table in tables for text in table.texts("holidays", "extra days", "first", "last")]
    return numeric_dates(";".join([*settings.texts("holidays", "extra days"), *texts]))


def _on_project_time(layout: Layout, cells: Cells) -> Table:
    """The tasks without a calendar of their own."""
    table = layout.tasks
    if (column := table["calendar"]) is None or cells.calendar.start is None:
        return table
    calendars = NamedCalendars(layout.calendars, cells.quiet())
    named = ((row, row.try_read(column, calendars.find)) for row in table.rows)
    return replace(table, rows=[row for row, own in named if own is None or own.name == PROJECT])


def _sample(table: Table) -> list[Row]:
    return list(islice((row for row in table.rows if row.filled(table["start"])), SAMPLE))


def _agreement(table: Table, cells: Cells, unit: str | None = None) -> float | None:
    """The share of the durations that their stored dates span, with the last day counted in or left out."""
    if (column := table["duration"]) is None or table["end"] is None:
        return None
    cells = cells.quiet()
    timing, day = Timing(table, cells), cells.calendar.day_minutes
    lengths = ((row, row.try_read(column, partial(cells.length, unit=unit or column.unit))) for row in _sample(table))
    pairs = [(length.minutes, timing.span(row)) for row, length in lengths if length and not length.elapsed]
    surpluses = Counter((span.end - span.start - minutes) // day for minutes, span in pairs if minutes and span)
    return max(surpluses[0], surpluses[1]) / surpluses.total() if surpluses else None


def _likelier_order(table: Table, cells: Cells) -> str | None:
    """Where every date reads both ways: the order that fits the durations, the language, or keeps them together."""
    columns = table.all(*ALL_DATES)
    texts = {text for column in columns for text in islice(table.cells(column), SAMPLE)}
    dated = (dates.with_year(text, cells.calendar.start) if cells.calendar.start else text for text in texts)
    both = [found for found in map(dates.readings, dated) if len(found) == 2]
    if all(found["dmy"] == found["mdy"] for found in both):
        return None
    foreign = any(column.sense.known and not is_english(column.sense.stem) for column in columns)

    def evidence(order: str) -> tuple[int, float, bool, bool, int]:
        trial, days = replace(cells, date_order=order), [found[order] for found in both]
        spans = filter(None, map(Timing(table, trial).span, _sample(table)))
        return (
            -sum(span.end < span.start for span in spans),
            _agreement(table, trial) or 0,
            min(days).date() == cells.calendar.start,
            order == "dmy" and (foreign or all(re.search(r"\d\.\d+\.", text) for text in texts)),
            -(max(days) - min(days)).days // 30 if len(set(days)) > 2 else 0,
        )

    (weaker, other), (stronger, order) = sorted((evidence(order), order) for order in _ORDERS)
    if weaker == stronger:
        return None
    remark = f"the dates fit best as {_ORDERS[order]} (--date-order {other} is the other reading)"
    cells.remarks.add(remark, columns[0], "doubt" if weaker[:2] == stronger[:2] else "note")
    return order


def _start(table: Table, settings: Settings, cells: Cells) -> date | None:
    """The setting, or a date so labelled above the table, or else the earliest of the tasks' dates."""
    if stated := settings.read("start", cells.moment):
        return stated.date()
    for row in table.above:
        if (text := labelled(row, "start")) and len(set(dates.readings(text).values())) == 1:
            cells.remarks.add("the project's start is taken from above the table", row.place, "note")
            return dates.moment(text).date()
    columns = table.all("start") if table.all(*LENGTHS) else table.all(*DATES)
    moments = (row.read(c, cells.moment) for row in table.rows for c in columns if dates.readings(row.text(c)))
    actual = (row.try_read(c, cells.moment) for c in table.all(*ACTUAL_DATES) for row in table.rows)
    return _earliest(moments) or _earliest(actual)


def _earliest(moments: Iterable[datetime | None]) -> date | None:
    return min((moment.date() for moment in moments if moment), default=None)


def _status_day(settings: Settings, options: ReadOptions, cells: Cells) -> date | None:
    """A plan with no other date begins there."""
    text = str(options.status_date or next(iter(settings.texts("status date")), ""))
    with suppress(InputError):
        return cells.moment(text).date()
    return None


def _with_week(table: Table, cells: Cells) -> Cells:
    """The working days that the stored dates, or a heading such as `Calendar days`, show."""

    def working(week: str) -> Cells:
        return replace(cells, calendar=replace(cells.calendar, working_days=working_days(week)))

    column, week, why = table["duration"], _WEEKS[0], ""
    if column and column.unit == "calendar days":
        week, why = "Mon-Sun", "the durations are in calendar days"
    elif column and _agreement(table, cells) not in (None, 1):
        shares = {week: _agreement(table, working(week)) or 0 for week in _WEEKS}
        if max(shares.values()) >= _CONVINCING:
            week, why = max(shares, key=shares.__getitem__), "the stored dates span the durations only so"
    elif not table.all(*LENGTHS) and (days_off := _dates_on_days_off(table, cells)):
        if any(whole for _, whole in days_off):
            week = "Mon-Sun" if any(day.weekday() == 6 for day, _ in days_off) else "Mon-Sat"
            why = "some tasks lie wholly on a weekend"
        else:
            remark = "dates fall on weekends, which do not count as working time (--working-days Mon-Sun counts them)"
            cells.remarks.add(remark, min(days_off)[0].date())
    if week == _WEEKS[0]:
        return cells
    cells.remarks.add(f"the week is taken to be {week} (--working-days Mon-Fri is the usual one)", why)
    return working(week)


def _dates_on_days_off(table: Table, cells: Cells) -> list[tuple[datetime, bool]]:
    """Each such date, and whether all of its task lies on that weekend."""
    found = []
    for row in table.rows:
        days = [day for column in table.all(*DATES)[:2] if (day := row.try_read(column, cells.moment))]
        off = [day for day in days if day.weekday() not in cells.calendar.working_days]
        found += [(day, off == days and (max(days) - min(days)).days < 2) for day in off]
    return found


def _settle_unit(table: Table, column: Column, cells: Cells) -> None:
    texts = list(islice(table.cells(column), SAMPLE))
    bare, is_duration = [text for text in texts if is_amount(text)], column == table["duration"]
    typed = {unit_of(word) for text in texts for word in words(text)} - {None}
    if any(re.fullmatch(r"\d{1,2} ?[mM]", text) for text in texts) and "hours" not in typed:
        cells.remarks.add("m is read as minutes (write mo for months)", column)
    unit, why = column.unit, ""
    if not bare or (unit and unit != "minutes") or table["unit"]:
        pass
    elif unit:
        why = "" if "m" not in words(column.heading) else "m may also be months"
    elif not is_duration and _in_seconds(table, column, cells):
        unit, why = "seconds", "they are multiples of 60, as Jira exports them"
    elif unit := _unit_above(table):
        why = "a row above the table says so" * (unit != "days")
    elif is_duration and (unit := _unit_by_dates(table, cells)):
        why = "the stored dates span the durations only so"
    elif column.sense.aside and not says(column.sense.aside, "about"):
        why = f"{column.sense.aside} in the heading is no known unit"
    elif len(typed) == 1 and typed != {"days"}:
        why = f"the other cells are in {typed.pop()}"
    elif not is_duration:
        why = "work is often counted in hours"
    if why:
        advice = "a unit in the heading, or --duration-unit, gives another"
        cells.remarks.add(f"bare numbers are read as {unit or 'days'} ({advice})", f"{column}, where {why}")
    table.set_unit(column, unit)
    if is_duration and (share := _agreement(table, cells)) is not None and share < 0.5:
        cells.remarks.add(f"most durations differ from their stored dates, and hold ({column.flag('ignore')})", column)


def _in_seconds(table: Table, column: Column, cells: Cells) -> bool:
    numbers = [number for row in table.rows[:SAMPLE] if (number := row.try_read(column, cells.share))]
    return max(numbers, default=0) >= 1800 and not any(number % 60 for number in numbers)


def _unit_above(table: Table) -> str | None:
    """`All durations in weeks`."""
    for row in table.above:
        said = words(" ".join(row.line.cells))
        if any(ranked_terms("tasks").get(word.removesuffix("s"), {}).get("duration") == 0 for word in said):
            named = (b for a, b in pairwise(said) if len(b) > 2 and not a.isdigit())
            return next(filter(None, map(unit_of, named)), None)
    return None


def _unit_by_dates(table: Table, cells: Cells) -> str | None:
    shares = {unit: _agreement(table, cells, unit) or 0 for unit in ("days", "hours", "weeks")}
    best = max(shares, key=shares.__getitem__)
    return best if best != "days" and shares[best] >= _CONVINCING and shares["days"] < 0.5 else None
