"""Priority rules, and the activity lists that follow from them.

A rule ranks the activities by a figure from the network alone, such as the latest finish (Kolisch, EJOR 90, 1996).
"""

import heapq
import math
import numbers
import random
from collections.abc import Callable, Sequence
from typing import Literal

from rcpsp.core.activity import Activity
from rcpsp.core.errors import InputError
from rcpsp.core.project import Project
from rcpsp.engine.problem import Problem

RuleName = Literal["lft", "lst", "est", "mts", "successors", "grpw", "random"]
OwnRule = Callable[[Project, Activity], float]

REACH_BITS = 8192  # successors are counted this many at a time, which bounds the memory


class Precedence:
    """Each activity's direct predecessors and successors, by index."""

    def __init__(self, project: Project) -> None:
        self.order = project.order
        self.before = [list(project.graph.pred[activity]) for activity in project.graph]
        self.after = [list(project.graph.succ[activity]) for activity in project.graph]

    def listed(self, keys: Sequence[float]) -> list[int]:
        """The list that always takes, of the activities whose predecessors are listed, the one with the least key."""
        waiting = [len(predecessors) for predecessors in self.before]
        eligible = sorted((keys[activity], activity) for activity, count in enumerate(waiting) if not count)
        order = []
        while eligible:
            order.append(heapq.heappop(eligible)[1])
            for successor in self.after[order[-1]]:
                waiting[successor] -= 1
                if not waiting[successor]:
                    heapq.heappush(eligible, (keys[successor], successor))
        return order

    def repaired(self, order: Sequence[int]) -> list[int]:
        """The list, with each activity that is ahead of a predecessor held back until after it."""
        return self.listed(sorted(range(len(order)), key=order.__getitem__))

    def drawn(self, weights: Sequence[float], rng: random.Random) -> list[int]:
        """A list that draws each next activity from the eligible ones, with a chance in proportion to its weight."""
        # Exponential waits have no memory, so a race between them is such a draw at every step.
        arrival = [0.0] * len(weights)
        for activity in self.order:
            eligible = max((arrival[predecessor] for predecessor in self.before[activity]), default=0)
            arrival[activity] = eligible + rng.expovariate(weights[activity])
        return sorted(self.order, key=arrival.__getitem__)

    def downstream(self, amounts: Sequence[int]) -> list[int]:
        """For each activity, the sum of the amounts of all its successors, direct or not."""
        totals = [0] * len(amounts)
        for first in range(0, len(amounts), REACH_BITS):
            part = amounts[first : first + REACH_BITS]
            digits = [sum((a >> d & 1) << bit for bit, a in enumerate(part)) for d in range(max(part).bit_length())]
            reach = [0] * len(amounts)
            for activity in reversed(self.order):
                for successor in self.after[activity]:
                    reach[activity] |= reach[successor]
                totals[activity] += sum((reach[activity] & mask).bit_count() << d for d, mask in enumerate(digits))
                if 0 <= activity - first < REACH_BITS:
                    reach[activity] |= 1 << activity - first
        return totals


def priorities(problem: Problem, precedence: Precedence, rule: RuleName | OwnRule) -> Sequence[float]:
    """A value for each activity. The highest goes first."""
    if callable(rule):
        return [_own_priority(rule, problem.project, activity) for activity in problem.project.activities]
    network = problem.network
    windows = network.windows(network.length)
    match rule:
        case "lft":
            return [-window.latest_finish for window in windows]
        case "lst":
            return [-window.latest_start for window in windows]
        case "est":
            return [-window.earliest_start for window in windows]
        case "mts":
            return precedence.downstream([1] * problem.size)
        case "successors":
            return [len(successors) for successors in precedence.after]
        case "grpw":
            return list(map(int.__add__, network.shortest, precedence.downstream(network.shortest)))
        case "random":
            return [0] * problem.size


def _own_priority(rule: OwnRule, project: Project, activity: Activity) -> float:
    value = rule(project, activity)
    if not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise InputError(f"the priority rule must return a finite number, but gave {value!r} for {activity.label}")
    return float(value)
