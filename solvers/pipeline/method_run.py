"""One run of a method: from the quick bound and any warm start to a search that has stopped."""

from collections.abc import Callable

from rcpsp.bounds.quick import quick_bound
from rcpsp.core.project import Project
from rcpsp.core.schedule import Schedule
from rcpsp.engine.search import Search
from rcpsp.engine.settings import Settings
from rcpsp.engine.threads import Report, supervise
from rcpsp.solvers.methods.loading import load_method
from rcpsp.solvers.pipeline import warm_start
from rcpsp.solvers.pipeline.stages import open_search

PRESOLVED = "auto", "memetic"  # published heuristics run as published, and exact models have units of their own


def run_method(project: Project, settings: Settings, progress: Report, known: Schedule | None) -> Search:
    """The search, once it has stopped. `known` is a valid schedule to fall back on."""
    method, parameters = load_method(settings)
    run = _prepared(settings, lambda search: method.run(search, parameters))
    search = open_search(project, settings, known)
    search.raise_bound(quick_bound(search.problem))

    def work() -> None:
        if settings.warm_start == "cpsat":
            warm_start.seed_from_cpsat(search)
        if search.stopped_by is None:
            run(search)

    supervise(search, work, progress)
    if search.incumbent is None and search.stopped_by == "time limit" and not _left_alone(parameters):
        from rcpsp.solvers.pipeline.first_schedule import offer_first_schedule

        offer_first_schedule(search, progress)
    return search


def _prepared(settings: Settings, run: Callable[[Search], None]) -> Callable[[Search], None]:
    if settings.method not in PRESOLVED:
        return run
    from rcpsp.solvers.pipeline.presolve import run_presolved  # which imports the memetic search

    return lambda search: run_presolved(search, run)


def _left_alone(parameters: object) -> bool:
    """Whether an exact method was told to do without a heuristic, and so must not be credited with its schedule."""
    return getattr(parameters, "heuristic_schedules", None) == 0
