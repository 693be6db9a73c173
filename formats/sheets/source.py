"""What is kept of a workbook that was read, for the way back."""

from typing import NamedTuple

from rcpsp.core.source import Source
from rcpsp.formats.notation.words import key
from rcpsp.formats.sheets import workbooks
from rcpsp.formats.sheets.grids import Line
from rcpsp.formats.sheets.marks import Planned
from rcpsp.formats.sheets.tables import Table, find_header, table_under
from rcpsp.formats.sheets.tasks import TaskTable
from rcpsp.formats.text import File, read_bytes


class TaskSheet(NamedTuple):
    """Rows count from 1, and columns from 0."""

    title: str
    header: int  # the lower of its rows
    width: int  # up to the last column that has a meaning
    model: int  # the column whose looks new ones take: that of the starts, or else of the names
    planned: Planned


class Place(NamedTuple):
    sheet: TaskSheet
    row: int
    modes: tuple[str, ...]  # as the user calls them


def source_of(path: File, tasks: TaskTable) -> Source:
    suffix = path.suffix.lower()
    if suffix not in workbooks.EXTENSIONS:
        return Source()
    data, mode = read_bytes(path), tasks.table["mode"]
    firsts = {entry.row.line.sheet: entry.row.line for entry in reversed(tasks.entries)}
    sheets = {title: _task_sheet(line, _table_above(line, tasks, data), tasks.table) for title, line in firsts.items()}
    places = {
        entry.id: Place(sheets[line.sheet], line.number, tuple(str(rows[0].text(mode)) for rows in entry.modes))
        for entry in tasks.entries
        for line in [entry.row.line]
    }
    return Source(suffix, data, places)


def _table_above(first: Line, tasks: TaskTable, data: bytes) -> Table:
    """The columns of a further sheet were put in the order of the first, so its header is read again."""
    if first.sheet == tasks.table.header.sheet:
        return tasks.table
    grid, given = next(grid for grid in workbooks.sheets(data) if grid.title == first.sheet), tasks.options.column
    header = find_header([line for line in grid.head if line.number < first.number], "tasks", [], given)
    return table_under(header or grid.head[0], grid, "tasks", given)


def _task_sheet(first: Line, own: Table, whole: Table) -> TaskSheet:
    def places(*meanings: str) -> list[int]:
        headings = [key(column.heading) for column in whole.all(*meanings)]
        return [c.index for heading in headings for c in own.columns if heading and key(c.heading) == heading]

    last = max(places(*whole.meanings), default=len(own.columns) - 1)
    return TaskSheet(first.sheet, own.header.number, last + 1, [*places("start", "name"), last][0], first.planned)
