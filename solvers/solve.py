"""The one way in and out for every method.

A method is a module of this package with a frozen dataclass `Parameters`, a function
`run(search, parameters)`, and optionally `PRESETS`, named `Parameters` of which the first is the default.
Importing it loads all the code that it needs, so that compiling takes nothing from the time limit.
"""

import importlib
import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from types import ModuleType

from rcpsp.bounds.quick import quick_bound
from rcpsp.core.errors import Infeasible, InputError
from rcpsp.core.holding import holding_cost
from rcpsp.core.parameters import configure
from rcpsp.core.problem import Problem
from rcpsp.core.project import Project
from rcpsp.core.result import Progress, Result
from rcpsp.core.schedule import Schedule
from rcpsp.core.search import Search
from rcpsp.core.settings import DEFAULT_SLACK, Settings
from rcpsp.core.threads import supervise
from rcpsp.solvers import warm_start

Report = Callable[[Progress], object] | None

DEADLINE_SHARE = 0.25  # of the effort goes to the makespan, where the deadline follows from it
SHORTEST_SECONDS, SHORTEST_SCHEDULES = 0.3, 20_000  # to tell how near a missed deadline can be approached


def solve(project: Project, settings: Settings, progress: Report = None) -> Result:
    if settings.deadline is not None or settings.slack is not None:
        project = replace(project, deadline=settings.deadline)
    if isinstance(settings.warm_start, Schedule):
        warm_start.require_valid(project, settings.warm_start)
    if settings.objective == "holding-cost" and project.deadline is None:
        return _solve_with_slack(project, settings, progress)
    result = _search(project, settings, progress)
    if result.schedule is None and project.deadline is not None and result.stopped_by != "interrupt":
        return _with_shortest_makespan(project, settings, result)
    return result


def _search(project: Project, settings: Settings, progress: Report, known: Schedule | None = None) -> Result:
    """Run the method. `known` is a valid schedule to fall back on."""
    method, parameters = load_method(settings)
    blank = Result(
        status="unknown",
        minimised=settings.objective,
        deadline=project.deadline,
        method=settings.method,
        seed=settings.seed,
    )
    try:
        problem = Problem(project, settings.objective)
    except Infeasible as reason:
        return replace(blank, status="infeasible", reason=str(reason), stopped_by="proof")
    search = Search(problem, settings.limits, seed=settings.seed, workers=settings.threads)
    if isinstance(settings.warm_start, Schedule):
        search.seeds.append(settings.warm_start)
    for schedule in filter(None, [known, *search.seeds]):
        search.offer(schedule)
    search.raise_bound(quick_bound(problem))

    def work() -> None:
        if settings.warm_start == "cpsat":
            warm_start.seed_from_cpsat(search)
        if search.stopped_by is None:
            method.run(search, parameters)

    supervise(search, work, progress)
    return conclude(search, blank)


def _solve_with_slack(project: Project, settings: Settings, progress: Report) -> Result:
    """Holding cost needs a deadline. Find a short makespan first, and add the slack to it."""
    load_method(settings)
    seconds, schedules = settings.limits.time_limit, settings.limits.max_schedules
    share = Settings(
        time_limit=seconds and DEADLINE_SHARE * seconds,
        max_schedules=schedules and math.ceil(DEADLINE_SHARE * schedules),
        seed=settings.seed,
        workers=settings.workers,
        warm_start=settings.warm_start if isinstance(settings.warm_start, Schedule) else None,
    )
    first = _search(project, share, None)
    if first.schedule is None:
        return replace(first, minimised=settings.objective, method=settings.method, lower_bound=None, history=())

    slack = Fraction(str(DEFAULT_SLACK if settings.slack is None else settings.slack))
    project = replace(project, deadline=math.floor(first.schedule.makespan * (100 + slack) / 100))
    if isinstance(settings.warm_start, Schedule):
        warm_start.require_valid(project, settings.warm_start)
    interrupted = first.stopped_by == "interrupt"
    rest = replace(
        settings,
        time_limit=0 if interrupted else seconds and max(seconds - first.seconds, 0),
        max_schedules=schedules and max(schedules - first.schedules, 1),
    )
    result = _search(project, rest, progress, first.schedule)
    return replace(
        result,
        seconds=first.seconds + result.seconds,
        schedules=first.schedules + result.schedules,
        stopped_by=first.stopped_by if interrupted else result.stopped_by,
        history=tuple(
            point._replace(seconds=first.seconds + point.seconds, schedules=first.schedules + point.schedules)
            for point in result.history
        ),
    )


def _with_shortest_makespan(project: Project, settings: Settings, result: Result) -> Result:
    """Add to a result without a schedule how near to the deadline a schedule comes."""
    brief = Settings(
        method="memetic",
        time_limit=None if settings.limits.time_limit is None else SHORTEST_SECONDS,
        max_schedules=SHORTEST_SCHEDULES,
        seed=settings.seed,
        workers=1,
    )
    free = _search(replace(project, deadline=None), brief, None)
    if free.schedule is not None and free.schedule.makespan <= (project.deadline or 0):
        return replace(result, reason="this method found no schedule within the deadline; the method auto does")
    return replace(result, shortest_makespan=min(filter(None, [free.makespan, result.shortest_makespan]), default=None))


def load_method(settings: Settings) -> tuple[ModuleType, object]:
    """The method's module and its parameters. Raises `InputError` for a preset or parameter that it lacks."""
    method = importlib.import_module(f"rcpsp.solvers.{settings.method}")
    presets = getattr(method, "PRESETS", {})
    if settings.preset is not None and settings.preset not in presets:
        known = f"its presets are {', '.join(presets)}" if presets else "presets belong to the method ga"
        raise InputError(f"the method {settings.method} has no preset {settings.preset}; {known}")
    defaults = presets[settings.preset or next(iter(presets))] if presets else method.Parameters()
    return method, configure(defaults, settings.parameters)


def conclude(search: Search, blank: Result) -> Result:
    """Fill in a result from a search that has stopped."""
    problem, best, last = search.problem, search.best, search.progress
    result = replace(
        blank,
        seconds=last.seconds,
        schedules=last.schedules,
        stopped_by=search.stopped_by or "",
        history=tuple(search.history),
        shortest_makespan=None if best else search.shortest_late,
    )
    if search.infeasible is not None:
        return replace(result, status="infeasible", reason=search.infeasible)
    if best is None:
        return replace(result, lower_bound=last.lower_bound, reason="no schedule was found")
    return replace(
        result,
        status="optimal" if search.value == search.lower * problem.unit else "feasible",
        schedule=best,
        objective=last.objective,
        lower_bound=last.lower_bound,
        cumulative_cost=float(holding_cost(problem.project, best, cumulative=True)) if problem.holding else None,
    )
