"""The project model. Time is whole periods, counted from 0."""

import heapq
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property

import networkx as nx

from rcpsp.core.activity import Activity, Link, MaxLag
from rcpsp.core.calendar import Calendar
from rcpsp.core.errors import InputError
from rcpsp.core.members import Member
from rcpsp.core.outline import Outline
from rcpsp.core.resources import Person, Resource, each_once
from rcpsp.core.source import Source
from rcpsp.core.timing import Timing
from rcpsp.core.values import amount, caption, identifier, listed, periods, several, shown, store
from rcpsp.core.working_periods import ELAPSED

MAX_ACTIVITIES = 100_000
MAX_HORIZON = 10**12


@dataclass(frozen=True)
class Project:
    """Activities, the resources they need and the links between them. Valid once built.

    `calendar` is the time axis, and so works whenever one of the named `calendars` does. If that is more than the
    project's own working time, they hold that as "project". No work is planned before `status`.
    """

    activities: Sequence[Activity]
    resources: Sequence[Resource] = ()
    links: Sequence[Link] = ()
    _: KW_ONLY
    max_lags: Sequence[MaxLag] = ()
    name: str = ""
    deadline: int | None = None
    holding_rate: float | None = None
    overhead: float = 0  # the cost of each working period until the end
    weight: float | None = None  # of each period that it is late, in a portfolio
    members: Sequence[Member] = field(default=(), repr=False)  # where it is a portfolio
    calendar: Calendar | None = None
    people: Sequence[Person] = ()
    outline: Outline = field(default=Outline(), repr=False)
    calendars: Mapping[str, Calendar] = field(default_factory=dict, repr=False)
    status: int | None = None
    assumptions: Sequence[str] = field(default=(), repr=False)  # where the model is stricter than its file
    source: Source | None = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        store(self, "activities", listed(self.activities, Activity, "the activities", 'Activity("a", duration=3)'))
        store(self, "resources", listed(self.resources, Resource, "the resources", 'Resource("Crew", 3)'))
        store(self, "links", listed(self.links, Link, "the links", 'Link("a", "b")'))
        store(self, "max_lags", listed(self.max_lags, MaxLag, "the maximum lags", 'MaxLag("a", "b", lag=2)'))
        store(self, "people", each_once(listed(self.people, Person, "the people", 'Person("Fitter A", "Fitter")')))
        store(self, "name", caption(self.name, "the project's name"))
        if self.deadline is not None:
            store(self, "deadline", periods(self.deadline, "the deadline"))
        if self.holding_rate is not None:
            store(self, "holding_rate", amount(self.holding_rate, "the holding rate"))
        store(self, "members", listed(self.members, Member, "the members", "those of a portfolio"))
        if self.weight is not None:
            store(self, "weight", amount(self.weight, "the project's weight"))
        store(self, "overhead", amount(self.overhead, "the overhead"))
        if not isinstance(self.calendar, Calendar | None):
            raise InputError(f'the calendar must be one such as Calendar("2027-03-01"), not {shown(self.calendar)}')
        if not isinstance(self.outline, Outline):
            raise InputError(f"the outline must be that of a project that was read, not {shown(self.outline)}")
        if self.status is not None:
            store(self, "status", periods(self.status, "the status date"))
        store(self, "calendars", _calendars(self.calendars))
        store(self, "assumptions", tuple(caption(text, "an assumption") for text in several(self.assumptions)))
        _require_distinct("activity", (activity.id for activity in self.activities))
        _require_distinct("resource", (resource.id for resource in self.resources))
        self._validate_references()
        self._validate_progress()
        self._validate_size()
        self._validate_network()

    @cached_property
    def position(self) -> dict[str, int]:
        """Each activity's index, by id."""
        return {activity.id: index for index, activity in enumerate(self.activities)}

    @cached_property
    def graph(self) -> nx.DiGraph:
        """The network over activity indices."""
        graph = nx.DiGraph()
        graph.add_nodes_from(range(len(self.activities)))
        graph.add_edges_from((self.position[k.predecessor], self.position[k.successor]) for k in self.links)
        return graph

    @cached_property
    def order(self) -> tuple[int, ...]:
        """Activity indices, each after all its predecessors. Those in or behind a cycle are missing."""
        successors: list[list[int]] = [[] for _ in self.activities]
        waiting = [0] * len(successors)
        for link in self.links:
            successors[self.position[link.predecessor]].append(self.position[link.successor])
            waiting[self.position[link.successor]] += 1
        order, ready = [], [activity for activity, count in enumerate(waiting) if not count]
        while ready:  # as networkx would, in a tenth of the time: every repair builds a project
            order.append(heapq.heappop(ready))
            for successor in successors[order[-1]]:
                waiting[successor] -= 1
                if not waiting[successor]:
                    heapq.heappush(ready, successor)
        return tuple(order)

    @cached_property
    def horizon(self) -> int:
        """If any schedule exists, one ends by this period: all the work in a row, after the last change."""
        dates = [activity.release for activity in self.activities]
        dates += [time for resource in self.resources for time, _ in resource.changes]
        dates += [activity.earliest_finish for activity in self.activities if activity.earliest_finish]
        return max([self.now, self.timing.settled, *dates]) + self.timing.in_a_row()

    @cached_property
    def timing(self) -> Timing:
        return Timing(self)

    @cached_property
    def roles(self) -> set[str]:
        """The resources that have named people."""
        return {role for person in self.people for role in person.roles}

    @property
    def now(self) -> int:
        """The first period in which work can be planned."""
        return self.status or 0

    @cached_property
    def open_links(self) -> Sequence[Link]:
        """Those into an end that has not happened yet. Work that was done out of order is a fact."""
        if self.status is None:
            return self.links
        ends = ((link, self.activity(link.successor)) for link in self.links)
        return [link for link, after in ends if not (after.worked_out if link.type[1] == "F" else after.actual)]

    @cached_property
    def open_max_lags(self) -> Sequence[MaxLag]:
        """Those from an end that has not happened yet. The others are latest times, among the `targets`."""
        return [lag for lag in self.max_lags if self.happened(lag.predecessor, lag.type[0]) is None]

    def happened(self, id: str, end: str) -> int | None:
        """When an activity's start (S) or finish (F) came, if it has by the status date."""
        if (actual := (activity := self.activity(id)).actual) is None:
            return None
        if end == "S":
            return actual.start
        return self.now if activity.worked_out and actual.finish is None else actual.finish

    @property
    def own_calendar(self) -> Calendar | None:
        """The working time of all that has no calendar of its own, in which a day and a week are measured."""
        return self.timing.own_calendar

    @cached_property
    def listing(self) -> Outline:
        """The outline as reports and files show it: with every activity, and no other."""
        return self.outline.covering(list(self.position))

    @property
    def dates(self) -> Calendar | None:
        """The calendar, if it has a start date: only then do periods have dates."""
        return self.calendar if self.calendar and self.calendar.start else None

    def describe(self, periods: int, calendar: str | None = None) -> str:
        """A number of periods for people to read: `3d 4h`, or just the number where periods have no length.

        On the `calendar` that never rests, a day has all its hours.
        """
        if calendar == ELAPSED and self.calendar:
            return replace(self.calendars[ELAPSED], period_minutes=self.calendar.period_minutes).describe(periods)
        return self.own_calendar.describe(periods) if self.own_calendar else str(periods)

    def between(self, first: int, second: int) -> int:
        """The project's own working periods from one time to another. Negative if the second is earlier."""
        return self.timing.usual.worked(second) - self.timing.usual.worked(first)

    def when(self, period: int, *, finish: bool = False) -> str:
        """A period for a message, with its date where it has one."""
        return f"{period} ({self.dates.spell(period, finish=finish)})" if self.dates else str(period)

    def activity(self, id: str) -> Activity:
        return self.activities[self.position[id]]

    def _validate_references(self) -> None:
        resources = {resource.id: resource for resource in self.resources}
        for activity in self.activities:
            for name in (name for mode in activity.modes for name in mode.demands):
                if name not in resources:
                    raise InputError(f"activity {activity.label} asks for the unknown resource {name}")
        for link in self.links:
            if link.predecessor not in self.position:
                raise InputError(f"activity {link.successor} has the unknown predecessor {link.predecessor}")
            if link.successor not in self.position:
                raise InputError(f"activity {link.predecessor} has the unknown successor {link.successor}")
        for lag in self.max_lags:
            for id in (id for id in (lag.predecessor, lag.successor) if id not in self.position):
                raise InputError(f"the {lag} names the unknown activity {id}")
        for name, role in ((person.name, role) for person in self.people for role in person.roles):
            if role not in resources or not resources[role].renewable:
                raise InputError(f"person {name} has the role {role}, which is no renewable resource")

    def _validate_progress(self) -> None:
        for activity in self.activities:
            if (actual := activity.actual) is None:
                continue
            if self.status is None:
                raise InputError(f"activity {activity.label} has begun, so the project needs a status date")
            if (actual.start + 1 if actual.finish is None else actual.finish) > self.status:
                raise InputError(f"the progress of activity {activity.label} goes past the status date, {self.status}")

    def _validate_size(self) -> None:
        require_size(len(self.activities))
        span = max(self.horizon, self.deadline or 0, *(abs(link.lag) for link in (*self.links, *self.max_lags)))
        if span > MAX_HORIZON:
            raise InputError(f"the project spans up to {span:,} periods, more than the limit of {MAX_HORIZON:,}")

    def _validate_network(self) -> None:
        if len(self.order) == len(self.activities):
            return
        cycle = [self.activities[tail].label for tail, _ in nx.find_cycle(self.graph)]
        error = f"the links form a cycle: {' -> '.join([*cycle, cycle[0]])}"
        if not (closing := self._closing_leads()):
            raise InputError(error)
        from rcpsp.core.network import critical_path  # which needs this module

        store(self, "max_lags", (*self.max_lags, *(link.turned for link in self.links if link in closing)))
        store(self, "links", tuple(link for link in self.links if link not in closing))
        for name in "graph", "order":
            del self.__dict__[name]
        self._validate_network()
        if impossible := critical_path(self).impossible:
            raise InputError(f"{error}; with its negative lag as a maximum lag the other way, {impossible}")

    def _closing_leads(self) -> set[Link]:
        """A negative lag that closes a cycle is a maximum lag the other way, which is how the literature writes one."""
        leads = [link for link in self.links if link.lag < 0 and link.predecessor != link.successor]
        graph = nx.DiGraph((link.predecessor, link.successor) for link in self.links if link.lag >= 0)
        graph.add_nodes_from(self.position)
        closing = set()
        for link in sorted(leads, key=lambda link: self.position[link.predecessor] > self.position[link.successor]):
            if nx.has_path(graph, link.successor, link.predecessor):
                closing.add(link)
            else:
                graph.add_edge(link.predecessor, link.successor)
        return closing


def require_size(activities: int) -> None:
    if activities > MAX_ACTIVITIES:
        raise InputError(f"{activities:,} activities are more than the limit of {MAX_ACTIVITIES:,}")


def _calendars(value: object) -> dict[str, Calendar]:
    """Their start and their period are those of the time axis."""
    if not isinstance(value, Mapping) or not all(isinstance(each, Calendar) for each in value.values()):
        example = '{"Ann": Calendar(working_days=range(4))}'
        raise InputError(f"the calendars must be a dict such as {example}, not {shown(value)}")
    return {identifier(name, "the name of a calendar"): calendar.pattern for name, calendar in value.items()}


def _require_distinct(kind: str, ids: Iterable[str]) -> None:
    for id, times in Counter(ids).items():
        if times > 1:
            raise InputError(f"{kind} {id} is defined {times} times")
