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


def _fill(sheet: Any, rows: Rows, path: Path) -> None:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    widths: dict[int, int] = {}
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            if value is None or value == "":
                continue
            if len(str(value)) > MAX_CELL_LENGTH:
                raise InputError(f"{path}: row {number}: a cell of Excel holds at most {MAX_CELL_LENGTH:,} characters")
            _put(sheet.cell(number, column), value)
            widths[column] = max(widths.get(column, 0), len(str(value)))
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = min(width + 3, MAX_COLUMN_WIDTH)
        sheet.cell(1, column).font = Font(bold=True)
    sheet.freeze_panes = "A2"


def _put(cell: Any, value: object) -> None:
    if isinstance(value, str):
        cell.value = xml_safe(value)
        cell.data_type, cell.number_format = "s", "@"
    else:
        cell.value = value
        if isinstance(value, date):
            cell.number_format = "yyyy-mm-dd hh:mm" if isinstance(value, datetime) else "yyyy-mm-dd"
