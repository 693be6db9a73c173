"""Rows to CSV and Excel files. Text stays text: a spreadsheet never runs it as a formula."""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Any

from rcpsp.core.errors import InputError
from rcpsp.formats.text import replacing, xml_safe

Rows = Iterable[Sequence[object]]

FORMULA = re.compile(r"'*\s*[=+\-@]")  # in CSV such text gets an apostrophe in front, which reading takes off
MAX_CELL_LENGTH = 32_767  # Excel's own limit
MAX_COLUMN_WIDTH = 60


def write_csv(rows: Rows, path: Path) -> None:
    """Cells are text, numbers, dates or None. The byte-order mark tells Excel that the file is UTF-8."""
    with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        csv.writer(file).writerows(map(csv_cell, row) for row in rows)


def write_workbook(sheets: Mapping[str, Rows], path: Path) -> None:
    """The first row of each sheet is its header. Cells are as for `write_csv`."""
    from openpyxl import Workbook

    workbook = Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        _fill(workbook.create_sheet(title), rows, path)
    with replacing(path) as draft:
        workbook.save(draft)


def csv_cell(value: object) -> object:
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds" if value.second else "minutes")
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value) else value


def number_format(value: object) -> str:
    if isinstance(value, date):
        return "yyyy-mm-dd hh:mm" if isinstance(value, datetime) else "yyyy-mm-dd"
    return "@" if isinstance(value, str) else "General"


def width(values: Iterable[object]) -> int:
    """Of a column that shows them."""
    return min(max(len(str(value)) for value in values) + 3, MAX_COLUMN_WIDTH)


def filled_columns(rows: Rows, path: Path) -> dict[int, dict[int, object]]:
    """The cells that hold something, by their column from 0 and their row from 1."""
    columns: dict[int, dict[int, object]] = {}
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row):
            if len(str(value)) > MAX_CELL_LENGTH:
                raise InputError(f"{path}: row {number}: a cell of Excel holds at most {MAX_CELL_LENGTH:,} characters")
            if value is not None and value != "":
                columns.setdefault(column, {})[number] = value
    return columns


def _fill(sheet: Any, rows: Rows, path: Path) -> None:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    for column, values in filled_columns(rows, path).items():
        for number, value in values.items():
            _put(sheet.cell(number, column + 1), value)
        sheet.column_dimensions[get_column_letter(column + 1)].width = width(values.values())
        sheet.cell(1, column + 1).font = Font(bold=True)
    sheet.freeze_panes = "A2"


def _put(cell: Any, value: object) -> None:
    if isinstance(value, str):
        cell.value = xml_safe(value)
        cell.data_type = "s"
    else:
        cell.value = value
    if isinstance(value, str | date):
        cell.number_format = number_format(value)
