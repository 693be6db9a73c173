"""A stretch of the time axis across a page: its bands above a chart, and its days off behind one."""

from collections.abc import Iterator
from itertools import pairwise

from rcpsp.reports import fonts
from rcpsp.reports.axis import Extent, Tier, tiers_for
from rcpsp.reports.gantt import Gantt
from rcpsp.reports.palette import ALARM, BEFORE, EDGE, INK, MUTED, OFF, RULE
from rcpsp.reports.paper.canvas import Canvas
from rcpsp.reports.paper.flow import LEFT, RIGHT

HEAD, BAND, FONT = 30, 11, 6.5
INSET = 5  # leaves room for a diamond at either end


class Timescale:
    def __init__(self, gantt: Gantt, left: float, window: Extent | None = None) -> None:
        self.gantt, self.left = gantt, left
        self.begin, self.end = (0.0, gantt.axis.end) if window is None else window
        self.unit = (RIGHT - left - 2 * INSET) / (self.end - self.begin)
        self._lower, self._upper = tiers_for(gantt.axis, self.unit / FONT)

    def x(self, position: float) -> float:
        return self.left + INSET + (min(max(position, self.begin), self.end) - self.begin) * self.unit

    def shows(self, position: float) -> bool:
        return self.begin <= position <= self.end

    def frame(self, page: Canvas, top: float, height: float) -> None:
        """The head from `top` on, and the backdrop of so high a chart beneath it."""
        below, bottom = top + HEAD, top + HEAD + height
        for begin, end in self.gantt.axis.days_off:
            if self.x(end) - self.x(begin) >= 0.6:
                page.box(self.x(begin), below, self.x(end), bottom, OFF)
        form = next((i for i, width in enumerate(self._lower.widths) if width * FONT <= self.unit), -1)
        for left, right, forms in self._bands(self._lower):
            page.line([(left, below - BAND), (left, bottom)], RULE)
            form = max(form, 1) if self._upper and len(forms) > 2 and form >= 0 else form
            self._label(page, left, right, below - BAND / 2, forms[form:], bold=False)
        for left, right, forms in self._bands(self._upper) if self._upper else ():
            page.line([(left, below - 2 * BAND), (left, bottom)], EDGE)
            self._label(page, left, right, below - 1.5 * BAND, forms, bold=True)
        page.text(self.x(self.begin) + 2, below - 1.5 * BAND, self.gantt.axis.unit, size=FONT, bold=True)
        page.line([(LEFT, below), (RIGHT, below)], BEFORE)

    def markers(self, page: Canvas, top: float, height: float) -> None:
        for marker, colour, dash in (self.gantt.status, INK, 0), (self.gantt.deadline, ALARM, 3):
            if marker and self.shows(marker.x):
                x, half = self.x(marker.x), fonts.width(marker.label, FONT, True) / 2
                page.line([(x, top + HEAD), (x, top + HEAD + height)], colour, 0.9, dash)
                page.text(min(x, RIGHT - half), top + 3, marker.label, colour, size=FONT, bold=True, align="centre")

    def _bands(self, tier: Tier) -> Iterator[tuple[float, float, tuple[str, ...]]]:
        for (begin, end), forms in zip(pairwise(tier.edges), tier.labels, strict=True):
            if begin < self.end and end > self.begin:
                yield self.x(begin), self.x(end), forms

    def _label(self, page: Canvas, left: float, right: float, y: float, forms: tuple[str, ...], *, bold: bool) -> None:
        text = next((form for form in forms if fonts.width(form, FONT, bold) + 2 <= right - left), "")
        page.text(left + 1.5, y, text, INK if bold else MUTED, size=FONT, bold=bold)
