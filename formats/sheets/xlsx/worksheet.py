"""The cells and the columns of one sheet. Rows count from 1, and columns from 0."""

import html
import re
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from functools import cached_property

from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import to_excel

from rcpsp.formats.sheets.xlsx.areas import Area, address
from rcpsp.formats.sheets.xlsx.markup import Element
from rcpsp.formats.text import xml_safe

Styled = tuple[object, int]  # a value and its style

_FORMULA = re.compile(r"<([\w.-]+:)?f[\s/>]")
_VALUE = re.compile(r">\s*[^<\s]")


class Worksheet:
    def __init__(self, root: Element, epoch: datetime) -> None:
        self.root, self._epoch, self._data = root, epoch, root["sheetData"]
        self._prefix = self._data.name.removesuffix("sheetData")
        self._rows: dict[int, Element] = {}
        number = 0
        for row in self._data.all("row"):
            if (stated := int(row.get("r") or number + 1)) <= number:
                raise ValueError(f"row {stated} is out of order")
            self._rows[number := stated] = row

    @cached_property
    def cells(self) -> dict[int, dict[int, Element]]:
        """By row and column."""
        return {number: dict(_cells(row)) for number, row in self._rows.items()}

    def filled(self) -> Iterator[tuple[int, int]]:
        """The row and the column of each cell that has a value or a formula."""
        for number, cells in self.cells.items():
            for column, cell in cells.items():
                if _VALUE.search(cell.content) or _FORMULA.search(cell.content):
                    yield number, column

    def has_formula(self, row: int, column: int) -> bool:
        cell = self.cells.get(row, {}).get(column)
        return cell is not None and _FORMULA.search(cell.content) is not None

    def style(self, row: int, column: int) -> int:
        """A cell that is not stored has that of its row, or else of its column."""
        if cell := self.cells.get(row, {}).get(column):
            return int(cell.get("s", "0"))
        if row in self._rows and self._rows[row].says("customFormat"):
            return int(self._rows[row].get("s", "0"))
        return int(self.column(column).get("style", "0"))

    def put(self, rows: Mapping[int, Mapping[int, Styled]]) -> None:
        for number, values in rows.items():
            cells = self.cells.setdefault(number, {})
            cells |= {column: self._cell(number, column, *styled) for column, styled in values.items()}
            row = self._rows.setdefault(number, self._data.new("row", r=number))
            row.replace_children([*(cells[column] for column in sorted(cells)), *row.all("extLst")])
            row.set(spans=None)
        self._data.replace_children(self._rows[number] for number in sorted(self._rows))
        used = {column for cells in self.cells.values() for column in cells}
        for dimension in self.root.all("dimension") if used else ():
            dimension.set(ref=Area(min(used), min(self._rows), max(used), max(self._rows)))

    def column(self, index: int) -> Element:
        """What holds its width and style, maybe along with those of its neighbours."""
        found = (each for each in self.root.all("cols", "col") if index in span(each))
        return next(found, None) or self.root.new("col")

    def set_width(self, index: int, width: float) -> None:
        """The column also comes out of hiding."""
        listing = self.root.ensure("cols", after=("sheetPr", "dimension", "sheetViews", "sheetFormatPr"))
        shared = self.column(index)
        own, columns = shared.copy(), [each for each in listing if each is not shared]
        own.set(min=index + 1, max=index + 1, width=width, customWidth=1, hidden=None, bestFit=None)
        for rest in range(span(shared).start, index), range(index + 1, span(shared).stop):
            if rest and index in span(shared):
                columns.append(shared.copy())
                columns[-1].set(min=rest.start + 1, max=rest.stop)
        listing.replace_children(sorted([own, *columns], key=lambda each: span(each).start))

    def _cell(self, row: int, column: int, value: object, style: int) -> Element:
        """Text is stored in the cell itself, where it cannot be a formula."""
        x, attributes = self._prefix, f' r="{address(row, column)}" s="{style}"'
        if isinstance(value, date):
            value = str(value) if value.year <= self._epoch.year else to_excel(value, self._epoch)
        if value is None or value == "":
            return Element(f"{x}c", attributes)
        if not isinstance(value, str):
            return Element(f"{x}c", attributes, f"<{x}v>{value}</{x}v>")
        text = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", html.escape(xml_safe(value), quote=False))
        content = f'<{x}is><{x}t xml:space="preserve">{text}</{x}t></{x}is>'
        return Element(f"{x}c", f'{attributes} t="inlineStr"', content)


def span(columns: Element) -> range:
    return range(int(columns.get("min", "1")) - 1, int(columns.get("max", "0")))


def _cells(row: Element) -> Iterator[tuple[int, Element]]:
    """A cell without an address follows the one before it."""
    column = -1
    for cell in row.all("c"):
        letters = cell.get("r").rstrip("0123456789")
        column = column_index_from_string(letters) - 1 if letters else column + 1
        yield column, cell
