"""A first schedule under maximum lags, or a proof that there is none, from each cycle structure on its own.

With steady capacity and no dates there is a schedule just if each cycle structure has one, as they can be
put in a row (Bartusch, Möhring and Radermacher, Annals of Operations Research 16, 1988). On its own a structure can
be moved at will, so one of its activities is pinned, and the others are left narrow windows.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from rcpsp.core.activity import Activity, Mode
from rcpsp.core.checker import violations
from rcpsp.core.errors import Infeasible, first_few
from rcpsp.core.network import by_head, network_of
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.core.schedule import Schedule
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.models.learning.pool import SLICE
from rcpsp.models.learning.solver import Solver, suits
from rcpsp.solvers.decoding.left_shift import left_shifted

NAMED = 6  # activities


class CycleStructures:
    """The structures take turns, so that one that is soon refuted need not wait for one that is hard."""

    def __init__(self, search: Search) -> None:
        self.search, self.problem = search, search.problem
        self.cycles = sorted(self.problem.network.cycles, key=len)
        self.open: deque[tuple[list[int], Solver | None]] = deque((cycle, None) for cycle in self.cycles)
        self.solved: list[Schedule] = []

    def work(self) -> bool:
        """One slice, on any thread. Returns False if there was nothing left to do."""
        try:
            cycle, solver = self.open.popleft()
        except IndexError:
            return False
        try:
            solver = solver or _solver(self.problem, cycle, self.search.seed)
        except Infeasible:
            self._refute(cycle)
        if solver is None:
            return True
        if (schedule := solver.search(SLICE)) is not None:
            self._note(schedule)
        elif solver.refuted:
            self._refute(cycle)
        else:
            self.open.append((cycle, solver))
        return True

    def _note(self, schedule: Schedule) -> None:
        self.solved.append(schedule)
        if len(self.solved) == len(self.cycles):
            row = _in_a_row(self.problem, self.solved)
            if not violations(self.problem.project, row):  # dates and budgets were left out
                self.search.seeds.append(left_shifted(self.problem, row))
                self.search.offer(self.search.seeds[-1])

    def _refute(self, cycle: Sequence[int]) -> None:
        activities = self.problem.project.activities
        names = ", ".join(first_few(cycle, NAMED, lambda activity: activities[activity].label))
        self.search.prove_infeasible(
            f"the maximum lags among the activities {names} cannot all be kept with the resources available"
        )


def applies(problem: Problem) -> bool:
    return bool(problem.network.cycles) and not problem.network.paces and problem.project.status is None


def _solver(problem: Problem, cycle: Sequence[int], seed: int) -> Solver | None:
    """None if the structure is too large for it."""
    alone = _alone(problem, cycle)
    anchor, *others = alone.activities

    def pinned(start: int) -> Project:
        return replace(alone, activities=[replace(anchor, release=start, latest_start=start), *others])

    windows = network_of(pinned(alone.horizon)).windows(2 * alone.horizon)
    first = min(window.earliest_start for window in windows)
    part, end = Problem(pinned(alone.horizon - first)), max(window.latest_finish for window in windows) - first
    return Solver(part, end, seed) if suits(part, end) else None


def _alone(problem: Problem, cycle: Sequence[int]) -> Project:
    """Without dates and budgets, and at the greatest capacity."""
    project, ids = problem.project, {problem.project.activities[activity].id for activity in cycle}
    resources = [Resource(resource.id, resource.peak) for resource in problem.renewables]

    def bare(activity: int) -> Activity:
        modes = [
            Mode(option.duration, {each.id: units for each, units in zip(resources, option.demand, strict=True)})
            for option in problem.options[activity]
        ]
        return Activity(project.activities[activity].id, modes)

    links = [link for link in project.links if {link.predecessor, link.successor} <= ids]
    max_lags = [lag for lag in project.max_lags if {lag.predecessor, lag.successor} <= ids]
    return Project(list(map(bare, cycle)), resources, links, max_lags=max_lags)


def _in_a_row(problem: Problem, parts: Sequence[Schedule]) -> Schedule:
    """Each structure, and each activity that is in none, after all that comes before it in the network."""
    position, incoming = problem.project.position, by_head(problem.arcs + problem.max_arcs, problem.size)
    starts, choices = [0] * problem.size, [0] * problem.size
    for placement in (placement for part in parts for placement in part):
        starts[position[placement.id]], choices[position[placement.id]] = placement.start, placement.mode - 1

    def time(activity: int, finish: bool) -> int:
        return starts[activity] + finish * problem.options[activity][choices[activity]].duration

    end = 0
    for component in problem.network.components:
        inside = set(component)
        waits = [max(end, problem.release[activity]) - starts[activity] for activity in component]
        arcs = (arc for activity in component for arc in incoming[activity] if arc.tail not in inside)
        waits += [time(arc.tail, arc.from_finish) + arc.lag - time(arc.head, arc.to_finish) for arc in arcs]
        wait = max(waits)
        for activity in component:
            starts[activity] += wait
        end = max(time(activity, True) for activity in component)
    return problem.placed(starts, choices)
