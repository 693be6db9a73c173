"""Cost: what the chosen modes and their resources cost, and the overhead of each working period until the end."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from rcpsp.core.objectives.objective import Objective, Weights, exact
from rcpsp.core.schedule import Schedule

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from rcpsp.core.activity import Activity, Mode
    from rcpsp.core.project import Project


class Cost(Objective):
    name = "cost"
    title = "Cost"
    trades_time = True
    shortens = True

    def value(self, project: "Project", schedule: Schedule) -> Fraction:
        costs = _Costs(project)
        direct = sum(costs.of(a := project.activity(p.id), a.modes[p.mode - 1]) for p in schedule)
        return direct + self.overhead(project) * project.between(0, schedule.makespan)

    def score(self, weights: "NDArray[Any]", finishes: "NDArray[Any]", end: int) -> int:
        return int(weights.sum())

    def weights(self, project: "Project") -> Weights:
        costs = _Costs(project)
        return [[costs.of(activity, mode) for mode in activity.modes] for activity in project.activities]

    def overhead(self, project: "Project") -> Fraction:
        return exact(project.overhead)

    def doubt(self, project: "Project") -> str | None:
        if project.overhead or any(len(set(costs)) > 1 for costs in self.weights(project)):
            return None
        return "every plan costs the same, as there is no overhead (--overhead), and no task's modes differ in cost"


COST = Cost()


class _Costs:
    def __init__(self, project: "Project") -> None:
        self._prices = {r.id: (exact(r.unit_price), r.renewable) for r in project.resources if r.unit_price}

    def of(self, activity: "Activity", mode: "Mode") -> Fraction:
        """A renewable resource is paid for the periods that it works, and a budget once."""
        cost = exact(activity.fixed_cost) + exact(mode.cost) if activity.fixed_cost or mode.cost else Fraction(0)
        for id in mode.demands.keys() & self._prices.keys():
            price, renewable = self._prices[id]
            periods = mode.stints[id].length if id in mode.stints else mode.duration
            cost += price * (mode.demands[id] * (periods if renewable else 1))
        return cost
