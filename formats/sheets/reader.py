"""From the sheets of one or more files to a plan."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from rcpsp.core.errors import InputError, located
from rcpsp.formats.losses import Remarks, some
from rcpsp.formats.notation import amounts, dates
from rcpsp.formats.notation.words import folded, key
from rcpsp.formats.plans.plan import Plan
from rcpsp.formats.read_options import ReadOptions
from rcpsp.formats.sheets.cells import Cells
from rcpsp.formats.sheets.grids import Grid, read_grids
from rcpsp.formats.sheets.resources import Supplies
from rcpsp.formats.sheets.settings import Settings
from rcpsp.formats.sheets.tables import Table, find_table
from rcpsp.formats.sheets.task_rows import rows_by_task
from rcpsp.formats.sheets.tasks import TaskTable
from rcpsp.formats.sheets.vocabulary import PEOPLE_COLUMNS, RESOURCE_COLUMNS, TASK_COLUMNS

_PRICES = {"price", "hourly price", "daily price"}
_NUMBERS = ("duration", "cost", "hourly cost", "weight", "capacity", "rating", "hours", *_PRICES)
_TABLES = {
    "tasks": (
        TASK_COLUMNS,
        [{"id", "name"}, {"duration"}],
        "Duration, and ID or Name (--column HEADING=duration names one)",
    ),
    "resources": (RESOURCE_COLUMNS, [{"name", "id"}, {"capacity", "type", *_PRICES}], "Resource and Capacity"),
    "people": (PEOPLE_COLUMNS, [{"name"}, {"role"}], "Name and Role"),
}


def read(path: Path, options: ReadOptions, remarks: Remarks) -> Plan:
    grids = read_grids(path, options.encoding)
    tasks = _task_table(grids, options)
    grids = [grid for grid in grids if grid is not tasks.grid]
    resources, people = (_side_table(kind, grids, options) for kind in ("resources", "people"))
    tables = list(filter(None, [tasks, resources, people]))
    settings = Settings(grids, remarks)
    cells = _conventions(tables, settings, options, remarks)

    plan = Plan(settings.read("name", str) or path.stem, cells.calendar, remarks)
    plan.deadline = settings.read("deadline", partial(cells.point, end_of_day=True))
    plan.daily_holding_rate = settings.read("holding rate", cells.share)
    plan.longest_period = options.period_minutes(cells.calendar) or settings.read("period", cells.minutes)
    supplies = Supplies(cells, resources, options.capacity)
    plan.people = supplies.people(people) if people else []
    groups = rows_by_task(tasks, remarks, allow_repeats=options.repeated_ids is not None)
    TaskTable(tasks, groups, cells, supplies).add_to(plan)
    if not plan.tasks:
        remarks.add("there are no tasks below the header", some(filter(None, tasks.headings)))
    plan.supplies = list(supplies.by_id.values())
    for table in tables:
        for column in (column for column in table.others if any(row.filled(column) for row in table.rows)):
            remarks.add(
                "columns that are not used (see --column, or --capacity for that of a resource)", column.heading
            )
    return plan


def _find(kind: str, grids: Iterable[Grid], given: dict[str, str] | None = None) -> Table | None:
    usual, required, _ = _TABLES[kind]
    vocabulary = {**(given or {}), **usual} | (given or {})  # what is given comes first, and wins
    return next(filter(None, (find_table(grid, vocabulary, *required) for grid in grids)), None)


def _require(kind: str, grids: Sequence[Grid], given: dict[str, str] | None = None) -> Table:
    if table := _find(kind, sorted(grids, key=lambda grid: grid.kind != kind), given):
        return table
    first = next(
        (f"; the first row has {some(filter(None, g.lines[0][1]))}" for g in grids if g.lines), "; it is empty"
    )
    raise InputError(f"no table of {kind} was found: its header must name the columns {_TABLES[kind][2]}{first[:200]}")


def _task_table(grids: list[Grid], options: ReadOptions) -> Table:
    meanings = TASK_COLUMNS | {"ignore": "derived"}
    for heading, meaning in options.column.items():
        if key(meaning) not in meanings:
            raise InputError(f"--column {heading}: {meaning!r} is neither ignore nor a usual heading, such as duration")
    if options.sheet is None:
        chosen = [grid for grid in grids if grid.kind not in ("resources", "people")] or grids
    elif not (chosen := [grid for grid in grids if folded(grid.title) == folded(options.sheet)]):
        raise InputError(f"there is no sheet {options.sheet}; the sheets are {', '.join(g.title for g in grids)}")
    table = _require("tasks", chosen, {key(name): meanings[key(meaning)] for name, meaning in options.column.items()})
    for heading in options.column:
        if key(heading) not in map(key, table.headings):
            raise InputError(f"--column: the tasks have no column {heading}")
    return table


def _side_table(kind: str, grids: list[Grid], options: ReadOptions) -> Table | None:
    """From the file given for it, or the sheet named for it, or else a sheet that still has its default name."""
    if source := getattr(options, kind):
        with located(source):
            found = read_grids(Path(source), options.encoding)
            return _require(kind, [replace(grid, place=f"{source}, {grid.place}") for grid in found])
    if named := [grid for grid in grids if grid.kind == kind and grid.lines]:
        return _require(kind, named)
    unnamed = (grid for grid in grids if re.fullmatch(r"(sheet|hoja) ?\d*", folded(grid.title)))
    return _find(kind, (g for g in unnamed if kind == "people" or not _find("people", [g])))


def _conventions(tables: list[Table], settings: Settings, options: ReadOptions, remarks: Remarks) -> Cells:
    """The calendar, the decimal mark and the order of day and month: as given, or as the file's own cells show."""
    tasks = tables[0]
    numbers = (text for table in tables for text in table.texts(*_NUMBERS))
    decimal = {"point": ".", "comma": ","}.get(options.decimal or "") or amounts.decimal_mark(numbers)
    if decimal is None and tasks.grid.delimiter == ",":
        decimal = "."
    holidays = (day for text in settings.texts("holidays") for day in re.split(r"[;,]|\.\.", text))
    stated = {*tasks.texts("start", "release"), *settings.texts("start", "deadline"), *holidays}
    order = options.date_order or dates.date_order(stated)
    calendar = options.applied_to(settings.calendar(order))
    if calendar.start is None:
        start = settings.read("start", lambda text: dates.moment(text, order).date())
        calendar = replace(calendar, start=start or _earliest_start(tasks, order))
    if tasks["start"] and next(tasks.texts("start"), None):
        remarks.add("stored dates are scheduled anew (a column Not before holds a task back)", str(tasks["start"]))
    return Cells(calendar, remarks, options.duration_unit or "days", decimal, order)


def _earliest_start(tasks: Table, order: str | None) -> date | None:
    dated = (row for row in tasks.rows if dates.readings(row.text(tasks["start"])))
    starts = (row.read(tasks["start"], lambda text: dates.moment(text, order).date()) for row in dated)
    return min(filter(None, starts), default=None)
