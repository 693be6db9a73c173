"""The stages of a run for a project with dates: hard ones before the method, and ties after it."""

from collections.abc import Callable
from dataclasses import replace

from rcpsp.core.checker import violations
from rcpsp.core.project import Project
from rcpsp.core.result import Result
from rcpsp.core.schedule import Schedule
from rcpsp.core.targets import allowing, hard_targets, with_hard_targets
from rcpsp.engine.search import Search
from rcpsp.engine.settings import Settings
from rcpsp.engine.threads import Report
from rcpsp.solvers.dates.clashes import keep_dates
from rcpsp.solvers.dates.lateness import Allowance
from rcpsp.solvers.dates.ties import with_ties_settled
from rcpsp.solvers.pipeline.stages import after, blank_result, portion, remainder, report_after, with_schedule
from rcpsp.solvers.staffing.relaxation import without_names

Solve = Callable[[Project, Settings, Report, Schedule | None], Result]

DATES_SHARE = 0.6  # of the effort at most, to find a schedule that keeps the hard dates


def solve_with_hard_dates(project: Project, settings: Settings, progress: Report, solve: Solve) -> Result:
    """First any schedule that keeps them. Without one, the result has the `nearest`."""
    allowance = Allowance(portion(settings, DATES_SHARE), report=progress)
    free = with_hard_targets(replace(without_names(project), deadline=None), [])
    schedule, reason, proved = keep_dates(free, hard_targets(project), allowance)
    first = _spent(blank_result(project, settings), allowance)
    settings, progress = remainder(settings, first), report_after(first, progress)
    if schedule is None or not reason:
        in_time = schedule and (project.deadline is None or schedule.makespan <= project.deadline)
        return after(first, solve(project, settings, progress, _staffed(project, schedule) if in_time else None))

    relaxed = replace(allowing(project, schedule), deadline=None)
    shortest = replace(settings, objective="makespan", deadline=None, slack=None, target=None, alternatives=1)
    nearest = after(first, solve(relaxed, replace(shortest, warm_start=None), progress, _staffed(project, schedule)))
    if nearest.schedule and not violations(project, nearest.schedule) and settings.minimised.is_makespan:
        return replace(nearest, project=project, deadline=project.deadline)  # the longer search has found a way
    return replace(
        first,
        status="infeasible" if proved else "unknown",
        reason=reason,
        nearest=nearest.schedule,
        seconds=nearest.seconds,
        schedules=nearest.schedules,
        stopped_by="proof" if proved and nearest.stopped_by != "interrupt" else nearest.stopped_by,
    )


def settle_ties(result: Result, search: Search, settings: Settings, progress: Report) -> Result:
    if result.schedule is None:
        return result
    value, bound = result.objective, result.lower_bound or 0
    report = progress and (lambda point: progress(point._replace(objective=value, lower_bound=bound)))
    allowance = Allowance(settings, interrupted=result.stopped_by == "interrupt", report=report_after(result, report))
    schedule = with_ties_settled(search.problem.project, result.schedule, allowance)
    return with_schedule(_spent(result, allowance), search, schedule)


def _spent(result: Result, allowance: Allowance) -> Result:
    return replace(
        result,
        seconds=result.seconds + allowance.seconds,
        schedules=result.schedules + allowance.schedules,
        stopped_by="interrupt" if allowance.interrupted else result.stopped_by,
    )


def _staffed(project: Project, schedule: Schedule | None) -> Schedule | None:
    if schedule is None or not project.people:
        return schedule
    from rcpsp.solvers.staffing.assignment import assign_people

    return assign_people(project, schedule)
