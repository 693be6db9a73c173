"""Writing a plan to a workbook."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from rcpsp.core.project import Project
from rcpsp.core.schedule import Schedule
from rcpsp.formats.sheets.saving import write_workbook


def write_plan(
    project: Project, schedule: Schedule, sheets: Mapping[str, Sequence[Sequence[object]]], path: Path
) -> None:
    write_workbook(sheets, path)
