"""What does the work: resources, and the named people in them."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from itertools import pairwise

from rcpsp.core.errors import InputError, located
from rcpsp.core.values import amount, identifier, pairs, periods, several, store, truth, whole

MAX_AMOUNT = 10**12


@dataclass(frozen=True)
class Resource:
    """A renewable resource has `capacity` units in every period; any other is a budget for the project.

    `changes` lists (period, capacity from then on). `scale` units make one real unit: a crane that
    activities use by halves has scale 2. `unit_price` is the price of one unit, for one period if renewable.
    `calendar` names one of the project's `calendars`. Work pauses for that, and never for `changes`.
    """

    id: str
    capacity: int
    _: KW_ONLY
    renewable: bool = True
    changes: Sequence[tuple[int, int]] = ()
    unit_price: float = 0
    scale: int = 1
    calendar: str | None = None

    def __post_init__(self) -> None:
        with located(f"resource {self.id}"):
            store(self, "id", identifier(self.id, "its id"))
            store(self, "capacity", units_of(self.capacity, "the capacity"))
            store(self, "renewable", truth(self.renewable, "renewable"))
            store(self, "unit_price", amount(self.unit_price, "the unit price"))
            store(self, "scale", whole(self.scale, "the scale", 1))
            changes = tuple(
                (periods(time, "the period of a capacity change"), units_of(capacity, "the capacity"))
                for time, capacity in pairs(self.changes, "the changes", "[(6, 2)], for 2 units from period 6 on")
            )
            store(self, "changes", changes)
            if changes and not self.renewable:
                raise InputError("a budget cannot change over time")
            if self.calendar is not None:
                store(self, "calendar", identifier(self.calendar, "the name of its calendar"))
                if not self.renewable:
                    raise InputError("a budget has no calendar")
            for (previous, _), (time, _) in pairwise(changes):
                if time <= previous:
                    raise InputError(f"capacity changes must be in order of time, but {time} follows {previous}")

    @property
    def steps(self) -> tuple[tuple[int, int], ...]:
        """(period, capacity from then on), starting at period 0."""
        return tuple({0: self.capacity, **dict(self.changes)}.items())

    @property
    def peak(self) -> int:
        return max(capacity for _, capacity in self.steps)

    def capped(self, most: int) -> "Resource":
        """With never more than so many units."""
        changes = [(time, min(capacity, most)) for time, capacity in self.changes]
        return replace(self, capacity=min(self.capacity, most), changes=changes)

    def capacity_at(self, period: int) -> int:
        return next((capacity for time, capacity in reversed(self.changes) if time <= period), self.capacity)


@dataclass(frozen=True)
class Person:
    """A named unit of the renewable resource `role`, with a fund of `hours` (None: no limit).

    `skills` are further roles. Whoever has several fills one place in one of them at a time.
    """

    name: str
    role: str
    _: KW_ONLY
    skills: Sequence[str] = ()
    rating: float = 1
    hours: float | None = None

    def __post_init__(self) -> None:
        with located(f"person {self.name}"):
            store(self, "name", identifier(self.name, "the name"))
            store(self, "role", identifier(self.role, "the role"))
            skills = dict.fromkeys(identifier(skill, "a skill") for skill in several(self.skills))
            store(self, "skills", tuple(skill for skill in skills if skill != self.role))
            store(self, "rating", amount(self.rating, "the rating"))
            if self.hours is not None:
                store(self, "hours", amount(self.hours, "the fund of hours"))

    @property
    def roles(self) -> tuple[str, ...]:
        return self.role, *self.skills


def each_once(people: Iterable[Person]) -> tuple[Person, ...]:
    """Whoever is listed again in another role is one person with both, and with the better rating."""
    found: dict[str, Person] = {}
    for person in people:
        if (first := found.setdefault(person.name, person)) is person:
            continue
        if set(person.roles) <= set(first.roles):
            raise InputError(f"person {person.name} is defined 2 times")
        if len(funds := {first.hours, person.hours} - {None}) > 1:
            raise InputError(f"person {person.name} has one fund of hours for all roles, but is given two")
        skills, rating = (*first.skills, *person.roles), max(first.rating, person.rating)
        found[person.name] = replace(first, skills=skills, rating=rating, hours=next(iter(funds), None))
    return tuple(found.values())


def units_of(value: object, what: str) -> int:
    units = whole(value, what)
    if units > MAX_AMOUNT:
        raise InputError(f"{what} is {units:,}, more than the limit of {MAX_AMOUNT:,}")
    return units
