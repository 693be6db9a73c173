"""Seeded small projects that use every feature of the model."""

import random
from itertools import combinations

from rcpsp.core.activity import Activity, Link, Mode
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource


def random_project(seed, size=5, *, modes=2, lags=True, changes=True, releases=True, deadline=True, costs=True):
    """Each feature that is allowed appears in some of the seeds. A few of the projects are infeasible."""
    rng = random.Random(seed)

    def sometimes(allowed):
        return allowed and rng.random() < 0.5

    lags, changes, releases, costs = map(sometimes, (lags, changes, releases, costs))
    modes = rng.randint(1, modes)
    resources = []
    for number in range(1, rng.randint(1, 2) + 1):
        times = sorted(rng.sample(range(8), rng.randint(1, 2))) if changes else []
        steps = [(time, rng.choice([0, 2, 3, 4, 5])) for time in times]
        resources.append(Resource(f"R{number}", rng.randint(3, 5), changes=steps, unit_price=rng.choice([1, 2.5])))
    if modes > 1:
        for number in range(1, rng.randint(0, 2) + 1):
            resources.append(Resource(f"N{number}", rng.randint(size + 1, 2 * size), renewable=False))

    def mode():
        return Mode(rng.choice([0, 1, 2, 2, 3]), {resource.id: rng.randint(0, 3) for resource in resources})

    ids = [f"a{number}" for number in range(size)]
    activities = [
        Activity(
            id,
            [mode() for _ in range(rng.randint(1, modes))],
            release=rng.choice([0, 0, 1, 4]) if releases else 0,
            fixed_cost=rng.randint(0, 5),
        )
        for id in ids
    ]
    rng.shuffle(ids)
    links = [
        Link(before, after, rng.choice(["FS", "SS", "FF", "SF"]), rng.randint(-3, 2)) if lags else Link(before, after)
        for before, after in combinations(ids, 2)
        if rng.random() < 1.7 / size
    ]
    return Project(
        activities,
        resources,
        links,
        deadline=rng.randint(size, 2 * size + 2) if sometimes(deadline) else None,
        holding_rate=0.1 if costs else None,
    )
