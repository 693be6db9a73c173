"""The deadline for a model or a bound, where the objective needs one and none is stated."""

import sys
from dataclasses import replace

from rcpsp.core.errors import Infeasible, InputError
from rcpsp.core.project import Project
from rcpsp.core.result import Result
from rcpsp.engine.settings import Settings
from rcpsp.solvers.pipeline.solve import solve


def settle_deadline(project: Project, settings: Settings) -> tuple[Project, Result | None]:
    """The project with the deadline that `solve` would use, and the result of the run that derived it, if one did."""
    project = settings.applied_to(project)
    if not settings.derives_deadline or project.deadline is not None:
        return project, None
    first = solve(project, replace(settings, method="memetic", target=sys.float_info.max, parameters={}))
    if first.status == "infeasible":
        raise Infeasible(first.reason)
    if first.schedule is None:
        raise InputError("no schedule was found from which to derive a deadline; state one, or allow more time")
    return replace(project, deadline=first.deadline), first
