"""The look that the charts share. It is set on each axis, and leaves matplotlib's own settings alone."""

from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from rcpsp.reports.plan import Plan
from rcpsp.reports.wording import plain, ticks, time_unit

INK, MUTED, RULE, STRIPE = "#1f2937", "#64748b", "#e2e8f0", "#f6f8fb"
WORK, CRITICAL, MOVED, BEFORE, PALE = "#4f86c6", "#d9534f", "#e9a23b", "#b6bfcc", "#b9d0ea"
FONT = 8
LABEL_WIDTH = 36  # characters
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}  # users' text: `$5 & $6` is no formula

Box = tuple[float, float, float, float]  # left, right, top, bottom


def dress(ax: Axes, title: str, grid: Any = "x") -> None:
    ax.set_title(plain(title, 90), loc="left", color=INK, fontsize=FONT + 2, fontweight="bold", **LITERAL)
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.spines["bottom"].set_color(BEFORE)
    ax.tick_params(length=0, pad=5, labelsize=FONT, labelcolor=MUTED)
    ax.grid(axis=grid, color=RULE, linewidth=0.6)
    ax.set_axisbelow(True)


def caption(ax: Axes, x: str = "", y: str = "") -> None:
    ax.set_xlabel(x, color=MUTED, fontsize=FONT)
    ax.set_ylabel(y, color=MUTED, fontsize=FONT)


def time_axis(ax: Axes, plan: Plan, window: tuple[int, int] | None = None) -> None:
    begin, end = window or (0, plan.end)
    marks = ticks(plan.project, begin, end, max(int(size(ax)[0] / (60 if plan.project.dates else 40)), 2))
    ax.set_xticks([period for period, _ in marks], [label for _, label in marks])
    margin = 0.01 * max(end - begin, 1)
    ax.set_xlim(begin - margin, end + margin)
    caption(ax, "" if plan.project.dates else time_unit(plan.project))


def lanes(ax: Axes, labels: Sequence[str]) -> bool:
    """A lane for each label, from the top down. Returns whether there was room to write the labels."""
    ax.set_ylim(max(len(labels), 1) - 0.5, -0.5)
    height = size(ax)[1] / max(len(labels), 1)
    if height < FONT - 1:
        ax.set_yticks([])
        return False
    texts = [plain(label, LABEL_WIDTH) for label in labels]
    ax.set_yticks(range(len(labels)), texts, color=INK, fontsize=min(FONT, height - 2), **LITERAL)
    stripes = [(0, 1, lane - 0.5, lane + 0.5) for lane in range(0, len(labels), 2)]
    boxes(ax, stripes, STRIPE, transform=ax.get_yaxis_transform(), zorder=0)
    return True


def boxes(ax: Axes, extents: Iterable[Box], colour: str | Sequence[str], **options: Any) -> None:
    corners = [[(left, top), (right, top), (right, bottom), (left, bottom)] for left, right, top, bottom in extents]
    options = {"linewidths": 0, "zorder": 3, **options}
    ax.add_collection(PolyCollection(corners, facecolors=colour, **options), autolim=False)


def legend(ax: Axes, handles: Sequence[Artist]) -> None:
    """In one line, level with the title."""
    ax.legend(
        handles=handles,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=max(len(handles), 1),
        frameon=False,
        fontsize=FONT,
        labelcolor=MUTED,
        borderaxespad=0.1,
        handlelength=1.2,
        columnspacing=1.2,
    )


def size(ax: Axes) -> tuple[float, float]:
    """Width and height in points."""
    points = 72 / ax.figure.dpi
    return ax.bbox.width * points, ax.bbox.height * points
