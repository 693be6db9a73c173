"""The project model. Time is whole periods, counted from 0."""

import heapq
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Literal

import networkx as nx

from rcpsp.core.calendar import Calendar
from rcpsp.core.errors import InputError, located, require_amount, require_whole

LinkType = Literal["FS", "SS", "FF", "SF"]

MAX_ACTIVITIES = 100_000
MAX_HORIZON = 10**12
MAX_AMOUNT = 10**12


@dataclass(frozen=True)
class Resource:
    """A renewable resource has `capacity` units in every period; any other is a budget for the project.

    `changes` lists (period, capacity from then on). `scale` units make one real unit: a crane that
    activities use by halves has scale 2. `unit_price` is the price of one unit, for one period if renewable.
    """

    id: str
    capacity: int
    _: KW_ONLY
    renewable: bool = True
    changes: Sequence[tuple[int, int]] = ()
    unit_price: float = 0
    scale: int = 1

    def __post_init__(self) -> None:
        object.__setattr__(self, "changes", tuple((time, capacity) for time, capacity in self.changes))
        with located(f"resource {self.id}"):
            _require_id(self.id)
            require_amount(self.unit_price, "the unit price")
            require_whole(self.scale, "the scale", 1)
            if self.changes and not self.renewable:
                raise InputError("a budget cannot change over time")
            previous = -1
            for time, _ in self.changes:
                require_whole(time, "the period of a capacity change")
                if time <= previous:
                    raise InputError(f"capacity changes must be in order of time, but {time} follows {previous}")
                previous = time
            for _, capacity in ((0, self.capacity), *self.changes):
                _require_units(capacity, "the capacity")

    @property
    def steps(self) -> tuple[tuple[int, int], ...]:
        """(period, capacity from then on), starting at period 0."""
        return tuple({0: self.capacity, **dict(self.changes)}.items())

    @property
    def peak(self) -> int:
        return max(capacity for _, capacity in self.steps)

    def capacity_at(self, period: int) -> int:
        return next((capacity for time, capacity in reversed(self.changes) if time <= period), self.capacity)


@dataclass(frozen=True)
class Mode:
    """One way to do an activity. With duration 0 it occupies no renewable resource."""

    duration: int
    demands: Mapping[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require_whole(self.duration, "the duration")
        for resource, amount in self.demands.items():
            _require_units(amount, f"the demand for {resource}")
        object.__setattr__(self, "demands", {name: amount for name, amount in self.demands.items() if amount})


@dataclass(frozen=True)
class Activity:
    """A piece of work, done without a break in one of its modes, from period `release` on."""

    id: str
    modes: Sequence[Mode]
    _: KW_ONLY
    name: str = ""
    release: int = 0
    fixed_cost: float = 0
    weight: float | None = None  # holding cost a period, where the project states it outright

    def __post_init__(self) -> None:
        object.__setattr__(self, "modes", tuple(self.modes))
        with located(f"activity {self.id}"):
            _require_id(self.id)
            if not self.modes:
                raise InputError("it has no mode")
            require_whole(self.release, "the release date")
            require_amount(self.fixed_cost, "the fixed cost")
            if self.weight is not None:
                require_amount(self.weight, "the weight")

    @property
    def label(self) -> str:
        return f"{self.id} ({self.name})" if self.name and self.name != self.id else self.id


@dataclass(frozen=True)
class Link:
    """An end of `successor` comes at least `lag` periods after an end of `predecessor`.

    The type's first letter is the predecessor's end (Start or Finish), its second the successor's.
    """

    predecessor: str
    successor: str
    type: LinkType = "FS"
    lag: int = 0

    def __post_init__(self) -> None:
        if self.type not in ("FS", "SS", "FF", "SF"):
            raise InputError(f"{self}: the type must be FS, SS, FF or SF, not {self.type!r}")
        require_whole(self.lag, f"{self}: the lag", None)

    def __str__(self) -> str:
        return f"link {self.predecessor} -> {self.successor}"


@dataclass(frozen=True)
class Person:
    """A named unit of the renewable resource `role`, with a fund of `hours` (None: no limit)."""

    name: str
    role: str
    _: KW_ONLY
    rating: float = 1
    hours: float | None = None

    def __post_init__(self) -> None:
        with located(f"person {self.name}"):
            _require_id(self.name)
            require_amount(self.rating, "the rating")
            if self.hours is not None:
                require_amount(self.hours, "the fund of hours")


@dataclass(frozen=True)
class Project:
    """Activities, the resources they need and the links between them. Valid once built."""

    activities: Sequence[Activity]
    resources: Sequence[Resource] = ()
    links: Sequence[Link] = ()
    _: KW_ONLY
    name: str = ""
    deadline: int | None = None
    holding_rate: float | None = None
    calendar: Calendar | None = None
    people: Sequence[Person] = ()

    def __post_init__(self) -> None:
        for name in ("activities", "resources", "links", "people"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        if self.deadline is not None:
            require_whole(self.deadline, "the deadline")
        if self.holding_rate is not None:
            require_amount(self.holding_rate, "the holding rate")
        _require_distinct("activity", (activity.id for activity in self.activities))
        _require_distinct("resource", (resource.id for resource in self.resources))
        _require_distinct("person", (person.name for person in self.people))
        self._validate_references()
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
        work = sum(max(mode.duration for mode in activity.modes) for activity in self.activities)
        return max(dates, default=0) + work + sum(max(link.lag, 0) for link in self.links)

    @property
    def dates(self) -> Calendar | None:
        """The calendar, if it has a start date: only then do periods have dates."""
        return self.calendar if self.calendar and self.calendar.start else None

    def describe(self, periods: int) -> str:
        """A number of periods for people to read: `3d 4h`, or just the number where periods have no length."""
        return self.calendar.describe(periods) if self.calendar else str(periods)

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
        for person in self.people:
            if person.role not in resources or not resources[person.role].renewable:
                raise InputError(f"person {person.name} has the role {person.role}, which is no renewable resource")

    def _validate_size(self) -> None:
        require_size(len(self.activities))
        span = max(self.horizon, self.deadline or 0, *(-link.lag for link in self.links))
        if span > MAX_HORIZON:
            raise InputError(f"the project spans up to {span:,} periods, more than the limit of {MAX_HORIZON:,}")

    def _validate_network(self) -> None:
        if len(self.order) < len(self.activities):
            cycle = [self.activities[tail].label for tail, _ in nx.find_cycle(self.graph)]
            raise InputError(f"the links form a cycle: {' -> '.join([*cycle, cycle[0]])}")


def require_size(activities: int) -> None:
    if activities > MAX_ACTIVITIES:
        raise InputError(f"{activities:,} activities are more than the limit of {MAX_ACTIVITIES:,}")


def _require_id(value: object) -> None:
    if not isinstance(value, str) or not value:
        raise InputError(f"its id must be text that is not empty, not {value!r}")


def _require_units(value: int, what: str) -> None:
    require_whole(value, what)
    if value > MAX_AMOUNT:
        raise InputError(f"{what} is {value:,}, more than the limit of {MAX_AMOUNT:,}")


def _require_distinct(kind: str, ids: Iterable[str]) -> None:
    for id, times in Counter(ids).items():
        if times > 1:
            raise InputError(f"{kind} {id} is defined {times} times")
