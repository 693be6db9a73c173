"""Tardiness: the sum of weight times periods late, over the activities that have a due date and are not finished."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from rcpsp.core.objectives.objective import Objective, Weights, exact
from rcpsp.core.schedule import Schedule

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from rcpsp.core.project import Project


class Tardiness(Objective):
    name = "tardiness"
    title = "Tardiness"
    question = "Could it be less late?"
    shortens = True

    def value(self, project: "Project", schedule: Schedule) -> Fraction:
        late = {index: schedule[project.activities[index].id].finish - due for index, due in self.dues(project).items()}
        weights = self.penalties(project)
        return sum((weights[index] * periods for index, periods in late.items() if periods > 0), Fraction(0))

    def score(self, weights: "NDArray[Any]", finishes: "NDArray[Any]", end: int) -> int:
        return int(weights @ finishes.clip(0))

    def weights(self, project: "Project") -> Weights:
        weights = self.penalties(project)
        return [[weights.get(index, Fraction(0))] * len(a.modes) for index, a in enumerate(project.activities)]

    def dues(self, project: "Project") -> dict[int, int]:
        return {index: a.due for index, a in enumerate(project.activities) if a.due is not None and not a.finished}

    def penalties(self, project: "Project") -> dict[int, Fraction]:
        """An activity's `penalty`, or its `weight` in a project that states no penalty. Without either it is 1."""
        activities = project.activities
        field = "weight" if all(activity.penalty is None for activity in activities) else "penalty"
        stated = {index: getattr(activities[index], field) for index in self.dues(project)}
        return {index: Fraction(1) if weight is None else exact(weight) for index, weight in stated.items()}

    def doubt(self, project: "Project") -> str | None:
        if not self.dues(project):
            return "no task that is left has a due date, so every plan has a tardiness of 0"
        unpriced = all(activity.penalty is None for activity in project.activities)
        if project.source and unpriced and any(activity.weight is not None for activity in project.activities):
            return "lateness is weighed by the holding costs; a column Penalty gives it weights of its own"
        return None


class Lateness(Tardiness):
    """Every period late counts alike. It settles hard dates and ties within a run, and users cannot choose it."""

    def penalties(self, project: "Project") -> dict[int, Fraction]:
        return dict.fromkeys(self.dues(project), Fraction(1))


TARDINESS, LATENESS = Tardiness(), Lateness()
