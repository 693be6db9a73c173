"""The cells of a CSV file or a workbook, as text."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import time, timedelta
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from typing import Any

from rcpsp.core.errors import InputError
from rcpsp.formats.notation.words import key
from rcpsp.formats.sheets.saving import FORMULA
from rcpsp.formats.sheets.vocabulary import PEOPLE_COLUMNS, RESOURCE_COLUMNS, SHEETS, TASK_COLUMNS, meaning
from rcpsp.formats.text import read_bytes, read_text

WORKBOOKS = (".xlsx", ".xlsm")
MAX_UNPACKED_BYTES = 500 * 2**20
MAX_ROWS = 1_048_576  # as in Excel
MAX_CELLS = 20_000_000
HEADER_ROWS = 30  # the header is looked for this far down

Line = tuple[int, list[str]]


class Number(str):
    """A cell that the workbook stores as a number, so that its point is surely the decimal mark."""


@dataclass
class Grid:
    """A sheet. Its cells are loaded only when asked for."""

    title: str
    place: str  # how messages name it, before the row
    load: Callable[[], Iterable[Line]]
    delimiter: str | None = None  # None in a workbook

    @cached_property
    def lines(self) -> list[Line]:
        """The rows that are not blank, each with its number."""
        lines, cells = [], 0
        for number, row in self.load():
            cells += len(row)
            if number > MAX_ROWS or cells > MAX_CELLS:
                raise InputError(f"a sheet is larger than the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
            if any(cell.strip() for cell in row):
                lines.append((number, row))
        return lines

    @property
    def kind(self) -> str | None:
        return SHEETS.get(key(self.title).rstrip("0123456789"))


def read_grids(path: Path, encoding: str | None) -> list[Grid]:
    return _sheets(read_bytes(path)) if path.suffix.lower() in WORKBOOKS else _sections(read_text(path, encoding))


def _sections(text: str) -> list[Grid]:
    """A row that begins with `[Resources]`, or the like, begins another sheet of a CSV file."""
    if stated := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        delimiter, text = stated[1], text[stated.end() - 1 :]
    else:
        delimiter = max(",;\t|", key=partial(_known_headings, text[:100_000]))
    sections: list[tuple[str, list[Line]]] = [("", [])]
    for number, row in _records(text, delimiter):
        filled = [cell.strip() for cell in row if cell.strip()]
        if filled and filled[0].startswith("[") and key(filled[0]) in SHEETS:
            sections.append((filled[0], []))
        else:
            sections[-1][1].append((number, [c[1:] if c[:1] == "'" and FORMULA.match(c) else c for c in row]))
    return [Grid(title, "", lines.copy, delimiter) for title, lines in sections]


def _records(text: str, delimiter: str) -> Iterator[Line]:
    # Spaces around a quoted cell are stray; those before a plain one may be an outline's indentation.
    mark = re.escape(delimiter)
    text = re.sub(rf'(^|{mark}) *("(?:[^"]|"")*+") *(?={mark}|$)', r"\1\2", text, flags=re.MULTILINE)
    number = 0
    try:
        for number, row in enumerate(csv.reader(io.StringIO(text), delimiter=delimiter, strict=True), 1):
            yield number, row
    except csv.Error as error:
        raise InputError(f"row {number + 1}: not valid CSV ({error}); is a quotation mark left open?") from None


def _known_headings(text: str, delimiter: str) -> int:
    rows = csv.reader((line for line in io.StringIO(text) if line.strip()), delimiter=delimiter)
    columns = TASK_COLUMNS | RESOURCE_COLUMNS | PEOPLE_COLUMNS
    return max((sum(bool(meaning(cell, columns)[0]) for cell in row) for row in islice(rows, HEADER_ROWS)), default=0)


def _sheets(data: bytes) -> list[Grid]:
    from openpyxl import load_workbook

    def opened(*, formulas: bool) -> Any:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"unpacked, it is larger than the limit of {MAX_UNPACKED_BYTES // 2**20} MB")
        return load_workbook(io.BytesIO(data), read_only=True, data_only=not formulas, keep_links=False)

    def lines(index: int) -> Iterator[Line]:
        sheets = values.worksheets[index], formulas.worksheets[index]
        with _excel_errors():
            for sheet in sheets:
                sheet.reset_dimensions()  # the stated size is often wrong
            for number, (row, sources) in enumerate(zip(*(sheet.iter_rows() for sheet in sheets), strict=True), 1):
                yield number, list(map(_text, row, sources))

    with _excel_errors():
        values, formulas = opened(formulas=False), opened(formulas=True)
    return [Grid(s.title, f"sheet {s.title}, ", partial(lines, index)) for index, s in enumerate(values.worksheets)]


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


def _text(cell: Any, source: Any) -> str:
    value = cell.value
    if value is None:
        never_computed = source.data_type == "f" and cell.data_type == "n"
        return "#formula without a saved value" if never_computed else ""
    if isinstance(value, str):
        return "  " * int(cell.alignment.indent) + unicodedata.normalize("NFC", value)
    if isinstance(value, timedelta):
        return f"{value.total_seconds() / 60:.15g}min"
    if isinstance(value, time):
        return value.isoformat("seconds")
    if isinstance(value, float):
        return Number(f"{value:.15g}")
    return str(value)
