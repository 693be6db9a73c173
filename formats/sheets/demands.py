"""Who and what a row asks for: `Welder[2]`, `Crane[50%]`, `2 Welder`, `{'Welder': 2}` or `Alpha / Beta`."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product

from rcpsp.core.errors import InputError
from rcpsp.formats.notation.amounts import NUMBER
from rcpsp.formats.notation.vocabulary import means_nothing, pattern, says
from rcpsp.formats.notation.words import folded, quoted
from rcpsp.formats.plans.plan import ZERO
from rcpsp.formats.sheets.cells import RATE, Cells
from rcpsp.formats.sheets.columns import DEMANDS
from rcpsp.formats.sheets.lists import split
from rcpsp.formats.sheets.resources import Supplies
from rcpsp.formats.sheets.stints import Part, may_have_parts, parted
from rcpsp.formats.sheets.tables import Column, Row, Table

Needs = dict[str, Fraction]

_AMOUNT = r"(?P<amount>-?[\d.,/]+ ?%?)"
_FORMS = (
    re.compile(r"(?P<name>.+?) ?\[(?P<amount>[^\[\]#]*)(#[^\[\]]*)?\]", re.DOTALL),
    re.compile(rf"(?P<name>.+?) ?\([x\u00d7]?{_AMOUNT}[x\u00d7]?\)"),
    re.compile(rf"'?(?P<name>.+?)'? ?(?:[:=*\u00d7]| x) ?{_AMOUNT}"),
    re.compile(rf"{_AMOUNT}(?: ?[x*\u00d7])? (?P<name>.+)"),
    re.compile(r"(?P<name>.+?) (?P<amount>[\d.,]+ ?%)"),
)

_RATE = re.compile(rf"(?P<name>.+?)(?: ?[\[(:] ?| )(?P<rate>{RATE})[\])]?")


class Demands:
    def __init__(self, table: Table, cells: Cells, supplies: Supplies, comma: str | None) -> None:
        self.table, self.cells, self.supplies, self.remarks = table, cells, supplies, cells.remarks
        self._comma_in_names = {column: self._has_commas_in_names(column, comma) for column in table.all(*DEMANDS)}
        self._columns = table.all(*DEMANDS)
        self._with_parts = {text for text in set(table.cells(*self._columns)) if may_have_parts(text)}
        self._has_budgets = not all(supply.renewable for supply in supplies.by_id.values())
        items = {item for c in table.all(*DEMANDS) for text in set(table.cells(c)) for item in self._items(text, c)}
        self._alone = {folded(_name(item)) for item in items if len(_joined(item)) == 1}
        self._in_company = Counter(folded(part) for item in items if len(parts := _joined(item)) > 1 for part in parts)

    def of(self, rows: Sequence[Row]) -> Needs:
        """Of a row and those that continue it."""
        needs: Needs = {}
        for row in rows:
            needs |= self._of_row(row)
        return needs

    def rates(self, rows: Sequence[Row]) -> Iterator[tuple[str, str]]:
        """The budgets that are used at a rate, as in `Gravel[10 t/day]`, each with that rate."""
        for row, column in product(rows, self._columns if self._has_budgets else ()):
            with row.at(column):
                items = self._items(row.text(column), column) if row.filled(column) else ()
                yield from filter(None, map(self._rate, items))

    def parts(self, rows: Sequence[Row], *, elapsed: bool) -> dict[str, Part]:
        """Of the resources that are needed for a part of the task, as in `Crane for 2d after 1d`."""
        found: dict[str, Part] = {}
        for row, column in product(rows, self._columns):
            if row.text(column) not in self._with_parts:
                continue
            with row.at(column):
                asked = Counter[str]()
                for item, lengths in map(self._parted, self._listed(row.text(column), column)):
                    names = [] if self._rate(item) else self._parts(item, column)
                    ids = [id for name in names for id, _ in self._demand(name, column, ZERO)]
                    asked.update(ids)
                    found |= dict.fromkeys(ids, self._part(lengths, elapsed)) if lengths else {}
                if twice := [id for id in found if asked[id] > 1]:
                    raise InputError(f"{twice[0]} can have one part in a task; make two tasks of it")
        return found

    def are_in(self, row: Row) -> bool:
        columns = self.table.all(*DEMANDS, "resource")
        return any(row.filled(c) and not says(row.text(c), "no") and not _is_nobody(row.text(c)) for c in columns)

    def workers(self, rows: Sequence[Row], needs: Needs) -> Fraction:
        """How many share a task's work: machines and materials do none of it."""
        machines = {id for row in rows for c in self.table.all("equipment") for id in self._cell(row, c)}
        return sum((n for id, n in needs.items() if self.supplies.by_id[id].renewable and id not in machines), ZERO)

    def _of_row(self, row: Row) -> Needs:
        table, needs = self.table, defaultdict[str, Fraction](Fraction)
        amount = row.read(table["amount"], self._amount)
        for column in table.all(*DEMANDS):
            scaled = amount is not None and (column not in table.all("equipment") or len(table.all(*DEMANDS)) == 1)
            for id, units in self._cell(row, column, amount if scaled else None).items():
                needs[id] += units
        for column in table.all("resource"):
            needs[self.supplies.ensure(column.heading)] += row.read(column, self._amount_or_tick) or ZERO
        for code, load in re.findall(r"(\d+):([\d.]+)", row.text(table["assignments"])):  # GanttProject's
            if code in self.supplies.by_code:
                needs[self.supplies.by_code[code]] = Fraction(load) / 100
        return dict(needs)

    def _amount_or_tick(self, text: str) -> Fraction:
        return Fraction(says(text, "yes")) if says(text, "yes") or says(text, "no") else self.cells.share(text)

    def _amount(self, text: str) -> Fraction:
        in_percent = "%" in self.table.all("amount")[0].heading and "%" not in text
        amount = self.cells.capacity(text)
        return amount / 100 if in_percent and amount > 5 else amount

    def _cell(self, row: Row, column: Column, amount: Fraction | None = None) -> Needs:
        """`amount` is that of each name that has none of its own. A head count is of all the names together."""
        with row.at(column):
            items = self._items(row.text(column), column) if row.filled(column) else []
            parts = [part for item in items if not self._rate(item) for part in self._parts(item, column)]
            if amount is None or (amount > 1 and len(parts) > 1):
                amount = Fraction(1)
            needs: Needs = {}
            for id, units in (demand for part in parts for demand in self._demand(part, column, amount)):
                needs[id] = needs.get(id, ZERO) + units
            return needs

    def _rate(self, item: str) -> tuple[str, str] | None:
        """The budget, and its rate."""
        if not self._has_budgets or not (match := _RATE.fullmatch(item)) or self.cells.rate(match["rate"]) is None:
            return None
        id = self.supplies.find(match["name"])
        return (id, match["rate"]) if id and not self.supplies.by_id[id].renewable else None

    def _part(self, lengths: dict[str, str], elapsed: bool) -> Part:
        read = self.cells.elapsed_minutes if elapsed else self.cells.minutes
        minutes = {word: read(text) for word, text in lengths.items()}
        if "for the last" in minutes:
            return Part(None, minutes["for the last"])
        return Part(minutes.get("after", ZERO), minutes.get("for"))

    def _parted(self, item: str) -> tuple[str, dict[str, str]]:
        demand, lengths = parted(item)
        return (item, {}) if lengths and self.supplies.is_declared(item) else (demand, lengths)

    def _items(self, text: str, column: Column) -> Iterator[str]:
        """Without their parts."""
        items = self._listed(text, column)
        return (self._parted(item)[0] for item in items) if text in self._with_parts else items

    def _listed(self, text: str, column: Column) -> Iterator[str]:
        for part in split(_unwrapped(text), ";|\n"):
            declared = self.supplies.is_declared(part) or self.supplies.is_declared(part.rpartition("[")[0])
            whole = declared or self._comma_in_names[column] or _has_decimal_comma(part)
            yield from [part] if whole else split(part, ",")

    def _has_commas_in_names(self, column: Column, comma: str | None) -> bool:
        """`Surname, Alpha`: every owner is a pair, and no half of one is ever named alone."""
        if comma or column not in self.table.all("owners"):
            return comma == "name"
        texts = {part for text in self.table.cells(column) for part in split(text, ";|\n")}
        lists = [split(text, ",") for text in texts if not _is_nobody(text) and not self.supplies.is_declared(text)]
        pairs = [items for items in lists if len(items) == 2]
        firsts, seconds = ({folded(items[side]) for items in pairs} for side in (0, 1))
        alone = {folded(item) for items in lists if len(items) != 2 for item in items}
        halves = firsts | seconds
        if not pairs or firsts & seconds or halves & alone or any(map(self.supplies.is_declared, halves)):
            return False
        names = len(pairs) == len(lists) and len(pairs) > 1 and not any("@" in half for half in halves)
        if len(halves) < 2 * len(pairs):  # else both readings give one plan
            took = "is taken as part of a name (--comma list" if names else "is taken to part two names (--comma name"
            self.remarks.add(f"a comma {took} is the other reading)", column)
        return names and (len(halves) < 2 * len(pairs) or any(";" in text for text in self.table.cells(column)))

    def _parts(self, item: str, column: Column) -> list[str]:
        """`Alpha & Beta` is two, and `R&D` is one."""
        parts = _joined(item)
        if len(parts) == 1 or self.supplies.is_declared(_name(item)) or means_nothing(item):
            return [item]
        names = [folded(_name(part)) for part in parts]
        if any(name in self._alone or self.supplies.is_declared(name) for name in names):
            return parts
        counted = any(_name(part) != part for part in parts[:-1])
        if (
            counted
            or " + " in item
            or (column in self.table.all("owners") and " " in item and min(map(len, names)) > 1)
        ):
            return parts
        if any(self._in_company[name] > 1 for name in names) and min(map(len, names)) > 1:
            self.remarks.add("taken for several resources (in double quotes it is one)", item)
            return parts
        return [item]

    def _demand(self, item: str, column: Column, amount: Fraction) -> Iterator[tuple[str, Fraction]]:
        name, supplies = item, self.supplies
        if not supplies.find(item) and (match := _form(item)):
            name, amount = match["name"].strip(), self.cells.capacity(match["amount"].strip())
        if id := supplies.find(name):
            yield id, amount
        elif _is_nobody(name):
            self.remarks.add("taken as nobody", name, "note" if means_nothing(name) else "warning")
        elif says(name, "everybody"):
            self.remarks.add(f"taken for everybody named in the {column} (--capacity {name}=1 keeps it apart)", name)
            yield from ((supplies.meant_by(other), amount) for other in self._everybody(column))
        elif re.fullmatch(NUMBER, name) or re.search(r"[\[\]{}]|^#", name):
            raise InputError(f"{quoted(item)} is not a demand such as Welder, Welder[2] or Crane[50%]")
        else:
            yield supplies.meant_by(self._without_aside(name)), amount

    def _everybody(self, column: Column) -> list[str]:
        items = (item for text in dict.fromkeys(self.table.cells(column)) for item in self._items(text, column))
        names = (self._without_aside(_name(part)) for item in items for part in self._parts(item, column))
        found = {folded(name): name for name in names if not _is_nobody(name) and not says(name, "everybody")}
        return list(found.values())

    def _without_aside(self, name: str) -> str:
        """`Alpha (lead)` and `Alpha?` are Alpha, if that name is known."""
        bare = re.sub(r" ?(\([^()]*\)|\?)$", "", name)
        return bare if folded(bare) in self._alone or self.supplies.is_declared(bare) else name


