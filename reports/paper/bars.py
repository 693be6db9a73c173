"""The Gantt chart on paper."""

import math
from collections.abc import Sequence

from rcpsp.reports import fonts
from rcpsp.reports.axis import Extent
from rcpsp.reports.briefing import MISSED
from rcpsp.reports.gantt import MOST_ARROWS, Arrow, Gantt, GanttRow
from rcpsp.reports.palette import ALARM, BEFORE, CRITICAL, DARK, INK, MUTED, OFF, PALE, RULE, STRIPE, WORK
from rcpsp.reports.paper.canvas import Canvas
from rcpsp.reports.paper.flow import GAP, HEADING, LEFT, RIGHT, Flow
from rcpsp.reports.paper.timescale import HEAD, Timescale
from rcpsp.reports.wording import plain

ROW, FONT, INDENT, PADDING = 11.5, 6.5, 7, 6
TABLE = 400  # its width at most
SILHOUETTE = 420  # the height of all the bars without their names
FEW = 10  # rows, for which a chart may begin on a page
OWN_STRETCH = 0.6  # a page whose rows span less of the axis than this shows only their time

_FIGURES = ("Mode", "Start", "Finish", "Length", "Float", "Done")


class PaperGantt:
    def __init__(self, gantt: Gantt, flow: Flow) -> None:
        self.gantt, self.flow, self.widths = gantt, flow, _widths(gantt)
        self.left = LEFT + sum(self.widths.values())
        self._arrows: dict[str, list[Arrow]] = {}  # by the id of the target
        for arrow in gantt.arrows:
            if arrow.kind != "slack" or len(gantt.arrows) <= MOST_ARROWS:
                self._arrows.setdefault(gantt.rows[arrow.target].id, []).append(arrow)

    def height(self, rows: int) -> float:
        return HEADING + HEAD + ROW * rows

    def draw(self, title: str, rows: Sequence[GanttRow], *, at_once: bool = False) -> None:
        """On as many pages as it takes. Unless it begins `at_once`, one that does not fit gets a new page."""
        flow, done = self.flow, 0
        flow.need(self.height(min(len(rows), FEW) if at_once else len(rows)))
        while True:
            part = rows[done : done + int(min((flow.room - self.height(0)) / ROW, len(rows)))]
            if part[1:] and part[-1].kind == "summary" and done + len(part) < len(rows):
                part = part[:-1]  # it belongs with its tasks
            if done:
                within = " / ".join(self.gantt.plan.summaries_above(part[0].id)[-2:])
                flow.heading(title, f"continued: {plain(within, 50)}" if within else "continued", bookmark=None)
            else:
                flow.heading(title)
            self._part(part, None if at_once or len(part) == len(rows) else self._window(part))
            if (done := done + len(part)) == len(rows):
                return
            flow.new_page()

    def overview(self, title: str, most: int) -> None:
        """The outline, folded to so many rows; or failing that, all the bars without their names."""
        levels = range(self.gantt.levels, 0, -1)
        folds = ([row for row in self.gantt.rows if row.level <= level] for level in levels)
        folds = (rows for fold in folds for rows in (fold, [row for row in fold if row.kind == "summary"]))
        if len(rows := next((rows for rows in folds if len(rows) <= most), [])) > 2:
            self.draw(title, rows, at_once=True)
        else:
            self._silhouette(title)

    def _silhouette(self, title: str) -> None:
        flow, scale = self.flow, Timescale(self.gantt, LEFT if math.isfinite(self.flow.height) else self.left)
        tasks = sorted((row for row in self.gantt.rows if row.kind != "summary" and row.bars), key=lambda row: row.bars)
        flow.need(self.height(FEW))
        flow.heading(title, f"{len(tasks):,} activities, in order of start. Critical ones are dark.")
        height = min(flow.room - HEAD, SILHOUETTE)
        scale.frame(flow.page, flow.y, height)
        for lane, row in enumerate(tasks):
            top, left = flow.y + HEAD + lane * height / len(tasks), scale.x(row.bars[0][0])
            right, bottom = max(scale.x(row.bars[-1][1]), left + 0.6), top + max(0.8 * height / len(tasks), 0.5)
            flow.page.box(left, top, right, bottom, DARK if row.critical else WORK)
        scale.markers(flow.page, flow.y, height)
        flow.y += HEAD + height + GAP

    def _window(self, rows: Sequence[GanttRow]) -> Extent | None:
        """A summary that goes on beyond the page does not widen it."""
        ends = [end for row in rows if row.kind != "summary" for extent in (*row.bars, *row.before) for end in extent]
        if not ends or max(ends) - min(ends) > OWN_STRETCH * self.gantt.axis.end:
            return None
        margin = 0.04 * (max(ends) - min(ends)) + 0.5
        return max(math.floor(min(ends) - margin), 0), min(math.ceil(max(ends) + margin), self.gantt.axis.end)

    def _part(self, rows: Sequence[GanttRow], window: Extent | None) -> None:
        flow, page, scale = self.flow, self.flow.page, Timescale(self.gantt, self.left, window)
        middles = {row.id: flow.y + HEAD + (lane + 0.5) * ROW for lane, row in enumerate(rows)}
        self._legend(page, flow.y - HEADING + 8)
        for y in (middles[row.id] for row in rows if row.kind == "summary"):
            page.box(LEFT, y - ROW / 2, self.left, y + ROW / 2, STRIPE)
        scale.frame(page, flow.y, ROW * len(rows))
        self._cells(page, flow.y + HEAD - 5.5, {name: name for name in self.widths}, None)
        for row in rows:
            self._cells(page, middles[row.id], row.cells, row)
            page.line([(LEFT, middles[row.id] + ROW / 2), (RIGHT, middles[row.id] + ROW / 2)], RULE, 0.3)
        lift = 1.2 if self.gantt.plan.baseline else 0
        for row in rows:
            for arrow in self._arrows.get(row.id, ()):
                if (source := self.gantt.rows[arrow.source].id) in middles:
                    _arrow(page, scale, arrow, middles[source] - lift, middles[row.id] - lift)
        for row in rows:
            self._bars(page, scale, row, middles[row.id] - lift)
        scale.markers(page, flow.y, ROW * len(rows))
        flow.y += HEAD + ROW * len(rows) + GAP

    def _cells(self, page: Canvas, y: float, cells: dict[str, str], row: GanttRow | None) -> None:
        x, bold = float(LEFT), row is not None and row.kind == "summary"
        for name, width in self.widths.items():
            text, indent = cells.get(name, ""), INDENT * (row.level - 1) if row and name == "Task" else 0
            colour = MUTED if row is None or name in ("ID", "Who") else INK
            if name in _FIGURES:
                colour = ALARM if name == "Float" and row and row.critical else colour
                page.text(x + width - PADDING / 2, y, text, colour, size=FONT, align="right", room=width - PADDING)
            else:
                room = width - PADDING - indent
                page.text(x + PADDING / 2 + indent, y, text, colour, size=FONT, bold=bold and name == "Task", room=room)
            x += width

    def _bars(self, page: Canvas, scale: Timescale, row: GanttRow, y: float) -> None:
        status, (fill, edge) = self.gantt.status, colours(row)
        for left, right in ((scale.x(begin), scale.x(end)) for begin, end in row.before):
            page.box(left - (left == right), y + 4, max(right, left + 1), y + 6, BEFORE)
        if len(row.bars) > 1:
            page.line([(scale.x(row.bars[0][0]), y), (scale.x(row.bars[-1][1]), y)], MUTED, 1, 1)
        for begin, end in (bar for bar in row.bars if bar[1] >= scale.begin and bar[0] <= scale.end):
            left, right = scale.x(begin), max(scale.x(end), scale.x(begin) + 0.8)
            if row.kind == "summary":
                first, last = (min(2.5, (right - left) / 2) * scale.shows(position) for position in (begin, end))
                corners = [(left, y - 2.5), (right, y - 2.5), (right, y + last), (right - last, y), (left + first, y)]
                page.polygon([*corners, (left, y + first)], INK)
            elif row.kind == "milestone":
                page.diamond(left, y, 3.8, fill, edge)
            else:
                page.box(left, y - 3.2, right, y + 3.2, fill, edge)
                if status and row.cells["Done"] and begin < status.x:
                    page.box(left, y - 1, min(right, scale.x(status.x)), y + 1, INK)
        if row.pinned:
            _pin(page, scale.x(row.bars[0][0]), y)
        if row.due is not None and scale.shows(row.due):
            _due(page, scale.x(row.due), y, ALARM if row.late else INK)
        _note(page, scale, row, y)

    def _legend(self, page: Canvas, y: float) -> None:
        x = float(RIGHT)
        for mark, label in reversed(self.gantt.legend.items()):
            page.text(x, y, label, MUTED, size=FONT, align="right")
            x -= fonts.width(label, FONT) + 7
            _sample(page, mark, x, y)
            x -= 11


