"""Priorities, as words, as ranks in which 1 is first, or as numbers of which the higher is sooner."""

import re
from collections.abc import Sequence
from itertools import pairwise

from rcpsp.core.activity import USUAL_PRIORITY
from rcpsp.core.errors import InputError
from rcpsp.formats.notation.vocabulary import terms
from rcpsp.formats.notation.words import key, quoted, words
from rcpsp.formats.plans.plan import Task
from rcpsp.formats.remarks import Remarks
from rcpsp.formats.sheets.loose import keep, read_or_keep
from rcpsp.formats.sheets.tables import Column, Row, Table

SCALE = 100  # numbers from here on show a scale such as Project's, from 0 to 1000

_NUMBER = re.compile(r"(\d{1,9})(?:[.,]0+)?")
_RANK = re.compile(r"(?i:p|prio|priority|#) ?(\d{1,2})\b.*|([A-E])")


def add_priorities(table: Table, tasks: Sequence[Task], rows: Sequence[Row], remarks: Remarks) -> None:
    """A task without one comes after all that are ranked, and between the words High and Low."""
    if (column := table["priority"] or table["priority rank"]) is None:
        return
    numbers = {int(match[1]) for row in rows if (match := _NUMBER.fullmatch(row.text(column)))}
    ranked = column == table["priority rank"] or (bool(numbers) and _are_ranks(column, numbers, rows, remarks))
    last = max([SCALE, *numbers])
    lifted = not ranked and max(numbers, default=0) < SCALE and not all(row.filled(column) for row in rows)

    def priority(text: str) -> int:
        if number := _NUMBER.fullmatch(text):
            return USUAL_PRIORITY + last + 1 - int(number[1]) if ranked else int(number[1]) + lifted * USUAL_PRIORITY
        if rank := _RANK.fullmatch(text):
            return USUAL_PRIORITY + last + 1 - (int(rank[1]) if rank[1] else ord(rank[2]) - ord("A") + 1)
        if (worded := _worded(text)) is None:
            raise InputError(f"{quoted(text)} is not a priority such as High, P1 or 800")
        return worded

    for task, row in zip(tasks, rows, strict=True):
        if (found := read_or_keep(task, row, column, priority, remarks)) is not None:
            task.priority = found
        if str(found) != row.text(column):
            keep(task, row, column)


def _worded(text: str) -> int | None:
    """`High`, or `1 - High`."""
    found = terms("priorities").get(key(text).strip("0123456789"))
    return None if found is None else int(found)


def _are_ranks(column: Column, numbers: set[int], rows: Sequence[Row], remarks: Remarks) -> bool:
    if column.given:
        return False
    said = words(column.heading)
    for before, word in pairwise(said):  # Priority (1 = high), or Priority (higher first)
        if (level := _worded(word)) and level != USUAL_PRIORITY:
            return (before in ("0", "1")) == (level > USUAL_PRIORITY) if before.isdigit() else level < USUAL_PRIORITY
    if max(numbers) >= SCALE and (max(numbers) > len(rows) or len(numbers) < SCALE // 2):
        return False
    if len(numbers) > 1:
        other = column.flag("priority")
        remarks.add(f"the lowest number is taken to be the most urgent ({other} takes the highest)", column)
    return True
