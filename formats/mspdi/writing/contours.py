"""The remaining work of an assignment over time. Actual work and baselines are the user's, and are never touched."""

from datetime import datetime
from fractions import Fraction
from xml.etree.ElementTree import Element

from rcpsp.core.timing import Spans
from rcpsp.core.working_periods import WorkingPeriods
from rcpsp.formats.mspdi import codes
from rcpsp.formats.mspdi.elements import Node
from rcpsp.formats.mspdi.writing.building import add, iso, put, uid
from rcpsp.formats.mspdi.writing.draft import Draft

_DAILY = 2  # the unit of timephased data


def respread(draft: Draft, assignment: Element, spans: Spans, periods: WorkingPeriods, label: str) -> None:
    """For work that has moved. A contour that the user has shaped moves with it, and Project works out any other."""
    shaped = Node(assignment).code("WorkContour") == codes.CONTOURED
    if not (shaped and len(spans) == 1 and _shift(draft, assignment, spans[0], periods)):
        flatten(draft, assignment, label)
    if len(spans) > 1:
        _split(draft, assignment, spans, periods)


def flatten(draft: Draft, assignment: Element, label: str) -> None:
    stale = _remaining(assignment)
    for stretch in stale:
        assignment.remove(stretch)
    if stale and Node(assignment).code("WorkContour") == codes.CONTOURED:
        put(assignment, WorkContour=codes.FLAT)
        draft.warn("the splits or contours of these tasks no longer fit, so their remaining work is even", label)


def _remaining(assignment: Element) -> list[Element]:
    return [each for each in assignment.findall("TimephasedData") if uid(each, "Type") == str(codes.REMAINING_WORK)]


def _shift(draft: Draft, assignment: Element, span: tuple[int, int], periods: WorkingPeriods) -> bool:
    """By working time. False if the contour is longer or shorter than the span."""

    def worked(moment: datetime | None) -> Fraction:
        period, rest = divmod(draft.time(moment or datetime.min), 1)
        return periods.worked(period) + rest * (periods.worked(period + 1) - periods.worked(period))

    def moment(work: Fraction, *, finish: bool) -> datetime:
        whole, rest = divmod(work, 1)
        return draft.finish(periods.finish(whole)) if finish and not rest else draft.start(periods.start(whole) + rest)

    stretches = {
        each: [worked(Node(each).moment(tag)) for tag in ("Start", "Finish")] for each in _remaining(assignment)
    }
    busy = [ends for each, ends in stretches.items() if uid(each, "Value").strip("PTHMS0.")]
    first, last = map(periods.worked, span)
    if not busy or busy[-1][1] - busy[0][0] != last - first:
        return False
    shift = first - busy[0][0]
    for stretch, (begin, end) in stretches.items():
        if first <= begin + shift < end + shift <= last:
            put(stretch, Start=moment(begin + shift, finish=False), Finish=moment(end + shift, finish=True))
        else:
            assignment.remove(stretch)
    return True


def _split(draft: Draft, assignment: Element, spans: Spans, periods: WorkingPeriods) -> None:
    units, kind = Node(assignment).number("Units", 1), {"Type": codes.REMAINING_WORK, "UID": uid(assignment)}
    put(assignment, WorkContour=codes.CONTOURED)
    paused = None
    for begin, end in spans:
        start, finish = draft.start(begin), draft.finish(end)
        if paused:
            add(assignment, "TimephasedData", **kind, Start=paused, Finish=start, Unit=_DAILY, Value=iso(0))
        work = draft.span(units * (periods.worked(end) - periods.worked(begin)))
        add(assignment, "TimephasedData", **kind, Start=start, Finish=finish, Unit=_DAILY, Value=work)
        paused = finish
