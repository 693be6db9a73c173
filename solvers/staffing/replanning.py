"""A plan that the named people can carry out, where no rule staffs the timetable: new times, or a model of it all."""

from dataclasses import replace

from ortools.sat.python import cp_model

from rcpsp.core.schedule import Schedule
from rcpsp.core.staff_checker import staff_violations
from rcpsp.core.targets import hard_targets
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.models.cpsat.ranges import crews_in_range
from rcpsp.models.cpsat.solving import minimise, new_solver
from rcpsp.models.staffing import Crews, Job, StaffedModel
from rcpsp.solvers.decoding.left_shift import pinned
from rcpsp.solvers.methods.subsearch import run_subsearch, share_of
from rcpsp.solvers.staffing.assignment import STEP_SHARE, assign_people, balanced, named_by_cpsat
from rcpsp.solvers.staffing.roster import Roster

REPLANNING_EFFORT = 5.0  # in CP-SAT's deterministic seconds, where no time is set
RETIMING_SCHEDULES = 5_000
SHARES_BY_SIZE = (0, 0.1, 0.25, 0.5, 1)


def search_for_staffed(search: Search, timetable: Schedule) -> None:
    """From the cheapest attempt to the dearest, until a staffed plan is as good as the timetable."""
    value = search.problem.value(timetable)

    def falls_short() -> bool:
        return not search.done and (search.value is None or search.value > value)

    if falls_short() and (retimed := _retime(search, timetable)):
        search.offer(retimed)
    if falls_short() and (staffed := assign_people(search.problem.project, timetable, search=search)):
        search.offer(staffed)
    if falls_short() and StaffedModel.in_range(search.problem, search.upper):
        replan(search, search.workers)


def _retime(search: Search, timetable: Schedule) -> Schedule | None:
    """Share the work out by hours, then schedule it anew with each person as a resource."""
    project = search.problem.project
    if (named := _share_out(search, timetable)) is None:
        return None
    if any(staff_violations(project, named)):
        problem = Problem(pinned(project, named), search.problem.objective)
        times = run_subsearch(search, problem, share_of(search, STEP_SHARE, RETIMING_SCHEDULES), search.seed)
        if times is None:
            return None
        named = Schedule([replace(times[p.id], mode=p.mode, people=p.people) for p in named])
    return balanced(project, named)


def _share_out(search: Search, timetable: Schedule) -> Schedule | None:
    """The timetable with people who have the hours for it, though they may be double-booked."""
    project = search.problem.project
    for share_by_size in SHARES_BY_SIZE:
        if (roster := Roster(project, timetable)).fill_by_hours(share_by_size):
            return roster.schedule()
    if not crews_in_range(project):
        return None
    jobs = [Job(p.id, project.activity(p.id).modes_left[p.mode], spans=()) for p in timetable]
    return named_by_cpsat(Crews(cp_model.CpModel(), project, jobs), timetable, search)


def replan(search: Search, workers: int) -> None:
    """Have CP-SAT choose times, modes and people together."""
    project, upper = search.problem.project, search.upper
    model = StaffedModel(search.problem, search.lower, None if upper is None else upper - 1)
    solver = new_solver(search.seed, workers, search.seconds_left)
    if search.limits.time_limit is None:
        solver.parameters.max_deterministic_time = REPLANNING_EFFORT
    found: list[Schedule] = []

    def post(bound: int) -> None:
        if found or upper is not None:  # or a bound past the horizon would blame the resources, and not the hours
            search.raise_bound(bound)

    status = minimise(search, model, solver, found.append, post)
    if found:
        search.offer(balanced(project, found[-1]))
    if status == cp_model.INFEASIBLE and upper is None:
        when = "" if project.deadline is None else f" by the deadline of {project.deadline}"
        when += " on its hard dates" * bool(hard_targets(project))
        lags = " and the maximum lags" * bool(project.max_lags)
        search.prove_infeasible(f"the named people cannot do all the work{when} within their hours{lags}")
    elif status in (cp_model.FEASIBLE, cp_model.UNKNOWN):
        search.stop("schedule limit" if search.limits.time_limit is None else "time limit")
