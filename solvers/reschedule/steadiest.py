"""CP-SAT for the repair that deviates least, among those that the goal ranks first."""

import math

from ortools.sat.python import cp_model

from rcpsp.core.errors import Infeasible
from rcpsp.core.network import Network
from rcpsp.core.problem import Problem
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.search import Search
from rcpsp.models.cpsat.model import Model
from rcpsp.models.cpsat.solving import new_solver
from rcpsp.solvers.reschedule.contest import Contest, measure
from rcpsp.solvers.reschedule.transformed import Transformed

EFFORT = 5  # in CP-SAT's deterministic seconds, where there is no time limit


class Unreduced(Problem):
    """With every mode that can run, and time to wait: what shortens nothing may still keep to the old plan."""

    def __init__(self, transformed: Transformed) -> None:
        super().__init__(project := transformed.project)
        self.budgets = [resource for resource in project.resources if not resource.renewable]
        every = [[self._option(index, m, 0) for m in range(len(a.modes))] for index, a in enumerate(project.activities)]
        peaks = [resource.peak for resource in self.renewables]
        self.options = [[option for option in row if all(map(int.__le__, option.demand, peaks))] for row in every]
        self.network = Network(project, [[option.duration for option in options] for options in self.options])
        self.horizon += max(transformed.remaining.baseline.makespan - transformed.offset, 0)


class _Stability(Model):
    """`criteria` are what the goal minimises, in turn: the weighted makespan, then deviation and mode changes."""

    def __init__(self, problem: Problem, transformed: Transformed, contest: Contest) -> None:
        goal, offset, remaining = contest.goal, transformed.offset, transformed.remaining
        latest = remaining.project.deadline
        if contest.standing and contest.acceptable:
            latest = min(math.floor(contest.standing.value), math.inf if latest is None else latest)  # type: ignore[assignment]
        super().__init__(problem, contest.lower - offset, None if latest is None else latest - offset)
        self.transformed, self.tie_break = transformed, problem.size + 1
        self.shifts: list[tuple[cp_model.IntVar, str, bool]] = []  # with its activity, and whether of the finish
        changes: list[cp_model.LinearExprT] = []
        for index, piece in enumerate(remaining.pieces.values()):
            if piece.planned:
                if not piece.done:
                    self._add_shift(self.starts[index], piece.planned.start - offset, piece.id, False)
                self._add_shift(self.finishes[index], piece.planned.finish - offset, piece.id, True)
                numbers = [transformed.numbers[piece.id][option.number - 1] for option in problem.options[index]]
                changes.append(self._by_mode(index, [int(number != piece.planned.mode) for number in numbers]))
        settled, _ = measure(remaining.baseline, Schedule(list(remaining.settled.values())))
        deviation = cp_model.LinearExpr.sum([0 * self.end, settled, *(shift for shift, _, _ in self.shifts)])
        if goal.max_deviation is not None:
            self.cp.add(deviation <= min(goal.max_deviation, cp_model.INT_MAX - 1))
        value = goal.weight.denominator * (self.end + offset) + goal.weight.numerator * deviation
        self.criteria = [value, self.tie_break * deviation + cp_model.LinearExpr.sum(changes)]

    def start_from(self, plan: Schedule) -> None:
        self.cp.clear_hints()
        self.hint(self.transformed.schedule(plan))
        baseline = self.transformed.remaining.baseline
        for shift, id, of_finish in self.shifts:
            old, new = baseline[id], plan[id]
            self.cp.add_hint(shift, abs(new.finish - old.finish if of_finish else new.start - old.start))

    def plan(self, solver: cp_model.CpSolver) -> Schedule:
        """The solution as it stands: `schedule` would move it as early as it can go."""
        placements = []
        for index, (id, options) in enumerate(zip(self.problem.project.position, self.problem.options, strict=True)):
            option = options[sum(choice * solver.value(literal) for choice, literal in enumerate(self.chosen[index]))]
            start = solver.value(self.starts[index])
            placements.append(Placement(id, option.number, start, start + option.duration))
        return self.transformed.plan(Schedule(placements))

    def _add_shift(self, time: cp_model.LinearExprT, planned: int, id: str, of_finish: bool) -> None:
        shift = self.cp.new_int_var(0, self.horizon + abs(planned), "")
        self.cp.add(shift >= time - planned)
        self.cp.add(shift >= planned - time)
        self.shifts.append((shift, id, of_finish))


def steady(search: Search, transformed: Transformed, contest: Contest) -> None:
    """Without a trade-off the makespan is taken as found. `search` has the `Unreduced` problem, and keeps the time."""
    model = _Stability(search.problem, transformed, contest)
    proved = contest.goal.trades or (contest.best is not None and contest.best.makespan == contest.lower)
    for rank, criterion in enumerate(model.criteria):
        if contest.best and contest.standing and contest.acceptable:
            model.start_from(contest.best)
            if rank == 1:
                model.cp.add(model.criteria[0] <= int(contest.standing.value * contest.goal.weight.denominator))
            elif not contest.goal.trades:
                continue
        elif rank == 1:
            return
        model.cp.minimize(criterion)
        solver = new_solver(search.seed, search.workers, search.seconds_left * (1 if rank else 0.7))
        solver.parameters.max_deterministic_time = EFFORT if search.limits.time_limit is None else math.inf
        with search.cancelling(solver.stop_search):
            status = solver.solve(model.cp)
        if status == cp_model.MODEL_INVALID or (status == cp_model.INFEASIBLE and contest.acceptable):
            raise RuntimeError(f"CP-SAT refuses a repair that the checker passed: {model.cp.validate()}")
        if status == cp_model.INFEASIBLE:
            raise Infeasible(_out_of_reach(contest))
        if status != cp_model.UNKNOWN:
            contest.insist(model.plan(solver))
        proved &= status == cp_model.OPTIMAL
        if search.done:
            contest.proved = proved and rank == 1
            return
    contest.proved = proved


def _out_of_reach(contest: Contest) -> str:
    deadline, cap = contest.remaining.project.deadline, contest.goal.max_deviation
    demands = [f"meets the deadline of {deadline}"] * (deadline is not None)
    demands += [f"deviates by {cap} or less"] * (cap is not None)
    return f"no repair {' and '.join(demands) or 'exists'}"
