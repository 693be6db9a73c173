"""A sheet of a workbook or of a CSV file, as rows of text."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from rcpsp.core.errors import InputError
from rcpsp.formats.notation.vocabulary import terms
from rcpsp.formats.notation.words import key
from rcpsp.formats.sheets.marks import Planned, planned_columns

MAX_ROWS = 1_048_576  # as in Excel
MAX_COLUMNS = 16_384
MAX_CELLS = 20_000_000
HEADER_ROWS = 30  # the header is looked for this far down


class Number(str):
    """A cell that the workbook stores as a number, so that its point is surely the decimal mark."""


class Line(NamedTuple):
    number: int
    cells: list[str]
    hidden: bool = False  # or struck through
    level: int = 0  # of Excel's grouping of rows
    merged: frozenset[int] = frozenset()  # the cells that continue the one above
    hidden_columns: frozenset[int] = frozenset()
    sheet: str = ""  # its title, in a workbook
    planned: Planned = ()


@dataclass(eq=False)
class Grid:
    """Its cells are loaded only when asked for."""

    title: str
    place: str  # how messages name it, before the row
    load: Callable[[], Iterable[Line]]
    delimiter: str | None = None  # None in a workbook
    hidden: bool = False

    @cached_property
    def lines(self) -> list[Line]:
        """The rows that are not blank."""
        return list(self._filled())

    @cached_property
    def head(self) -> list[Line]:
        """The rows among which a header is looked for."""
        return list(islice(self._filled(), HEADER_ROWS))

    @property
    def kind(self) -> str | None:
        return terms("sheets").get(key(self.title).rstrip("0123456789"))

    def _filled(self) -> Iterator[Line]:
        cells = 0
        for line in _without_plan(self.load()):
            cells += len(line.cells)
            if line.number > MAX_ROWS or cells > MAX_CELLS:
                raise InputError(f"a sheet is larger than the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
            if any(cell.strip() for cell in line.cells):
                yield line


def _without_plan(lines: Iterable[Line]) -> Iterator[Line]:
    """A plan that was written beside the tasks is no part of the project, so its columns read as empty."""
    planned: Planned = ()
    for line in lines:
        if planned := planned_columns(line.cells, planned):
            ours = dict(planned)
            cells = ["" if index in ours else cell for index, cell in enumerate(line.cells)]
            line = line._replace(cells=cells, planned=planned)
        yield line
