"""Finding a method by its name."""

import importlib
from types import ModuleType

from rcpsp.core.errors import InputError
from rcpsp.engine.parameters import configure
from rcpsp.engine.settings import Settings


def load_method(settings: Settings) -> tuple[ModuleType, object]:
    """The method's module and its parameters. Raises `InputError` for a preset or parameter that it lacks."""
    method = importlib.import_module(f"rcpsp.solvers.methods.{settings.method}")
    importlib.import_module("rcpsp.solvers.decoding.decoder")  # for the first schedule and the left shift
    presets = getattr(method, "PRESETS", {})
    if settings.preset is not None and settings.preset not in presets:
        known = f"its presets are {', '.join(presets)}" if presets else "presets belong to the method ga"
        raise InputError(f"the method {settings.method} has no preset {settings.preset}; {known}")
    defaults = presets[settings.preset or next(iter(presets))] if presets else method.Parameters()
    return method, configure(defaults, settings.parameters)
