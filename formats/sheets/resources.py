"""Resources and people, and the demands for them: `Welder[2]`, `Crane[50%]`, `2 Welder` or `{'Welder': 2}`."""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import partial

from rcpsp.core.errors import InputError
from rcpsp.core.project import Person
from rcpsp.formats.notation.amounts import NUMBER, as_float
from rcpsp.formats.notation.words import key, quoted, suggestion
from rcpsp.formats.plans.plan import ZERO, Supply
from rcpsp.formats.sheets.cells import Cells
from rcpsp.formats.sheets.lists import Names, split, unquoted
from rcpsp.formats.sheets.tables import Row, Table
from rcpsp.formats.sheets.vocabulary import RENEWABLE

_AMOUNT = r"(?P<amount>-?[\d.,/]+ ?%?)"
_DEMANDS = (
    re.compile(r"(?P<name>.+?) ?\[(?P<amount>[^\[\]#]*)(#[^\[\]]*)?\]", re.DOTALL),
    re.compile(rf"(?P<name>.+?) ?\({_AMOUNT}\)"),
    re.compile(rf"'?(?P<name>.+?)'? ?(?:[:=*\u00d7]| x) ?{_AMOUNT}"),
    re.compile(rf"{_AMOUNT} ?[x*\u00d7]? (?P<name>.+)"),
)


class Supplies:
    """The plan's resources. Where it has no table of them, each name in a demand makes one."""

    def __init__(self, cells: Cells, table: Table | None, stated: Iterable[str]) -> None:
        self.by_id: dict[str, Supply] = {}
        self._cells, self._names, self._closed = cells, Names(), table is not None
        if table is not None:
            for row in table.rows:
                self._add_row(table, row)
        self._stated = Names((name, name) for name in stated)

    def find(self, name: str) -> str | None:
        """The resource of that name, if the file or `--capacity` states it."""
        return self._names.find(name) or (self.ensure(name) if self._stated.find(name) else None)

    def ensure(self, name: str) -> str:
        return self._names.find(name) or self._add(Supply(unquoted(name)))

    def demands(self, text: str) -> dict[str, Fraction]:
        demands: dict[str, Fraction] = {}
        for part in split(text[1:-1] if text[0] + text[-1] == "{}" else text, ";|\n"):
            whole = self.find(part) or self.find(part.rpartition("[")[0]) or re.fullmatch(r"[^,]*\d,\d+ ?%?", part)
            for name, amount in map(self._demand, [part] if whole else split(part, ",")):
                demands[name] = demands.get(name, ZERO) + amount
        return demands

    def people(self, table: Table) -> list[Person]:
        people = []
        for row in table.rows:
            rating = row.read(table["rating"], self._cells.share)
            minutes = row.read(table["hours"], partial(self._cells.minutes, unit="hours"))
            with row.at(None):
                if not row.text(table["name"]) or not row.text(table["role"]):
                    raise InputError("a person needs a name and a role")
                person = Person(
                    row.text(table["name"]),
                    self.ensure(row.text(table["role"])),
                    rating=1 if rating is None else as_float(rating),
                    hours=None if minutes is None else as_float(minutes / 60),
                )
            people.append(person)
        return people

    def _demand(self, item: str) -> tuple[str, Fraction]:
        name, amount = item, Fraction(1)
        if not self.find(item) and (match := next(filter(None, (form.fullmatch(item) for form in _DEMANDS)), None)):
            name, amount = match["name"], self._cells.capacity(match["amount"].strip())
        if id := self.find(name):
            return id, amount
        if re.fullmatch(NUMBER, name) or re.search(r"[\[\]{}]|^#", name):
            raise InputError(f"{quoted(item)} is not a demand such as Welder, Welder[2] or Crane[50%]")
        if self._closed:
            raise InputError(
                f"unknown resource {quoted(name.strip())}{suggestion(name, self.by_id)}; "
                "add it to the resources, or give it with --capacity NAME=N"
            )
        return self.ensure(name), amount

    def _add(self, supply: Supply) -> str:
        self.by_id[supply.id] = supply
        self._names.add(supply.id, supply.id)
        return supply.id

    def _add_row(self, table: Table, row: Row) -> None:
        cells, name = self._cells, row.text(table["name"] or table["id"])
        if not name and not row.filled(table["capacity"]):
            return
        if not name or name in self.by_id:
            raise InputError(f"{row.place}: resource {name} is listed twice" if name else f"{row.place}: no name")
        supply = Supply(name, row.read(table["capacity"], cells.capacity))
        supply.renewable = row.read(table["type"], _renewable) is not False
        supply.changes = row.read(table["changes"], self._changes) or []
        supply.price_per_use = row.read(table["price per use"], cells.money) or ZERO
        for meaning, unit in (("price", None), ("daily price", "days"), ("hourly price", "hours")):
            if column := table[meaning]:
                price = partial(cells.price_a_minute, unit=unit or column.unit) if supply.renewable else cells.money
                supply.price = row.read(column, price) or supply.price
        self._add(supply)

    def _changes(self, text: str) -> list[tuple[Fraction, Fraction]]:
        """`2027-03-15: 0; 2027-03-22: 1`, or `10d: 0; 15d: 1`. Of two changes at one time, the later holds."""
        changes = {}
        for item in split(text, ";\n"):
            when, colon, capacity = item.rpartition(":")
            if not colon:
                raise InputError(f"{quoted(item)} is not a change such as 2027-03-15: 2 or 10d: 2")
            changes[self._cells.point(when.strip())] = self._cells.capacity(capacity.strip())
        return sorted(changes.items())


def _renewable(text: str) -> bool:
    if key(text) not in RENEWABLE:
        raise InputError(f"the type must be renewable or budget, not {quoted(text)}")
    return RENEWABLE[key(text)]
