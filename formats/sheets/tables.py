"""A grid under its header: cells by what their column means, with the place of each for messages."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import TypeVar

from rcpsp.core.errors import InputError, located
from rcpsp.formats.notation.words import means_nothing
from rcpsp.formats.sheets.grids import HEADER_ROWS, Grid, Number
from rcpsp.formats.sheets.vocabulary import meaning

T = TypeVar("T")


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    unit: str | None = None

    def __str__(self) -> str:
        return f"column {self.heading or self.index + 1}"


@dataclass(frozen=True)
class Row:
    place: str
    cells: list[str]

    def raw(self, column: Column | None) -> str:
        return self.cells[column.index] if column and column.index < len(self.cells) else ""

    def text(self, column: Column | None) -> str:
        cell = self.raw(column)
        return cell if isinstance(cell, Number) else cell.replace("\xa0", " ").strip().strip("\u200b\ufeff")

    def filled(self, column: Column | None) -> bool:
        return not means_nothing(self.text(column))

    def at(self, column: Column | None) -> AbstractContextManager[None]:
        return located(f"{self.place}, {column}" if column else self.place)

    def read(self, column: Column | None, parse: Callable[[str], T]) -> T | None:
        if not self.filled(column):
            return None
        with self.at(column):
            return parse(self.text(column))


@dataclass
class Table:
    grid: Grid
    headings: list[str]
    columns: dict[str, Column]  # by meaning
    others: list[Column]  # those with no meaning of their own
    rows: list[Row]

    def __getitem__(self, name: str) -> Column | None:
        return self.columns.get(name)

    def texts(self, *names: str) -> Iterator[str]:
        """The cells of some columns that were typed as text."""
        cells = (row.text(self[name]) for name in names if self[name] for row in self.rows)
        return (cell for cell in cells if cell and not isinstance(cell, Number))


def find_table(grid: Grid, vocabulary: dict[str, str], *required: set[str]) -> Table | None:
    """The header is the row that names the most columns, with one from each of the `required` sets."""
    headers = [(index, *_columns(cells, vocabulary)) for index, (_, cells) in enumerate(grid.lines[:HEADER_ROWS])]
    headers = [header for header in headers if all(names & header[1].keys() for names in required)]
    if not headers:
        return None
    index, columns, others = max(headers, key=lambda header: len(header[1]))
    header = grid.lines[index][1]
    rows = [Row(f"{grid.place}row {number}", cells) for number, cells in grid.lines[index + 1 :] if cells != header]
    for row in rows if grid.delimiter else ():
        if any(cell.strip() for cell in row.cells[len(header) :]):
            raise InputError(f"{row.place} has more cells than the header; put a list such as 3,5 in double quotes")
    return Table(grid, header, columns, others, rows)


def _columns(headings: list[str], vocabulary: dict[str, str]) -> tuple[dict[str, Column], list[Column]]:
    preference = list(vocabulary)
    known, others = [], []
    for index, heading in enumerate(cell.strip() for cell in headings):
        spelling, unit = meaning("number" if heading == "#" else heading, vocabulary) if heading else (None, None)
        if spelling:
            known.append((spelling, Column(index, heading, unit)))
        elif heading:
            others.append(Column(index, heading))
    columns: dict[str, Column] = {}
    for spelling, column in sorted(known, key=lambda entry: preference.index(entry[0])):
        if vocabulary[spelling] != "derived" and columns.setdefault(vocabulary[spelling], column) is not column:
            others.append(column)
    return columns, others
