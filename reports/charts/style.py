"""The look that the charts share. It is set on each axis, and leaves matplotlib's own settings alone."""

from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from rcpsp.reports import fonts
from rcpsp.reports.palette import BEFORE, INK, MUTED, RULE, STRIPE
from rcpsp.reports.plan import Plan
from rcpsp.reports.wording import plain, ticks, time_unit

FONT = 8
LABEL_WIDTH = 36  # characters
SAVING: dict[Any, Any] = {"svg.fonttype": "none", "svg.hashsalt": "rcpsp", "pdf.fonttype": 42}  # text stays text

Box = tuple[float, float, float, float]  # left, right, top, bottom


def literal(text: str, bold: bool = False) -> dict[str, Any]:
    """How users' text is set: in fonts that have its characters, and with `$5 & $6` as no formula."""
    families = fonts.families(text)
    look = {"fontfamily": [*families, "sans-serif"]} if families[1:] else {"fontweight": "bold" if bold else "normal"}
    return {"parse_math": False, "usetex": False, **look}


def dress(ax: Axes, title: str, grid: Any = "x") -> None:
    ax.set_title(plain(title, 90), loc="left", color=INK, fontsize=FONT + 2, **literal(title, bold=True))
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.spines["bottom"].set_color(BEFORE)
    ax.tick_params(length=0, pad=5, labelsize=FONT, labelcolor=MUTED)
    ax.grid(axis=grid, color=RULE, linewidth=0.6)
    ax.set_axisbelow(True)


def caption(ax: Axes, x: str = "", y: str = "") -> None:
    ax.set_xlabel(x, color=MUTED, fontsize=FONT)
    ax.set_ylabel(y, color=MUTED, fontsize=FONT)


def time_axis(ax: Axes, plan: Plan) -> None:
    """In periods, so that callers can draw on it."""
    marks = ticks(plan.project, plan.end, max(int(size(ax)[0] / (60 if plan.project.dates else 40)), 2))
    ax.set_xticks([period for period, _ in marks], [label for _, label in marks])
    ax.set_xlim(-0.01 * plan.end, 1.01 * plan.end)
    caption(ax, "" if plan.project.dates else time_unit(plan.project))


def lanes(ax: Axes, labels: Sequence[str]) -> bool:
    """A lane for each label, from the top down. Returns whether there was room to write the labels."""
    ax.set_ylim(max(len(labels), 1) - 0.5, -0.5)
    height = size(ax)[1] / max(len(labels), 1)
    if height < FONT - 1:
        ax.set_yticks([])
        return False
    texts = [plain(label, LABEL_WIDTH) for label in labels]
    ax.set_yticks(range(len(labels)), texts, color=INK, fontsize=min(FONT, height - 2), **literal("".join(texts)))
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
