"""Stacking charts and tables on a sheet, and saving it. Lengths are in inches."""

import logging
import textwrap
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from operator import itemgetter
from typing import NamedTuple

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rcpsp.reports.charts import style
from rcpsp.reports.columns import numeric_columns
from rcpsp.reports.tables import Table
from rcpsp.reports.wording import plain

WIDTH, PAGE_HEIGHT = 11.69, 8.27  # A4, lying
MARGIN, HEADING, ABOVE, BELOW = 0.45, 0.95, 0.35, 0.45
LINE = 0.175
CHARACTER = 0.066  # about the width of one in a label
TABLE_LINES = 35  # fill a page
CELL_WIDTH = 60  # characters, after which a cell wraps


class Panel(NamedTuple):
    height: float
    draw: Callable[[Axes], object]
    indented: bool = True  # to leave room for labels, and so that time axes line up

    @property
    def room(self) -> float:
        return ABOVE + self.height + BELOW


class Layout(NamedTuple):
    title: str
    subtitle: str
    indent: float

    def sheet(self, panels: Sequence[Panel], height: float | None = None) -> Figure:
        """The panels under the heading, on a sheet that is as high as they need unless `height` is given."""
        height = height or HEADING + sum(panel.room for panel in panels) + 0.1
        figure = Figure((WIDTH, height), facecolor="white")
        inches = {"transform": figure.dpi_scale_trans, **style.LITERAL}
        figure.text(MARGIN, height - 0.5, plain(self.title, 80), color=style.INK, size=15, weight="bold", **inches)
        figure.text(MARGIN, height - 0.76, plain(self.subtitle), color=style.MUTED, size=style.FONT + 1, **inches)
        top = height - HEADING
        for panel in panels:
            left, bottom = MARGIN + self.indent * panel.indented, top - ABOVE - panel.height
            panel.draw(
                figure.add_axes((left / WIDTH, bottom / height, 1 - (left + MARGIN) / WIDTH, panel.height / height))
            )
            top -= panel.room
        return figure

    def pages(self, panels: Sequence[Panel]) -> Iterator[Figure]:
        pages: list[list[Panel]] = [[]]
        for panel in panels:
            if pages[-1] and HEADING + sum(other.room for other in [*pages[-1], panel]) > PAGE_HEIGHT:
                pages.append([])
            pages[-1].append(panel)
        for number, page in enumerate(pages, 1):
            figure = self.sheet(page, PAGE_HEIGHT)
            figure.text(
                1 - MARGIN / WIDTH, 0.94, f"{number} / {len(pages)}", ha="right", color=style.MUTED, size=style.FONT
            )
            yield figure


def table_panels(title: str, table: Table) -> Iterator[Panel]:
    """A table in pieces that fit a page, each with the header. Long cells wrap, so nothing is cut."""
    if len(table) < 2:
        return
    longest = [max(len(plain(cell)) for cell in column) for column in zip(*table, strict=True)]
    fits = (
        w for w in range(CELL_WIDTH, 9, -1) if sum(min(n, w) + 2 for n in longest) * CHARACTER <= WIDTH - 2 * MARGIN
    )
    limit = next(fits, 10)
    header, *lines = [
        (index % 2 == 1, [parts[line] if line < len(parts) else "" for parts in cells])
        for index, row in enumerate(table)
        for cells in [[textwrap.wrap(plain(cell), limit) if index else [plain(cell)] for cell in row]]
        for line in range(max(map(len, cells)))
    ]
    widths = [min(length, limit) + 2 for length in longest]
    for first in range(0, len(lines), TABLE_LINES):
        piece = [header, *lines[first : first + TABLE_LINES]]
        draw = partial(_draw_table, title=title, lines=piece, widths=widths, numeric=numeric_columns(table))
        yield Panel(LINE * len(piece), draw, indented=False)


def _draw_table(
    ax: Axes, title: str, lines: list[tuple[bool, list[str]]], widths: list[int], numeric: list[bool]
) -> None:
    style.dress(ax, title)
    ax.set(xlim=(0, max(sum(widths), min(1.3 * sum(widths), 160), 90)), ylim=(len(lines), 0))
    ax.set_axis_off()
    style.boxes(
        ax, [(0, sum(widths), y, y + 1) for y, (shaded, _) in enumerate(lines) if shaded], style.STRIPE, zorder=0
    )
    for y, (_, cells) in enumerate(lines):
        for column, cell in filter(itemgetter(1), enumerate(cells)):
            x = sum(widths[:column]) + (widths[column] - 1.5 if numeric[column] else 0.5)
            look = {"size": style.FONT, "color": style.INK if y else style.MUTED, **style.LITERAL}
            ax.text(x, y + 0.72, cell, ha="right" if numeric[column] else "left", **look)


@contextmanager
def drawing() -> Iterator[None]:
    """Text stays text in SVG and PDF, and the font's missing characters make one warning, not one each."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph .* missing")
        with rc_context({"svg.fonttype": "none", "svg.hashsalt": "rcpsp", "pdf.fonttype": 42}):
            yield
    messages = {"Glyph" if "Glyph" in str(warning.message) else str(warning.message) for warning in caught}
    for message in messages:
        lacking = "the font of PNG and PDF charts lacks some characters of the names; SVG and HTML show them"
        logging.getLogger("rcpsp").warning(lacking if message == "Glyph" else message)
