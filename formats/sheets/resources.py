"""The tables of resources and of people, and finding either by name."""

import difflib
from collections.abc import Iterable
from datetime import datetime
from fractions import Fraction
from functools import partial

from rcpsp.core.errors import InputError
from rcpsp.core.resources import Person, each_once
from rcpsp.formats.notation.amounts import as_float, spelt
from rcpsp.formats.notation.vocabulary import terms
from rcpsp.formats.notation.words import key, quoted, suggestion, words
from rcpsp.formats.plans.plan import ZERO, Supply, Time
from rcpsp.formats.sheets.cells import Cells
from rcpsp.formats.sheets.layout import PRICES
from rcpsp.formats.sheets.lists import Names, split, unquoted
from rcpsp.formats.sheets.tables import Row, Table

MOST_COMPARED = 300  # names are searched for near misses
ROLE_SEPARATORS = ";,\n"


class Supplies:
    """The plan's resources. Where it has no table of them, each name in a demand makes one."""

    def __init__(self, cells: Cells, resources: Table | None, people: Table | None, stated: Iterable[str]) -> None:
        self.by_id: dict[str, Supply] = {}
        self.by_code: dict[str, str] = {}  # by the table's own column of IDs
        self._cells, self._names = cells, Names()
        self._closed = resources is not None and bool(resources.all("capacity", "type", "group", *PRICES))
        if resources is not None:
            for row in resources.rows:
                self._add_row(resources, row)
        self.people = list(each_once(self._person(people, row) for row in people.rows)) if people else []
        self._stated = Names((name, name) for name in [*stated, *(person.name for person in self.people)])
        self._declared = [*self.by_id, *stated, *(person.name for person in self.people)]

    def find(self, name: str) -> str | None:
        """The resource or the person of that name, if it is declared or has been asked for before."""
        return self._names.find(name) or ((stated := self._stated.find(name)) and self.ensure(stated))

    def is_declared(self, name: str) -> bool:
        return bool(self._stated.find(name)) or self._names.find(name) in self._declared

    def ensure(self, name: str) -> str:
        return self._names.find(name) or self._add(Supply(unquoted(name)))

    def meant_by(self, name: str) -> str:
        """The resource that a demand means. One that is only nearly spelt like another is questioned."""
        if id := self.find(name):
            return id
        name, remarks = unquoted(name), self._cells.remarks
        known, apart = [*self._declared, *self.by_id][:MOST_COMPARED], f"--capacity {name}=1 keeps it apart"
        near = next((other for other in known if _is_near_miss(name, other)), None)
        if meant := self._same_as(name, known) or (near if near in self._declared and not self._closed else None):
            remarks.add(f"taken for a name that is known (did you mean {meant}? {apart})", name)
            self._names.add(name, self.ensure(meant))
            return self.ensure(meant)
        if self._closed:
            raise InputError(
                f"unknown resource {quoted(name)}{suggestion(name, self.by_id)}; "
                "add it to the resources, or give it with --capacity NAME=N"
            )
        if near:
            remarks.add(f"taken for a resource of its own (did you mean {near}? {apart})", name)
        return self.ensure(name)

    def _same_as(self, name: str, known: list[str]) -> str | None:
        """Its plural or singular, or the only person who has it as a part of their name."""
        spellings, parts = _spellings(name), set(words(name))
        people = [person.name for person in self.people if parts < set(words(person.name))]
        return next(
            (other for other in known if _spellings(other) & spellings), people[0] if len(people) == 1 else None
        )

    def _person(self, table: Table, row: Row) -> Person:
        rating = row.read(table["rating"], self._cells.share)
        minutes = row.read(table["hours"], partial(self._cells.minutes, unit="hours"))
        with row.at(None):
            roles = [role for column in table.all("role", "skills") for role in self._roles(row.text(column), row)]
            if not row.text(table["name"]) or not roles:
                raise InputError("a person needs a name and a role")
            return Person(
                row.text(table["name"]),
                roles[0],
                skills=roles[1:],
                rating=1 if rating is None else as_float(rating),
                hours=None if minutes is None else as_float(minutes / 60),
            )

    def _roles(self, text: str, row: Row) -> list[str]:
        """A cell lists several, unless it is the name of one resource."""
        names = [text] if self._names.find(text) else split(text, ROLE_SEPARATORS)
        if len(names) > 1 and ";" not in text and not all(map(self._names.find, names)):
            self._cells.remarks.add(
                'taken for several roles (in "quotes" it is one)', f"{text} in {row.place}", "warning"
            )
        return [self.ensure(name) for name in names if name]

    def _add(self, supply: Supply) -> str:
        self.by_id[supply.id] = supply
        self._names.add(supply.id, supply.id)
        return supply.id

    def _add_row(self, table: Table, row: Row) -> None:
        cells, name = self._cells, row.text(table["name"] or table["id"])
        if not name:
            if row.filled(table["capacity"]):
                cells.remarks.leave_out("resources with no name are left out", row.place)
            return
        self.by_code[row.text(table["id"])] = name
        supply = Supply(name, row.read(table["capacity"], cells.capacity))
        supply.renewable = row.read(table["type"], _renewable) is not False
        supply.changes += row.read(table["changes"], self._changes) or ()
        supply.price_per_use = row.read(table["price per use"], cells.money) or ZERO
        for meaning, unit in (("price", None), ("daily price", "days"), ("hourly price", "hours")):
            if column := table[meaning]:
                price = partial(cells.price_per_minute, unit=unit or column.unit) if supply.renewable else cells.money
                supply.price = row.read(column, price) or supply.price
        if name in self.by_id:
            self._remark_on_repeat(self.by_id[name], supply, row)
        else:
            self._add(supply)

    def _remark_on_repeat(self, first: Supply, second: Supply, row: Row) -> None:
        why = "a resource that is listed twice counts once"
        first.capacity = second.capacity if first.capacity is None else first.capacity
        if second.capacity is not None and second.capacity != first.capacity:
            why += f", with its first capacity (--capacity {first.id}={spelt(second.capacity)} takes the second)"
        self._cells.remarks.leave_out(why, f"{first.id} in {row.place}")

    def _changes(self, text: str) -> list[tuple[Time, Fraction]]:
        """`2027-03-15: 0; 2027-03-22: 1`, or `10d: 0; 15d: 1`. Of two changes at one time, the later holds."""
        changes: dict[Time, Fraction] = {}
        for item in split(text, ";\n"):
            when, colon, capacity = item.rpartition(":")
            if not colon:
                raise InputError(f"{quoted(item)} is not a change such as 2027-03-15: 2 or 10d: 2")
            changes[self._cells.point(when.strip())] = self._cells.capacity(capacity.strip())
        return sorted(changes.items(), key=lambda change: self._in_order(change[0]))

    def _in_order(self, time: Time) -> tuple[Fraction, datetime]:
        return (self._cells.calendar.minutes_until(time), time) if isinstance(time, datetime) else (time, datetime.max)


def _renewable(text: str) -> bool:
    if (kind := terms("resource-types").get(key(text))) is None:
        raise InputError(f"the type must be renewable or budget, not {quoted(text)}")
    return kind == "renewable"


def _spellings(name: str) -> set[str]:
    """Two names share one if they differ only in accents, dots or a plural ending."""
    if not key(name) or not all(c.isalpha() or c in " .-'" for c in name):
        return set()
    return {key(name), *(key(name).removesuffix(ending) for ending in ("s", "es") if len(words(name)[-1]) > 3)}


def _is_near_miss(one: str, other: str) -> bool:
    """`Electrican` is, of `Electrician`. `Crew B` is not, of `Crew A`, nor `Crane 2` of `Crane 1`."""
    if min(len(one), len(other)) < 5 or abs(len(one) - len(other)) > 2:
        return False
    differing = set(words(one)) ^ set(words(other))
    if any(len(word) < 4 or word.isdigit() for word in differing) or len(differing) != 2:
        return False
    return difflib.SequenceMatcher(None, min(differing), max(differing)).ratio() >= 0.82
