"""What every part of a genetic algorithm is given."""

import random
from collections.abc import Sequence

from rcpsp.solvers.evaluation import Evaluator, Member
from rcpsp.solvers.ga.parameters import Parameters
from rcpsp.solvers.priority import Precedence


class Evolution:
    """One run. A part draws all its random numbers from `rng`, and never changes a genome in place."""

    def __init__(self, evaluate: Evaluator, parameters: Parameters) -> None:
        self.evaluate = evaluate
        self.parameters = parameters
        self.problem = evaluate.problem
        self.precedence = Precedence(self.problem.project)
        self.rng = random.Random(evaluate.search.seed)
        self.flexible = [activity for activity, options in enumerate(self.problem.options) if len(options) > 1]
        self.forks = [successors for successors in self.precedence.after if len(successors) > 1]


def fitness(members: Sequence[Member]) -> list[float]:
    """Less is better. A member that is over budget or late comes behind every feasible one."""
    feasible = [member for member in members if member.feasible]
    if not feasible:
        longest = max(member.makespan + member.lateness for member in members)
        return [member.excess * longest + member.makespan + member.lateness for member in members]
    worst, shortest = max(member.score for member in feasible), min(member.makespan for member in feasible)
    return [m.score if m.feasible else worst + max(m.makespan - shortest + m.excess, 1) for m in members]


def ranked(members: Sequence[Member]) -> list[Member]:
    """The fittest first. Equals keep their order."""
    values = fitness(members)
    return [members[index] for index in sorted(range(len(members)), key=values.__getitem__)]
