"""Short runs that give an exact model or a bound its horizon."""

import sys
from dataclasses import replace

from rcpsp.core.errors import Infeasible, InputError
from rcpsp.core.project import Project
from rcpsp.core.result import Result
from rcpsp.core.search import Search
from rcpsp.core.settings import Settings
from rcpsp.core.stopping import Limits
from rcpsp.solvers import memetic
from rcpsp.solvers.solve import solve

TIME_SHARE = 0.1
PLACEMENTS = 500_000  # in all: a large project gets fewer schedules


def search_briefly(search: Search, schedules: int) -> None:
    """Offer the best of at most this many schedules."""
    problem, seconds = search.problem, search.limits.time_limit
    schedules = int(min(schedules, search.schedules_left / 2, max(PLACEMENTS // max(problem.size, 1), 3)))
    if schedules < 1 or search.done:
        return
    brief = Search(problem, Limits(seconds and TIME_SHARE * seconds, schedules), seed=search.seed)
    brief.seeds += search.seeds
    brief.raise_bound(search.lower)
    with search.cancelling(lambda: brief.stop("interrupt")):
        memetic.run(brief, memetic.Parameters())
    search.count(brief.schedules)
    if brief.best is not None:
        search.offer(brief.best)


def settle_deadline(project: Project, settings: Settings) -> tuple[Project, Result | None]:
    """The project with the deadline that `solve` would use, and the result of the run that derived it, if one did."""
    if settings.deadline is not None or settings.slack is not None:
        project = replace(project, deadline=settings.deadline)
    if settings.objective == "makespan" or project.deadline is not None:
        return project, None
    first = solve(project, replace(settings, method="memetic", target=sys.float_info.max, parameters={}))
    if first.status == "infeasible":
        raise Infeasible(first.reason)
    if first.schedule is None:
        raise InputError("no schedule was found from which to derive a deadline; state one, or allow more time")
    return replace(project, deadline=first.deadline), first
