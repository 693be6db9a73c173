"""Columns that people fill in as they please. What cannot be read there stays with its task as a note."""

from collections.abc import Callable
from typing import TypeVar

from rcpsp.core.errors import InputError
from rcpsp.formats.plans.plan import Task
from rcpsp.formats.remarks import Remarks
from rcpsp.formats.sheets.tables import Column, Row

T = TypeVar("T")


def read_or_keep(task: Task, row: Row, column: Column | None, parse: Callable[[str], T], remarks: Remarks) -> T | None:
    try:
        return row.read(column, parse)
    except InputError as error:
        assert column is not None
        keep(task, row, column)
        remark = f"some cells of the {column} are only kept as notes ({column.flag('ignore')} does so for all)"
        remarks.add(remark, row.place if ("doubt", remark) in remarks.places else error)
        return None


def keep(task: Task, row: Row, column: Column) -> None:
    if row.text(column):
        task.fields.setdefault(column.label, str(row.text(column)))
