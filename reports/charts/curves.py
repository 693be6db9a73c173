"""Charts of a best value against its lower bound."""

import io
from collections.abc import Sequence

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from rcpsp.core.objectives import HOLDING_COST, OBJECTIVES
from rcpsp.core.project import Project
from rcpsp.core.result import Result
from rcpsp.reports import palette
from rcpsp.reports.charts import style
from rcpsp.reports.wording import plain, time_unit, when


def has_convergence(result: Result) -> bool:
    return any(point.objective is not None for point in result.history)


def convergence(ax: Axes, result: Result) -> Axes:
    """From the first schedule on."""
    style.dress(ax, "Convergence", grid="both")
    objective = OBJECTIVES[result.minimised]
    style.caption(ax, "Seconds", objective.title)
    points = [(p.seconds, p.objective, p.lower_bound) for p in result.history if p.objective is not None]
    if not points:
        return ax
    seconds, best, bound = zip(*points, (max(result.seconds, points[-1][0]), *points[-1][1:]), strict=True)
    ax.fill_between(seconds, bound, best, step="post", color=palette.PALE, alpha=0.35, linewidth=0)
    better = [index for index, value in enumerate(best) if index == 0 or value < best[index - 1]]
    lines = ax.step(seconds, best, "o-", where="post", color=palette.WORK, ms=3.5, markevery=better, label="Best found")
    lines += ax.step(seconds, bound, "--", where="post", color=palette.INK, linewidth=1, label="Lower bound")
    if seconds[-1] > 100 * seconds[0] > 0:
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter("{x:g}")
        ax.minorticks_off()
    if objective.is_makespan:
        ax.set_ylim(min(bound) - 0.5 - 0.05 * (best[0] - min(bound)), best[0] + 0.5 + 0.05 * (best[0] - min(bound)))
    ax.yaxis.set_major_locator(MaxNLocator(5, integer=objective.is_makespan, min_n_ticks=1))
    ax.ticklabel_format(axis="y", style="plain", useOffset=False)
    style.legend(ax, lines)
    return ax


def tradeoff(ax: Axes, project: Project, results: Sequence[Result]) -> Axes:
    title = (OBJECTIVES[results[0].minimised] if results else HOLDING_COST).title
    style.dress(ax, f"{title} against deadline", grid="both")
    style.caption(ax, "Deadline" if project.dates else f"Deadline ({time_unit(project).lower()})", title)
    points = [(r.deadline, r.objective, r.lower_bound) for r in results if r.schedule]
    deadlines, costs, bounds = zip(*points, strict=True) if points else ((), (), ())
    ax.fill_between(deadlines, bounds, costs, color=palette.PALE, alpha=0.35, linewidth=0)
    lines = ax.plot(deadlines, costs, "o-", color=palette.WORK, markersize=5, label="Best found")
    lines += ax.plot(deadlines, bounds, "--", color=palette.INK, linewidth=1, label="Lower bound")
    if missed := [r.deadline for r in results if r.deadline is not None and not r.schedule]:
        on_axis = ax.get_xaxis_transform()
        lines += ax.plot(
            missed, [0.03] * len(missed), "x", color=palette.CRITICAL, transform=on_axis, label="No schedule"
        )
    ax.xaxis.set_major_locator(MaxNLocator(6 if project.dates else 10, integer=True, min_n_ticks=1))
    ax.xaxis.set_major_formatter(lambda period, _: plain(when(project, max(round(period), 0), finish=True)))
    ax.ticklabel_format(axis="y", style="plain", useOffset=False)
    style.legend(ax, lines)
    return ax


def tradeoff_picture(project: Project, results: Sequence[Result], format: str) -> bytes:
    figure, picture = Figure((11.69, 5.5), layout="constrained"), io.BytesIO()
    title = plain(project.name or "Project", 80)
    figure.suptitle(title, x=0.01, ha="left", color=palette.INK, size=15, **style.literal(title, bold=True))
    tradeoff(figure.add_subplot(), project, results)
    with rc_context(style.SAVING):
        figure.savefig(picture, format=format, dpi=130)
    return picture.getvalue()
