"""Making room for more columns beside a table. No cell moves, so no formula has to change."""

from collections.abc import Iterator, Sequence

from rcpsp.formats.sheets.grids import MAX_COLUMNS
from rcpsp.formats.sheets.xlsx.areas import Area
from rcpsp.formats.sheets.xlsx.book import Book
from rcpsp.formats.sheets.xlsx.markup import Element
from rcpsp.formats.sheets.xlsx.worksheet import Worksheet, span

NARROW = 4  # characters: such a column is a margin, or a day of a painted chart
ROW_HEIGHT = 190_500  # as usual, in the unit of drawings


def add_columns(book: Book, title: str, sheet: Worksheet, header: int, start: int, headings: Sequence[str]) -> range:
    """The first free columns from `start` on. A table or a filter that ends just before them takes them in."""
    package, part = book.package, book.part(title)
    tables = [package.xml(relation.part) for relation in package.relations(part, "table")]
    columns = _free(sheet, tables, header, start, len(headings))
    for table in tables:
        _extend_table(table, header, columns, headings)
    for filtered in sheet.root.all("autoFilter"):
        if area := _widen(filtered, header, columns):
            for name in (name for name in book.names(title) if name.get("name") == "_xlnm._FilterDatabase"):
                name.text = f"{name.text.rpartition('!')[0]}!{area.absolute}"
    for relation in package.relations(part, "drawing"):
        _uncover(package.xml(relation.part), header, columns)
    return columns


def _free(sheet: Worksheet, tables: list[Element], header: int, start: int, count: int) -> range:
    taken = {column for row, column in sheet.filled() if row >= header}
    taken.update(column for area in _areas(sheet, tables) if area.bottom >= header for column in area.columns)
    shunned = (e for e in sheet.root.all("cols", "col") if e.says("hidden") or float(e.get("width") or NARROW) < NARROW)
    for avoided in taken.union(*map(span, shunned)), taken:
        for first in range(start, MAX_COLUMNS - count + 1):
            if avoided.isdisjoint(columns := range(first, first + count)):
                return columns
    raise ValueError("there are no free columns beside the tasks")


def _areas(sheet: Worksheet, tables: list[Element]) -> Iterator[Area]:
    """Those that are in use even where their cells are empty."""
    for each in *tables, *sheet.root.all("mergeCells", "mergeCell"):
        yield Area.of(each.get("ref"))
    for each in sheet.root.all("extLst", "ext", "sparklineGroups", "sparklineGroup", "sparklines", "sparkline"):
        yield Area.of(each["sqref"].text)


def _extend_table(table: Element, header: int, columns: range, headings: Sequence[str]) -> None:
    """Not one that a query fills. Excel wants each column named exactly as its cell is."""
    plain = table.get("tableType", "worksheet") == "worksheet" and table.get("headerRowCount", "1") == "1"
    if plain and Area.of(table.get("ref")).top == header and _widen(table, header, columns):
        for filtered in table.all("autoFilter"):
            _widen(filtered, header, columns)
        listing = table["tableColumns"]
        for id, heading in enumerate(headings, max(int(each.get("id")) for each in listing) + 1):
            listing.append(listing.new("tableColumn", id=id, name=heading))
        listing.set(count=len(list(listing)))


def _widen(element: Element, header: int, columns: range) -> Area | None:
    area = Area.of(element.get("ref", "A1"))
    if area.right + 1 != columns.start or not area.top <= header <= area.bottom:
        return None
    for each in element, *element.all("sortState"):
        each.set(ref=Area.of(each.get("ref"))._replace(right=columns[-1]))
    return area._replace(right=columns[-1])


def _uncover(drawing: Element, header: int, columns: range) -> None:
    """Charts and pictures that would hide the columns move right, as if those had been inserted."""
    beside = [
        anchor
        for anchor in drawing
        if anchor.find("from") and int(anchor["from"]["col"].text) >= columns.start and _bottom(anchor) >= header
    ]
    if any(int(anchor["from"]["col"].text) in columns for anchor in beside):
        for column in (column for anchor in beside for end in ("from", "to") for column in anchor.all(end, "col")):
            column.text = str(min(int(column.text) + len(columns), MAX_COLUMNS - 1))


def _bottom(anchor: Element) -> int:
    if corner := anchor.find("to"):
        return int(corner["row"].text) + 1
    return int(anchor["from"]["row"].text) + 1 + int(anchor["ext"].get("cy")) // ROW_HEIGHT
