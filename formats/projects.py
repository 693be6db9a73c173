"""Choosing a project's reader or writer by the file's extension."""

from collections.abc import Callable
from pathlib import Path

from rcpsp.core.errors import InputError, located
from rcpsp.core.project import Project
from rcpsp.formats import patterson, project_json, psplib

READERS: dict[str, Callable[[Path], Project]] = {
    ".json": project_json.read,
    ".sm": psplib.read,
    ".mm": psplib.read,
    ".rcp": patterson.read,
}
WRITERS: dict[str, Callable[[Project, Path], None]] = {".json": project_json.write}


def read_project(path: Path) -> Project:
    with located(path):
        if path.suffix.lower() not in READERS:
            raise InputError(f"the extension must be one of {', '.join(READERS)}")
        return READERS[path.suffix.lower()](path)


def write_project(project: Project, path: Path) -> None:
    if path.suffix.lower() not in WRITERS:
        raise InputError(f"{path}: the extension must be one of {', '.join(WRITERS)}")
    WRITERS[path.suffix.lower()](project, path)
