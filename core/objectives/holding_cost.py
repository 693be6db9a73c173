"""Holding cost: each finished activity costs its weight in every period until the project ends."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from rcpsp.core.objectives.objective import Objective, Weights, exact
from rcpsp.core.schedule import Schedule

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from rcpsp.core.activity import Activity, Mode
    from rcpsp.core.project import Project


class HoldingCost(Objective):
    name = "holding-cost"
    title = "Holding cost"
    backward = True
    shift_invariant = True
    needs_deadline = True
    trades_time = True
    proportional = True

    def value(self, project: "Project", schedule: Schedule) -> Fraction:
        return self._cost_until(project, schedule, schedule.makespan)

    def score(self, weights: "NDArray[Any]", finishes: "NDArray[Any]", end: int) -> int:
        return int(weights @ (end - finishes))

    def weights(self, project: "Project") -> Weights:
        """An activity's own `weight` comes first. Otherwise it is the holding rate times what the activity costs,
        or, in a project that states neither rate nor weights, its percentage of the total duration.
        """
        activities = project.activities
        if project.holding_rate is None and all(activity.weight is None for activity in activities):
            shortest = [min(mode.duration for mode in activity.modes) for activity in activities]
            total = sum(shortest) or 1
            return [[Fraction(100 * d, total)] * len(a.modes) for a, d in zip(activities, shortest, strict=True)]
        return [[_stated_weight(project, activity, mode) for mode in activity.modes] for activity in activities]

    def other_forms(self, project: "Project", schedule: Schedule) -> dict[str, Fraction]:
        """The cumulative form also charges the period in which an activity finishes."""
        return {"cumulative": self._cost_until(project, schedule, schedule.makespan + 1)}

    def _cost_until(self, project: "Project", schedule: Schedule, end: int) -> Fraction:
        weight = self.weights(project)
        return sum((weight[project.position[p.id]][p.mode - 1] * (end - p.finish) for p in schedule), Fraction(0))


HOLDING_COST = HoldingCost()


def _stated_weight(project: "Project", activity: "Activity", mode: "Mode") -> Fraction:
    if activity.weight is not None:
        return exact(activity.weight)
    cost = exact(activity.fixed_cost) + exact(mode.cost)
    for resource in project.resources:
        if amount := mode.demands.get(resource.id):
            cost += amount * exact(resource.unit_price) * (mode.duration if resource.renewable else 1)
    return exact(project.holding_rate or 0) * cost
