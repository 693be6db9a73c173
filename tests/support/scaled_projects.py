"""Projects blown up to large numbers in ways whose effect on the optimum is known."""

import random
from dataclasses import replace

from rcpsp.core.activity import Mode


def slowed(project, factor):
    """Every time multiplied by `factor`, and so the shortest makespan too."""

    def times(item, *names):
        return {name: getattr(item, name) and getattr(item, name) * factor for name in names}

    def mode(quick):
        stints = {id: (delay * factor, length * factor) for id, (delay, length) in quick.stints.items()}
        return Mode(quick.duration * factor, quick.demands, stints=stints)

    def activity(quick):
        actual = quick.actual and replace(quick.actual, **times(quick.actual, "start", "finish", "done"))
        dates = times(quick, "release", "latest_start", "earliest_finish", "latest_finish", "due")
        return replace(quick, modes=list(map(mode, quick.modes)), actual=actual, **dates)

    return replace(
        project,
        activities=list(map(activity, project.activities)),
        resources=[replace(r, changes=[(t * factor, units) for t, units in r.changes]) for r in project.resources],
        links=[replace(link, lag=link.lag * factor) for link in project.links],
        max_lags=[replace(lag, lag=lag.lag * factor) for lag in project.max_lags],
        people=[replace(person, hours=person.hours and person.hours * factor) for person in project.people],
        **times(project, "deadline", "status"),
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


def ragged(project, seed, factor):
    """Every time multiplied by about `factor`, so that no divisor is common to them. The optimum is not known."""
    rng = random.Random(seed)

    def long(time):
        return time and time * factor - rng.randint(0, factor // 3)

    return replace(
        project,
        activities=[
            replace(a, modes=[Mode(long(m.duration), m.demands) for m in a.modes], release=long(a.release))
            for a in project.activities
        ],
        resources=[replace(r, changes=[(long(t), units) for t, units in r.changes]) for r in project.resources],
        links=[replace(link, lag=long(link.lag)) for link in project.links],
        deadline=long(project.deadline),
    )
