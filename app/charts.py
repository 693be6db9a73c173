"""The charts. Each draws on the matplotlib axis `ax`, or on a new figure, and returns the axis."""

from collections.abc import Iterable

from matplotlib.axes import Axes

from rcpsp.arguments import ProjectLike, ScheduleLike, as_baseline, as_plan, as_project, as_saved
from rcpsp.core.errors import InputError
from rcpsp.core.result import Result
from rcpsp.core.values import identifier, listed, shown
from rcpsp.reports import charts as _charts

__all__ = ["alternatives", "convergence", "gantt", "idle_share", "resource_use", "tradeoff", "who_does_what"]


def gantt(
    project: ProjectLike, result: ScheduleLike, ax: Axes | None = None, *, baseline: ScheduleLike | None = None
) -> Axes:
    """The activities over time, with links and the critical ones. A `baseline` is drawn beneath them."""
    stated, solved = as_plan(project, result)
    return _charts.gantt(stated, solved, _axis(ax), baseline=as_baseline(baseline, stated))


def resource_use(project: ProjectLike, result: ScheduleLike, ax: Axes | None = None, *, resource: str) -> Axes:
    """The use of one renewable resource against its capacity."""
    return _charts.resource_use(*as_plan(project, result), _axis(ax), resource=identifier(resource, "the resource"))


def who_does_what(project: ProjectLike, result: ScheduleLike, ax: Axes | None = None) -> Axes:
    """A lane for each named person."""
    return _charts.who_does_what(*as_plan(project, result), _axis(ax))


def idle_share(project: ProjectLike, result: ScheduleLike, ax: Axes | None = None) -> Axes:
    """The part of the makespan in which each named person has nothing to do."""
    return _charts.idle_share(*as_plan(project, result), _axis(ax))


def alternatives(project: ProjectLike, result: ScheduleLike, ax: Axes | None = None) -> Axes:
    """The alternatives in outline, one above the other, with what differs from the best."""
    return _charts.alternatives(*as_plan(project, result), _axis(ax))


def convergence(result: ScheduleLike, ax: Axes | None = None) -> Axes:
    """The best value and the lower bound as the search went on."""
    return _charts.convergence(as_saved(result).result, _axis(ax))


def tradeoff(project: ProjectLike, results: Iterable[Result], ax: Axes | None = None) -> Axes:
    """Holding cost against deadline."""
    points = listed(results, Result, "the results", "*tradeoff(project)")
    if any(point.schedule and point.deadline is None for point in points):
        raise InputError("each result must have a deadline; pass the list that tradeoff returns")
    return _charts.tradeoff(as_project(project), points, _axis(ax))


def _axis(ax: object) -> Axes | None:
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib axis, as pyplot.subplots()[1] is, not {shown(ax)}")
    return ax
