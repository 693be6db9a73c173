"""Writing a plan beside the user's table, in its style. None of the user's own cells changes."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime

from rcpsp.formats.sheets.marks import DELAY, FINISH, HEADINGS, START
from rcpsp.formats.sheets.plan_cells import Values
from rcpsp.formats.sheets.saving import MAX_CELL_LENGTH, number_format, width
from rcpsp.formats.sheets.source import TaskSheet
from rcpsp.formats.sheets.xlsx.areas import address
from rcpsp.formats.sheets.xlsx.book import Book
from rcpsp.formats.sheets.xlsx.new_columns import add_columns
from rcpsp.formats.sheets.xlsx.worksheet import Styled


class PlanColumns:
    def __init__(self, book: Book, tasks: TaskSheet) -> None:
        self.book, self.tasks, self.sheet = book, tasks, book.sheet(tasks.title)
        self.columns = {heading: column for column, heading in reversed(tasks.planned)}

    def write(self, rows: Mapping[int, Values], added: Sequence[Values]) -> list[str]:
        """`added` go below all else. Returns the cells that got no value, as the user has put a formula there."""
        sheet, header, ours = self.sheet, self.tasks.header, set(self.columns.values())
        end = max(row for row, column in sheet.filled() if column not in ours)
        last, rows = max(rows), {**rows, **dict(enumerate(added, end + 1))}
        self._add_missing(rows)
        stale = (row for row, cells in sheet.cells.items() if row > header and not ours.isdisjoint(cells))
        formats = self._date_formats(rows)
        cells: dict[int, dict[int, Styled]] = {}
        refused = []
        for row in sorted({*rows, *stale, *(row for row in sheet.cells if header < row < last)}):
            model = sheet.style(row, self.tasks.model)
            for heading, column in self.columns.items():
                value = rows.get(row, {}).get(heading)
                if not sheet.has_formula(row, column):
                    style = self.book.styles.like(model, formats.get(type(value)) or number_format(value))
                    cells.setdefault(row, {})[column] = _fitted(value), style
                elif value not in (None, ""):
                    refused.append(f"{self.tasks.title}!{address(row, column)}")
        sheet.put(cells)
        return refused

    def _add_missing(self, rows: Mapping[int, Values]) -> None:
        """The columns of an earlier plan stay where they are, even those that this one leaves empty."""
        tasks, sheet = self.tasks, self.sheet
        values = {h: [row[h] for row in rows.values() if row.get(h) not in (None, "")] for h in HEADINGS}
        missing = [h for h in HEADINGS if h not in self.columns and (values[h] or h in (START, FINISH, DELAY))]
        if not missing:
            return
        start = max(self.columns.values(), default=tasks.width - 1) + 1
        new = dict(zip(missing, add_columns(self.book, tasks.title, sheet, tasks.header, start, missing), strict=True))
        style = self.book.styles.like(sheet.style(tasks.header, tasks.model), "@")
        sheet.put({tasks.header: {column: (heading, style) for heading, column in new.items()}})
        for heading, column in new.items():
            sheet.set_width(column, width([heading, *values[heading]]))
        self.columns |= new

    def _date_formats(self, rows: Mapping[int, Values]) -> dict[type, str | None]:
        """Those in which the user has the starts."""
        styles = dict.fromkeys(self.sheet.style(row, self.tasks.model) for row in rows)
        return {
            kind: next(filter(None, (self.book.styles.date_format(s, timed=kind is datetime) for s in styles)), None)
            for kind in (date, datetime)
        }


def _fitted(value: object) -> object:
    return value[:MAX_CELL_LENGTH] if isinstance(value, str) else value
