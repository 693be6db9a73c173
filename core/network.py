"""Critical-path analysis: what links, dates and calendars allow when resources are left out."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import networkx as nx

from rcpsp.core.activity import Activity, Mode
from rcpsp.core.end_graph import EndGraph, Step, plain_steps
from rcpsp.core.impossible_cycles import spelt_cycle
from rcpsp.core.pace import Pace
from rcpsp.core.paced_steps import backward_steps, forward_steps
from rcpsp.core.project import Project
from rcpsp.core.targets import hard_targets
from rcpsp.core.working_periods import ALWAYS, WorkingPeriods

Ends = tuple[int, int]  # start and finish


class Arc(NamedTuple):
    """A link between activity indices."""

    tail: int
    head: int
    from_finish: bool
    to_finish: bool
    lag: int
    periods: WorkingPeriods = ALWAYS  # in which the lag counts

    def mirrored(self) -> "Arc":
        """The same link with time running backwards."""
        return Arc(self.head, self.tail, not self.to_finish, not self.from_finish, self.lag, self.periods)


class Window(NamedTuple):
    earliest_start: int
    earliest_finish: int
    latest_start: int
    latest_finish: int

    @property
    def slack(self) -> int:
        return min(self.latest_start - self.earliest_start, self.latest_finish - self.earliest_finish)


@dataclass(frozen=True)
class CriticalPath:
    length: int
    windows: dict[str, Window]  # by activity id
    finished: frozenset[str] = frozenset()
    impossible: str = ""  # a cycle that no schedule can keep; the maximum lags are then left out

    @property
    def critical(self) -> list[str]:
        """The activities without slack, by earliest start."""
        ids = [id for id, window in self.windows.items() if window.slack <= 0 and id not in self.finished]
        return sorted(ids, key=self.windows.__getitem__)


class Network:
    """The links and dates of the work that is left, with the modes that each activity may have.

    All modes matter: an activity tied at its finish can start earliest in its longest one.
    Finished work is a milestone without links, and the start of begun work is the time at which it goes on.

    `arcs` form no cycle. `max_arcs` are the maximum lags turned round: by the head's end, at least `lag` more of the
    arc's periods are worked than by the tail's. Where a cycle is `impossible`, the times go by `arcs` alone.
    """

    def __init__(self, project: Project, modes: Sequence[Sequence[Mode]]) -> None:
        activities, timing = project.activities, project.timing
        self.order, self.arcs, self.max_arcs = project.order, list[Arc](), list[Arc]()
        self.earliest = [_earliest(activity, project.now) for activity in activities]  # start and finish
        self.latest: dict[int, list[float]] = {}  # likewise, of those with a hard date
        for id, kind, time, *_ in hard_targets(project):
            ends = self.latest.setdefault(project.position[id], [math.inf, math.inf])
            ends[kind == "latest_finish"] = min(ends[kind == "latest_finish"], time)
        self._add_links(project)
        self._add_max_lags(project)
        self.shortest = [min(mode.duration for mode in own) for own in modes]
        self.longest = [max(mode.duration for mode in own) for own in modes]
        self.paces: list[list[Pace]] = []  # by activity and mode, where calendars or stints set the pace
        if timing.paced:
            self.paces = [[timing.pace(a, mode) for mode in own] for a, own in zip(activities, modes, strict=True)]
        self.heads = self._paced_heads() if self.paces else self._sweep(self.order, self.arcs, self.earliest)
        self.impossible: list[Step] = []
        self._week = timing.usual.cycle
        if self.max_arcs:
            arcs = self.arcs + self.max_arcs
            steps = forward_steps(self) if self.paces else plain_steps(arcs, self.shortest, self.longest)
            forward = EndGraph(steps, self.components, timing.settled, self._week)
            heads, self.impossible = forward.corrected(self.heads)
            self.heads = self.heads if self.impossible else heads
        self.tails = self._tails([(0, 0)] * len(modes))
        self.length = max((finish for _, finish in self.heads), default=0)

    @cached_property
    def cycles(self) -> list[list[int]]:
        """The cycle structures, in topological order, each with its activities as they come in `order`."""
        return [component for component in self.components if len(component) > 1] if self.max_arcs else []

    @property
    def last(self) -> list[int]:
        """The activities that may be the last to finish, as no link puts another after them."""
        arcs = [arc for arc in self.arcs if not arc.to_finish] if self.paces else self.arcs
        followed = {arc.tail for arc in arcs if arc.from_finish and arc.lag >= 0}
        return [activity for activity in range(len(self.shortest)) if activity not in followed]

    def windows(self, end: int, latest: Mapping[int, Sequence[float]] | None = None) -> list[Window]:
        """Where each activity lies in every schedule that ends by `end`. `latest` stands in for the hard dates."""
        latest = self.latest if latest is None else latest
        limits = [(end, end)] * len(self.heads)
        for activity, (start, finish) in latest.items():
            limits[activity] = int(min(start, end)), int(min(finish, end))
        if self.paces:
            return [Window(*head, *last) for head, last in zip(self.heads, self._paced_lasts(limits), strict=True)]
        tails = self.tails
        if latest:
            tails = self._tails([(end - finish, end - start) for start, finish in limits])
        return [
            Window(start, finish, end - from_start, end - from_finish)
            for (start, finish), (from_finish, from_start) in zip(self.heads, tails, strict=True)
        ]

    def starts(self, activity: int, pace: Pace) -> tuple[int, float]:
        """The first and the last start that an activity's own dates allow at this pace."""
        start, finish = self.earliest[activity]
        last_start, last_finish = self.latest.get(activity, (math.inf, math.inf))
        last = min(last_start, math.inf if math.isinf(last_finish) else pace.start_by(int(last_finish)))
        return pace.first_start(start, finish), last

    def _add_links(self, project: Project) -> None:
        """A link from an end that has happened is a date."""
        index, timing = project.position, project.timing
        for link in project.open_links:
            tail, head = index[link.predecessor], index[link.successor]
            from_finish, to_finish = link.type[0] == "F", link.type[1] == "F"
            actual = project.activities[tail].actual
            if actual is None or (happened := actual.finish if from_finish else actual.start) is None:
                self.arcs.append(Arc(tail, head, from_finish, to_finish, link.lag, timing.lag_periods(link)))
            else:
                self._hold_back(head, to_finish, timing.after(link, happened))

    def _add_max_lags(self, project: Project) -> None:
        index, timing = project.position, project.timing
        for lag in project.open_max_lags:
            tail, head = index[lag.successor], index[lag.predecessor]
            from_finish, to_finish = lag.type[1] == "F", lag.type[0] == "F"
            if (happened := project.happened(lag.successor, lag.type[1])) is None:
                self.max_arcs.append(Arc(tail, head, from_finish, to_finish, -lag.lag, timing.lag_periods(lag)))
            elif lag.lag < 0:
                self._hold_back(head, to_finish, timing.not_before(lag, happened))

    def _hold_back(self, activity: int, finish: bool, time: int) -> None:
        ends = list(self.earliest[activity])
        ends[finish] = max(ends[finish], time)
        self.earliest[activity] = ends[0], ends[1]

    @cached_property
    def components(self) -> list[list[int]]:
        graph = nx.DiGraph()
        graph.add_nodes_from(self.order)
        graph.add_edges_from(arc[:2] for arc in self.arcs + self.max_arcs)
        condensed, rank = nx.condensation(graph), {activity: rank for rank, activity in enumerate(self.order)}
        return [
            sorted(condensed.nodes[each]["members"], key=rank.__getitem__) for each in nx.topological_sort(condensed)
        ]

    def _backward(self, steps: Iterable[Step]) -> EndGraph:
        return EndGraph(steps, [component[::-1] for component in reversed(self.components)], week=self._week)

    def _tails(self, least: Sequence[Ends]) -> list[Ends]:
        """How long before the end each activity finishes and starts, at least."""
        arcs, max_arcs = self.arcs, self.max_arcs
        if self.paces:  # over time off, a lead and a link to a finish let work overlap by more than they say
            arcs = [arc for arc in arcs if arc.lag >= 0 and not arc.to_finish]
            max_arcs = [arc for arc in max_arcs if arc.lag > 0 or not arc.periods.breaks]
        if not max_arcs or self.impossible:
            return self._sweep(self.order[::-1], [arc.mirrored() for arc in arcs], least)
        steps = plain_steps(map(Arc.mirrored, arcs + max_arcs), self.shortest, [] if self.paces else self.longest)
        return self._backward(steps).corrected(least)[0]

    def _sweep(self, order: Sequence[int], arcs: list[Arc], earliest: Sequence[Ends]) -> list[Ends]:
        """Each activity's earliest (start, finish). Work that pauses has no longest span."""
        incoming, times = by_head(arcs, len(order)), [(0, 0)] * len(order)
        for activity in order:
            ends = list(earliest[activity])
            for arc in incoming[activity]:
                ends[arc.to_finish] = max(ends[arc.to_finish], times[arc.tail][arc.from_finish] + arc.lag)
            start = ends[0] if self.paces else max(ends[0], ends[1] - self.longest[activity])
            times[activity] = start, max(ends[1], start + self.shortest[activity])
        return times

    def _paced_heads(self) -> list[Ends]:
        incoming, times = by_head(self.arcs, len(self.order)), [(0, 0)] * len(self.order)
        for activity in self.order:
            ends = list(self.earliest[activity])
            for tail, _, from_finish, to_finish, lag, periods in incoming[activity]:
                ends[to_finish] = max(ends[to_finish], periods.after(times[tail][from_finish], lag))
            starts = [pace.first_start(*ends) for pace in self.paces[activity]]
            times[activity] = min(starts), min(map(Pace.finish, self.paces[activity], starts))
        return times

    def _paced_lasts(self, limits: list[Ends]) -> list[Ends]:
        incoming, times = by_head(self.arcs, len(self.order)), [list(limit) for limit in limits]
        for activity in reversed(self.order):
            paces, (start, finish) = self.paces[activity], times[activity]
            starts = [min(pace.start_until(start), pace.start_by(finish)) for pace in paces]
            times[activity] = [max(starts), max(map(Pace.finish, paces, starts))]
            for tail, _, from_finish, to_finish, lag, periods in incoming[activity]:
                end = max(map(Pace.reach, paces, starts)) if to_finish else max(starts)
                times[tail][from_finish] = min(times[tail][from_finish], periods.before(end, lag))
        if not self.max_arcs or self.impossible:
            return [(start, finish) for start, finish in times]
        negated, _ = self._backward(backward_steps(self)).corrected([(-start, -finish) for start, finish in times])
        return [(-start, -finish) for start, finish in negated]


