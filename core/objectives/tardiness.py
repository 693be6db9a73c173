"""Tardiness: the periods by which activities finish after their due dates. It settles dates and ties within a run."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from rcpsp.core.objectives.objective import Objective, Weights
from rcpsp.core.schedule import Schedule

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from rcpsp.core.project import Project


class Tardiness(Objective):
    name = "tardiness"
    title = "Tardiness"

    def value(self, project: "Project", schedule: Schedule) -> Fraction:
        dues = self.dues(project).items()
        return Fraction(sum(max(schedule[project.activities[index].id].finish - due, 0) for index, due in dues))

    def score(self, weights: "NDArray[Any]", finishes: "NDArray[Any]", end: int) -> int:
        return int(weights @ finishes.clip(0))

    def weights(self, project: "Project") -> Weights:
        dues = self.dues(project)
        return [[Fraction(index in dues)] * len(activity.modes) for index, activity in enumerate(project.activities)]

    def dues(self, project: "Project") -> dict[int, int]:
        return {index: a.due for index, a in enumerate(project.activities) if a.due is not None and not a.finished}


TARDINESS = Tardiness()
