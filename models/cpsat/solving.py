"""Running CP-SAT on a search: its schedules, bounds and proofs go on the board as it finds them."""

import math

from ortools.sat.python import cp_model

from rcpsp.core.schedule import Schedule
from rcpsp.core.search import Search, no_room
from rcpsp.models.cpsat.budgets import rule_out_by_budgets
from rcpsp.models.cpsat.model import Model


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
    """Look for anything better than the best schedule so far; finding that there is none proves it optimal.

    `effort` is a limit in CP-SAT's deterministic seconds, and `otherwise` asks for the second-best strategy.
    Returns the schedules found, the best last.
    """
    lower, upper = search.lower, None if search.upper is None else search.upper - 1
    if upper is None:
        rule_out_by_budgets(search, new_solver(search.seed, seconds=search.seconds_left))
    if search.done:
        return []
    model = Model(search.problem, lower, upper)
    solver = new_solver(search.seed, workers, min(seconds, search.seconds_left))
    solver.parameters.max_deterministic_time = effort
    solver.parameters.linearization_level = int(search.problem.multi_mode and not otherwise)  # modes repay the LP
    solver.parameters.optimize_with_core = otherwise and search.problem.holding
    offers = _Offers(search, model)

    def raise_bound(bound: float) -> None:
        if math.isfinite(bound):
            search.raise_bound(round(bound) if upper is None else min(round(bound), upper + 1))

    solver.best_bound_callback = raise_bound
    with search.cancelling(solver.stop_search):
        status = solver.solve(model.cp, offers)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refuses the model: {model.cp.validate()}")
    if status == cp_model.OPTIMAL:
        search.raise_bound(solver.value(model.score))
    elif status == cp_model.INFEASIBLE and upper is None:
        search.prove_infeasible(no_room(search.problem))
    elif status == cp_model.INFEASIBLE and upper is not None:
        search.raise_bound(upper + 1)
    else:
        raise_bound(solver.best_objective_bound)
    return offers.found


class _Offers(cp_model.CpSolverSolutionCallback):
    def __init__(self, search: Search, model: Model) -> None:
        super().__init__()
        self.search, self.model = search, model
        self.found: list[Schedule] = []

    def on_solution_callback(self) -> None:
        self.found.append(self.model.schedule(self))
        self.search.offer(self.found[-1])
