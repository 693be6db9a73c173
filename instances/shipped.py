"""The example projects that come with the package."""

from datetime import date, timedelta
from pathlib import Path

from rcpsp.core.errors import InputError
from rcpsp.core.project import Project
from rcpsp.formats.projects import read_project
from rcpsp.formats.read_options import ReadOptions

_FOLDER = Path(__file__).parent / "examples"


def examples() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_FOLDER.iterdir()) if path.suffix in (".csv", ".json")}


def locate(source: str | Path) -> Path:
    """The file that `source` names: itself if it exists, or else the example of that name."""
    path = Path(source)
    if path.is_file() or path.suffix:
        return path
    if str(source) not in examples():
        raise InputError(f"{source}: neither a file nor an example; the examples are {', '.join(examples())}")
    return examples()[str(source)]


def template() -> Project:
    """A small project to write over, which starts next Monday."""
    today = date.today()
    return read_project(_FOLDER.with_name("template.json"), ReadOptions(start=today + timedelta(7 - today.weekday())))
