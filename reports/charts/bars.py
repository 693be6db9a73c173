"""Gantt charts."""

from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from rcpsp.core.schedule import Placement
from rcpsp.reports import palette
from rcpsp.reports.charts import style
from rcpsp.reports.gantt import MOST_ARROWS
from rcpsp.reports.plan import Plan
from rcpsp.reports.tables import differs
from rcpsp.reports.wording import plain, when

Bar = tuple[float, Placement, str]  # lane, placement, colour


def gantt(ax: Axes, plan: Plan) -> Axes:
    rows = plan.rows
    style.dress(ax, "Schedule")
    style.time_axis(ax, plan)
    labelled = style.lanes(ax, [row.label for row in rows])
    if not labelled:
        style.caption(ax, ax.get_xlabel(), f"{len(rows):,} activities, in order of start")
    height, lift = (0.44, 0.14) if plan.baseline else (0.58 if labelled else 1, 0)
    _bars(ax, [(lane + 0.26, row.before, palette.BEFORE) for lane, row in enumerate(rows) if row.before], 0.24)
    now = [(lane - lift, row.now, _colour(plan, row.id)) for lane, row in enumerate(rows) if row.now]
    _bars(ax, now, height)
    if labelled:
        _links(ax, plan, {placement.id: lane for lane, placement, _ in now}, height)

    handles: list[Artist] = [Patch(color=palette.CRITICAL, label="Critical"), Patch(color=palette.WORK, label="Other")]
    if plan.baseline:
        handles.append(Patch(color=palette.BEFORE, label="Before"))
    if any(placement.segments for placement in plan.schedule):
        handles.append(Line2D([], [], color=palette.MUTED, linestyle=":", label="Paused"))
    if plan.result.deadline is not None and plan.result.deadline <= ax.get_xlim()[1]:
        handles.append(ax.axvline(plan.result.deadline, color=palette.INK, lw=0.9, linestyle="--", label="Deadline"))
    style.legend(ax, handles)
    return ax


def alternatives(ax: Axes, plan: Plan) -> Axes:
    """Every alternative keeps the row order of the best, so that what has moved stands out."""
    style.dress(ax, "Alternatives")
    style.time_axis(ax, plan)
    schedules = plan.result.alternatives
    ends = [plain(when(plan.project, schedule.makespan, finish=True)) for schedule in schedules]
    style.lanes(ax, [f"{rank}: ends {end}" for rank, end in enumerate(ends, 1)])
    best = [row.now for row in plan.rows if row.now]
    height = 0.88 / max(len(best), 1)
    for lane, schedule in enumerate(schedules):
        colours = [palette.MOVED if differs(p, schedule[p.id]) else palette.WORK for p in best]
        tops = [lane - 0.44 + (index + 0.5) * height for index in range(len(best))]
        _bars(ax, list(zip(tops, (schedule[p.id] for p in best), colours, strict=True)), 0.8 * height)
        ax.vlines(schedule.makespan, lane - 0.5, lane + 0.5, color=palette.MUTED, linewidth=0.8)
    style.legend(ax, [Patch(color=palette.WORK, label="As in the best"), Patch(color=palette.MOVED, label="Moved")])
    return ax


def _colour(plan: Plan, id: str) -> str:
    return palette.CRITICAL if id in plan.critical else palette.WORK


def _bars(ax: Axes, bars: Sequence[Bar], height: float) -> None:
    """Work as boxes, whose edge keeps the thinnest visible; pauses as dotted lines; milestones as diamonds."""
    work = [(lane, span, colour) for lane, p, colour in bars for span in p.spans if p.finish > p.start]
    colours = [colour for *_, colour in work]
    extents = [(*span, lane - height / 2, lane + height / 2) for lane, span, _ in work]
    style.boxes(ax, extents, colours, edgecolors=colours, linewidths=0.4)
    bottom, top = ax.get_ylim()
    diamond = min(max(0.75 * height * style.size(ax)[1] / (bottom - top), 2), 7)
    for lane, placement, colour in bars:
        if placement.segments:
            ax.plot([placement.start, placement.finish], [lane, lane], ":", color=colour, linewidth=1.2)
        elif placement.start == placement.finish:
            ax.plot(placement.start, lane, "D", color=colour, markersize=diamond, zorder=4, clip_on=False)


def _links(ax: Axes, plan: Plan, lane: dict[str, float], height: float) -> None:
    links = [link for link in plan.project.links if link.predecessor in lane and link.successor in lane]
    if len(links) > MOST_ARROWS:
        links = list(filter(plan.is_tight, links))
    paths, colours = [], []
    for link in sorted(links, key=plan.is_critical):
        (source, target), begin, end = plan.ends(link), lane[link.predecessor], lane[link.successor]
        down = 1 if end > begin else -1
        paths.append([(source, begin), (target, begin), (target, end - down * (height / 2 + 0.08))])
        colours.append(palette.CRITICAL if plan.is_critical(link) else palette.BEFORE)
    ax.add_collection(LineCollection(paths, colors=colours, linewidths=0.7, zorder=2), autolim=False)
    for marker, downwards in (("v", True), ("^", False)):
        tips = [(*p[2], colour) for p, colour in zip(paths, colours, strict=True) if (p[2][1] > p[1][1]) == downwards]
        if tips:
            x, y, colour = zip(*tips, strict=True)
            ax.scatter(x, y, s=11, c=colour, marker=marker, linewidths=0, zorder=2)
