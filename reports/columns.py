"""Rows as aligned text."""

from collections.abc import Sequence

from rcpsp.reports.wording import plain


def table(rows: Sequence[Sequence[object]]) -> str:
    """Aligned columns, those of numbers to the right. Control characters in users' text do not reach the terminal."""
    cells = [[plain(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    numeric = numeric_columns(rows)
    return "\n".join(
        "  ".join(
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip(row, widths, numeric, strict=True)
        ).rstrip()
        for row in cells
    )


def numeric_columns(rows: Sequence[Sequence[object]]) -> list[bool]:
    return [all(isinstance(cell, int | float | None) for cell in column[1:]) for column in zip(*rows, strict=True)]
