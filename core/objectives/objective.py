"""What solvers, bounds and reports may ask of an objective."""

from abc import ABC, abstractmethod
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from rcpsp.core.schedule import Schedule

if TYPE_CHECKING:  # these are slow to import, and the command line reads the objectives for its help
    from numpy.typing import NDArray

    from rcpsp.core.project import Project

Weights = list[list[Fraction]]  # by activity and mode


class Objective(ABC):
    """Its value is never negative, and less is better.

    Solvers minimise its score: the value in whole multiples of a unit that divides all the weights.
    """

    name: str  # in flags and files
    title: str  # in reports
    question = "Could it cost less?"  # likewise

    # The value is the project's end. It counts in periods, and a bound on the one is a bound on the other.
    is_makespan = False
    # The direction of the pass that makes a good schedule. Backward, all work is as late as it can be.
    # Forward, the objective must be regular: no earlier finish makes it worse.
    backward = False
    # A schedule that is moved as a whole keeps its value.
    shift_invariant = False
    # Without a deadline of the user's, a run derives one from the shortest makespan that it finds.
    needs_deadline = False
    # It trades time for something else, so a slack over the shortest makespan may stand for the deadline.
    trades_time = False
    # With all times doubled, the best value doubles. So a solver may count in coarser periods.
    proportional = False
    # It prices the peaks of resources. Finishes do not tell its score, and work that starts earlier may raise it.
    levels = False
    # Equal values can hide plans that are needlessly long, so a run ends by shortening its plan.
    shortens = False

    @abstractmethod
    def value(self, project: "Project", schedule: Schedule) -> Fraction:
        """The exact value, by which every solver's schedule is judged."""

    @abstractmethod
    def score(self, weights: "NDArray[Any]", finishes: "NDArray[Any]", end: int) -> int:
        """The score of a decoded schedule, from each activity's weight in whole units and its finish.

        The overhead and the prices of peaks come on top.
        """

    def weights(self, project: "Project") -> Weights | None:
        """What each activity, or a period of it, counts for, if the objective weighs them."""
        return None

    def overhead(self, project: "Project") -> Fraction:
        """What each working period until the project's end counts for."""
        return Fraction(0)

    def prices(self, project: "Project") -> dict[str, Fraction]:
        """By renewable resource, what a unit of its peak counts for."""
        return {}

    def doubt(self, project: "Project") -> str | None:
        """What the user should know, where the project lacks what the objective goes by."""
        return None

    def dues(self, project: "Project") -> dict[int, int]:
        """By activity index, the times from which `score` has the finishes counted, where that is not period 0."""
        return {}

    def other_forms(self, project: "Project", schedule: Schedule) -> dict[str, Fraction]:
        """The value as others count it, by the name of the form. These are reported beside it."""
        return {}

    def number(self, value: Fraction) -> float:
        """A value or a bound as results state it."""
        return int(value) if self.is_makespan else float(value)


def exact(number: float) -> Fraction:
    """The decimal that was typed, not the binary fraction nearest to it."""
    return Fraction(str(number))
