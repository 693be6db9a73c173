"""The links of a table of tasks, from its columns of predecessors, successors, link types, lags and maximum lags."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import networkx as nx

from rcpsp.core.activity import LinkType
from rcpsp.core.errors import InputError
from rcpsp.formats.losses import some
from rcpsp.formats.notation.vocabulary import means_nothing, ranked_terms, says
from rcpsp.formats.notation.words import key, quoted, suggestion
from rcpsp.formats.plans.plan import ZERO
from rcpsp.formats.sheets.cells import Cells
from rcpsp.formats.sheets.columns import LINKS, is_amount
from rcpsp.formats.sheets.lists import split, unquoted
from rcpsp.formats.sheets.max_lag_words import Maximum, in_figures
from rcpsp.formats.sheets.references import Reference, References, link_type
from rcpsp.formats.sheets.tables import Column, Row, Table
from rcpsp.formats.sheets.task_rows import Entry

_TRACKER_KEY = re.compile(r"[A-Z][A-Z\d]+-\d+|\d{12,}")  # of Jira, or of Asana
_COMPANIONS = ("link type", "lag", "max lag", "lag calendar")


class Link(NamedTuple):
    """Between indices of entries."""

    before: int
    after: int
    type: LinkType = "FS"
    minutes: Fraction = ZERO
    share: Fraction = ZERO  # of the predecessor's duration
    elapsed: Fraction | None = None  # the lag on the clock, of which `minutes` is then an estimate
    calendar: str = ""  # of the lag, as the sheet names it
    maximum: bool = False  # the lag is the most, and not the least

    def lag(self, predecessor_minutes: Fraction) -> Fraction:
        return self.minutes + self.share * predecessor_minutes


class Links:
    def __init__(self, table: Table, entries: Sequence[Entry], cells: Cells, *, unit_is_given: bool) -> None:
        self.table, self.entries, self.cells, self.remarks = table, entries, cells, cells.remarks
        self.references = References([entry.label for entry in entries], [entry.name for entry in entries])
        self._unit = None if unit_is_given or not table["duration"] else table.all("duration")[0].unit

    def read(self) -> tuple[list[Link], list[Link]]:
        """The links, and the maximum lags."""
        stated = [[link for c in self.table.all(role) for link in self._column(c, role)] for role in LINKS]
        backward, forward = ([link for link in links if not link.maximum] for links in stated)
        if backward and forward and (odd := sorted(set(backward) ^ set(forward), key=lambda link: link[:5])):
            self._remark_on_disagreement(backward + forward, odd)
        self._remark_on_stray_maximums()
        return backward + forward, [link for links in stated for link in links if link.maximum]

    def _column(self, column: Column, role: str) -> Iterator[Link]:
        for index, entry in enumerate(self.entries):
            for row in (row for row in entry.rows if row.filled(column)):
                with row.at(column):
                    references = self.references.parse(row.text(column))
                beside = (self._beside(row, column, name, len(references)) for name in _COMPANIONS)
                for reference, kind, lag, most, calendar in zip(references, *beside, strict=True):
                    with row.at(column):
                        other = self._resolve(reference, index, column, role)
                        pair = (other or 0, index) if role == "predecessors" else (index, other or 0)
                        link = Link(*pair, self._type(reference, kind), calendar=unquoted(calendar))
                        links = self._stated(link, reference, lag, most, column)
                    if not means_nothing(most):
                        with row.at(own_column := self._companion(column, "max lag")):
                            links.append(self._maximum(link, in_figures(most), own_column))
                    if other is not None:
                        yield from links

    def _stated(self, link: Link, reference: Reference, lag: str, most: str, column: Column) -> list[Link]:
        """The link, and any maximum lag in its own cell. `lag` and `most` are from the columns beside it."""
        least = self._lagged(link, reference.lag or lag, None if reference.lag else self._companion(column, "lag"))
        if (maximum := reference.maximum) is None:
            return [least]
        self._require_sense(maximum, reference, least, most, column)
        if maximum.kind == "together":
            there = link._replace(type="SS", maximum=True)
            return [there, there._replace(before=link.after, after=link.before)]
        return [least] * reference.is_link + [self._maximum(link, maximum.length, None)]

    def _require_sense(self, maximum: Maximum, reference: Reference, least: Link, most: str, column: Column) -> None:
        task = quoted(reference.text)
        if not means_nothing(most):
            raise InputError(f"the link with {task} has a maximum lag here, and another beside it; keep one")
        if not reference.is_link and (least.minutes or least.share):
            raise InputError(f"the link with {task} has a lag, and so cannot be together or without a minimum")
        if maximum.kind == "together" and reference.type not in (None, "SS"):
            raise InputError(
                f"together means that both start at once; for other ends write such as 3{least.type} max 0"
            )
        if maximum.ahead and reference.is_link and column in self.table.all("successors"):
            raise InputError(f"{task} is a successor, so this task does not come after it; write such as 3 max 2d")

    def _maximum(self, link: Link, text: str, own_column: Column | None) -> Link:
        """Even one of no length may be on the clock, which leaves no room for a night or a weekend."""
        link = self._lagged(link._replace(maximum=True), text, own_column)
        if link.minutes or link.share or link.elapsed or text.endswith("%"):
            return link
        one = self.cells.quiet().length(text.lstrip("+-\u2212 ").replace("0", "1"))
        return link._replace(elapsed=ZERO) if one.on_the_clock else link

    def _remark_on_stray_maximums(self) -> None:
        for column in self.table.all("max lag"):
            links = [each for each in self.table.all(*LINKS) if self._companion(each, "max lag") == column]
            for row in (row for entry in self.entries for row in entry.rows):
                if row.filled(column) and not row.filled(*links):
                    self.remarks.add("a maximum lag with no link beside it is left out", f"{row.place}, {column}")

    def _type(self, reference: Reference, kind: str) -> LinkType:
        if kind and not link_type(kind):
            raise InputError(f"the type of a link is FS, SS, FF or SF, not {quoted(kind)}")
        return reference.type or link_type(kind) or "FS"

    def _lagged(self, link: Link, text: str, own_column: Column | None) -> Link:
        text = text.replace("\u2212", "-")
        sign, size = -1 if text.startswith("-") else 1, text.lstrip("+- ")
        if size.endswith("%"):
            return link._replace(share=sign * self.cells.share(size))
        unit = (own_column and own_column.unit) or self._unit
        if is_amount(size) and self.cells.share(size) and unit == self._unit and unit not in (None, "days"):
            self.remarks.add(f"a lag with no unit is in {unit}, as the durations are (--duration-unit days)", size)
        if not size:
            return link
        if elapsed := (length := self.cells.length(size, unit)).on_the_clock:
            return link._replace(minutes=sign * length.minutes, elapsed=sign * elapsed)
        return link._replace(minutes=sign * (self.cells.minutes(size, unit) if length.elapsed else length.minutes))

    def _companion(self, column: Column, meaning: str) -> Column | None:
        """The column of types or of lags that goes with one of links: the only one, or the next to its right."""
        companions, links = self.table.all(meaning), self.table.all(*LINKS)
        if len(companions) == 1 and column == links[0] and len(self.table.all("predecessors")) < 2:
            return companions[0]
        end = min((other.index for other in links if other.index > column.index), default=len(self.table.columns))
        return next((other for other in companions if column.index < other.index < end), None)

    def _beside(self, row: Row, column: Column, meaning: str, count: int) -> list[str]:
        """A value for each link in the row: one for all, or a list as long as theirs."""
        if not self.table[meaning]:
            return [""] * count
        companion = self._companion(column, meaning)
        text = row.text(companion) if row.filled(companion) else ""
        values = [value.strip() for value in re.split("[;\n]" if count < 2 or ";" in text else "[,/\n]", text)]
        if meaning == "lag calendar":
            values = split(text, ";") or [""]
        if len(values) not in (1, count) and count:
            raise InputError(f"{row.place}, {companion}: there are {len(values)} values for {count} links")
        return values * count if len(values) == 1 else values[:count]

    def _resolve(self, reference: Reference, index: int, column: Column, role: str) -> int | None:
        rows, text, entry = reference.rows, reference.text, self.entries[index]
        if reference.doubt:
            self.remarks.add(reference.doubt, f"{text} in {entry.row.place}")
        if len(rows) > 1 and (reference.by_name or len({self.entries[row].label for row in rows}) > 1):
            rows = [row for row in rows if row != index]
            if len(rows) > 1:
                raise InputError(
                    f"{quoted(text)} may mean any of {some(self.entries[r].id for r in rows)}; write the ID"
                )
        if rows:
            return min(rows, key=lambda row: (row == index, abs(row - index)))
        if text == "0" or says(text, "nobody") or ranked_terms("tasks").get(key(text), {}).keys() & {"start", "end"}:
            self.remarks.add("links that name no task are left out", f"{text} in {entry.row.place}", "warning")
        elif rows := self.references.by_words(text):
            self.remarks.add("a part of a name is taken for the task", f"{text} for {self.entries[rows[0]]}")
            return rows[0]
        elif _TRACKER_KEY.fullmatch(text) and _TRACKER_KEY.fullmatch(entry.label) and not column.given:
            self.remarks.add("links to tasks that are not in the file are left out", f"{text} in {entry.row.place}")
        else:
            hint = suggestion(text, (entry.name for entry in self.entries))
            raise InputError(f"unknown {role[:-1]} {quoted(text)}{hint}")
        return None

    def _remark_on_disagreement(self, links: list[Link], odd: list[Link]) -> None:
        one, other = (self.table.all(role)[0] for role in LINKS)
        advice = f"{one.flag('ignore')} or {other.flag('ignore')} reads one alone"
        named = [f"{self.entries[link.before].id} -> {self.entries[link.after].id}" for link in odd]
        with suppress(nx.NetworkXNoCycle):
            graph = nx.DiGraph(link[:2] for link in links if link.before != link.after)
            cycle = [self.entries[tail].id for tail, _ in nx.find_cycle(graph)]
            raise InputError(
                f"the links form a cycle: {' -> '.join([*cycle, cycle[0]])}; "
                f"the columns {one.label} and {other.label} disagree on {some(named)}; {advice}"
            )
        for link in named:
            self.remarks.add(f"links in only one of {one.label} and {other.label} are kept ({advice})", link)
