"""Good schedules that really differ: in the modes they use, or in who gets a resource first.

For a forward objective, every candidate comes out of a forward serial pass or a left shift, so no activity in it
can start earlier, whoever does the work.
"""

import logging
import random
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import networkx as nx
import numpy as np

from rcpsp.core.checker import violations
from rcpsp.core.project import Project
from rcpsp.core.result import Result
from rcpsp.core.schedule import Schedule
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.settings import Settings
from rcpsp.engine.simd import Array
from rcpsp.engine.threads import Report, supervise
from rcpsp.solvers.decoding.decoder import Decoded, Decoder
from rcpsp.solvers.decoding.left_shift import left_shifted
from rcpsp.solvers.methods.subsearch import run_subsearch, share_of
from rcpsp.solvers.pipeline.stages import after, conclude, open_search, report_after
from rcpsp.solvers.staffing.assignment import assign_people
from rcpsp.solvers.staffing.relaxation import without_names

RESTART_SCHEDULES, WALK_STEPS = 50_000, 1_500  # at most, for each alternative
NEIGHBOURS = 100  # an activity's order is compared with that of this many that start after it


class Plan(NamedTuple):
    starts: Array
    finishes: Array
    choices: Array
    score: int


def changes_needed(problem: Problem) -> int:
    """How far apart alternatives are: a change for every ten activities that take time, and at least two."""
    return max(2, sum(any(option.duration for option in options) for options in problem.options) // 10)


class Contrast:
    """Counts the changes from one plan to others.

    A change is an activity in another mode, or two activities that share a resource and have swapped places.
    No activity counts in two changes, so moving a single one, however far, is at most one change.
    """

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.plan = plan
        demands = [options[choice].demand for options, choice in zip(problem.options, plan.choices, strict=True)]
        uses = np.array(demands, bool).reshape(problem.size, len(problem.renewables))
        order = np.argsort(plan.starts, kind="stable")
        pairs = [np.empty((2, 0), int)]
        for offset in range(1, min(NEIGHBOURS + 1, problem.size)):
            first, second = order[:-offset], order[offset:]
            in_turn = (plan.finishes[first] <= plan.starts[second]) & (uses[first] & uses[second]).any(axis=1)
            pairs.append(np.stack([first[in_turn], second[in_turn]]))
        self.first, self.second = np.concatenate(pairs, axis=1)

    def changes(self, other: Plan) -> int:
        counted = set(np.flatnonzero(self.plan.choices != other.choices).tolist())
        changes = len(counted)
        swapped = other.finishes[self.second] <= other.starts[self.first]
        for pair in zip(self.first[swapped].tolist(), self.second[swapped].tolist(), strict=True):
            if counted.isdisjoint(pair):
                counted.update(pair)
                changes += 1
        return changes


def with_alternatives(result: Result, main: Search, settings: Settings, progress: Report) -> Result:
    """Add to the result of the search `main` its alternatives, best first. The first is the result's own schedule."""
    if result.schedule is None:
        return result
    project, found = main.problem.project, [result.schedule]
    search = open_search(without_names(project), replace(settings, warm_start=None))
    show = report_after(result, progress)
    supervise(
        search,
        lambda: _find(search, project, found, settings.alternatives),
        show and (lambda now: show(now._replace(objective=result.objective, lower_bound=main.progress.lower_bound))),
    )
    ranked = tuple(sorted(found, key=main.problem.value))
    if len(ranked) < settings.alternatives:
        logging.getLogger("rcpsp").warning(
            "%d schedules that really differ were asked for, but only %d found", settings.alternatives, len(ranked)
        )
    total = after(result, conclude(search, result))
    if main.offer(ranked[0]):
        better = main.progress._replace(seconds=total.seconds, schedules=total.schedules)
        result = replace(conclude(main, result), history=(*result.history, better))
    stopped_by = "interrupt" if total.stopped_by == "interrupt" else result.stopped_by
    return replace(result, alternatives=ranked, stopped_by=stopped_by, seconds=total.seconds, schedules=total.schedules)


def _find(search: Search, project: Project, found: list[Schedule], count: int) -> None:
    """Add to `found`, up to `count`, checked schedules of `project`, each different from all those before it."""
    explorer = Explorer(search, found[0])
    while len(found) < count and not search.done:
        for plan in explorer.candidates(1 / (count - len(found))):
            schedule: Schedule | None = search.problem.schedule(plan.starts, plan.choices)
            if schedule and project.people:
                schedule = assign_people(project, schedule, search=search)
            if schedule and not violations(project, schedule):
                found.append(schedule)
                explorer.avoid(plan)
                break
        else:
            return


class Explorer:
    """A fresh run of the heuristic, then a random walk: first away from the known plans, then down in score."""

    def __init__(self, search: Search, best: Schedule) -> None:
        self.search, self.problem = search, search.problem
        self.decoder = Decoder(self.problem)
        self.random = random.Random(search.seed)
        self.needed = changes_needed(self.problem)
        self.best, self.target = self._plan_of(best), float(self.problem.value(best))
        self.known = [Contrast(self.problem, self.best)]

    def avoid(self, plan: Plan) -> None:
        self.known.append(Contrast(self.problem, plan))

    def candidates(self, share: float) -> list[Plan]:
        """Plans that differ from all the known ones, the best first, for a share of the search's remaining effort."""
        offers: list[Schedule] = []
        limits = share_of(self.search, share / 2, RESTART_SCHEDULES, self.target)
        run_subsearch(self.search, self.problem, limits, self.random.randrange(2**31), offers.append)
        start = min([*self._fresh(offers[-10:]), self.best], key=self._rank)
        return sorted(self._walk(start, share / (2 - share)), key=lambda plan: plan.score)

    def _fresh(self, offers: list[Schedule]) -> Iterator[Plan]:
        """The offers as they would be handed out, the best first, for as long as the search can pay for that."""
        for schedule in reversed(offers):
            if self.problem.objective.backward:
                yield self._plan_of(schedule)
            elif not self.search.done:
                self.search.count(1)
                yield self._plan_of(left_shifted(self.problem, schedule))

    def _walk(self, plan: Plan, share: float) -> list[Plan]:
        limits = share_of(self.search, share, 3 * WALK_STEPS)
        began, passes = self.search.seconds, self.decoder.passes
        rank = self._rank(plan)
        different = {} if rank[0] else {plan.starts.tobytes(): plan}
        while rank > (0, self.best.score) and not self.search.done:
            if limits.reached(self.search.seconds - began, self.decoder.passes - passes + 2, None, 0):
                break
            step = self._neighbour(plan)
            if step is not None and (rank[0] or step.score <= plan.score) and (new := self._rank(step)) <= rank:
                plan, rank = step, new
                if not rank[0]:
                    different[plan.starts.tobytes()] = plan
        self.search.count(self.decoder.passes - passes)
        return list(different.values())

    def _rank(self, plan: Plan) -> tuple[int, int]:
        """The changes that the plan lacks, then its score."""
        return sum(max(self.needed - known.changes(plan), 0) for known in self.known), plan.score

    def _neighbour(self, plan: Plan) -> Plan | None:
        """The plan with a few activities moved in its list or put in another mode. None if that breaks a rule."""
        problem, pick = self.problem, self.random
        priority, choices = plan.starts.tolist(), plan.choices.copy()
        reach = int(plan.finishes.max(initial=0))
        for activity in pick.sample(range(problem.size), min(pick.randint(1, 6), problem.size)):
            priority[activity] += pick.uniform(-reach, reach) * pick.random()
            if pick.random() < 0.5:
                choices[activity] = pick.randrange(len(problem.options[activity]))
        order = list(nx.lexicographical_topological_sort(problem.project.graph, priority.__getitem__))
        decoded = self.decoder.serial(order, choices)
        if problem.objective.backward:
            decoded = self.decoder.shift_late(decoded)
        elif pick.random() < 0.5:
            decoded = self.decoder.improve(decoded)
        spending = zip(*(options[c].spend for options, c in zip(problem.options, choices, strict=True)), strict=True)
        overspent = any(sum(spent) > budget.capacity for spent, budget in zip(spending, problem.budgets, strict=False))
        if overspent or decoded.makespan > problem.horizon or decoded.missed:
            return None
        return self._plan(decoded.starts, decoded.finishes, choices)

    def _plan_of(self, schedule: Schedule) -> Plan:
        finishes = [schedule[activity.id].finish for activity in self.problem.project.activities]
        times = (self.problem.starts(schedule), finishes, self.problem.choices(schedule))
        return self._plan(*(np.array(values, np.int64) for values in times))

    def _plan(self, starts: Array, finishes: Array, choices: Array) -> Plan:
        decoded = Decoded(starts, finishes, int(finishes.max(initial=0)))
        return Plan(starts, finishes, choices, self.decoder.score(choices, decoded))
