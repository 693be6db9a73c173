"""The other charts on paper: resources, people, alternatives, and the course of the search."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TypeVar

from rcpsp.core.objectives import OBJECTIVES
from rcpsp.core.result import Result
from rcpsp.reports.gantt import ResourceLane
from rcpsp.reports.palette import EDGE, INK, MOVED, MUTED, PALE, RULE, WHITE, WORK
from rcpsp.reports.paper.bars import FONT, colours
from rcpsp.reports.paper.canvas import Point
from rcpsp.reports.paper.flow import GAP, HEADING, LEFT, RIGHT, Flow
from rcpsp.reports.paper.timescale import HEAD, Timescale
from rcpsp.reports.tables import differs
from rcpsp.reports.wording import number

LOAD, PERSON, ALTERNATIVE, CURVE = 32, 20, 70, 110  # heights

T = TypeVar("T")


def resource_use(flow: Flow, scale: Timescale, lanes: Sequence[ResourceLane]) -> None:
    for lane, top in _lanes(flow, scale, "Resource use", "The dashed line is the capacity.", lanes, LOAD):
        _label(flow, scale, top + LOAD / 2, lane.name, lane.note)
        floor, unit = top + LOAD - 2, (LOAD - 7) / lane.peak
        used, capacity = (_stairs([(scale.x(s[0]), floor - unit * s[column]) for s in lane.steps]) for column in (1, 2))
        flow.page.polygon([(used[0][0], floor), *used, (used[-1][0], floor)], PALE, WORK)
        flow.page.line(capacity, INK, 0.7, 2.5)


def who_does_what(flow: Flow, scale: Timescale) -> None:
    gantt = scale.gantt
    for lane, top in _lanes(flow, scale, "Who does what", "Critical work is dark.", gantt.person_lanes, PERSON):
        _label(flow, scale, top + PERSON / 2, lane.name, lane.note)
        for index, share, below in lane.duties:
            row, upper, height = gantt.rows[index], top + 3 + below * (PERSON - 6), share * (PERSON - 6)
            for left, right in (map(scale.x, bar) for bar in row.bars):
                flow.page.box(left, upper, right, upper + height, *colours(row))
                if height > FONT and right - left > 16:
                    ink = WHITE if row.critical else INK
                    flow.page.text(left + 2, upper + height / 2, row.cells["Task"], ink, size=6, room=right - left - 3)


def alternatives(flow: Flow, scale: Timescale) -> None:
    """Each keeps the row order of the best, so that what has moved stands out."""
    plan, axis = scale.gantt.plan, scale.gantt.axis
    best, ranked = [row.now for row in plan.rows if row.now], list(enumerate(plan.result.alternatives, 1))
    note, height = "What differs from the best is outlined.", (ALTERNATIVE - 6) / max(len(best), 1)
    for (rank, schedule), top in _lanes(flow, scale, "Alternatives", note, ranked, ALTERNATIVE):
        _label(flow, scale, top + ALTERNATIVE / 2, str(rank), f"ends {plan.moment(schedule.makespan, finish=True)}")
        for lane, placement in enumerate(schedule[each.id] for each in best):
            left, right = map(scale.x, axis.extent(placement.start, placement.finish))
            look = (MOVED, INK) if differs(placement, best[lane]) else (PALE, None)
            flow.page.box(left, top + 3 + lane * height, max(right, left + 1), top + 3 + (lane + 0.8) * height, *look)


def convergence(flow: Flow, result: Result) -> None:
    """From the first schedule on."""
    points = [(p.seconds, p.objective, p.lower_bound) for p in result.history if p.objective is not None]
    if not points:
        return
    points.append((max(result.seconds, points[-1][0], 1e-3), *points[-1][1:]))
    flow.need(HEADING + CURVE + GAP)
    flow.heading("Convergence", f"{OBJECTIVES[result.minimised].title}: the best found, and dashed its lower bound.")
    page, left, top, last = flow.page, LEFT + 55, flow.y + 4, points[-1][0]
    high, low = max(point[1] for point in points), min(point[2] for point in points)

    def at(seconds: float, value: float) -> Point:
        return left + (RIGHT - left) * math.sqrt(seconds / last), top + (CURVE - 20) * (high - value) / (
            high - low or 1
        )

    for value in {high, low}:
        page.line([at(0, value), at(last, value)], RULE)
        page.text(left - 4, at(0, value)[1], number(value) or "", MUTED, size=FONT, align="right")
    for seconds in (last * share**2 for share in (0.25, 0.5, 0.75, 1)):
        x = at(seconds, low)[0]
        page.line([(x, top), (x, top + CURVE - 17)], RULE)
        page.text(x, top + CURVE - 11, f"{seconds:.3g} s", MUTED, size=FONT, align="right")
    page.line(_stairs([at(seconds, best) for seconds, best, _ in points]), WORK, 1.3)
    page.line(_stairs([at(seconds, bound) for seconds, _, bound in points]), INK, 0.8, 2.5)
    flow.y += CURVE + GAP


def _lanes(
    flow: Flow, scale: Timescale, title: str, note: str, lanes: Sequence[T], height: float
) -> Iterator[tuple[T, float]]:
    """Each lane with its top, on the page that is current then."""
    done = 0
    while done < len(lanes):
        flow.need(HEADING + HEAD + height * min(len(lanes) - done, 4))
        flow.heading(title, note, bookmark=None if done else 0)
        part = lanes[done : done + int(min((flow.room - HEAD) / height, len(lanes)))]
        scale.frame(flow.page, flow.y, height * len(part))
        for index, lane in enumerate(part):
            top = flow.y + HEAD + index * height
            flow.page.line([(LEFT, top + height), (RIGHT, top + height)], EDGE, 0.3)
            yield lane, top
        scale.markers(flow.page, flow.y, height * len(part))
        flow.y += HEAD + height * len(part) + GAP
        done += len(part)


def _label(flow: Flow, scale: Timescale, y: float, name: str, note: str) -> None:
    flow.page.text(LEFT + 3, y - 4, name, room=scale.left - LEFT - 6)
    flow.page.text(LEFT + 3, y + 4.5, note, MUTED, size=FONT, room=scale.left - LEFT - 6)


def _stairs(points: Sequence[Point]) -> list[Point]:
    """Each height holds until the next point."""
    return [corner for (x, y), (until, _) in pairwise(points) for corner in ((x, y), (until, y))]
