"""Headings, paragraphs and tables, one below the other, on as many pages as they need."""

import math
from collections.abc import Sequence

from rcpsp.reports import fonts
from rcpsp.reports.briefing import MISSED
from rcpsp.reports.columns import numeric_columns
from rcpsp.reports.palette import ALARM, EDGE, INK, MUTED, STRIPE
from rcpsp.reports.paper.canvas import FONT, Canvas, wrapped
from rcpsp.reports.tables import Table
from rcpsp.reports.wording import plain

WIDTH, HEIGHT, MARGIN = 842, 595, 30  # A4, lying
LEFT, RIGHT = MARGIN, WIDTH - MARGIN
HEADING, LINE, GAP = 20, 10, 12
PADDING = 10  # between the cells of a table
NARROW = 85  # a column of dates, which does not wrap
MOST_LINES = 40  # of a cell, so that it fits a page


class Flow:
    """`y` is where the next thing goes. A picture is one page without an end."""

    def __init__(self, height: float = HEIGHT) -> None:
        self.height = height
        self.pages: list[Canvas] = []
        self.new_page()

    @property
    def page(self) -> Canvas:
        return self.pages[-1]

    @property
    def room(self) -> float:
        return self.height - MARGIN - self.y

    def new_page(self) -> None:
        self.pages.append(Canvas(WIDTH, self.height))
        self.y: float = MARGIN

    def need(self, height: float) -> None:
        """Turn the page, unless so much fits on this one or it is still empty."""
        if height > self.room and self.y > MARGIN:
            self.new_page()

    def heading(self, title: str, note: str = "", *, bookmark: int | None = 0, size: float = 11) -> None:
        title = plain(title)
        if bookmark is not None:
            self.page.bookmarks.append((bookmark, title))
        self.page.text(LEFT, self.y + 7, title, size=size, bold=True, room=RIGHT - LEFT)
        after = LEFT + fonts.width(title, size, True) + 8
        self.page.text(after, self.y + 8, plain(note), MUTED, room=RIGHT - after)
        self.y += HEADING

    def paragraph(self, text: str, colour: str = INK, size: float = FONT + 1) -> None:
        for line in wrapped(plain(text), RIGHT - LEFT, size):
            self.need(1.4 * size)
            self.page.text(LEFT, self.y + size / 2, line, colour, size=size)
            self.y += 1.4 * size

    def table(self, title: str, table: Table, note: str = "", *, bookmark: int | None = 0) -> None:
        """Long cells wrap, and each page has the header."""
        if len(table) < 2:
            return
        cells = [list(map(plain, row)) for row in table]
        widths, numeric = _widths(cells), numeric_columns(table)
        header, *rows = [
            [wrapped(c, width - PADDING)[:MOST_LINES] for c, width in zip(row, widths, strict=True)] for row in cells
        ]
        self.need(HEADING + sum(map(_height, [header, *rows[:3]])))
        for index, row in enumerate(rows):
            if not index or _height(row) > self.room:
                if index:
                    self.new_page()
                self.heading(title, "continued" if index else note, bookmark=None if index else bookmark)
                self._row(header, widths, numeric, MUTED)
                self.page.line([(LEFT, self.y), (LEFT + sum(widths), self.y)], EDGE)
            if index % 2:
                self.page.box(LEFT, self.y, LEFT + sum(widths), self.y + _height(row), STRIPE)
            self._row(row, widths, numeric, INK)
        self.y += GAP

    def _row(self, row: list[list[str]], widths: list[float], numeric: list[bool], colour: str) -> None:
        x: float = LEFT
        for lines, width, right in zip(row, widths, numeric, strict=True):
            ink = ALARM if lines[0].startswith(MISSED) else colour
            for number, line in enumerate(lines):
                middle = self.y + 1.5 + (number + 0.5) * LINE
                self.page.text(x + 2 + (width - PADDING) * right, middle, line, ink, align="right" if right else "left")
            x += width
        self.y += _height(row)


def _height(row: list[list[str]]) -> float:
    return LINE * max(map(len, row)) + 3


def _widths(cells: Sequence[Sequence[str]]) -> list[float]:
    """Narrow columns get what they need. The others share the rest, by how much text they have."""
    texts = [[fonts.width(cell, FONT) + PADDING for cell in column] for column in zip(*cells, strict=True)]
    widths = [max(column) for column in texts]
    weights = {index: math.sqrt(sum(column)) for index, column in enumerate(texts)}
    room = float(RIGHT - LEFT)
    for index in sorted(weights, key=lambda index: (widths[index] > NARROW, widths[index] / weights[index])):
        share = room * weights[index] / sum(weights.values())
        widths[index] = min(widths[index], max(share, min(NARROW, room / len(weights))))
        room -= widths[index]
        del weights[index]
    return widths
