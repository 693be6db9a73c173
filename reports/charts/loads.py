"""Charts of what resources and people have to do."""

from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter

from rcpsp.core.resources import Resource
from rcpsp.reports import palette
from rcpsp.reports.charts import style
from rcpsp.reports.plan import Plan
from rcpsp.reports.wording import plain

CHARACTER_POINTS = 4.7  # about the width of a character in a bar


def resource_use(ax: Axes, plan: Plan, resource: Resource) -> Axes:
    style.dress(ax, f"{plain(resource.id, 50)}: {plan.utilisation(resource):.0f}% used", grid="both")
    times = [load.time for load in plan.loads[resource.id]]
    used = [load.used / resource.scale for load in plan.loads[resource.id][:-1]]
    capacity = [load.capacity / resource.scale for load in plan.loads[resource.id][:-1]]
    area = ax.stairs(used, times, fill=True, color=palette.PALE, label="Used", zorder=2)
    ax.stairs(used, times, color=palette.WORK, linewidth=0.8, zorder=2)
    limit = ax.stairs(capacity, times, baseline=None, color=palette.INK, linewidth=1, linestyle="--", label="Capacity")
    limit.set_zorder(3)
    ax.set_ylim(0, 1.12 * max(*used, *capacity) or 1)
    ax.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    style.time_axis(ax, plan)
    style.legend(ax, [area, limit])
    return ax


def who_does_what(ax: Axes, plan: Plan) -> Axes:
    """A bar is as high as the share of the person that it takes."""
    workloads = plan.workloads
    style.dress(ax, "Who does what")
    style.time_axis(ax, plan)
    style.lanes(ax, [workload.person.name for workload in workloads])
    period_points = style.size(ax)[0] / plan.end
    extents, colours = [], []
    for lane, workload in enumerate(workloads):
        for placement, share, below in workload.stacked():
            top = lane - 0.38 + 0.76 * float(below)
            name = plan.project.activity(placement.id).name
            for start, finish in placement.spans:
                extents.append((start, finish, top, top + 0.76 * float(share)))
                colours.append(palette.CRITICAL if placement.id in plan.critical else palette.WORK)
                room = int((finish - start) * period_points / CHARACTER_POINTS) - 1
                if share >= 0.5 and room >= len(placement.id):
                    text = plain(f"{placement.id} {name}" if room > len(placement.id) + 5 else placement.id, room)
                    centre = ((start + finish) / 2, top + 0.38 * float(share))
                    ax.text(
                        *centre, text, ha="center", va="center_baseline", color="white", size=7, **style.literal(text)
                    )
    style.boxes(ax, extents, colours, edgecolors="white", linewidths=0.6 if period_points > 2 else 0.1, zorder=2)
    style.legend(ax, [Patch(color=palette.CRITICAL, label="Critical"), Patch(color=palette.WORK, label="Other")])
    return ax


def idle_share(ax: Axes, plan: Plan) -> Axes:
    workloads = plan.workloads
    style.dress(ax, "Idle share of the project's length")
    bars = ax.barh(range(len(workloads)), [workload.idle for workload in workloads], 0.6, color=palette.PALE)
    if style.lanes(ax, [workload.person.name for workload in workloads]):
        notes = [
            f"{idle:.0f}%, works {hours:,.6g}{'' if person.hours is None else f' of {person.hours:,.6g}'} h"
            for person, _, hours, idle in workloads
        ]
        ax.bar_label(bars, notes, padding=4, fontsize=style.FONT, color=palette.MUTED)
    ax.set_xlim(0, 125)  # room for a note beside a full bar
    ax.set_xticks(range(0, 101, 20))
    ax.xaxis.set_major_formatter(PercentFormatter())
    return ax
