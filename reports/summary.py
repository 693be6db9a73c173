"""A result as text for the terminal."""

from collections.abc import Sequence

from rcpsp.core.project import Project
from rcpsp.core.result import Result
from rcpsp.reports.plan import Plan
from rcpsp.reports.tables import alternatives_table, facts, people_table, schedule_table
from rcpsp.reports.wording import number, plain

__all__ = ["number", "summary", "table"]


def summary(project: Project, result: Result) -> str:
    parts: list[Sequence[Sequence[object]]] = [list(facts(project, result).items())]
    if result.schedule is not None:
        plan = Plan(project, result)
        parts += [schedule_table(plan), people_table(plan), alternatives_table(plan)]
    return "\n\n".join(table(part) for part in parts if part)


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