def colours(row: GanttRow) -> tuple[str, str]:
    """Of a bar and of its edge."""
    return (CRITICAL, DARK) if row.critical else (PALE, WORK)


def _widths(gantt: Gantt) -> dict[str, float]:
    def need(name: str) -> float:
        if name == "Task":
            return max(
                (INDENT * (r.level - 1) + fonts.width(r.cells[name], FONT, r.kind == "summary") for r in gantt.rows),
                default=20,
            )
        return max(fonts.width(text, FONT) for text in {name, *(row.cells.get(name, "") for row in gantt.rows)})

    widths = {name: min(need(name), 200 if name in ("Task", "Who") else 62) + PADDING for name in gantt.columns}
    for name, least in ("Who", 62), ("Task", 110):
        if name in widths:
            excess = max(sum(widths.values()) - TABLE, 0)
            widths[name] = max(widths[name] - excess, min(least, widths[name]))
    return widths


def _arrow(page: Canvas, scale: Timescale, arrow: Arrow, begin: float, end: float) -> None:
    colour, down = {"critical": CRITICAL, "maximum": INK}.get(arrow.kind, BEFORE), math.copysign(1, end - begin)
    x, tip = scale.x(arrow.end), end - 3.6 * down
    page.line([(scale.x(arrow.begin), begin), (x, begin), (x, tip)], colour, 0.5, 2 * (arrow.kind == "maximum"))
    page.polygon([(x, tip), (x - 1.5, tip - 2.5 * down), (x + 1.5, tip - 2.5 * down)], colour)


