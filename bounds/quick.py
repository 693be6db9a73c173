"""The bounds cheap enough for every result to carry."""

from rcpsp.core.problem import Problem


def quick_bound(problem: Problem) -> int:
    """A score that no schedule beats."""
    if problem.holding:
        return sum(
            min(option.weight for option in options) * tail
            for options, (tail, _) in zip(problem.options, problem.network.tails, strict=True)
        )
    bound = problem.network.length
    for index, resource in enumerate(problem.renewables):
        work = sum(min(option.duration * option.demand[index] for option in options) for options in problem.options)
        if work:
            bound = max(bound, -(-work // resource.peak))
    return bound
