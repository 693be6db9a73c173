"""What follows the search where plans of equal value can differ in sense: smoothing the loads, or an earlier end."""

from dataclasses import replace

from rcpsp.bounds.quick import quick_bound
from rcpsp.core.result import Result
from rcpsp.core.schedule import Schedule
from rcpsp.core.targets import Target, hard_targets, with_hard_targets
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.settings import Settings
from rcpsp.engine.stopping import Limits
from rcpsp.engine.threads import Report, supervise
from rcpsp.solvers.decoding.left_shift import as_pinned, left_shifted, pinned, retimed
from rcpsp.solvers.methods import memetic
from rcpsp.solvers.pipeline.smoothing import smoothed
from rcpsp.solvers.pipeline.stages import with_schedule

SHORTENING_PLACEMENTS = 2_000_000  # at most


def finished(result: Result, search: Search, settings: Settings, progress: Report) -> Result:
    """Within the effort of `settings`. The value never rises."""
    problem, schedule, last = search.problem, result.schedule, search.progress
    if schedule is None:
        return result
    report = progress and (lambda now: progress(last._replace(seconds=result.seconds + now.seconds)))
    if problem.objective.levels:
        stage, found = Search(problem, Limits(settings.limits.time_limit)), list[Schedule]()
        supervise(stage, lambda: found.append(smoothed(problem.project, schedule, lambda: stage.done)), report)
        better = found[0] if found else schedule
    else:
        stage, better = _shortening(problem, schedule, settings), schedule
        if not stage.done:
            supervise(stage, lambda: memetic.run(stage, memetic.Parameters()), report)
        if stage.incumbent and stage.incumbent.makespan < schedule.makespan:
            better = left_shifted(problem, retimed(problem.project, schedule, stage.incumbent))
    spent = replace(
        result,
        seconds=result.seconds + stage.seconds,
        schedules=result.schedules + stage.progress.schedules,
        stopped_by="interrupt" if stage.stopped_by == "interrupt" else result.stopped_by,
    )
    return with_schedule(spent, search, better)


def _shortening(problem: Problem, schedule: Schedule, settings: Settings) -> Search:
    """For the makespan, in the same modes, with the same people, and with no due date missed by more."""
    project, times = pinned(problem.project, schedule), as_pinned(schedule)
    dues = [(a.id, a.due) for a in project.activities if a.due is not None and not a.finished]
    kept = [Target(id, "due", max(due, schedule[id].finish), True) for id, due in dues]
    project = with_hard_targets(project, [*hard_targets(project), *kept]) if kept else project
    schedules = min(settings.max_schedules or SHORTENING_PLACEMENTS, SHORTENING_PLACEMENTS // max(problem.size, 1) + 3)
    search = Search(Problem(project), Limits(settings.limits.time_limit, schedules), seed=settings.seed)
    search.raise_bound(quick_bound(search.problem))
    search.seeds.append(times)
    search.offer(times)
    return search
