"""A run for a project with named people. The method schedules it without names; a plan for them is found afterwards."""

import math
from dataclasses import replace

from rcpsp.core.features import FEATURES
from rcpsp.core.objectives.levelling import peaks
from rcpsp.core.project import Project
from rcpsp.core.result import Result
from rcpsp.core.schedule import Schedule
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.settings import Settings
from rcpsp.engine.threads import Report, supervise
from rcpsp.solvers.pipeline.early_starts import started_early
from rcpsp.solvers.pipeline.method_run import run_method
from rcpsp.solvers.pipeline.stages import after, blank_result, conclude, open_search, portion, remainder, report_after
from rcpsp.solvers.staffing.assignment import staffed_by_rule
from rcpsp.solvers.staffing.relaxation import people_may_bind, with_pools, without_names
from rcpsp.solvers.staffing.replanning import search_for_staffed

TIMETABLE_SHARE = 0.6  # of the effort goes to the method, where its schedule may be impossible to staff
SKILLS_SHARE = 0.3  # where the search that follows picks people itself


def solve_staffed(
    project: Project, settings: Settings, progress: Report, known: Schedule | None
) -> tuple[Result, Search]:
    """Run the method, then name the people. Returns the result, and the search that holds its exact bound."""
    blank = blank_result(project, settings)
    project = with_pools(project)
    find, skilled = search_for_staffed, FEATURES["several skills"](project)
    if skilled:
        from rcpsp.solvers.staffing import skills  # which compiles the learning solver

        if skilled := skills.picks_people(Problem(project, settings.minimised)):
            find = skills.search_with_skills
    share = portion(settings, SKILLS_SHARE if skilled else TIMETABLE_SHARE if people_may_bind(project) else 1)
    if isinstance(share.warm_start, Schedule):
        share = replace(share, warm_start=_unnamed(share.warm_start))
    timetables = run_method(without_names(project), share, progress, known and _unnamed(known))
    first = started_early(conclude(timetables, blank), timetables)  # before names tie each activity to its people
    timetable = first.schedule
    if timetable is None:
        return replace(first, shortest_makespan=None), timetables

    search = open_search(project, remainder(settings, first), known)
    search.raise_bound(timetables.lower)
    if not skilled and (staffed := _by_rule(search.problem, timetable)):
        search.offer(staffed)
        search.stop(first.stopped_by)
        if not search.problem.objective.backward:
            search.incumbent = search.shifted = staffed  # also in place of a warm start that is as short
        return replace(after(first, conclude(search, blank)), history=first.history), search
    supervise(search, lambda: find(search, timetable), report_after(first, progress))
    result = after(first, conclude(search, blank))
    if result.status == "unknown":
        return replace(result, reason="no schedule was found that the named people can staff"), search
    return result, search


def _by_rule(problem: Problem, timetable: Schedule) -> Schedule | None:
    """The smallest crews are not to be spread over everybody."""
    project = problem.project
    few = _only_the_crews(project, timetable) if problem.objective.levels else None
    if few and few.roles == project.roles and (staffed := staffed_by_rule(few, timetable)):
        return staffed
    return staffed_by_rule(project, timetable)


def _only_the_crews(project: Project, timetable: Schedule) -> Project:
    """With as many people of each role as its peak takes, the best rated."""
    most, crews = peaks(project, timetable), []
    for role in (resource for resource in project.resources if resource.id in project.roles):
        ranked = sorted((p for p in project.people if p.role == role.id), key=lambda person: -person.rating)
        crews += ranked[: max(math.ceil(most[role.id] / role.scale), 1)]
    return replace(project, people=crews)


def _unnamed(schedule: Schedule) -> Schedule:
    return Schedule([replace(placement, people=()) for placement in schedule])
