"""CP-SAT for the repair that deviates least, among those that the goal ranks first.

That is the minimal perturbation problem (El Sakkout and Wallace, Constraints 5, 2000).
"""

import logging
import math

from ortools.sat.python import cp_model

from rcpsp.core.errors import Infeasible
from rcpsp.core.objectives.objective import Weights
from rcpsp.core.resources import Resource
from rcpsp.core.schedule import Schedule
from rcpsp.core.targets import Target
from rcpsp.engine.problem import MAX_SCORE, Problem
from rcpsp.engine.reduction import runnable
from rcpsp.engine.search import Search
from rcpsp.models.cpsat.model import Model
from rcpsp.models.cpsat.ranges import TOO_MUCH_WORK, crews_in_range, in_range, why_not
from rcpsp.models.cpsat.solving import new_solver, run
from rcpsp.solvers.reschedule.drawing_back import offer_drawn_back
from rcpsp.solvers.reschedule.goal import measure
from rcpsp.solvers.reschedule.people import add_crews
from rcpsp.solvers.reschedule.search import RepairSearch
from rcpsp.solvers.reschedule.transformed import Transformed

EFFORT = 5  # in CP-SAT's deterministic seconds, where there is no time limit
VALUE_SHARE, TARDINESS_SHARE = 0.7, 0.4  # of the time that is left go to the first two criteria


class Unreduced(Problem):
    """With every mode that can run, and time to wait: what shortens nothing may still keep to the old plan."""

    def __init__(self, transformed: Transformed) -> None:
        super().__init__(transformed.project)
        self.horizon += max(transformed.remaining.baseline.makespan - transformed.offset, 0)

    def _reduced(self, weights: Weights | None) -> tuple[list[list[int]], list[Resource]]:
        budgets = [resource for resource in self.project.resources if not resource.renewable]
        return [runnable(activity, self.renewables) for activity in self.project.activities], budgets


class _Stability(Model):
    """`criteria` are what the goal minimises, in turn: weighted makespan, tardiness, deviation and mode changes."""

    def __init__(self, problem: Problem, transformed: Transformed, repair: RepairSearch) -> None:
        goal, offset, remaining = repair.goal, transformed.offset, transformed.remaining
        lower = max(repair.lower, repair.enough) - offset
        super().__init__(problem, lower, _latest_end(transformed, repair), in_periods=True)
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
                changes.append(self.by_mode(index, [int(number != piece.planned.mode) for number in numbers]))
        settled, _ = measure(remaining.baseline, Schedule(list(remaining.settled.values())))
        deviation = cp_model.LinearExpr.sum([0 * self.end, settled, *(shift for shift, _, _ in self.shifts)])
        if goal.max_deviation is not None:
            self.cp.add(deviation <= min(goal.max_deviation, cp_model.INT_MAX - 1))
        value = goal.weight.denominator * (self.end + offset) + goal.weight.numerator * deviation
        self.criteria = [
            value,
            self._tardiness(repair.dues),
            problem.size * deviation + cp_model.LinearExpr.sum(changes),
        ]

    def start_from(self, plan: Schedule) -> None:
        self.cp.clear_hints()
        self.hint(self.transformed.schedule(plan))
        baseline = self.transformed.remaining.baseline
        for shift, id, of_finish in self.shifts:
            old, new = baseline[id], plan[id]
            self.cp.add_hint(shift, abs(new.finish - old.finish if of_finish else new.start - old.start))

    def plan(self, solver: cp_model.CpSolver) -> Schedule:
        """The solution as it stands: `schedule` would move it as early as it can go."""
        plan = self.transformed.plan(self.problem.placed(*self.starts_and_choices(solver)))
        return self.crews.named(plan, solver) if self.crews else plan

    def _tardiness(self, dues: list[Target]) -> cp_model.LinearExpr:
        remaining, offset = self.transformed.remaining, self.transformed.offset
        parts: list[cp_model.LinearExprT] = [0 * self.end]
        for id, kind, time, *_ in dues:
            if (known := remaining.known_end(id, "S" if kind == "latest_start" else "F")) is not None:
                parts.append(max(known - time, 0))
            elif time < self.horizon + offset:
                end = (self.starts if kind == "latest_start" else self.finishes)[self.problem.project.position[id]]
                parts.append(self.cp.new_int_var(0, self.horizon + offset - time, ""))
                self.cp.add(parts[-1] >= end + offset - time)
        return cp_model.LinearExpr.sum(parts)

    def _add_shift(self, time: cp_model.LinearExprT, planned: int, id: str, of_finish: bool) -> None:
        shift = self.cp.new_int_var(0, self.horizon + abs(planned), "")
        self.cp.add(shift >= time - planned)
        self.cp.add(shift >= planned - time)
        self.shifts.append((shift, id, of_finish))


def minimise_deviation(search: Search, transformed: Transformed, repair: RepairSearch) -> None:
    """`search` has the `Unreduced` problem, and keeps the time."""
    if search.problem.irregular:
        offer_drawn_back(transformed, repair)
    if obstacle := _obstacle(search.problem, transformed, repair):
        logging.getLogger("rcpsp").warning(f"CP-SAT does not look for a more stable repair: {obstacle}")
        return
    goal, model = repair.goal, _Stability(search.problem, transformed, repair)
    value, tardiness, stability = model.criteria
    proved = repair.to_beat == max(repair.lower, repair.enough)
    # Without a trade-off or people, the search for the makespan has had its turn.
    if not proved and (goal.trades or model.crews or repair.to_beat is None):
        proved = _minimise(search, model, repair, value, VALUE_SHARE)
        if proved and repair.incumbent and not goal.trades and repair.incumbent.makespan > repair.enough:
            repair.lower = repair.incumbent.makespan
    if repair.to_beat is not None and not search.done:
        model.cp.add(value <= int(repair.to_beat * goal.weight.denominator))
        if repair.rank and repair.rank.tardiness:
            proved &= _minimise(search, model, repair, tardiness, TARDINESS_SHARE)
            model.cp.add(value <= int(repair.to_beat * goal.weight.denominator))
        if repair.rank and repair.dues:
            model.cp.add(tardiness <= repair.rank.tardiness)
        repair.proved = _minimise(search, model, repair, stability, 1) and proved


def _latest_end(transformed: Transformed, repair: RepairSearch) -> int | None:
    ends = [repair.remaining.project.deadline, None if repair.to_beat is None else math.floor(repair.to_beat)]
    return min((end - transformed.offset for end in ends if end is not None), default=None)


def _obstacle(problem: Problem, transformed: Transformed, repair: RepairSearch) -> str | None:
    """Why the numbers are too large for CP-SAT, if they are."""
    project, weight = transformed.remaining.project, repair.goal.weight
    end = max(transformed.offset + problem.horizon, transformed.remaining.baseline.makespan)
    if not in_range(problem, _latest_end(transformed, repair), in_periods=True):
        return why_not(problem)
    if not crews_in_range(project, end):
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
    demands += ["keeps the hard dates"] * bool(repair.dates)
    demands += [f"deviates by {cap} or less"] * (cap is not None)
    demands += ["can be staffed by the named people"] * bool(repair.remaining.project.people)
    return f"no repair {' and '.join(demands) or 'keeps to the capacities, budgets and fixed activities'}"
