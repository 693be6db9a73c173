"""Ranges of cells, such as `B3:F20`. Rows count from 1, and columns from 0."""

from typing import NamedTuple

from openpyxl.utils import get_column_letter, range_boundaries

from rcpsp.formats.sheets.grids import MAX_COLUMNS, MAX_ROWS


class Area(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def of(cls, reference: str) -> "Area":
        left, top, right, bottom = range_boundaries(reference)
        return cls((left or 1) - 1, top or 1, (right or MAX_COLUMNS) - 1, bottom or MAX_ROWS)

    def __str__(self) -> str:
        return f"{address(self.top, self.left)}:{address(self.bottom, self.right)}"

    @property
    def absolute(self) -> str:
        return f"${get_column_letter(self.left + 1)}${self.top}:${get_column_letter(self.right + 1)}${self.bottom}"

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)


def address(row: int, column: int) -> str:
    return f"{get_column_letter(column + 1)}{row}"
