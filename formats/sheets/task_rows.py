"""Which rows of a table are tasks, and which belong together as the modes of one."""

import re
from collections import Counter

from rcpsp.core.errors import InputError
from rcpsp.core.project import require_size
from rcpsp.formats.losses import Remarks
from rcpsp.formats.notation.words import key
from rcpsp.formats.sheets.tables import Row, Table

_TOTALS = {"total", "totals", "grandtotal", "sum", "totales", "suma"}


def rows_by_task(table: Table, remarks: Remarks, *, allow_repeats: bool) -> dict[str, list[Row]]:
    """Without a column of IDs, tasks are numbered from 1. The second task with the ID 7 becomes `7#2`."""
    groups: dict[str, list[Row]] = {}
    repeats: Counter[str] = Counter()
    id = previous_name = ""
    whole_numbers = all(re.fullmatch(r"\d+(\.0)?", text) for text in table.texts("id"))
    for row in (row for row in table.rows if _is_task(table, row, remarks)):
        stated, name, mode = (row.text(table[column]) for column in ("id", "name", "mode"))
        if stated:
            id = str(stated).removesuffix(".0" if whole_numbers else "")
        elif not (groups and mode and name in ("", previous_name)):
            if table["id"] and (row.filled(table["duration"]) or row.filled(table["predecessors"])):
                raise InputError(f"{row.place}, {table['id']}: the task has no ID")
            id = row.place if table["id"] else str(len(groups) + 1)
        if id in groups and mode in ("", *(other.text(table["mode"]) for other in groups[id])):
            if not allow_repeats:
                raise InputError(
                    f"{row.place}: the ID {id} is also in {groups[id][0].place}; renumber one, or number a task's "
                    "modes in a column Mode, or let links mean the nearest such row with --repeated-ids nearest"
                )
            repeats[id] += 1
            id = f"{id}#{repeats[id] + 1}"
            remarks.add("a repeated ID is renamed, and links to it mean the nearest row", id)
        groups.setdefault(id, []).append(row)
        previous_name = name or previous_name
        require_size(len(groups))
    return groups


def _is_task(table: Table, row: Row, remarks: Remarks) -> bool:
    labels = {key(row.text(table[name])) for name in ("id", "name")} - {""}
    if labels and labels <= _TOTALS and not row.filled(table["predecessors"]):
        remarks.add("taken as a line of totals, and left out", row.place)
        return False
    return bool(labels) or any(row.filled(table[name]) for name in ("duration", "predecessors", "demands"))
