"""Running a MILP solver on a search. No schedule is taken on trust, and a bound only with a margin for tolerances."""

import inspect
import logging
import math
import time
import warnings
from collections.abc import Sequence
from typing import Any

import highspy
import pulp

from rcpsp.core.checker import violations
from rcpsp.core.errors import InputError
from rcpsp.engine.search import Search, no_room
from rcpsp.models.milp.formulation import Formulation
from rcpsp.models.milp.program import Program

HIGHS = "HiGHS"
LARGEST_COST = 10**6  # solvers lose accuracy on larger coefficients, so the objective is scaled down to this
ABSOLUTE_MARGIN, RELATIVE_MARGIN = 1e-3, 1e-9  # in the solver's objective, and of the sum of its coefficients
HANDOVER = 0.25  # seconds that a solver without callbacks gets to hand in its schedule
EXACT_BY_DEFAULT = ("GLPK_CMD", "PYGLPK")  # PuLP cannot set their gap, which is 0


def installed_solver(name: str) -> str:
    """PuLP's spelling of the name."""
    if name.lower() == HIGHS.lower():
        return HIGHS
    with warnings.catch_warnings(action="ignore"):
        installed = {solver.lower(): solver for solver in pulp.listSolvers(onlyAvailable=True)}
    if name.lower() not in installed:
        raise InputError(f"the MILP solver {name} is not installed; PuLP finds {', '.join(installed.values())}")
    return installed[name.lower()]


def solve(search: Search, formulation: Formulation, solver: str) -> None:
    """The formulation must hold a best schedule, if the problem has any."""
    program = Program(formulation, lambda: search.done)
    if not search.done:
        run = _Run(search, program)
        if solver == HIGHS:
            run.with_highs()
        else:
            run.with_other(solver)


class _Run:
    def __init__(self, search: Search, program: Program) -> None:
        self.search, self.program = search, program
        costs = [abs(cost) for cost in program.formulation.cost.values()]
        self.scale = LARGEST_COST / max([LARGEST_COST, *costs])
        self.margin = ABSOLUTE_MARGIN / self.scale + RELATIVE_MARGIN * sum(costs)
        self.hint = {} if search.incumbent is None else program.formulation.hint(search.incumbent)
        program.minimise(self.scale)

    def with_highs(self) -> None:
        """PuLP loads the model. HiGHS is then run directly, for its hints, callbacks and dual bound."""
        lp, search = self.program.lp, self.search
        loader = pulp.HiGHS(msg=False, gapRel=0)
        if hasattr(loader, "createAndConfigureSolver"):  # PuLP 3
            loader.createAndConfigureSolver(lp)
        loader.buildSolverModel(lp)
        highs = lp.solverModel
        column = {variable.name: index for index, variable in enumerate(lp.variables())}
        columns = [column[variable.name] for variable in self.program.variables]

        def offer(values: Sequence[float]) -> None:
            self._offer([values[index] for index in columns])

        def poll(event: Any) -> None:
            self._raise_bound(event.data_out.mip_dual_bound)
            event.interrupt(search.done)

        if self.hint:
            highs.setSolution(len(self.hint), [columns[index] for index in self.hint], list(self.hint.values()))
        highs.cbMipImprovingSolution.subscribe(lambda event: offer(event.data_out.mip_solution))
        highs.cbMipInterrupt.subscribe(poll)
        highs.setOptionValue("time_limit", float(search.seconds_left))
        highs.setOptionValue("random_seed", search.seed % 2**31)
        highs.setOptionValue("threads", search.workers)
        if search.done:
            return
        highs.resetGlobalScheduler(True)  # an earlier use on this thread may have fixed another number of threads
        highs.run()
        status, statuses = highs.getModelStatus(), highspy.HighsModelStatus
        if highs.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            offer(highs.getSolution().col_value)
        if status in (statuses.kOptimal, statuses.kTimeLimit, statuses.kInterrupt):
            self._raise_bound(highs.getInfo().mip_dual_bound)
        elif status == statuses.kInfeasible:
            self._infeasible()
        else:
            _warn(f"HiGHS gave up: {highs.modelStatusToString(status)}")

    def with_other(self, name: str) -> None:
        lp, variables = self.program.lp, self.program.variables
        seconds = max(math.floor(min(self.search.seconds_left, 10**9) - HANDOVER), 1)  # some take only whole seconds
        wanted = {"msg": False, "timeLimit": seconds, "gapRel": 0, "warmStart": bool(self.hint)}
        for index, value in self.hint.items():
            variables[index].setInitialValue(value)
        began = time.perf_counter()
        try:
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                accepted = inspect.signature(type(pulp.getSolver(name))).parameters
                outcome = lp.solve(pulp.getSolver(name, **{key: wanted[key] for key in wanted if key in accepted}))
        except pulp.PulpSolverError as error:
            if not self.search.done:
                _warn(f"{name} failed: {error}")
            return
        values = [variable.varValue or 0 for variable in variables]
        verdict = _verdict(lp, outcome)
        if verdict != "Infeasible":
            self._offer(values)
        # Some solvers say optimal, or infeasible, when their time runs out.
        if time.perf_counter() - began >= 0.9 * seconds or self.search.done:
            return
        if verdict == "Optimal" and ("gapRel" in accepted or name in EXACT_BY_DEFAULT):
            self._raise_bound(self.scale * sum(cost * values[i] for i, cost in self.program.formulation.cost.items()))
        elif verdict == "Infeasible":
            self._infeasible()

    def _offer(self, values: Sequence[float]) -> None:
        schedule = self.program.formulation.schedule(values)
        if not violations(self.search.problem.project, schedule):
            self.search.offer(schedule)

    def _raise_bound(self, bound: float) -> None:
        if math.isfinite(bound):
            self.search.raise_bound(math.ceil(bound / self.scale - self.margin))

    def _infeasible(self) -> None:
        if self.search.incumbent is None:
            self.search.prove_infeasible(no_room(self.search.problem))
        else:
            _warn("the MILP solver calls the model infeasible, although a valid schedule is known")


def _verdict(lp: Any, outcome: Any) -> str:
    """The status in PuLP 4's words. PuLP 3 says Optimal of any solution, and tells the truth in `sol_status`."""
    if not isinstance(outcome, int):
        return outcome.status.name
    return "Optimal" if lp.sol_status == 1 else "Infeasible" if outcome == -1 else "Stopped"


def _warn(message: str) -> None:
    logging.getLogger("rcpsp").warning(message)
