"""Which bounds a survey tries for each objective, beyond the quick ones and CP-SAT, and for how long."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from rcpsp.bounds import propagation, sequences
from rcpsp.bounds.attempt import Attempt
from rcpsp.bounds.busy_time import busy_time_lp
from rcpsp.bounds.preemptive import preemptive_lp
from rcpsp.bounds.relaxation import Relaxation, fits_in_arrays
from rcpsp.bounds.time_indexed import time_indexed_lp
from rcpsp.core.objectives import COST, HOLDING_COST, LEVELLING, MAKESPAN, TARDINESS, Objective
from rcpsp.engine.problem import Problem
from rcpsp.models.dynamic import programme as dynamic

Prover = Callable[[Attempt], None]


class Agenda(NamedTuple):
    """Bounds by name, in the order in which they run. None stands for one for which the problem is too large."""

    formulas: dict[str, Callable[[], int] | None]
    provers: dict[str, tuple[Prover | None, float]]  # each with its share of the time that is left


def makespan(problem: Problem, parallel: bool) -> Agenda:
    relaxation = Relaxation(problem) if fits_in_arrays(problem) else None

    def relaxed(bound: Callable[..., Any]) -> Callable[..., Any] | None:
        return None if relaxation is None else partial(bound, relaxation=relaxation)

    return Agenda(
        {"critical sequence": relaxed(sequences.critical_sequence), "node packing": relaxed(sequences.node_packing)},
        {
            "energetic reasoning": (relaxed(propagation.energetic_reasoning), 0.1),
            "destructive improvement": (relaxed(propagation.destructive_improvement), 0.2),
            "preemptive LP": (relaxed(preemptive_lp), 0.95 if parallel else 0.6),
            "time-indexed LP": (time_indexed_lp, 0.15 if parallel else 0.1),
        },
    )


def holding_cost(problem: Problem, parallel: bool) -> Agenda:
    agenda = Agenda(
        {}, {"busy-time LP": (busy_time_lp, 0.5), "time-indexed LP": (time_indexed_lp, 1 if parallel else 0.7)}
    )
    if dynamic.suits(problem):
        agenda.provers["dynamic programme"] = _work_through, 1 if parallel else 0.8
    return agenda


def linear_programme(problem: Problem, parallel: bool) -> Agenda:
    return Agenda({}, {"time-indexed LP": (time_indexed_lp, 1 if parallel else 0.4)})


def _work_through(attempt: Attempt) -> None:
    programme = dynamic.Programme(attempt.search)
    while not programme.over and not attempt.over:
        if (bound := programme.advance()) is not None:
            attempt.post(bound)


# The second argument tells whether CP-SAT has a thread of its own, and so needs none of this one's time.
AGENDAS: dict[Objective, Callable[[Problem, bool], Agenda]] = {
    MAKESPAN: makespan,
    HOLDING_COST: holding_cost,
    **dict.fromkeys((TARDINESS, LEVELLING, COST), linear_programme),
}