def _note(page: Canvas, scale: Timescale, row: GanttRow, y: float) -> None:
    """Beside the bar, on the side that has room."""
    if not (text := ", ".join(filter(None, [row.late and f"{MISSED} {row.late}", row.moved]))):
        return
    ends = [scale.x(end) for extent in row.bars or row.before for end in extent]
    ends += [scale.x(row.due)] if row.late and row.due is not None else []
    width = fonts.width(text, FONT - 0.5, True)
    x = max(ends) + 6 if max(ends) + 6 + width <= RIGHT else max(min(ends) - 6 - width, scale.left)
    page.text(x, y, text, ALARM if row.late else INK, size=FONT - 0.5, bold=True)


def _due(page: Canvas, x: float, y: float, colour: str) -> None:
    page.line([(x, y - 3), (x, y + 4.5)], colour, 0.8)
    page.polygon([(x - 2.6, y - 5), (x + 2.6, y - 5), (x, y - 1.5)], colour)


def _pin(page: Canvas, x: float, y: float) -> None:
    page.line([(x, y - 3), (x, y + 4.5)], INK, 0.8)
    page.polygon([(x + 1.8 * math.cos(turn), y - 3.2 + 1.8 * math.sin(turn)) for turn in range(7)], INK)


def _sample(page: Canvas, mark: str, x: float, y: float) -> None:
    boxes = {"critical": (2.5, CRITICAL, DARK), "task": (2.5, PALE, WORK), "off": (3, OFF, None)}
    match mark:
        case "milestone":
            page.diamond(x, y, 3.4, PALE, WORK)
        case "due":
            _due(page, x, y, INK)
        case "pinned":
            _pin(page, x, y)
        case "pause" | "maximum":
            page.line([(x - 5, y), (x + 5, y)], MUTED, 1, 1 if mark == "pause" else 2)
        case _:
            half, fill, edge = boxes.get(mark, (1, INK if mark == "done" else BEFORE, None))
            page.box(x - 4.5, y - half, x + 4.5, y + half, fill, edge)
