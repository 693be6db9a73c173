"""What the links call each row: the cells of one column, or one way of counting the rows."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import networkx as nx

from rcpsp.formats.notation.words import words
from rcpsp.formats.plans.plan import ZERO
from rcpsp.formats.remarks import Remarks
from rcpsp.formats.sheets.columns import LINKS, is_code
from rcpsp.formats.sheets.grids import Number
from rcpsp.formats.sheets.link_columns import settle_link_columns
from rcpsp.formats.sheets.outline import Parents, ancestors, guesses, is_project_row
from rcpsp.formats.sheets.references import References
from rcpsp.formats.sheets.tables import Column, Row, Table
from rcpsp.formats.sheets.task_rows import continues, is_next_mode
from rcpsp.formats.sheets.timing import Timing

MOST_WEIGHED = 1000  # rows with links

_COUNTS = {
    "tasks": "the tasks counted from 1, without blank rows",
    "rows": "the rows counted from 1, blank ones included",
    "from-0": "the rows counted from 0, blank ones included",
    "sheet": "the sheet's own row numbers",
}

Pairs = frozenset[tuple[int, int]]


class _Numbering(NamedTuple):
    labels: list[str]
    references: References
    how: str
    flag: str
    column: Column | None = None


class _Faults(NamedTuple):
    """The evidence against a numbering, the weightiest first."""

    unknown: int
    impossible: int  # links of a task to itself or to its own summary, and a cycle
    against_dates: int


class _Trial(NamedTuple):
    numbering: _Numbering
    faults: _Faults
    links: Pairs


def labels_of(table: Table, rows: Sequence[Row], timing: Timing, way: str | None, remarks: Remarks) -> list[str]:
    """`way` is `--numbering`. The chosen column becomes the table's IDs. A row that continues another has no label."""
    numberings = _Numberings(table, rows, timing)
    likely = [numberings.counted(way)] if way else [*(numberings.headed or numberings.counts()), *numberings.unheaded()]
    settle_link_columns(table, rows, [each.references for each in likely], remarks)
    chosen = likely[0] if way else numberings.likeliest(remarks)
    table.meanings["other id"] = [column for column in table.all("id") if column != chosen.column]
    table.meanings["id"] = [chosen.column] if chosen.column else []
    if chosen.column is None:
        remarks.add("the IDs are", chosen.how, "note")
    return chosen.labels


