"""The project's own facts and its calendar: rows of a name and a value, a list of holidays, or a DSLIB agenda."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import TypeVar

from rcpsp.core.calendar import Calendar
from rcpsp.core.errors import InputError
from rcpsp.formats.notation import working_time
from rcpsp.formats.notation.calendars import names_weekdays
from rcpsp.formats.notation.dates import is_date, readings
from rcpsp.formats.notation.vocabulary import says, terms
from rcpsp.formats.notation.words import key
from rcpsp.formats.remarks import Remarks
from rcpsp.formats.sheets.calendar_cells import Stated, changed, stated_in
from rcpsp.formats.sheets.cells import Cells
from rcpsp.formats.sheets.grids import Grid
from rcpsp.formats.sheets.layout import Layout
from rcpsp.formats.sheets.named_calendars import project_row, rows_by_name
from rcpsp.formats.sheets.tables import Column, Row, by_headings, find_header, rows_of, table_under

T = TypeVar("T")


class Settings:
    def __init__(self, layout: Layout, remarks: Remarks) -> None:
        self._cells: Stated = {}
        self._agendas = [grid for grid in layout.settings if grid.kind == "agenda"]
        for grid in (grid for grid in layout.settings if grid.kind in ("settings", "holidays")):
            for row in rows_of(grid):
                self._add(row, grid.kind == "holidays", remarks)
        if (table := layout.calendars) and (name := project_row(table)):
            for part, cells in stated_in(table, rows_by_name(table)[name]).items():
                self._cells[part] = cells + self._cells.get(part, [])
        for row in layout.tasks.above if "status date" not in self._cells else ():
            self._add_status_date(row, remarks)

    @property
    def states_week(self) -> bool:
        return bool(
            self._agendas or self.texts("working days") or any(map(names_weekdays, self.texts("working hours")))
        )

    def read(self, name: str, parse: Callable[[str], T]) -> T | None:
        values = list(self._read_all(name, parse))
        if len(values) > 1:
            raise InputError(f"{self._cells[name][1][0].place}: the {name} has more than one value")
        return values[0] if values else None

    def texts(self, *names: str) -> list[str]:
        return [row.text(column) for name in names for row, column in self._cells.get(name, [])]

    def calendar(self, cells: Cells) -> Calendar:
        base = _agenda(self._agendas[0], cells.date_order) if self._agendas else Calendar()
        for part in ("working days", "hours per day", "working hours"):
            self.read(part, str)  # which refuses a second value
        return changed(replace(base, start=cells.calendar.start), self._cells, cells)

    def _read_all(self, name: str, parse: Callable[[str], T]) -> Iterator[T]:
        for row, column in self._cells.get(name, []):
            with row.at(column):
                yield parse(row.text(column))

    def _add(self, row: Row, holidays: bool, remarks: Remarks) -> None:
        columns = [Column(index) for index, cell in enumerate(row.line.cells) if cell.strip()]
        if holidays:  # beside each date may stand its name
            name, values = "holidays", [column for column in columns if _names_days(row.text(column))]
            if len(values) > 1:
                advice = "write a range as 2027-08-02..2027-08-13, and people's leave in a sheet Leave"
                raise InputError(f"{row.place}: one holiday a row; {advice}")
        else:
            name, values = terms("settings").get(key(row.text(columns[0])), ""), columns[1:]
        if not name and values:
            remarks.add("unknown settings are left out", row.text(columns[0]))
        self._cells.setdefault(name, []).extend((row, column) for column in values if row.filled(column))

    def _add_status_date(self, row: Row, remarks: Remarks) -> None:
        """From a label above the table of tasks."""
        if text := labelled(row, "status date"):
            self._cells["status date"] = [(Row(row.place, row.line._replace(cells=[text])), Column(0, "Status date"))]
            remarks.add("the status date is taken from above the table", row.place, "warning")


def labelled(row: Row, setting: str) -> str | None:
    """The date behind the name of a setting, in the same cell or the next."""
    parts = [part.strip() for cell in row.line.cells for part in cell.split(": ") if part.strip()]
    texts = (text for label, text in pairwise(parts) if terms("settings").get(key(label)) == setting)
    return next(filter(readings, texts), None)


def _names_days(text: str) -> bool:
    """A weekday beside a date is only its label."""
    return text[-1].isdigit() or is_date(text) or says(text.split()[0], "every")


def _agenda(grid: Grid, order: str | None) -> Calendar:
    """Each hour and each weekday has Yes or No to its right."""
    header = find_header(grid.head, "settings", [{"working hours"}, {"working days"}], {})
    if header is None:
        return Calendar()
    table = by_headings(table_under(header, grid, "settings", {}))

    def ticked(name: str, parse: Callable[[str], T]) -> Iterator[T]:
        column = table.all(name)[0]
        rows = (row for row in table.rows if says(row.text(Column(column.index + 1)), "yes"))
        return filter(None, (row.read(column, parse) for row in rows))

    days_off: set[date] = set()
    for row in table.rows:
        days_off |= row.read(table["holidays"], lambda text: working_time.holidays([text], order)) or set()
    return Calendar(
        shifts=working_time.joined(
            shift for shifts in ticked("working hours", working_time.shifts) for shift in shifts
        ),
        working_days=frozenset().union(*ticked("working days", working_time.working_days)),
        holidays=frozenset(days_off),
    )
