"""A grid under its header: cells by what their column means, with the place of each for messages."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field, replace
from typing import TypeVar

from rcpsp.core.errors import InputError, located
from rcpsp.formats.notation.durations import unit_of
from rcpsp.formats.notation.vocabulary import means_nothing
from rcpsp.formats.sheets.grids import Grid, Line, Number
from rcpsp.formats.sheets.headings import GIVEN, Heading, interpret, known_headings

T = TypeVar("T")

UNKNOWN = Heading({})


@dataclass(frozen=True)
class Column:
    index: int
    heading: str = ""
    sense: Heading = field(default=UNKNOWN, compare=False)
    hidden: bool = False

    def __str__(self) -> str:
        return f"column {self.label}"

    @property
    def label(self) -> str:
        return self.heading or str(self.index + 1)

    @property
    def unit(self) -> str | None:
        return self.sense.unit

    @property
    def given(self) -> bool:
        """Whether the user has said what it means."""
        return GIVEN in self.sense.ranks.values()

    def flag(self, meaning: str) -> str:
        """The flag that gives it that meaning."""
        setting = f"{self.label}={meaning}"
        return f"--column {setting}" if self.label.isalnum() else f'--column "{setting}"'


@dataclass(frozen=True, eq=False)
class Row:
    place: str
    line: Line

    def raw(self, column: Column | None) -> str:
        cells = self.line.cells
        return cells[column.index] if column and column.index < len(cells) else ""

    def text(self, column: Column | None) -> str:
        cell = self.raw(column)
        return cell if isinstance(cell, Number) else cell.replace("\xa0", " ").strip().strip("\u200b\ufeff")

    def filled(self, *columns: Column | None) -> bool:
        return any(column and not means_nothing(self.text(column)) for column in columns)

    def at(self, column: Column | None) -> AbstractContextManager[None]:
        return located(f"{self.place}, {column}" if column else self.place)

    def read(self, column: Column | None, parse: Callable[[str], T]) -> T | None:
        if not self.filled(column):
            return None
        with self.at(column):
            return parse(self.text(column))

    def try_read(self, column: Column | None, parse: Callable[[str], T]) -> T | None:
        """For a cell that is only evidence, and need not be readable."""
        with suppress(InputError):
            return self.read(column, parse)
        return None


@dataclass
class Table:
    grid: Grid
    header: Line
    columns: list[Column]
    rows: list[Row]
    above: list[Row]  # a title, and the like
    meanings: dict[str, list[Column]] = field(default_factory=dict)

    def __getitem__(self, meaning: str) -> Column | None:
        return next(iter(self.meanings.get(meaning, ())), None)

    def all(self, *meanings: str) -> list[Column]:
        return [column for meaning in meanings for column in self.meanings.get(meaning, ())]

    @property
    def unused(self) -> list[Column]:
        used = set(self.all(*self.meanings))
        return [column for column in self.columns if column not in used]

    def assign(self, column: Column, meaning: str) -> None:
        self.meanings.setdefault(meaning, []).append(column)

    def set_unit(self, column: Column, unit: str | None) -> None:
        self.columns[column.index] = new = replace(column, sense=column.sense._replace(unit=unit))
        self.meanings = {name: [new if c == column else c for c in columns] for name, columns in self.meanings.items()}

    def release(self, column: Column) -> None:
        """Take its meanings from a column."""
        self.meanings = {meaning: [c for c in columns if c != column] for meaning, columns in self.meanings.items()}

    def cells(self, *columns: Column | None) -> Iterator[str]:
        """Those that hold something."""
        return (row.text(column) for column in columns if column for row in self.rows if row.filled(column))

    def texts(self, *meanings: str) -> Iterator[str]:
        """The cells of some columns that were typed as text."""
        return (cell for cell in self.cells(*self.all(*meanings)) if not isinstance(cell, Number))


def rows_of(grid: Grid) -> list[Row]:
    return [Row(f"{grid.place}row {line.number}", line) for line in grid.lines]


def find_header(
    lines: Sequence[Line], section: str, required: Sequence[set[str]], given: Mapping[str, str]
) -> Line | None:
    """The row that names the most columns, with one from each of the `required` sets."""

    def qualifies(line: Line) -> bool:
        senses = [interpret(cell, section, given) for cell in line.cells if cell.strip()]
        meanings = {meaning for sense in senses for meaning in sense.ranks}
        return len(senses) > 1 and any(s.known for s in senses) and all(names & meanings for names in required)

    return max(filter(qualifies, lines), key=lambda line: known_headings(line.cells, section, given), default=None)


def table_under(header: Line, grid: Grid, section: str, given: Mapping[str, str]) -> Table:
    """Its columns have no meanings yet."""
    rows = rows_of(grid)
    above = [row for row in rows if row.line.number < header.number]
    below = [row for row in rows if row.line.number > header.number and row.line.cells != header.cells]
    headings = [" ".join(cell.split()) for cell in header.cells]
    for row in below if grid.delimiter else ():
        if any(cell.strip() for cell in row.line.cells[len(headings) :]):
            raise InputError(f"{row.place} has more cells than the header; put a list such as 3,5 in double quotes")
    subheadings = []
    if _goes_on(header, below):
        subheadings = [" ".join(cell.split()) for cell in below.pop(0).line.cells]
        header = header._replace(number=header.number + 1)
    width = max(len(cells) for cells in (headings, subheadings, *(row.line.cells for row in below)))
    uppers, lowers = ([*cells, *[""] * (width + 1 - len(cells))] for cells in (headings, subheadings))
    columns, group = [], ""
    for index, (upper, lower) in enumerate(zip(uppers[:width], lowers, strict=False)):
        group = upper if upper and not uppers[index + 1] and lowers[index + 1] else "" if upper else group
        heading = " ".join(dict.fromkeys([upper or group * bool(lower), lower])).strip()
        sense = interpret(heading or str(index + 1), section, given)
        if group and lower and "demands" in interpret(group, section, {}).ranks:  # Crew, over Riggers and Welders
            heading, sense = lower, Heading({"resource": 0})
        columns.append(Column(index, heading, sense, index in header.hidden_columns))
    return Table(grid, header, columns, below, above)


def by_headings(table: Table) -> Table:
    """Give each meaning to the column that spells it in the likeliest way."""
    claims = sorted((rank, c.index, meaning) for c in table.columns for meaning, rank in c.sense.ranks.items())
    for _, index, meaning in claims:
        if table.columns[index] in table.unused and (meaning in ("other", "holidays") or not table[meaning]):
            table.assign(table.columns[index], meaning)
    return table


def _goes_on(header: Line, below: list[Row]) -> bool:
    """Whether the header has a second row: merged with the first, giving units, or naming a heading's parts."""
    if not below or (line := below[0].line).number != header.number + 1:
        return False
    filled = {index: cell for index, cell in enumerate(line.cells) if cell.strip()}
    over = [header.cells[index].strip() if index < len(header.cells) else "" for index in filled]
    units = all(map(unit_of, filled.values())) and (min(filled) > 0 or len(filled) > 1)
    parts = bool(over[0]) and over[1:] != [] and not any(over[1:]) and min(filled) > 1
    return units or parts or any(line.cells[index] for index in line.merged)
