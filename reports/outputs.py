"""Writing a result to a file, in the format that its extension names."""

from collections.abc import Callable, Iterable
from pathlib import Path

from rcpsp.core.errors import InputError
from rcpsp.core.project import Project
from rcpsp.core.result import Result
from rcpsp.formats import result_json
from rcpsp.formats.json_fields import dumps
from rcpsp.formats.text import write_text


def _write_json(project: Project, result: Result, path: Path) -> None:
    write_text(path, dumps(result_json.to_document(result)))


WRITERS: dict[str, Callable[[Project, Result, Path], None]] = {".json": _write_json}


def check_outputs(outputs: Iterable[Path], inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work is done, an output that cannot be written or would replace an input."""
    sources = [source for source in inputs if source.exists()]
    for path in outputs:
        if path.suffix.lower() not in WRITERS:
            raise InputError(f"{path}: the extension must be one of {', '.join(WRITERS)}")
        if not path.parent.is_dir():
            raise InputError(f"{path}: the folder {path.parent} does not exist")
        if path.exists() and any(path.samefile(source) for source in sources):
            raise InputError(f"{path}: this is an input, and is never overwritten; choose another name")


def write_result(project: Project, result: Result, path: Path) -> None:
    check_outputs([path])
    WRITERS[path.suffix.lower()](project, result, path)