class _Numberings:
    def __init__(self, table: Table, rows: Sequence[Row], timing: Timing) -> None:
        self.table, self.rows, self.timing = table, rows, timing
        self.names = [row.text(table["name"]) for row in rows]
        self.headed = [self._by(column) for column in table.all("id") if self._may_be_id(column)]

    def likeliest(self, remarks: Remarks) -> _Numbering:
        given = any(column.given for column in self.table.all("id"))
        if given or not any(self.table.cells(*self.table.all(*LINKS))):
            return self.headed[0] if self.headed else self.counted("tasks")
        trials = list(self._trials())
        best = min(trials, key=lambda trial: trial.faults)
        if self.headed and best.faults.unknown:
            return self.headed[0]
        if best.numbering.column is None:
            best = next((t for t in trials if t.links == best.links and t.numbering.how == _COUNTS["tasks"]), best)
        chosen = best.numbering
        if self.headed and chosen.column is None:
            remarks.add(f"the links do not name {self.headed[0].how}, and are taken for", chosen.how)
        rivals = (trial.numbering for trial in trials if trial.faults == best.faults and trial.links != best.links)
        if rival := next(rivals, None):
            remarks.add(f"the links are taken to name {chosen.how} ({chosen.flag}), not", f"{rival.how} ({rival.flag})")
        return chosen

    def counts(self) -> list[_Numbering]:
        """The likeliest first. Planning tools count blank rows, and put the project's own row on top as row 0."""
        ways = ["rows", "tasks", "sheet"]
        names_0 = any(re.search(r"(^|[;, \[])0(?![\d.])", text) for text in self.table.texts(*LINKS))
        if is_project_row(self.table, self.rows):
            ways.insert(0, "from-0")
        elif names_0 or self._parents.count(None) == 1:
            ways.append("from-0")
        return list(map(self.counted, ways))

    def unheaded(self) -> list[_Numbering]:
        return [self._by(column) for column in self.table.unused if self._may_be_id(column)]

    def counted(self, way: str) -> _Numbering:
        table, labels, count, first = self.table, [], 0, None
        for row in self.rows:
            if first and (continues(table, row, first) or is_next_mode(table, row, first)):
                labels.append("")
                continue
            count, first, below = count + 1, row, row.line.number - table.header.number
            labels.append(str({"tasks": count, "rows": below, "from-0": below - 1, "sheet": row.line.number}[way]))
        return _Numbering(labels, References(labels, self.names), _COUNTS[way], f"--numbering {way}")

    def _trials(self) -> Iterator[_Trial]:
        """A link or two that dangle are faults in the file, and no reason to count the rows in place of its IDs."""
        table, first = self.table, self._try(self.headed[0]) if self.headed else None
        if first:
            yield first
            if not first.faults.unknown:
                return
        yield from map(self._try, self.headed[1:])
        anything_goes = first is None or len(first.links) < first.faults.unknown
        yield from map(self._try, self.counts() if anything_goes else ())
        yield from (self._try(self._by(column)) for column in table.all("wbs"))
        yield from map(self._try, self.unheaded() if anything_goes else ())

    def _by(self, column: Column) -> _Numbering:
        texts = [row.text(column) for row in self.rows]
        whole = all(re.fullmatch(r"\d+(\.0)?|", text) for text in texts)
        labels = [str(text).removesuffix(".0" if whole else "") for text in texts]
        for index, text in enumerate(texts[1:], 1):
            if isinstance(text, Number) and _has_lost_a_zero(text, labels[index - 1]):
                labels[index] += "0"
        return _Numbering(labels, References(labels, self.names), f"the {column}", column.flag("id"), column)

    def _may_be_id(self, column: Column) -> bool:
        """A column headed ID may have faults. Any other must tell the rows apart."""
        texts, headed = [row.text(column) for row in self.rows if row.filled(column)], column in self.table.all("id")
        if headed and (column.given or (texts and "id" in words(column.heading))):
            return True
        distinct = len(set(texts)) >= 0.8 * len(texts) or self.table["mode"] is not None
        return bool(texts) and distinct and (headed or 2 * sum(map(is_code, texts)) > len(self.rows))

    @cached_property
    def _parents(self) -> Parents:
        return next(guesses(self.table, self.rows, self.timing, headings=False)).parents

    def _try(self, numbering: _Numbering) -> _Trial:
        unknown, links, finish_to_start = 0, set(), set()
        for column in self.table.all(*LINKS):
            backward = column in self.table.all("predecessors")
            for index, row in islice(((i, row) for i, row in enumerate(self.rows) if row.filled(column)), MOST_WEIGHED):
                found = row.try_read(column, numbering.references.parse) or []
                unknown += sum(not reference.rows and reference.text != "0" for reference in found)
                for reference in (reference for reference in found if reference.rows and reference.is_link):
                    pair = (reference.rows[0], index) if backward else (index, reference.rows[0])
                    links.add(pair)
                    if reference.type in (None, "FS") and not reference.lag:
                        finish_to_start.add(pair)
        faults = _Faults(unknown, self._impossible(frozenset(links)), self._against_dates(frozenset(finish_to_start)))
        return _Trial(numbering, faults, frozenset(links))

    def _impossible(self, links: Pairs) -> int:
        nested = sum(a in (b, *ancestors(self._parents, b)) or b in ancestors(self._parents, a) for a, b in links)
        return nested + (not nx.is_directed_acyclic_graph(nx.DiGraph(list(links))))

    def _against_dates(self, links: Pairs) -> int:
        spans = {row: self.timing.span(self.rows[row], ZERO) for pair in links for row in pair}
        day = self.timing.cells.calendar.day_minutes
        return sum(1 for a, b in links if (first := spans[a]) and (then := spans[b]) and then.start + day < first.end)


def _has_lost_a_zero(number: str, previous: str) -> bool:
    """A spreadsheet shows the 1.10 that follows 1.9 as 1.1."""
    parts = re.fullmatch(r"(\d+)\.([1-9])", number)
    return parts is not None and previous == f"{parts[1]}.{10 * int(parts[2]) - 1}"
