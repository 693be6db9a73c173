"""What is kept of a workbook that was read, for the way back."""

from rcpsp.core.source import Source
from rcpsp.formats.sheets.tasks import TaskTable
from rcpsp.formats.text import File, read_bytes


def source_of(path: File, tasks: TaskTable) -> Source:
    suffix = path.suffix.lower()
    return Source(suffix, read_bytes(path)) if suffix in (".xlsx", ".xlsm") else Source()
