"""Seeded small projects with due dates, prices and an overhead, and their best values by enumeration."""

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

from dated_projects import MONDAY, Enumeration, dated_project
from lagged_projects import with_max_lags
from random_projects import random_project

from rcpsp import Calendar


def priced_project(seed, size=4, *, paced=True):
    """A third are plain, and a quarter have maximum lags. The deadline leaves up to three periods to spare.

    None if there is no schedule by period 12.
    """
    rng = random.Random(f"prices {seed}")
    project = dated_project(seed, size, paced=paced) if seed % 3 else random_project(seed, size, costs=False)
    project = replace(project, calendar=project.calendar or Calendar(MONDAY), deadline=None)
    project = with_max_lags(project, seed) if rng.random() < 0.25 else project
    if (shortest := Enumeration(project).shortest(12)) is None:
        return None

    def priced(activity):
        modes = [replace(mode, cost=rng.choice([0, 0, 1.5, 7])) for mode in activity.modes]
        due = rng.choice([None, rng.randint(0, shortest), rng.randint(0, 4)])
        return replace(activity, modes=modes, due=due, penalty=rng.choice([None, 0, 0.5, 3]))

    return replace(
        project,
        activities=list(map(priced, project.activities)),
        resources=[replace(resource, unit_price=rng.choice([0, 1, 2.5])) for resource in project.resources],
        overhead=rng.choice([0, 1, 4.5]),
        deadline=max(shortest + rng.randint(0, 3), 1),
    )


class Valuation:
    """It shares nothing with the objectives. Every price in these projects is a float without an error."""

    def __init__(self, project):
        self.project, self.enumeration = project, Enumeration(project)
        options = (option for a in project.activities for option in self.enumeration.options(a, project.deadline))
        self.taken = {placement: taken for placement, _, taken in options}

    def best(self, objective):
        return min(map(getattr(self, objective), self.enumeration.schedules(self.project.deadline)))

    def tardiness(self, schedule):
        return sum(
            Fraction(1 if a.penalty is None else a.penalty) * max(schedule[a.id].finish - a.due, 0)
            for a in self.project.activities
            if a.due is not None and not a.finished
        )

    def levelling(self, schedule):
        used = Counter()
        for placement in schedule:
            used.update(self.taken[placement])
        peaks = {r: max((n for (id, _), n in used.items() if id == r.id), default=0) for r in self.project.resources}
        return sum(Fraction(r.unit_price or 1) * peak for r, peak in peaks.items() if r.renewable)

    def cost(self, schedule):
        total = self.project.overhead * sum(self.enumeration.works(["project"], t) for t in range(schedule.makespan))
        for activity in self.project.activities:
            mode = activity.modes[schedule[activity.id].mode - 1]
            total += activity.fixed_cost + mode.cost
            for r in self.project.resources:
                periods = mode.stints[r.id].length if r.id in mode.stints else mode.duration
                total += r.unit_price * mode.demands.get(r.id, 0) * (periods if r.renewable else 1)
        return Fraction(total)
