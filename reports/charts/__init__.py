"""Each chart draws on the matplotlib axis `ax`, or on a new figure, and returns the axis."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from rcpsp.core.errors import InputError
from rcpsp.core.project import Project
from rcpsp.core.result import Result
from rcpsp.core.schedule import Schedule
from rcpsp.reports.charts import bars, curves, loads
from rcpsp.reports.plan import Plan

__all__ = ["alternatives", "convergence", "gantt", "idle_share", "resource_use", "tradeoff", "who_does_what"]


def gantt(project: Project, result: Result, ax: Axes | None = None, *, baseline: Schedule | None = None) -> Axes:
    """The activities over time, with links and the critical ones. A `baseline` is drawn beneath them."""
    return bars.gantt(_axis(ax, len(project.activities)), Plan.of(project, result, baseline))


def resource_use(project: Project, result: Result, ax: Axes | None = None, *, resource: str) -> Axes:
    """The use of one renewable resource against its capacity."""
    renewables = {candidate.id: candidate for candidate in project.resources if candidate.renewable}
    if resource not in renewables:
        raise InputError(f"{resource} is no renewable resource of the project; those are {', '.join(renewables)}")
    return loads.resource_use(_axis(ax), Plan.of(project, result), renewables[resource])


def who_does_what(project: Project, result: Result, ax: Axes | None = None) -> Axes:
    """A lane for each named person."""
    return loads.who_does_what(_axis(ax, len(project.people)), Plan.of(project, result))


def idle_share(project: Project, result: Result, ax: Axes | None = None) -> Axes:
    """The part of the makespan in which each named person has nothing to do."""
    return loads.idle_share(_axis(ax, len(project.people)), Plan.of(project, result))


def alternatives(project: Project, result: Result, ax: Axes | None = None) -> Axes:
    """The alternatives in outline, one above the other, with what differs from the best."""
    return bars.alternatives(_axis(ax, 8 * len(result.alternatives)), Plan.of(project, result))


def convergence(result: Result, ax: Axes | None = None) -> Axes:
    """The best value and the lower bound as the search went on."""
    return curves.convergence(_axis(ax), result)


def tradeoff(project: Project, results: Sequence[Result], ax: Axes | None = None) -> Axes:
    """Holding cost against deadline."""
    return curves.tradeoff(_axis(ax), project, results)


def _axis(ax: Axes | None, rows: int = 0) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.figure(figsize=(10, min(max(1 + 0.22 * rows, 3.5), 30)), layout="constrained").add_subplot()
