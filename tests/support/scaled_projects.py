"""Projects blown up to large numbers in ways whose effect on the optimum is known."""

import random
from dataclasses import replace

from rcpsp.core.project import Mode


def slowed(project, factor):
    """Every time multiplied by `factor`, and so the shortest makespan too."""
    return replace(
        project,
        activities=[
            replace(a, modes=[Mode(m.duration * factor, m.demands) for m in a.modes], release=a.release * factor)
            for a in project.activities
        ],
        resources=[replace(r, changes=[(t * factor, units) for t, units in r.changes]) for r in project.resources],
        links=[replace(link, lag=link.lag * factor) for link in project.links],
        deadline=project.deadline and project.deadline * factor,
    )


def inflated(project, seed, factor=10**10):
    """Huge demands and capacities, where single units decide what fits."""
    rng = random.Random(seed)

    def large(amount):
        return amount and amount * factor + rng.randint(-1, 1)

    def mode(small):
        return Mode(small.duration, {resource: large(amount) for resource, amount in small.demands.items()})

    return replace(
        project,
        activities=[replace(a, modes=[mode(m) for m in a.modes]) for a in project.activities],
        resources=[
            replace(r, capacity=large(r.capacity), changes=[(t, large(units)) for t, units in r.changes], unit_price=0)
            for r in project.resources
        ],
    )
