"""Adding the sheets of a report to the user's workbook, in place of those of an earlier one."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import chain, count
from pathlib import Path

from rcpsp.formats.sheets.marks import OURS, report_mark
from rcpsp.formats.sheets.saving import Rows, filled_columns, number_format, width
from rcpsp.formats.sheets.xlsx.book import Book
from rcpsp.formats.sheets.xlsx.worksheet import Styled


def add_reports(book: Book, sheets: Mapping[str, Rows], path: Path) -> list[str]:
    """The first comes first and is active, as programs expect of a report. The rest come last. Returns warnings."""
    earlier = _reports(book)
    own = [title for title in book.titles if title not in earlier]
    titles = {name: _free_title(name, own) for name in sheets}
    warnings = [f"the workbook has a sheet {name}, so ours is {new}" for name, new in titles.items() if new != name]
    warnings += [
        f"the sheet {title} is written anew, without the charts, tables or comments that were added to it"
        for title in earlier
        if any(relation.kind != "printerSettings" for relation in book.package.relations(book.part(title)))
    ]
    reports = {titles[name]: rows for name, rows in sheets.items()}
    reports |= {title: [] for title in earlier if title not in reports and book.is_referred_to(title)}
    for title, rows in reports.items():
        _fill(book, title, rows, path)
        book.mark(title, report_mark(title))
    order = [title for title in book.titles if title in own or title in reports]
    book.arrange(list(dict.fromkeys([*list(reports)[:1], *order])))
    if earlier:
        book.recalculate_on_opening()
    return warnings


def _reports(book: Book) -> list[str]:
    """Those that can be replaced. Where the user has left nothing else, they were read as the project."""
    marked = [title for title in book.titles if any(n.get("name") == report_mark(title) for n in book.names(title))]
    return [title for title in marked if not book.has_table_in_use(title)] if marked != book.titles else []


def _free_title(name: str, taken: list[str]) -> str:
    titles = chain([name, name + OURS], (f"{name}{OURS} {number}" for number in count(2)))
    return next(title for title in titles if title.casefold() not in map(str.casefold, taken))


def _fill(book: Book, title: str, rows: Rows, path: Path) -> None:
    sheet, bold = book.empty_sheet(title), book.styles.bold()
    cells: dict[int, dict[int, Styled]] = defaultdict(dict)
    for column, values in filled_columns(rows, path).items():
        sheet.set_width(column, width(values.values()))
        for row, value in values.items():
            cells[row][column] = value, book.styles.like(bold if row == 1 else 0, number_format(value))
    sheet.put(cells)
