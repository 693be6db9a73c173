"""The table with a row for each task and resource."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial

from rcpsp.core.errors import InputError
from rcpsp.formats.plans.plan import ZERO
from rcpsp.formats.sheets.cells import Cells
from rcpsp.formats.sheets.references import References
from rcpsp.formats.sheets.resources import Supplies
from rcpsp.formats.sheets.stints import Part
from rcpsp.formats.sheets.tables import Row, Table
from rcpsp.formats.sheets.task_rows import Entry

_NEARLY = Fraction(49, 50)  # of a task's duration. Exports round the work and the units.


@dataclass
class Assigned:
    """To one task, by resource."""

    needs: dict[str, Fraction] = field(default_factory=dict)
    rates: dict[str, str] = field(default_factory=dict)  # such as 10/day
    parts: dict[str, Part] = field(default_factory=dict)
    by_work: dict[str, Part] = field(default_factory=dict)  # which count only if they are shorter than the task

    def parts_of(self, minutes: Fraction) -> dict[str, Part]:
        short = {id: part for id, part in self.by_work.items() if (part.length or ZERO) < _NEARLY * minutes}
        return self.parts | short


def assignments(table: Table, entries: Sequence[Entry], supplies: Supplies, cells: Cells) -> dict[int, Assigned]:
    """By the index of the task."""
    references = References([entry.label for entry in entries], [entry.name for entry in entries])
    found: dict[int, Assigned] = defaultdict(Assigned)
    for row in (row for row in table.rows if row.filled(table["resource"])):
        if (task := references.find(row.text(table["task"]))) is None:
            cells.remarks.leave_out("assignments to unknown tasks are left out", row.place)
            continue
        if len(task.rows) > 1:
            cells.remarks.add("an assignment holds for every task of its name", task.text)
        id = row.read(table["resource"], supplies.meant_by) or ""
        for index in task.rows:
            _add(found[index], id, supplies.by_id[id].renewable, table, row, cells)
    return found


def _add(assigned: Assigned, id: str, renewable: bool, table: Table, row: Row, cells: Cells) -> None:
    if not renewable and row.read(table["amount"], cells.rate) is not None:
        assigned.rates[id] = row.text(table["amount"])
        return
    units = row.read(table["amount"], cells.capacity)
    assigned.needs[id] = Fraction(1) if units is None else units
    if not renewable:
        return
    delay, length, work = (_minutes(table, row, meaning, cells) for meaning in ("delay", "length", "work"))
    if not length and work and units:
        length = work / units if not work / units % 15 else Fraction(60 * math.ceil(work / units / 60))
        assigned.by_work[id] = Part(delay or ZERO, length)
    if delay or (length and id not in assigned.by_work):
        assigned.parts[id] = Part(delay or ZERO, length or None)


def _minutes(table: Table, row: Row, meaning: str, cells: Cells) -> Fraction | None:
    if (column := table[meaning]) is None:
        return None
    try:
        return row.read(column, partial(cells.minutes, unit=column.unit or ("hours" if meaning == "work" else None)))
    except InputError as error:
        cells.remarks.add("times of assignments that cannot be read are left out", error)
        return None
