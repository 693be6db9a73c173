"""The last stage of a run: a left shift of its schedule."""

from dataclasses import replace

from rcpsp.core.result import Result
from rcpsp.core.schedule import Schedule
from rcpsp.engine.search import Search
from rcpsp.engine.stopping import Limits
from rcpsp.engine.threads import supervise
from rcpsp.solvers.decoding.left_shift import left_shifted
from rcpsp.solvers.pipeline.stages import with_schedule


def started_early(result: Result, search: Search) -> Result:
    """The result of the search, with its schedule shifted unless the objective wants it late.

    Ctrl-C, now or earlier, leaves the shift only a moment, and the schedule as it is if that is too little.
    """
    problem, schedule = search.problem, result.schedule
    if schedule is None or problem.objective.backward or problem.objective.levels or schedule is search.shifted:
        return result
    found: list[Schedule] = []
    shift = Search(problem, Limits(0 if result.stopped_by == "interrupt" else None))
    supervise(shift, lambda: found.append(left_shifted(problem, schedule)))
    early = found[0] if found else schedule
    stopped_by = "interrupt" if shift.stopped_by == "interrupt" else result.stopped_by
    return with_schedule(replace(result, seconds=result.seconds + shift.seconds, stopped_by=stopped_by), search, early)