def critical_path(project: Project) -> CriticalPath:
    """Earliest and latest times, slack and the critical activities, with resources left out."""
    network = network_of(project)
    windows = dict(zip(project.position, network.windows(network.length), strict=True))
    for activity in project.activities:
        if (actual := activity.actual) is not None:
            start, window = actual.start, windows[activity.id]
            first, last = (actual.finish, actual.finish) if actual.finish is not None else window[1::2]
            windows[activity.id] = Window(start, first, start + last - first, last)
    done = frozenset(activity.id for activity in project.activities if activity.finished)
    cycle = spelt_cycle(project, network.impossible) if network.impossible else ""
    return CriticalPath(network.length, windows, done, cycle)


def network_of(project: Project) -> Network:
    """With all the modes that are open."""
    return Network(project, [list(activity.modes_left.values()) for activity in project.activities])


def _earliest(activity: Activity, now: int) -> Ends:
    if activity.actual is None:
        return max(activity.release, now), activity.earliest_finish or 0
    finish = activity.actual.finish
    return now if finish is None else finish, 0 if activity.worked_out else activity.earliest_finish or 0


def by_head(arcs: list[Arc], size: int) -> list[list[Arc]]:
    incoming: list[list[Arc]] = [[] for _ in range(size)]
    for arc in arcs:
        incoming[arc.head].append(arc)
    return incoming
