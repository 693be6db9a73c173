"""Writing a plan to a workbook: for a project that was read from one, to a copy of that."""

import zipfile
import zlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from rcpsp.core.errors import InputError
from rcpsp.core.project import Project
from rcpsp.core.schedule import Schedule
from rcpsp.core.source import Source
from rcpsp.formats.losses import some, warn
from rcpsp.formats.sheets.plan_cells import PlanCells, Values
from rcpsp.formats.sheets.plan_columns import PlanColumns
from rcpsp.formats.sheets.report_sheets import add_reports
from rcpsp.formats.sheets.saving import write_workbook
from rcpsp.formats.sheets.source import TaskSheet
from rcpsp.formats.sheets.workbooks import EXTENSIONS
from rcpsp.formats.sheets.xlsx.book import Book
from rcpsp.formats.text import replacing

Sheets = Mapping[str, Sequence[Sequence[object]]]

_ODD_PACKAGE = (ValueError, LookupError, RuntimeError, EOFError, zipfile.BadZipFile, zlib.error)


def write_plan(project: Project, schedule: Schedule, sheets: Sheets, path: Path) -> None:
    """`sheets` are the report. Without a workbook to copy, they are all that is written."""
    source = project.source
    if source is None or source.project is None or source.suffix not in EXTENSIONS:
        write_workbook(sheets, path)
        return
    cells = PlanCells(project, source.project, schedule)
    try:
        data, warnings = _updated(source, cells, sheets, path)
    except InputError:
        raise
    except _ODD_PACKAGE as error:
        write_workbook(sheets, path)
        warnings = [f"this holds the report alone, as the project's workbook cannot be copied: {error}"]
    else:
        with replacing(path) as draft:
            draft.write_bytes(data)
    for warning in warnings:
        warn(path, warning)


def _updated(source: Source, cells: PlanCells, sheets: Sheets, path: Path) -> tuple[bytes, list[str]]:
    book, warnings = Book(source.data), []
    if book.drop_macros():
        warnings.append("the workbook's macros are left out, as an .xlsx file cannot hold any")
    if book.drop_signatures():
        warnings.append("the workbook's digital signatures are left out, as they do not hold for a changed copy")
    if refused := _write_columns(book, source, cells):
        warnings.append(f"formulas in the columns of the plan are kept in place of its values: {some(refused)}")
    warnings += add_reports(book, sheets, path)
    return book.package.zipped(), warnings


def _write_columns(book: Book, source: Source, cells: PlanCells) -> list[str]:
    """Tasks that events added go on the last sheet."""
    rows: dict[TaskSheet, dict[int, Values]] = defaultdict(dict)
    for id, place in source.places.items():
        rows[place.sheet][place.row] = cells.of_row(id, place.modes)
    refused = []
    for number, (sheet, values) in enumerate(rows.items(), 1):
        refused += PlanColumns(book, sheet).write(values, list(cells.added()) if number == len(rows) else [])
        if sheet.planned:
            book.recalculate_on_opening()
    return refused
