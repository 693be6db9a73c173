"""The independent parts of a problem: they share no link, no maximum lag, and no resource or budget that can bind.

A milestone that only opens or closes the project joins nothing. Each part that is linked to it gets a copy, and the
whole takes the earliest copy of one that opens, and the latest of one that closes.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from networkx.utils import UnionFind

from rcpsp.core.network import Arc, by_head
from rcpsp.core.objectives.objective import Weights
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.engine.binding import binding_resources
from rcpsp.engine.problem import Problem

SMALLEST, MOST = 10, 64  # smaller or more parts are grouped, as each run has a fixed cost

Neighbours = dict[int, list[int]]


class Split:
    """`parts` lists the activities of each, by index, with its copies of the milestones."""

    def __init__(self, problem: Problem) -> None:
        self.whole, project, position = problem, problem.project, problem.project.position
        links = [(position[link.predecessor], position[link.successor]) for link in project.open_links]
        before: Neighbours = defaultdict(list)
        after: Neighbours = defaultdict(list)
        for tail, head in links:
            before[head].append(tail)
            after[tail].append(head)
        tied = _sharers(problem) + [{position[k.predecessor], position[k.successor]} for k in project.max_lags]
        free = {activity for activity, options in enumerate(problem.options) if len(options) == 1}
        free = {activity for activity in free.difference(*tied) if not problem.network.longest[activity]}
        self.opening = _outermost(free, project.order, before)
        self.closing = _outermost(free - self.opening, reversed(project.order), after)
        ends = self.opening | self.closing

        joined = UnionFind(activity for activity in range(problem.size) if activity not in ends)
        for activities in (*tied, *filter(ends.isdisjoint, links)):
            joined.union(*activities)
        groups = _grouped(joined.to_sets(), max(SMALLEST, problem.size // MOST))
        parts = [own | _reached(own, before, self.opening) | _reached(own, after, self.closing) for own in groups]
        if parts:
            parts[-1] |= ends  # with the links among them
        self.parts = [sorted(part) for part in parts]

    def problem(self, part: Sequence[int]) -> Problem:
        return _Part(self.whole, part)

    def restricted(self, schedule: Schedule, part: Sequence[int]) -> Schedule:
        """The part's share of a schedule. Its closing milestones no longer wait for the other parts."""
        network, activities = self.whole.network, self.whole.project.activities
        placements = {activity: schedule[activities[activity].id] for activity in part}
        for milestone, arcs in self._arcs_to_closing.items():
            if milestone in placements:
                times = [*network.earliest[milestone]]
                for arc in (arc for arc in arcs if arc.tail in placements):
                    before = placements[arc.tail]
                    times.append(arc.periods.after(before.finish if arc.from_finish else before.start, arc.lag))
                placements[milestone] = replace(placements[milestone], start=max(times), finish=max(times))
        return Schedule(list(placements.values()))

    def joined(self, schedules: Iterable[Schedule]) -> Schedule:
        """The schedule of the whole, from one of each part."""
        position, placements = self.whole.project.position, dict[str, Placement]()
        for placement in (placement for schedule in schedules for placement in schedule):
            known = placements.setdefault(placement.id, placement)
            if known is not placement and (placement.finish < known.finish) == (position[known.id] in self.opening):
                placements[placement.id] = placement
        return Schedule([placements[id] for id in position])

    @cached_property
    def _arcs_to_closing(self) -> dict[int, list[Arc]]:
        incoming = by_head(self.whole.arcs, self.whole.size)
        return {activity: incoming[activity] for activity in self.whole.network.order if activity in self.closing}


class _Part(Problem):
    """It keeps the modes that the whole kept: with others, a resource or a budget might bind after all."""

    def __init__(self, whole: Problem, part: Sequence[int]) -> None:
        self._kept = [[option.number - 1 for option in whole.options[activity]] for activity in part]
        self._budgets = whole.budgets
        super().__init__(_subproject(whole.project, part))

    def _reduced(self, weights: Weights | None) -> tuple[list[list[int]], list[Resource]]:
        return self._kept, [budget for budget in self._budgets if budget in self.project.resources]


def _subproject(project: Project, part: Sequence[int]) -> Project:
    activities = [project.activities[activity] for activity in part]
    ids = {activity.id for activity in activities}
    used = {id for activity in activities for mode in activity.modes for id in mode.demands}
    return replace(
        project,
        activities=activities,
        resources=[resource for resource in project.resources if resource.id in used],
        links=[link for link in project.links if link.predecessor in ids and link.successor in ids],
        max_lags=[lag for lag in project.max_lags if lag.predecessor in ids],
    )


def _sharers(problem: Problem) -> list[set[int]]:
    """For each resource and budget that can bind, the activities that ask for it."""
    binding = [*(problem.renewables[index] for index in binding_resources(problem)), *problem.budgets]
    users = {resource.id: set[int]() for resource in binding}
    budgets = {budget.id for budget in problem.budgets}
    for index, activity in enumerate(problem.project.activities):
        for option in problem.options[index]:
            for id in activity.modes[option.number - 1].demands:
                if id in users and (option.duration or id in budgets):
                    users[id].add(index)
    return list(users.values())


def _outermost(milestones: set[int], order: Iterable[int], outward: Neighbours) -> set[int]:
    """Those with nothing but others of them further out."""
    found: set[int] = set()
    for activity in order:
        if activity in milestones and found.issuperset(outward[activity]):
            found.add(activity)
    return found


def _reached(activities: set[int], outward: Neighbours, among: set[int]) -> set[int]:
    found: set[int] = set()
    while activities := {other for activity in activities for other in outward[activity] if other in among} - found:
        found |= activities
    return found


def _grouped(parts: Iterable[set[int]], least: int) -> list[set[int]]:
    """The largest first. All but the last have at least so many activities."""
    groups: list[set[int]] = []
    for part in sorted(parts, key=lambda part: (-len(part), min(part))):
        if groups and len(groups[-1]) < least:
            groups[-1] |= part
        else:
            groups.append(part)
    return groups
