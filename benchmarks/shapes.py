"""Benchmark instances in the shapes of real projects, beside the plain ones: schedules per second, or time to prove.

No reduction undoes these shapes. Most change the optimum, and so how hard it is to prove.
"""

import random
from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from itertools import pairwise
from statistics import geometric_mean

from common import instances, set_parser

import rcpsp
from rcpsp import Calendar, Mode, Project, Resource
from rcpsp.reports.columns import table

MONDAY = date(2027, 3, 1)
SHORTEST = 0.02  # seconds: a quicker proof counts as this long


def with_modes(project: Project, change: Callable[[int, Mode], Mode]) -> Project:
    activities = [replace(a, modes=[change(j, mode) for mode in a.modes]) for j, a in enumerate(project.activities)]
    return replace(project, activities=activities)


def more_resources(count: int, project: Project, rng: random.Random) -> Project:
    """Each new one is like an old one, but its demands are dealt to other activities."""
    for old in project.resources[: count - len(project.resources)]:
        demands = [activity.modes[0].demands.get(old.id, 0) for activity in project.activities]
        rng.shuffle(demands)
        project = with_modes(
            replace(project, resources=[*project.resources, Resource(f"{old.id}b", old.capacity)]),
            lambda j, mode, id=f"{old.id}b", demands=demands: Mode(mode.duration, {**mode.demands, id: demands[j]}),
        )
    return project


def joint_resources(project: Project, rng: random.Random) -> Project:
    """Each new one is two old ones together, so only the solver's work grows."""
    pairs = {
        f"{one.id}+{other.id}": (one, other) for one, other in pairwise([*project.resources, project.resources[0]])
    }
    joint = [Resource(id, one.capacity + other.capacity) for id, (one, other) in pairs.items()]

    def mode(_: int, old: Mode) -> Mode:
        sums = {id: sum(old.demands.get(each.id, 0) for each in pair) for id, pair in pairs.items()}
        return Mode(old.duration, {**old.demands, **sums})

    return with_modes(replace(project, resources=[*project.resources, *joint]), mode)


def ragged_amounts(project: Project, rng: random.Random) -> Project:
    project = replace(project, resources=[Resource(r.id, 1000 * r.capacity) for r in project.resources])
    return with_modes(
        project,
        lambda _, mode: Mode(mode.duration, {id: 1000 * n - rng.randrange(30) for id, n in mode.demands.items()}),
    )


def changing_capacity(project: Project, rng: random.Random) -> Project:
    """Every ten periods a resource is at its capacity, or up to two units above or below."""

    def changing(resource: Resource) -> Resource:
        changes = [(time, resource.capacity + rng.randint(-2, 2)) for time in range(rng.randint(1, 10), 300, 10)]
        return replace(resource, changes=[*changes, (300, resource.capacity)])

    return replace(project, resources=list(map(changing, project.resources)))


def ragged_durations(project: Project, rng: random.Random) -> Project:
    return with_modes(project, lambda _, m: Mode(m.duration and 8 * m.duration + rng.randint(-4, 4), m.demands))


def personal_calendars(project: Project, rng: random.Random) -> Project:
    """Each resource takes one day in twenty off."""
    days = [MONDAY + timedelta(day) for day in range(400)]
    calendars = {r.id: Calendar(holidays=rng.sample(days, len(days) // 20)) for r in project.resources}
    resources = [replace(resource, calendar=resource.id) for resource in project.resources]
    return replace(project, resources=resources, calendar=Calendar(MONDAY), calendars=calendars)


def time_windows(project: Project, rng: random.Random) -> Project:
    """One activity in eight must start within ten periods of where a priority rule puts it."""
    plan = rcpsp.solve(project, method="rule").schedule
    activities = [
        replace(a, release=max(plan[a.id].start - 10, 0), latest_start=plan[a.id].start + 10)
        if rng.random() < 1 / 8
        else a
        for a in project.activities
    ]
    return replace(project, activities=activities)


SHAPES: dict[str, Callable[[Project, random.Random], Project]] = {
    "plain": lambda project, _: project,
    "six resources": partial(more_resources, 6),
    "eight resources": partial(more_resources, 8),
    "eight resources, the same optimum": joint_resources,
    "ragged amounts in the thousands": ragged_amounts,
    "changing capacity": changing_capacity,
    "ragged durations, eight times as long": ragged_durations,
    "personal calendars": personal_calendars,
    "time windows": time_windows,
}


def main() -> None:
    parser = set_parser(__doc__)
    parser.add_argument("--prove", type=float, metavar="S", help="prove with auto, for at most so many seconds each")
    parser.add_argument("--schedules", type=int, default=50_000, help="an instance and shape")
    options = parser.parse_args()
    results: dict[str, list[rcpsp.Result]] = {name: [] for name in SHAPES}
    for source in instances(options):
        for name, shape in SHAPES.items():
            project = shape(rcpsp.read(source.path), random.Random(source.name))
            limits = {"time_limit": options.prove} if options.prove else {"max_schedules": options.schedules}
            results[name].append(
                rcpsp.solve(project, method="auto" if options.prove else "memetic", workers=1, **limits)
            )
    print(table(proofs(results) if options.prove else rates(results)))


def rates(results: dict[str, list[rcpsp.Result]]) -> list[tuple[object, ...]]:
    rate = {name: sum(r.schedules for r in own) / sum(r.seconds for r in own) for name, own in results.items()}
    rows = [(name, round(own), f"{own / rate['plain']:.2f}") for name, own in rate.items()]
    return [("Shape", "Schedules per second", "Of plain"), *rows]


def proofs(results: dict[str, list[rcpsp.Result]]) -> list[tuple[object, ...]]:
    total = {name: sum(result.seconds for result in own) for name, own in results.items()}
    mean = {name: geometric_mean(max(result.seconds, SHORTEST) for result in own) for name, own in results.items()}
    proved = {name: sum(result.status == "optimal" for result in own) for name, own in results.items()}
    rows = [
        (name, proved[name], f"{own:.1f}", f"{own / total['plain']:.2f}", f"{mean[name] / mean['plain']:.2f}")
        for name, own in total.items()
    ]
    return [("Shape", "Proved", "Seconds", "Times plain", "The same, geometric mean"), *rows]


if __name__ == "__main__":
    main()
