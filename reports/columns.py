"""Rows as aligned text."""

from collections.abc import Sequence

from rich.cells import cell_len

from rcpsp.reports.wording import plain


def table(rows: Sequence[Sequence[object]]) -> str:
    """Aligned columns, those of numbers to the right. Control characters in users' text do not reach the terminal."""
    cells = [[plain(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    numeric = numeric_columns(rows)
    return "\n".join("  ".join(map(_padded, row, widths, numeric)).rstrip() for row in cells)


def numeric_columns(rows: Sequence[Sequence[object]]) -> list[bool]:
    return [all(isinstance(cell, int | float | None) for cell in column[1:]) for column in zip(*rows, strict=True)]


def _padded(cell: str, width: int, right: bool) -> str:
    """A wide character takes two places in a terminal, and a combining one none."""
    padding = " " * (width - cell_len(cell))
    return padding + cell if right else cell + padding
