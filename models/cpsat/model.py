"""The constraint model: an interval for each activity, a cumulative constraint for each renewable resource.

Modes make an interval's length and demands variables. That proves optima many times faster than
an optional interval for each mode.
CP-SAT solves it by lazy clause generation, as in Schutt, Feydy, Stuckey and Wallace (Constraints 16, 2011).
"""

from itertools import pairwise

from ortools.sat.python import cp_model

from rcpsp.core.network import Window
from rcpsp.core.schedule import Schedule
from rcpsp.engine.problem import Problem
from rcpsp.models.cpsat.calendars import Span
from rcpsp.models.cpsat.objectives import SCORES
from rcpsp.models.cpsat.paced_work import add_paced_work
from rcpsp.models.cpsat.ranges import TOO_MUCH_WORK, safe_units

Solution = cp_model.CpSolver | cp_model.CpSolverSolutionCallback


class Model:
    """The schedules of a problem whose score lies between `lower` and `upper`, with the score to be minimised.

    The problem must be `in_range`. The model's own times, and so its score, count in ticks of `tick` periods.
    """

    def __init__(self, problem: Problem, lower: int = 0, upper: int | None = None, *, in_periods: bool = False) -> None:
        if (units := safe_units(problem, in_periods=in_periods)) is None:
            raise OverflowError(f"no model for CP-SAT: {TOO_MUCH_WORK}")
        self.problem, self.units, self.tick = problem, units, units.tick
        self.lower = lower // self.tick
        self.upper = None if upper is None else upper // self.tick
        self.cp = cp_model.CpModel()
        self.horizon = problem.latest_end(upper) // self.tick
        self.starts: list[cp_model.IntVar] = []
        self.finishes: list[cp_model.LinearExpr] = []
        self.spans: list[list[Span]] = []  # by activity and option: that of its own duration
        self.users: list[list[tuple[cp_model.IntervalVar, cp_model.LinearExprT]]] = [[] for _ in problem.renewables]
        self.chosen: list[list[cp_model.IntVar]] = []  # by activity and option; empty where there is no choice

        windows = problem.network.windows(self.horizon * self.tick)
        if problem.network.paces:
            add_paced_work(self, windows)
        else:
            self._add_activities(windows)
            self._add_links()
        self._add_capacities()
        self._add_budgets()
        self.end = self._add_end()
        self.score = SCORES[problem.objective](self)
        if not problem.objective.is_makespan:  # which the domain of `end` bounds
            self.cp.add_linear_constraint(
                self.score, self.lower, cp_model.INT_MAX if self.upper is None else self.upper
            )
        self.cp.minimize(self.score)

    def hint(self, schedule: Schedule) -> None:
        shift = self.horizon - schedule.makespan // self.tick if self.problem.ends_at_horizon else 0
        for start, time in zip(self.starts, self.problem.starts(schedule), strict=True):
            self.cp.add_hint(start, time // self.tick + shift)
        for literals, choice in zip(self.chosen, self.problem.choices(schedule), strict=True):
            for index, literal in enumerate(literals):
                self.cp.add_hint(literal, index == choice)

    def schedule(self, solution: Solution) -> Schedule:
        return self.problem.schedule(*self.starts_and_choices(solution))

    def starts_and_choices(self, solution: Solution) -> tuple[list[int], list[int]]:
        choices = [sum(index * solution.value(lit) for index, lit in enumerate(lits)) for lits in self.chosen]
        return [self.tick * solution.value(start) for start in self.starts], choices

    def by_mode(self, activity: int, values: list[int]) -> cp_model.LinearExpr | int:
        if min(values) == max(values):
            return values[0]
        return cp_model.LinearExpr.weighted_sum(self.chosen[activity], values)

    def _variable(self, activity: int, values: list[int]) -> cp_model.IntVar | int:
        """`by_mode` as a variable, as intervals and cumulative constraints need it."""
        if min(values) == max(values):
            return values[0]
        variable = self.cp.new_int_var_from_domain(cp_model.Domain.from_values(values), "")
        for literal, value in zip(self.chosen[activity], values, strict=True):
            self.cp.add(variable == value).only_enforce_if(literal)
        self.cp.add(variable == self.by_mode(activity, values))
        return variable

    def _add_activities(self, windows: list[Window]) -> None:
        for activity, (options, window) in enumerate(zip(self.problem.options, windows, strict=True)):
            earliest_start, earliest_finish, latest_start, latest_finish = (time // self.tick for time in window)
            durations = [option.duration // self.tick for option in options]
            self.chosen.append([self.cp.new_bool_var("") for _ in options] if len(options) > 1 else [])
            start = self.cp.new_int_var(earliest_start, latest_start, "")
            finish: cp_model.LinearExpr = start + durations[0]
            if self.chosen[activity]:
                self.cp.add_exactly_one(self.chosen[activity])
                finish = self.cp.new_int_var(earliest_finish, latest_finish, "")
            duration = self._variable(activity, durations)
            self.starts.append(start)
            self.finishes.append(finish)
            self.spans.append([Span(start, length, start + length) for length in durations])
            interval = self.cp.new_interval_var(start, duration, finish, "")
            for index, lot in enumerate(self.units.lots):
                if any(demands := [option.demand[index] // lot for option in options]):
                    self.users[index].append((interval, self._variable(activity, demands)))

    def _add_links(self) -> None:
        ends = (self.starts, self.finishes)
        for arc in self.problem.arcs + self.problem.max_arcs:
            self.cp.add(ends[arc.to_finish][arc.head] >= ends[arc.from_finish][arc.tail] + arc.lag // self.tick)

    def _add_capacities(self) -> None:
        for resource, users, price in zip(self.units.renewables, self.users, self.problem.prices, strict=True):
            absences = [
                (self.cp.new_fixed_size_interval_var(begin, end - begin, ""), resource.peak - capacity)
                for (begin, capacity), (end, _) in pairwise([*resource.steps, (self.horizon, 0)])
                if capacity < resource.peak and begin < end
            ]
            if absences or (users and not price):  # the objective keeps a priced peak within the capacity
                intervals, amounts = zip(*users, *absences, strict=True)
                self.cp.add_cumulative(intervals, amounts, resource.peak)

    def _add_budgets(self) -> None:
        for index, budget in enumerate(self.problem.budgets):
            spending = [
                self.by_mode(activity, [option.spend[index] for option in options])
                for activity, options in enumerate(self.problem.options)
            ]
            self.cp.add(cp_model.LinearExpr.sum(spending) <= budget.capacity)

    def _add_end(self) -> cp_model.IntVar:
        earliest = self.lower if self.problem.objective.is_makespan else 0
        if self.problem.ends_at_horizon:
            earliest = self.horizon
        end = self.cp.new_int_var(max(earliest, self.problem.network.length // self.tick), self.horizon, "")
        for activity in self.problem.network.last:
            self.cp.add(end >= self.finishes[activity])
        return end
