"""Projects with named people."""

import random
from dataclasses import replace

from random_projects import random_project

from rcpsp.core.activity import Activity, Mode
from rcpsp.core.project import Project
from rcpsp.core.resources import Person, Resource


def team_project(tasks, hours, links=(), *, scale=1, **details):
    """`tasks` are (duration, units of Dev) and are numbered from 1. `hours` are the funds of people A, B, and so on."""
    return Project(
        [Activity(str(number), [Mode(duration, {"Dev": units})]) for number, (duration, units) in enumerate(tasks, 1)],
        [Resource("Dev", scale * len(hours), scale=scale)],
        links,
        people=[Person(name, "Dev", hours=fund) for name, fund in zip("ABCDEF", hours, strict=False)],
        **details,
    )


def random_staffed_project(seed, size=4):
    """A random project whose resource R1 is two or three people, at times in halves, most of them short of hours."""
    rng, project = random.Random(seed), random_project(seed, size)
    scale = rng.choice([1, 2])
    people = [Person(name, "R1", hours=rng.choice([None, 2, 3, 4.5, 6])) for name in "ABC"[: 4 - scale]]
    return replace(
        project, resources=[replace(project.resources[0], scale=scale), *project.resources[1:]], people=people
    )
