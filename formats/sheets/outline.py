"""Which rows are summaries, and of which others."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from rcpsp.formats.losses import Remarks
from rcpsp.formats.sheets.tables import Row, Table

MIN_INDENT = 2  # one space is a slip of the hand


def parents(table: Table, rows: Sequence[Row], remarks: Remarks, *, demands: Sequence[bool]) -> list[int | None]:
    """The index of each row's summary: by WBS, level or dotted ID, or else by indentation, or else by headings."""
    if any(row.filled(table["level"]) for row in rows) and all(row.text(table["level"]).isdecimal() for row in rows):
        return _nest([float(row.text(table["level"])) for row in rows], lambda outer, inner: outer < inner)
    for column in (table["wbs"], table["id"]):
        codes = [row.text(column).removesuffix(".0").rstrip(".") for row in rows]
        if any(map(_extends, codes, codes[1:])):
            return _nest(codes, _extends)

    names = [row.raw(table["name"]).expandtabs(4) for row in rows]
    indents = [len(name) - len(name.lstrip()) for name in names]
    heads = [index for index, (outer, inner) in enumerate(pairwise(indents)) if _indented(outer, inner)]
    if heads and not all(demands[index] for index in heads):
        found, how = _nest(indents, _indented), "the rows below them are indented"
    else:
        linked = [row.filled(table["predecessors"]) for row in rows]
        tasks = [row.filled(table["duration"]) or a or b for row, a, b in zip(rows, demands, linked, strict=True)]
        found, how = _nest(tasks, lambda outer, inner: inner and not outer), "they have no duration"
    for index in sorted({parent for parent in found if parent is not None}):
        remarks.add(f"taken as summaries, because {how}", rows[index].text(table["name"]) or rows[index].place)
    return found


def _extends(outer: str, inner: str) -> bool:
    return bool(outer) and inner.startswith(f"{outer}.")


def _indented(outer: int, inner: int) -> bool:
    return inner >= outer + MIN_INDENT


def _nest(marks: Sequence[Any], contains: Callable[[Any, Any], bool]) -> list[int | None]:
    found: list[int | None] = []
    open_rows: list[int] = []
    for index, mark in enumerate(marks):
        while open_rows and not contains(marks[open_rows[-1]], mark):
            open_rows.pop()
        found.append(open_rows[-1] if open_rows else None)
        open_rows.append(index)
    return found
