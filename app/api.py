"""The Python API."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from rcpsp.core.checker import violations
from rcpsp.core.errors import InputError
from rcpsp.core.network import critical_path
from rcpsp.core.project import Activity, Link, Mode, Project, Resource
from rcpsp.core.result import Progress, Result
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.settings import Settings
from rcpsp.formats.projects import read_project
from rcpsp.instances.shipped import locate
from rcpsp.solvers import solve as solving

__all__ = [
    "Activity",
    "InputError",
    "Link",
    "Mode",
    "Placement",
    "Progress",
    "Project",
    "Resource",
    "Result",
    "Schedule",
    "check",
    "critical_path",
    "read",
    "solve",
]


def read(source: str | Path) -> Project:
    """Read a project from a file, or take the example of that name."""
    return read_project(locate(source))


def solve(project: Project, *, progress: Callable[[Progress], object] | None = None, **settings: Any) -> Result:
    """Find a schedule."""
    return solving.solve(project, Settings(**settings), progress)


def check(project: Project, schedule: Schedule) -> list[str]:
    """Every way in which the schedule breaks the project's rules. Empty for a valid schedule."""
    return violations(project, schedule)
