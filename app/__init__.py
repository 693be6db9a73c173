"""Resource-constrained project scheduling: short schedules, each with its gap to the optimum.

The names in `__all__` are the public API. Everything in the subpackages is internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rcpsp.api import *  # noqa: F403

__all__ = [  # noqa: F405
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


def __getattr__(name: str) -> Any:
    """The API is loaded on first use, which keeps `rcpsp --help` quick."""
    if name not in __all__:
        raise AttributeError(f"module 'rcpsp' has no attribute {name!r}")
    return getattr(importlib.import_module("rcpsp.api"), name)
