"""Seeded small projects with maximum lags. `brute_force` and `dated_projects.Enumeration` find their schedules."""

import random
from dataclasses import replace

from dated_projects import dated_project
from random_projects import random_project

from rcpsp import MaxLag


def with_max_lags(project, seed):
    """One to three, of every type and either sign. Most close a cycle with a link, and some cannot be kept."""
    rng = random.Random(f"maximum lags {seed}")

    def one():
        calendar = rng.choice([None, *project.calendars])
        if project.links and rng.random() < 0.6:
            link = rng.choice(project.links)
            return MaxLag(link.predecessor, link.successor, link.type, link.lag + rng.randint(0, 2), calendar=calendar)
        ends = rng.sample(list(project.position), 2)
        return MaxLag(*ends, rng.choice(["FS", "SS", "FF", "SF"]), rng.randint(-2, 4), calendar=calendar)

    return replace(project, max_lags=[one() for _ in range(rng.randint(1, 3))])


def lagged_project(seed, size=4, **features):
    """With the features of `random_project`: modes, budgets, changing capacity, releases and a deadline."""
    return with_max_lags(random_project(seed, size, **features), seed)


def dated_lagged_project(seed, size=4, **features):
    """With those of `dated_project`: calendars, stints, hard dates and progress."""
    return with_max_lags(dated_project(seed, size, **features), seed)
