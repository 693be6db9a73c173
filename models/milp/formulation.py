"""The time-indexed model, free of any solver.

Its variables are steps: x_j_m_t is 1 if activity j has started in mode m by period t. They describe the same polytope
as variables that mark the start alone, with far fewer coefficients. Variable 0 is the constant 1.
The model is that of Pritsker, Watters and Wolfe (Management Science 16, 1969).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from rcpsp.core.network import Window
from rcpsp.core.schedule import Schedule
from rcpsp.engine.problem import Problem
from rcpsp.models.milp.objectives import SCORES
from rcpsp.models.milp.steps import Steps, Terms

Precedence = Literal["disaggregated", "aggregated"]
Row = dict[int, int]  # coefficients by variable, of a sum that is at most 0

ONE = 0
RADIX = 1000  # larger amounts are split into digits, so that no solver's tolerance can hide one unit


class Variable(NamedTuple):
    name: str
    upper: int = 1
    lower: int = 0


def coefficients(problem: Problem, windows: Sequence[Window]) -> int:
    """About how many coefficients the model has, without building it."""
    widths = [window.latest_start - window.earliest_start + 1 for window in windows]
    steps = [width * len(options) for width, options in zip(widths, problem.options, strict=True)]
    loads = sum(
        2 * (width + option.duration) * sum(map(bool, option.demand))
        for width, options in zip(widths, problem.options, strict=True)
        for option in options
    )
    links = sum(steps[arc.tail] + steps[arc.head] for arc in problem.arcs + problem.max_arcs)
    end = max((window.latest_finish for window in windows), default=0) - problem.network.length
    varied = sum(len(options) for options in problem.options if len({option.weight for option in options}) > 1)
    held = 0 if problem.movable else 3 * varied * problem.horizon
    return 2 * (sum(steps) + end) + loads * (1 + problem.objective.levels) + links + held


class Formulation:
    """The schedules within `windows` that end from `soonest` to `horizon`. `cost` is their score.

    Reading `rows` may add variables, so read it first, and once.
    """

    def __init__(
        self, problem: Problem, windows: Sequence[Window], soonest: int, horizon: int, precedence: Precedence
    ) -> None:
        self.problem, self.horizon, self.precedence = problem, horizon, precedence
        self.variables = [Variable("one", lower=1)]
        self.cost: Row = defaultdict(int)
        self.starts = [
            [
                self._new_steps(
                    f"x_{activity + 1}_{option.number}",
                    max(window.earliest_start, window.earliest_finish - option.duration),
                    min(window.latest_start, window.latest_finish - option.duration),
                )
                for option in options
            ]
            for activity, (options, window) in enumerate(zip(problem.options, windows, strict=True))
        ]
        self.finishes = [
            [steps.later(option.duration) for steps, option in zip(starts, options, strict=True)]
            for starts, options in zip(self.starts, problem.options, strict=True)
        ]
        self.end = self._new_steps("end", horizon if problem.ends_at_horizon else min(soonest, horizon), horizon)
        for modes in [*self.starts, [self.end]]:
            for variable, _ in modes[0].ever() if len(modes) == 1 else ():  # an event that is sure to happen
                self.variables[variable] = self.variables[variable]._replace(lower=1)

    def rows(self) -> Iterator[Row]:
        objective = SCORES[self.problem.objective](self)
        for part in (self._events(), self._links(), self._capacities(), self._budgets(), objective):
            for terms in part:
                row: Row = defaultdict(int)
                for variable, coefficient in terms:
                    row[variable] += coefficient
                if any(coefficient > 0 for coefficient in row.values()):
                    yield {variable: coefficient for variable, coefficient in row.items() if coefficient}

    def hint(self, schedule: Schedule) -> dict[int, int]:
        """The values of the step variables in a schedule."""
        shift = self.horizon - schedule.makespan if self.problem.ends_at_horizon else 0
        times = [(self.end, schedule.makespan + shift)]
        placed = zip(self.starts, self.problem.starts(schedule), self.problem.choices(schedule), strict=True)
        for modes, start, choice in placed:
            times += [(steps, start + shift if i == choice else self.horizon + 1) for i, steps in enumerate(modes)]
        return {ONE: 1} | {
            steps.variable + offset: int(steps.first + offset >= time)
            for steps, time in times
            for offset in range(steps.last - steps.first + 1)
        }

    def schedule(self, values: Sequence[float]) -> Schedule:
        """The schedule that a solver's values describe."""

        def total(terms: Terms) -> int:
            return sum(round(values[variable]) * coefficient for variable, coefficient in terms)

        choices = [max(range(len(modes)), key=lambda index: total(modes[index].ever())) for modes in self.starts]
        starts = [total(modes[choice].time()) for modes, choice in zip(self.starts, choices, strict=True)]
        return self.problem.schedule(starts, choices)

    def charge(self, terms: Terms) -> None:
        """Add to the cost."""
        for variable, coefficient in terms:
            self.cost[variable] += coefficient

    def running(self, resource: int) -> dict[int, list[tuple[int, Terms]]]:
        """By period, each demand for a renewable resource, with the terms that come to 1 if it is made then."""
        running: dict[int, list[tuple[int, Terms]]] = defaultdict(list)
        for options, starts, finishes in zip(self.problem.options, self.starts, self.finishes, strict=True):
            for option, start, finish in zip(options, starts, finishes, strict=True):
                for period in range(start.first, finish.last) if option.demand[resource] else ():
                    running[period].append((option.demand[resource], start.by(period) + finish.by(period, -1)))
        return running

    def new_variable(self, name: str, upper: int = 1, lower: int = 0) -> int:
        self.variables.append(Variable(name, upper, lower))
        return len(self.variables) - 1

    def _new_steps(self, name: str, first: int, last: int) -> Steps:
        steps = Steps(len(self.variables), first, last)
        self.variables += (Variable(f"{name}_{period}") for period in range(first, last + 1))
        return steps

    def _events(self) -> Iterator[Terms]:
        """Each activity starts in exactly one mode, the project ends, and neither is undone."""
        for modes in [*self.starts, [self.end]]:
            for sign in (1, -1):
                yield [(ONE, -sign), *(term for steps in modes for term in steps.ever(sign))]
            for steps in modes:
                for period in range(steps.first, steps.last):
                    yield steps.by(period) + steps.by(period + 1, -1)

    def _links(self) -> Iterator[Terms]:
        ends = (self.starts, self.finishes)
        for arc in self.problem.arcs + self.problem.max_arcs:
            yield from self._precede(ends[arc.from_finish][arc.tail], ends[arc.to_finish][arc.head], arc.lag)
        for activity in self.problem.network.last:
            yield from self._precede(self.finishes[activity], [self.end], 0)

    def _precede(self, before: list[Steps], after: list[Steps], lag: int) -> Iterator[Terms]:
        """The event `after` comes at least `lag` periods after the event `before`. Each is a list, by mode."""
        first = min(steps.first for steps in after)
        sure = min(max(steps.last for steps in before) + lag, max(steps.last for steps in after) + 1)
        if self.precedence == "disaggregated":
            for period in range(first, sure):
                yield _all(s.by(period) for s in after) + _all(s.by(period - lag, -1) for s in before)
        elif first < sure:
            # Counting time from the first possible period keeps the coefficients small.
            yield _all(s.later(lag - first).time() for s in before) + _all(s.later(-first).time(-1) for s in after)

    def _capacities(self) -> Iterator[Terms]:
        for index, resource in enumerate(self.problem.renewables):
            for period, users in sorted(self.running(index).items()):
                yield from self._knapsack(users, resource.capacity_at(period))

    def _budgets(self) -> Iterator[Terms]:
        for index, budget in enumerate(self.problem.budgets):
            users = [
                (option.spend[index], steps.ever())
                for options, starts in zip(self.problem.options, self.starts, strict=True)
                for option, steps in zip(options, starts, strict=True)
            ]
            yield from self._knapsack(users, budget.capacity)

    def _knapsack(self, users: list[tuple[int, Terms]], capacity: int) -> Iterator[Terms]:
        """The amounts whose terms come to 1 sum to at most `capacity`: written addition, digit by digit."""
        if sum(amount for amount, _ in users) <= capacity:
            return
        carried: Terms = []
        while max(amount for amount, _ in users) >= RADIX:
            carry = self.new_variable(f"carry_{len(self.variables)}", len(users))
            digits = [(variable, amount % RADIX * sign) for amount, terms in users for variable, sign in terms]
            yield [*digits, *carried, (carry, -RADIX), (ONE, -(capacity % RADIX))]
            users, capacity, carried = [(a // RADIX, terms) for a, terms in users], capacity // RADIX, [(carry, 1)]
        yield [*((v, amount * sign) for amount, terms in users for v, sign in terms), *carried, (ONE, -capacity)]


def _all(parts: Iterable[Terms]) -> Terms:
    return [term for terms in parts for term in terms]
