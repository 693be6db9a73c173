"""Running CP-SAT on a search: its schedules, bounds and proofs are shared as it finds them."""

import math
from collections.abc import Callable

from ortools.sat.python import cp_model

from rcpsp.core.schedule import Schedule
from rcpsp.engine.search import Search, no_room
from rcpsp.models.cpsat.budgets import rule_out_by_budgets
from rcpsp.models.cpsat.model import Model
from rcpsp.models.cpsat.ranges import in_range

Keep = Callable[[Schedule], object]


def new_solver(seed: int, workers: int = 1, seconds: float = math.inf) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.random_seed = seed % 2**31
    parameters.num_workers = workers
    parameters.max_time_in_seconds = seconds
    parameters.catch_sigint_signal = False
    parameters.linearization_level = 0  # on few workers the LP relaxation mostly costs far more than it prunes
    parameters.presolve_inclusion_work_limit = 0  # this step of presolve can lose optima in OR-Tools 9.15
    return solver


def improve(
    search: Search, *, workers: int = 1, seconds: float = math.inf, effort: float = math.inf, otherwise: bool = False
) -> list[Schedule]:
    """Look for anything better than the incumbent; finding that there is none proves it optimal.

    `effort` is a limit in CP-SAT's deterministic seconds, and `otherwise` asks for the second-best strategy.
    Returns the schedules found, the best last. Of a problem that is not `in_range`, only the budgets are tried.
    """
    lower, upper = search.lower, None if search.upper is None else search.upper - 1
    if upper is None:
        rule_out_by_budgets(search, new_solver(search.seed, seconds=search.seconds_left))
    if search.done or not in_range(search.problem, upper):
        return []
    model = Model(search.problem, lower, upper)
    solver = new_solver(search.seed, workers, min(seconds, search.seconds_left))
    solver.parameters.max_deterministic_time = effort
    solver.parameters.linearization_level = int(search.problem.multi_mode and not otherwise)  # modes repay the LP
    solver.parameters.optimize_with_core = otherwise and not search.problem.objective.is_makespan  # cores need a sum
    found: list[Schedule] = []

    def keep(schedule: Schedule) -> None:
        found.append(schedule)
        search.offer(schedule)

    if minimise(search, model, solver, keep, search.raise_bound) == cp_model.INFEASIBLE and upper is None:
        search.prove_infeasible(no_room(search.problem))
    return found


def minimise(
    search: Search, model: Model, solver: cp_model.CpSolver, keep: Keep, post: Callable[[int], object]
) -> cp_model.CpSolverStatus:
    """Hand each better schedule to `keep`, and each bound to `post`. Scores above the model's are not ruled out."""
    beyond = math.inf if model.upper is None else model.upper + 1

    def post_finite(bound: float) -> None:
        if math.isfinite(bound):
            post(model.tick * round(min(bound, beyond)))

    solver.best_bound_callback = post_finite
    status = run(search, solver, model.cp, _Solutions(model, keep))
    if status == cp_model.OPTIMAL:
        post(model.tick * solver.value(model.score))
    else:
        post_finite(beyond if status == cp_model.INFEASIBLE else solver.best_objective_bound)
    return status


def run(
    search: Search,
    solver: cp_model.CpSolver,
    cp: cp_model.CpModel,
    callback: cp_model.CpSolverSolutionCallback | None = None,
) -> cp_model.CpSolverStatus:
    """Solve, unless the search stops first."""
    with search.cancelling(solver.stop_search):
        status = solver.solve(cp, callback)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refuses the model: {cp.validate()}")
    return status


class _Solutions(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: Model, keep: Keep) -> None:
        super().__init__()
        self.model, self.keep = model, keep

    def on_solution_callback(self) -> None:
        self.keep(self.model.schedule(self))
