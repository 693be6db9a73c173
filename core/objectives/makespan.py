"""The makespan: the period in which the last activity finishes."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from rcpsp.core.objectives.objective import Objective
from rcpsp.core.schedule import Schedule

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from rcpsp.core.project import Project


class Makespan(Objective):
    name = "makespan"
    title = "Makespan"
    question = "Could it be shorter?"
    is_makespan = True
    proportional = True

    def value(self, project: "Project", schedule: Schedule) -> Fraction:
        return Fraction(schedule.makespan)

    def score(self, weights: "NDArray[Any]", finishes: "NDArray[Any]", end: int) -> int:
        return end


MAKESPAN = Makespan()
