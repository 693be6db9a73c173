"""What a later deadline saves."""

import logging
from collections.abc import Sequence
from dataclasses import replace

from rcpsp.core.errors import InputError, require_amount, require_whole
from rcpsp.core.project import Project
from rcpsp.core.result import Result
from rcpsp.core.schedule import Schedule
from rcpsp.engine.settings import Settings, with_slack
from rcpsp.engine.threads import Report
from rcpsp.solvers.methods.loading import load_method
from rcpsp.solvers.methods.support import require_support
from rcpsp.solvers.pipeline.solve import makespan_settings, solve_as_stated

DEFAULT_SLACKS = (0, 5, 10, 15, 20, 30, 50)


def tradeoff(
    project: Project,
    settings: Settings,
    progress: Report = None,
    *,
    deadlines: Sequence[int] = (),
    slacks: Sequence[float] = (),
) -> list[Result]:
    """A result for each deadline, in order. Each has the whole effort of `settings`.

    `slacks` are deadlines in percent over the shortest makespan found. The project's own deadline is set aside.
    Each search starts from the schedule before it, so the cost never rises. Ctrl-C ends the list early.
    """
    _require_points(deadlines, slacks)
    if settings.minimised.is_makespan:
        raise InputError("a trade-off is between time and another objective, such as cost")
    if doubt := settings.minimised.doubt(project):
        logging.getLogger("rcpsp").warning("%s", doubt)
    require_support("solve", settings.method, project, settings.minimised)
    load_method(settings)
    shortest = solve_as_stated(replace(project, deadline=None), makespan_settings(settings), progress)
    known: Schedule | None = shortest.schedule
    if known is None:
        return [replace(shortest, minimised=settings.objective, lower_bound=None, history=())]
    results, interrupted = [], shortest.stopped_by == "interrupt"
    for deadline in sorted({*deadlines} or {with_slack(known.makespan, slack) for slack in slacks or DEFAULT_SLACKS}):
        effort = replace(settings, time_limit=0) if interrupted else settings
        start = known if known.makespan <= deadline else None
        result = solve_as_stated(replace(project, deadline=deadline), effort, progress, start)
        if interrupted:
            result = replace(result, stopped_by="interrupt")
        results.append(result if result.schedule else replace(result, shortest_makespan=shortest.makespan))
        known = result.schedule or known
        if result.stopped_by == "interrupt":
            break
    return results


def _require_points(deadlines: Sequence[int], slacks: Sequence[float]) -> None:
    if deadlines and slacks:
        raise InputError("give deadlines or slacks, not both")
    for deadline in deadlines:
        require_whole(deadline, "a deadline")
    for slack in slacks:
        require_amount(slack, "a slack")
