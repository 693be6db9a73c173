"""Levelling: the priced sum of the peaks of the renewable resources, from the status date on."""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from rcpsp.core.objectives.objective import Objective, exact
from rcpsp.core.schedule import Schedule
from rcpsp.core.values import INTERNAL

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from rcpsp.core.project import Project


class Levelling(Objective):
    name = "levelling"
    title = "Peak crews"
    question = "Could the crews be smaller?"
    needs_deadline = True
    trades_time = True
    levels = True

    def value(self, project: "Project", schedule: Schedule) -> Fraction:
        most = peaks(project, schedule)
        return sum((price * most[id] for id, price in self.prices(project).items()), Fraction(0))

    def score(self, weights: "NDArray[Any]", finishes: "NDArray[Any]", end: int) -> int:
        return 0

    def prices(self, project: "Project") -> dict[str, Fraction]:
        """That of a working day, as sheets state it. A whole resource without one costs 1."""
        calendar = project.own_calendar
        day = Fraction(calendar.day_minutes) / calendar.period_minutes if calendar else 1
        return {
            r.id: exact(float(f"{float(r.unit_price * day):.12g}")) or Fraction(1, r.scale)
            for r in project.resources
            if r.renewable and not r.id.startswith(INTERNAL)
        }


LEVELLING = Levelling()


def peaks(project: "Project", schedule: Schedule) -> dict[str, int]:
    """The most units of each renewable resource that are in use at one time."""
    changes: dict[str, Counter[int]] = defaultdict(Counter)
    for start, finish, demands in (claim for placement in schedule for claim in project.timing.claims(placement)):
        for id, units in demands.items():
            changes[id][start] += units
            changes[id][finish] -= units
    renewables = (resource.id for resource in project.resources if resource.renewable)
    return {id: max(accumulate((units for _, units in sorted(changes[id].items())), initial=0)) for id in renewables}
