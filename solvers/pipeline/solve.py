"""The one way in and out for every method. The stages that few projects need are imported when one does."""

import logging
from dataclasses import replace

from rcpsp.core.errors import Infeasible
from rcpsp.core.features import FEATURES
from rcpsp.core.project import Project
from rcpsp.core.result import Result
from rcpsp.core.schedule import Schedule
from rcpsp.core.targets import hard_targets
from rcpsp.engine.search import Search
from rcpsp.engine.settings import Settings, with_slack
from rcpsp.engine.threads import Report
from rcpsp.solvers.methods.loading import load_method
from rcpsp.solvers.methods.support import require_support
from rcpsp.solvers.pipeline import warm_start
from rcpsp.solvers.pipeline.method_run import run_method
from rcpsp.solvers.pipeline.stages import after, blank_result, conclude, portion, remainder, report_after

DEADLINE_SHARE = 0.25  # of the effort goes to the makespan, where the deadline follows from it
BEST_SHARE = 0.6  # of the effort goes to the best schedule, where alternatives are wanted
TIES_SHARE = 0.25  # of the effort at least is for due dates and priorities, where there are any
FINISHING_SHARE = 0.05  # likewise, for smoothing or shortening a plan without raising its value
PUBLISHED = "ga", "rule"  # methods whose plans no other search improves
SHORTEST_SECONDS, SHORTEST_SCHEDULES = 0.3, 20_000  # to tell how near a missed deadline can be approached


def solve(project: Project, settings: Settings, progress: Report = None) -> Result:
    project = settings.applied_to(project)
    require_support("solve", settings.method, project, settings.minimised)
    load_method(settings)
    if doubt := settings.minimised.doubt(project):
        logging.getLogger("rcpsp").warning("%s", doubt)
    if isinstance(settings.warm_start, Schedule):
        warm_start.require_valid(project, settings.warm_start)
    if settings.derives_deadline and project.deadline is None:
        return _solve_with_slack(project, settings, progress)
    result = solve_as_stated(project, settings, progress)
    if not (result.schedule or result.nearest) and project.deadline is not None and result.stopped_by != "interrupt":
        return _with_shortest_makespan(project, settings, result)
    return result


def solve_as_stated(
    project: Project, settings: Settings, progress: Report = None, known: Schedule | None = None
) -> Result:
    """Solve the project under its own deadline. `known` is a valid schedule to fall back on."""
    try:
        if known is None and not isinstance(settings.warm_start, Schedule) and hard_targets(project):
            from rcpsp.solvers.pipeline.dates import solve_with_hard_dates

            return solve_with_hard_dates(project, settings, progress, _solve_for_all)
        return _solve_for_all(project, settings, progress, known)
    except Infeasible as reason:
        return replace(blank_result(project, settings), status="infeasible", reason=str(reason), stopped_by="proof")


def _solve_for_all(project: Project, settings: Settings, progress: Report, known: Schedule | None) -> Result:
    """The best schedule, and any alternatives."""
    if settings.alternatives == 1:
        return _solve_with_ties(project, settings, progress, known)[0]
    from rcpsp.solvers.pipeline.alternatives import with_alternatives

    result, search = _solve_with_ties(project, portion(settings, BEST_SHARE), progress, known)
    return with_alternatives(result, search, remainder(settings, result), progress)


def _solve_with_ties(
    project: Project, settings: Settings, progress: Report, known: Schedule | None
) -> tuple[Result, Search]:
    if settings.minimised.levels or (settings.minimised.shortens and settings.method not in PUBLISHED):
        from rcpsp.solvers.pipeline.finishing import finished

        result, search = _solve_once(project, portion(settings, 1 - FINISHING_SHARE), progress, known)
        return finished(result, search, _rest(settings, result, FINISHING_SHARE), progress), search
    ties = project.status is not None or FEATURES["due dates and priorities"](project)
    if not ties or not settings.minimised.is_makespan:
        return _solve_once(project, settings, progress, known)
    from rcpsp.solvers.dates.ties import wishes_of
    from rcpsp.solvers.pipeline.dates import settle_ties

    result, search = _solve_once(project, portion(settings, 1 - TIES_SHARE * bool(wishes_of(project))), progress, known)
    return settle_ties(result, search, _rest(settings, result, TIES_SHARE), progress), search


def _rest(settings: Settings, first: Result, share: float) -> Settings:
    """What the first stage has left, but at least this share even if that overran."""
    left, own = remainder(settings, first), portion(settings, share).time_limit
    return left if first.stopped_by == "interrupt" else replace(left, time_limit=own and max(own, left.time_limit or 0))


def _solve_once(
    project: Project, settings: Settings, progress: Report, known: Schedule | None
) -> tuple[Result, Search]:
    """A forward objective ends with a left shift, which takes the last schedule of any budget that can spare it."""
    from rcpsp.solvers.pipeline.early_starts import started_early

    if settings.minimised.backward:
        return _search(project, settings, progress, known)
    budget = settings.max_schedules
    result, search = _search(project, replace(settings, max_schedules=budget and max(budget - 1, 1)), progress, known)
    if result.schedule is not None and (budget is None or result.schedules < budget):
        result = replace(result, schedules=result.schedules + 1)
    return started_early(result, search), search


def _search(project: Project, settings: Settings, progress: Report, known: Schedule | None) -> tuple[Result, Search]:
    if project.people:
        from rcpsp.solvers.pipeline.staffed import solve_staffed

        return solve_staffed(project, settings, progress, known)
    search = run_method(project, settings, progress, known)
    return conclude(search, blank_result(project, settings)), search


def _solve_with_slack(project: Project, settings: Settings, progress: Report) -> Result:
    """The objective needs a deadline. Find a short makespan first, and add the slack to it."""
    first = solve_as_stated(project, makespan_settings(portion(settings, DEADLINE_SHARE)))
    if first.schedule is None:
        return replace(first, minimised=settings.objective, method=settings.method, lower_bound=None, history=())
    project = replace(project, deadline=with_slack(first.schedule.makespan, settings.slack))
    if isinstance(settings.warm_start, Schedule):
        warm_start.require_valid(project, settings.warm_start)
    second = solve_as_stated(project, remainder(settings, first), report_after(first, progress), first.schedule)
    return after(first, second)


def makespan_settings(settings: Settings) -> Settings:
    """The same effort, spent by the default method on the makespan."""
    return Settings(
        time_limit=settings.time_limit,
        max_schedules=settings.max_schedules,
        seed=settings.seed,
        workers=settings.workers,
        warm_start=settings.warm_start if isinstance(settings.warm_start, Schedule) else None,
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
    free = solve_as_stated(replace(project, deadline=None), brief)
    if free.schedule is not None and free.schedule.makespan <= (project.deadline or 0):
        reason = "this search found no schedule within the deadline, but the method memetic finds one"
        return replace(result, reason=reason, shortest_makespan=free.makespan)
    return replace(result, shortest_makespan=min(filter(None, [free.makespan, result.shortest_makespan]), default=None))