def _unwrapped(text: str) -> str:
    """`{'Welder': 2}` as a program prints it, and `@alpha @beta`."""
    if re.fullmatch(r"@[\w.-]+([ ,]+@[\w.-]+)*", text):
        return ";".join(re.findall(r"[\w.-]+", text))
    return text[1:-1] if text[0] + text[-1] == "{}" else text


def _has_decimal_comma(item: str) -> bool:
    """`Welder 1,5`, or `Crane for 1,5d`."""
    if "," not in item:
        return False
    demand, lengths = parted(item)
    return bool(re.fullmatch(r"[^,]*\d,\d+ ?%?", demand) or (lengths and "," not in demand))


def _form(item: str) -> re.Match[str] | None:
    return next(filter(None, (form.fullmatch(item) for form in _FORMS)), None)


def _name(item: str) -> str:
    return match["name"].strip() if (match := _form(item)) else item


def _joined(item: str) -> list[str]:
    marked = item if '"' in item else re.sub(rf"(?<!\d)/|/(?!\d)|\s{pattern('and')}\s(?![^(\[]*[)\]])", "&", item)
    return parts if len(parts := split(marked, "&+")) > 1 else [item]


def _is_nobody(name: str) -> bool:
    return says(name, "nobody") or means_nothing(name.replace("?", ""))
