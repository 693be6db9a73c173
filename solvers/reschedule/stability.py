"""CP-SAT for the repair that deviates least, among those that the goal ranks first.

That is the minimal perturbation problem (El Sakkout and Wallace, Constraints 5, 2000).
"""

import logging
import math

from ortools.sat.python import cp_model

from rcpsp.core.errors import Infeasible
from rcpsp.core.network import Network
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.engine.problem import MAX_SCORE, Problem
from rcpsp.engine.search import Search
from rcpsp.models.cpsat.model import Model
from rcpsp.models.cpsat.ranges import TOO_MUCH_WORK, crews_in_range, in_range
from rcpsp.models.cpsat.solving import new_solver, run
from rcpsp.solvers.reschedule.goal import measure
from rcpsp.solvers.reschedule.people import add_crews
from rcpsp.solvers.reschedule.search import RepairSearch
from rcpsp.solvers.reschedule.transformed import Transformed

EFFORT = 5  # in CP-SAT's deterministic seconds, where there is no time limit
VALUE_SHARE = 0.7  # of the time goes to the first criterion


class Unreduced(Problem):
    """With every mode that can run, and time to wait: what shortens nothing may still keep to the old plan."""

    def __init__(self, transformed: Transformed) -> None:
        super().__init__(project := transformed.project)
        self.budgets = [resource for resource in project.resources if not resource.renewable]
        every = [[self._option(index, m, 0) for m in range(len(a.modes))] for index, a in enumerate(project.activities)]
        peaks = [resource.peak for resource in self.renewables]
        self.options = [[option for option in row if all(map(int.__le__, option.demand, peaks))] for row in every]
        self.network = Network(
            project,
            [[a.modes[o.number - 1] for o in row] for a, row in zip(project.activities, self.options, strict=True)],
        )
        self.horizon += max(transformed.remaining.baseline.makespan - transformed.offset, 0)


class _Stability(Model):
    """`criteria` are what the goal minimises, in turn: the weighted makespan, then deviation and mode changes."""

    def __init__(self, problem: Problem, transformed: Transformed, repair: RepairSearch) -> None:
        goal, offset, remaining = repair.goal, transformed.offset, transformed.remaining
        ends = [remaining.project.deadline, None if repair.to_beat is None else math.floor(repair.to_beat)]
        upper = min((end - offset for end in ends if end is not None), default=None)
        super().__init__(problem, repair.lower - offset, upper, in_periods=True)
        self.transformed = transformed
        self.crews = add_crews(self, transformed) if remaining.project.people else None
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
        self.criteria = [value, problem.size * deviation + cp_model.LinearExpr.sum(changes)]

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
        plan = self.transformed.plan(Schedule(placements))
        return self.crews.named(plan, solver) if self.crews else plan

    def _add_shift(self, time: cp_model.LinearExprT, planned: int, id: str, of_finish: bool) -> None:
        shift = self.cp.new_int_var(0, self.horizon + abs(planned), "")
        self.cp.add(shift >= time - planned)
        self.cp.add(shift >= planned - time)
        self.shifts.append((shift, id, of_finish))


def minimise_deviation(search: Search, transformed: Transformed, repair: RepairSearch) -> None:
    """`search` has the `Unreduced` problem, and keeps the time."""
    if obstacle := _obstacle(search.problem, transformed, repair):
        logging.getLogger("rcpsp").warning(f"CP-SAT does not look for a more stable repair: {obstacle}")
        return
    goal, model = repair.goal, _Stability(search.problem, transformed, repair)
    value, stability = model.criteria
    proved = repair.to_beat == repair.lower
    # Without a trade-off or people, the search for the makespan has had its turn.
    if not proved and (goal.trades or model.crews or repair.to_beat is None):
        proved = _minimise(search, model, repair, value, VALUE_SHARE)
        if proved and repair.incumbent and not goal.trades:
            repair.lower = repair.incumbent.makespan
    if repair.to_beat is not None and not search.done:
        model.cp.add(value <= int(repair.to_beat * goal.weight.denominator))
        repair.proved = _minimise(search, model, repair, stability, 1) and proved


def _obstacle(problem: Problem, transformed: Transformed, repair: RepairSearch) -> str | None:
    """Why the numbers are too large for CP-SAT, if they are."""
    project, weight = transformed.remaining.project, repair.goal.weight
    end = max(transformed.offset + problem.horizon, transformed.remaining.baseline.makespan)
    if not (in_range(problem, in_periods=True) and crews_in_range(project, end)):
        return TOO_MUCH_WORK
    deviation = 2 * len(project.activities) * end
    if max(weight.denominator * end + weight.numerator * deviation, problem.size * deviation) > MAX_SCORE:
        return "the weighted deviation could have more digits than it counts exactly"
    return None


def _minimise(
    search: Search, model: _Stability, repair: RepairSearch, criterion: cp_model.LinearExpr, share: float
) -> bool:
    """Offer the best repair found in a share of the time left. Returns whether it is proved the best."""
    if repair.incumbent and repair.acceptable:
        model.start_from(repair.incumbent)
    model.cp.minimize(criterion)
    solver = new_solver(search.seed, search.workers, share * search.seconds_left)
    solver.parameters.max_deterministic_time = EFFORT if search.limits.time_limit is None else math.inf
    status = run(search, solver, model.cp)
    if status == cp_model.INFEASIBLE and repair.acceptable:
        raise RuntimeError("CP-SAT refuses a repair that the checker passed")
    if status == cp_model.INFEASIBLE:
        raise Infeasible(_out_of_reach(repair))
    if status != cp_model.UNKNOWN:
        repair.offer(model.plan(solver), vouched=True)
    return status == cp_model.OPTIMAL


def _out_of_reach(repair: RepairSearch) -> str:
    deadline, cap = repair.remaining.project.deadline, repair.goal.max_deviation
    demands = [f"meets the deadline of {deadline}"] * (deadline is not None)
    demands += [f"deviates by {cap} or less"] * (cap is not None)
    demands += ["can be staffed by the named people"] * bool(repair.remaining.project.people)
    return f"no repair {' and '.join(demands) or 'keeps to the capacities, budgets and fixed activities'}"
