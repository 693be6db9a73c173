"""A run in stages: sharing its effort out, and joining what the stages found into one result."""

import math
from dataclasses import replace

from rcpsp.core.checker import violations
from rcpsp.core.project import Project
from rcpsp.core.result import Progress, Result, Status
from rcpsp.core.schedule import Schedule
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.settings import Settings
from rcpsp.engine.threads import Report


def portion(settings: Settings, share: float) -> Settings:
    """The same settings with a share of the time and of the schedules."""
    seconds, schedules = settings.limits.time_limit, settings.limits.max_schedules
    return replace(
        settings, time_limit=seconds and share * seconds, max_schedules=schedules and math.ceil(share * schedules)
    )


def remainder(settings: Settings, spent: Result) -> Settings:
    """The same settings with the effort that is left. After Ctrl-C there is no time left."""
    seconds, schedules = settings.limits.time_limit, settings.limits.max_schedules
    return replace(
        settings,
        time_limit=0 if spent.stopped_by == "interrupt" else seconds and max(seconds - spent.seconds, 0),
        max_schedules=schedules and max(schedules - spent.schedules, 1),
    )


def after(first: Result, second: Result) -> Result:
    """The second stage's result, with its clock and its count of schedules carried on from the first."""
    return replace(
        second,
        seconds=first.seconds + second.seconds,
        schedules=first.schedules + second.schedules,
        stopped_by="interrupt" if first.stopped_by == "interrupt" else second.stopped_by,
        history=tuple(_later(point, first) for point in second.history),
    )


def report_after(first: Result, report: Report) -> Report:
    return report and (lambda point: report(_later(point, first)))


def _later(point: Progress, first: Result) -> Progress:
    return point._replace(seconds=first.seconds + point.seconds, schedules=first.schedules + point.schedules)


def open_search(project: Project, settings: Settings, known: Schedule | None = None) -> Search:
    """A search that holds `known`, a valid schedule, and any saved warm start."""
    search = Search(Problem(project, settings.minimised), settings.limits, seed=settings.seed, workers=settings.threads)
    if isinstance(settings.warm_start, Schedule):
        search.seeds.append(settings.warm_start)
    for schedule in filter(None, [known, *search.seeds]):
        search.offer(schedule)
    if known is not None and search.problem.irregular:  # lists drawn at random may all miss a hard date
        search.seeds.append(known)
    return search


def blank_result(project: Project, settings: Settings) -> Result:
    return Result(
        status="unknown",
        minimised=settings.objective,
        deadline=project.deadline,
        method=settings.method,
        seed=settings.seed,
        project=project,
    )


def conclude(search: Search, blank: Result) -> Result:
    """Fill in a result from a search that has stopped."""
    problem, best, last = search.problem, search.incumbent, search.progress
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
    cumulative = problem.objective.other_forms(problem.project, best).get("cumulative")
    return replace(
        result,
        status="optimal" if search.value == search.lower * problem.unit else "feasible",
        schedule=_brought_forward(problem, best) if problem.objective.shift_invariant and not problem.movable else best,
        objective=last.objective,
        lower_bound=last.lower_bound,
        cumulative_cost=None if cumulative is None else float(cumulative),
    )


def with_schedule(result: Result, search: Search, schedule: Schedule) -> Result:
    """The result of the search, with a schedule that is no worse than its own."""
    value = search.problem.objective.number(search.problem.value(schedule))
    if value == result.objective:
        return replace(result, schedule=schedule)
    search.offer(schedule)
    gain = Progress(result.seconds, result.schedules, value, result.lower_bound or 0)
    status: Status = "optimal" if value == result.lower_bound else "feasible"
    return replace(result, schedule=schedule, status=status, objective=value, history=(*result.history, gain))


def _brought_forward(problem: Problem, schedule: Schedule) -> Schedule:
    """The same value, but with no wait at the beginning, if changing capacity allows that."""
    wait = problem.wait(problem.starts(schedule))
    moved = Schedule([replace(p, start=p.start - wait, finish=p.finish - wait) for p in schedule])
    return schedule if violations(problem.project, moved) else moved
