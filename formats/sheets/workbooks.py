"""The sheets of an Excel workbook, with each cell as its user sees it."""

import io
import posixpath
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import time, timedelta
from functools import cache, lru_cache, partial
from typing import Any

from defusedxml.ElementTree import fromstring, iterparse

from rcpsp.core.errors import InputError
from rcpsp.formats.notation.durations import unit_of
from rcpsp.formats.sheets.grids import MAX_COLUMNS, Grid, Line, Number
from rcpsp.formats.sheets.marks import Planned, is_report_mark, planned_columns, report_mark

EXTENSIONS = (".xlsx", ".xlsm")
MAX_UNPACKED_BYTES = 500 * 2**20
UNSAVED = "#formula without a saved value"


@dataclass
class _Layout:
    """What openpyxl does not tell of a sheet that it streams. Rows count from 1, and columns from 0."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: frozenset[int] = frozenset()
    levels: dict[int, int] = field(default_factory=dict)
    merges: dict[int, list[tuple[int, int]]] = field(default_factory=dict)  # first row: (column, last row)
    unsaved: set[tuple[int, int]] = field(default_factory=set)


def sheets(data: bytes) -> list[Grid]:
    """Without the reports that a plan added. One that the user has renamed or copied is theirs, but comes last."""
    from openpyxl import load_workbook

    with _excel_errors():
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacked, it is larger than the limit of {MAX_UNPACKED_BYTES // 2**20} MB")
        workbook = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        parts = _parts(archive)
    layout = cache(lambda title: _layout(archive, parts[title]))

    def lines(sheet: Any) -> Iterator[Line]:
        with _excel_errors():
            yield from _lines(sheet, layout(sheet.title))

    def was_report(sheet: Any) -> bool:
        return any(map(is_report_mark, sheet.defined_names))

    own = [sheet for sheet in workbook.worksheets if report_mark(sheet.title) not in sheet.defined_names]
    return [
        Grid(sheet.title, f"sheet {sheet.title}, ", partial(lines, sheet), hidden=sheet.sheet_state != "visible")
        for sheet in sorted(own or workbook.worksheets, key=was_report)
    ]


@contextmanager
def _excel_errors() -> Iterator[None]:
    """openpyxl lets through whatever a damaged file happens to raise, and warns of features that we do not need."""
    with warnings.catch_warnings(action="ignore"):
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                f"this is no Excel workbook that can be read: it may be damaged, or locked by a password ({error})"
            ) from None


def _parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """The file in the archive that holds each sheet, by title."""

    def relations(part: str) -> Iterator[tuple[str, str, str]]:
        folder, name = posixpath.split(part)
        for each in fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels"))):
            target = posixpath.normpath(posixpath.join(folder, each.get("Target"))).lstrip("/")
            yield each.get("Id"), each.get("Type"), target

    book = next(target for _, kind, target in relations("") if kind.endswith("/officeDocument"))
    targets = {id: target for id, _, target in relations(book)}
    entries = fromstring(archive.read(book)).findall("{*}sheets/{*}sheet")
    return {e.get("name"): targets[id] for e in entries for name, id in e.items() if name.endswith("}id") and id}


def _layout(archive: zipfile.ZipFile, part: str) -> _Layout:
    from openpyxl.utils import coordinate_to_tuple, range_boundaries

    layout, number = _Layout(), 0
    for _, element in iterparse(archive.open(part)):
        tag, hidden = element.tag.rpartition("}")[2], element.get("hidden") in ("1", "true")
        if tag == "row":
            number = int(element.get("r", number + 1))
            if hidden:
                layout.hidden_rows.add(number)
            layout.levels[number] = int(element.get("outlineLevel", 0))
            for cell in element.iterfind("{*}c[{*}f]"):
                if cell.get("r") and cell.get("t", "n") == "n" and not cell.findtext("{*}v"):
                    layout.unsaved.add((number, coordinate_to_tuple(cell.get("r"))[1] - 1))
            element.clear()
        elif tag == "col" and hidden:
            layout.hidden_columns |= set(range(MAX_COLUMNS)[int(element.get("min")) - 1 : int(element.get("max"))])
        elif tag == "mergeCell":
            column, first, _, last = range_boundaries(element.get("ref"))
            layout.merges.setdefault(first, []).append((column - 1, last))
    return layout


def _lines(sheet: Any, layout: _Layout) -> Iterator[Line]:
    """A merged cell holds for each of its rows that has something else in it."""
    sheet.reset_dimensions()  # the stated size is often wrong
    above: dict[int, tuple[str, int]] = {}  # by column, a merged cell and its last row
    planned: Planned = ()
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells = [UNSAVED if (number, index) in layout.unsaved else _text(cell) for index, cell in enumerate(row)]
        above = {column: merge for column, merge in above.items() if merge[1] >= number}
        merged = frozenset(above if any(cells) else ())
        for column in merged:
            cells += [""] * (column + 1 - len(cells))
            cells[column] = above[column][0]
        above |= {c: (cells[c], last) for c, last in layout.merges.get(number, ()) if c < len(cells)}
        ours = dict(planned := planned_columns(cells, planned))
        struck = any(isinstance(c.value, str) and c.font.strike for i, c in enumerate(row) if i not in ours)
        hidden = struck or number in layout.hidden_rows
        yield Line(number, cells, hidden, layout.levels.get(number, 0), merged, layout.hidden_columns, sheet.title)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        text = re.sub("_x00([01][0-9A-F])_", lambda escape: chr(int(escape[1], 16)), value)
        return "  " * int(cell.alignment.indent) + unicodedata.normalize("NFC", re.sub("\r\n?", "\n", text))
    if isinstance(value, timedelta):
        return f"{value.total_seconds() / 60:.15g}min"
    if isinstance(value, time):
        return value.isoformat("seconds")
    if type(value) not in (int, float):
        return str(value)
    digits, (decimals, unit) = f"{value:.15g}" if isinstance(value, float) else str(value), _shown(cell.number_format)
    if value % 1 and float(f"{value:.{decimals}f}") == value:
        digits = f"{value:.{decimals}f}"  # 1.10 is another ID than 1.1
    return Number(digits + unit) if unit or isinstance(value, float) else digits


@lru_cache(maxsize=256)
def _shown(number_format: str) -> tuple[int, str]:
    """The decimals that a number format shows, and the unit of time that it puts behind them: `0.0 "h"`."""
    positive = number_format.split(";")[0]
    decimals = re.search(r"\.(0+)", positive)
    literal = "".join(a or b for a, b in re.findall(r'"([^"]*)"|\\(.)', positive)).replace("(s)", "").strip()
    return len(decimals[1]) if decimals else 0, f" {literal}" if unit_of(literal) else ""
