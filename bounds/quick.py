"""The bounds cheap enough for every result to carry."""

from collections.abc import Callable
from itertools import accumulate, pairwise

from rcpsp.core.objectives import COST, HOLDING_COST, LATENESS, LEVELLING, MAKESPAN, TARDINESS, Objective
from rcpsp.core.resources import Resource
from rcpsp.core.working_periods import PROJECT
from rcpsp.engine.crews import Job, least_crews, shared_span
from rcpsp.engine.problem import Problem


def quick_bound(problem: Problem) -> int:
    """A score that no schedule beats."""
    return max((formula(problem) for formula in FORMULAS.get(problem.objective, {}).values()), default=0)


def critical_path(problem: Problem) -> int:
    return problem.network.length


def resource_work(problem: Problem) -> int:
    """The time that the busiest resource needs, with the waits that links force before and after its work."""
    network, bound = problem.network, 0
    if network.paces:
        return max((_paced_work(problem, resource) for resource in problem.renewables), default=0)
    for index, resource in enumerate(problem.renewables):
        works = (min(option.duration * option.demand[index] for option in options) for options in problem.options)
        jobs = [job for job in zip(network.heads, works, network.tails, strict=True) if job[1]]
        if forward := [(head[0], work, tail[0]) for head, work, tail in jobs]:
            bound = max(bound, shared_span(forward, resource.peak), _supplied_by(resource, forward, problem.horizon))
    return bound


def earliest_finishes(problem: Problem) -> int:
    """The tardiness if every activity could finish as early as the links allow."""
    heads, options = problem.network.heads, problem.options
    return sum(options[activity][0].weight * max(heads[activity][1] - due, 0) for activity, due in problem.dues.items())


def due_work(problem: Problem) -> int:
    """The tardiness on the busiest resource, at the least weight, if each due date went to the least work.

    The k-th of its activities to finish has at least the k smallest works behind it.
    """
    bound = 0
    for resource in problem.renewables if problem.dues else ():
        works = {a: min(pace.work(resource.id) for pace in problem.paces[a]) for a in problem.dues}
        if users := [activity for activity, work in works.items() if work and problem.options[activity][0].weight]:
            first = min(problem.network.heads[activity][0] for activity in users)
            totals, dues = accumulate(sorted(works[a] for a in users)), sorted(problem.dues[a] for a in users)
            finishes = (first + -(-total // resource.peak) for total in totals)
            late = sum(max(finish - due, 0) for finish, due in zip(finishes, dues, strict=True))
            bound = max(bound, late * min(problem.options[activity][0].weight for activity in users))
    return bound


def smallest_crews(problem: Problem) -> int:
    """The price of the peaks, if each resource could be levelled alone."""
    return sum(map(int.__mul__, problem.prices, least_crews(problem)))


def cheapest_modes(problem: Problem) -> int:
    """The cost if the cheapest modes were also the quickest."""
    end = min(max(critical_path(problem), resource_work(problem)), problem.horizon)
    return problem.least_weights + problem.overhead * problem.project.between(0, end)


def latest_starts(problem: Problem) -> int:
    """The holding cost if every activity could finish as late as the links allow."""
    return sum(
        min(option.weight for option in options) * tail
        for options, (tail, _) in zip(problem.options, problem.network.tails, strict=True)
    )


def _paced_work(problem: Problem, resource: Resource) -> int:
    """`resource_work` in the resource's own working time, of the activities that keep to that."""
    network, periods = problem.network, problem.project.timing.periods(resource.calendar or PROJECT)
    jobs = []
    for index, activity in enumerate(problem.project.activities):
        elsewhere = activity.calendar_alone if resource.calendar else activity.calendar
        if resource.id in problem.modes[index][0].demands and not elsewhere:
            work = min(pace.work(resource.id) for pace in network.paces[index])
            jobs += [(periods.worked(network.heads[index][0]), work, network.tails[index][0])] * bool(work)
    bound, total, after = 0, 0, problem.horizon
    for head, work, tail in sorted(jobs, reverse=True):
        total, after = total + work, min(after, tail)
        bound = max(bound, periods.finish(head + -(-total // resource.peak)) + after)
    return bound


def _supplied_by(resource: Resource, jobs: list[Job], horizon: int) -> int:
    """A makespan by which a changing capacity has supplied all the work. Past the horizon if it never does."""
    heads, works, tails = zip(*jobs, strict=True)
    first, left = min(heads), sum(works)
    for (change, capacity), (end, _) in pairwise([*resource.steps, (horizon, 0)]):
        begin = max(change, first)
        supply = capacity * max(end - begin, 0)
        if supply >= left:
            return begin + -(-left // capacity) + min(tails)
        left -= supply
    return horizon + 1


FORMULAS: dict[Objective, dict[str, Callable[[Problem], int]]] = {
    MAKESPAN: {"critical path": critical_path, "resource work": resource_work},
    HOLDING_COST: {"latest starts": latest_starts},
    TARDINESS: {"earliest finishes": earliest_finishes, "due work": due_work},
    LATENESS: {"earliest finishes": earliest_finishes},
    LEVELLING: {"smallest crews": smallest_crews},
    COST: {"cheapest modes": cheapest_modes},
}
