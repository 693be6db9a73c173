"""Resource-constrained project scheduling: short schedules, each with its gap to the optimum.

The names in `__all__` and the module `rcpsp.charts` are the public API. Everything else is internal.
Each is loaded on first use, which keeps `rcpsp --help` quick.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rcpsp.api import bound, check, read, reschedule, solve, tradeoff, write
    from rcpsp.core.calendar import Calendar
    from rcpsp.core.errors import InputError
    from rcpsp.core.network import critical_path
    from rcpsp.core.project import Activity, Link, Mode, Person, Project, Resource
    from rcpsp.core.result import Progress, Result
    from rcpsp.core.schedule import Placement, Schedule
    from rcpsp.core.situation import revised_project
    from rcpsp.instances.generator import generate
    from rcpsp.reports.outputs import report

_HOMES = {
    "api": ["bound", "check", "read", "reschedule", "solve", "tradeoff", "write"],
    "core.calendar": ["Calendar"],
    "core.errors": ["InputError"],
    "core.network": ["critical_path"],
    "core.project": ["Activity", "Link", "Mode", "Person", "Project", "Resource"],
    "core.result": ["Progress", "Result"],
    "core.schedule": ["Placement", "Schedule"],
    "core.situation": ["revised_project"],
    "instances.generator": ["generate"],
    "reports.outputs": ["report"],
}

__all__ = [
    "Activity",
    "Calendar",
    "InputError",
    "Link",
    "Mode",
    "Person",
    "Placement",
    "Progress",
    "Project",
    "Resource",
    "Result",
    "Schedule",
    "bound",
    "check",
    "critical_path",
    "generate",
    "read",
    "report",
    "reschedule",
    "revised_project",
    "solve",
    "tradeoff",
    "write",
]


def __getattr__(name: str) -> Any:
    if name == "charts":
        return importlib.import_module("rcpsp.charts")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"rcpsp.{home}"), name)
    raise AttributeError(f"module 'rcpsp' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "charts"]
