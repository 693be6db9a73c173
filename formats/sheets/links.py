"""Predecessors and successors as people type them: `3`, `3;5`, `3FS+2d`, `7SS-1w`, `FS9`, or names."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from rcpsp.core.errors import InputError
from rcpsp.core.project import LinkType
from rcpsp.formats.notation.words import quoted, suggestion
from rcpsp.formats.plans.plan import Task, Tie
from rcpsp.formats.sheets.cells import Cells
from rcpsp.formats.sheets.grids import Number
from rcpsp.formats.sheets.lists import Names, split

_TYPES: dict[str, LinkType] = {"FS": "FS", "SS": "SS", "FF": "FF", "SF": "SF", "FC": "FS", "CC": "SS", "CF": "SF"}
_SIGN = r"[+\-\u2212\u2013]"
_LAG = re.compile(rf"({_SIGN})\s*([\d.,][^+\-]*)$")


class _Reference(NamedTuple):
    id: str
    type: LinkType = "FS"
    sign: str = "+"
    lag: str = ""


class Links:
    def __init__(self, tasks: Sequence[Task], typed_ids: Sequence[str], cells: Cells) -> None:
        self._row = {task.id: index for index, task in enumerate(tasks)}
        self._sharing: dict[str, list[str]] = defaultdict(list)  # the tasks that were given one ID
        for task, typed in zip(tasks, typed_ids, strict=True):
            self._sharing[typed].append(task.id)
        self._tasks = {task.id: task for task in tasks}
        self._ids = Names((task.id, task.id) for task in tasks)
        self._names = Names((task.name, task.id) for task in tasks)
        self._cells = cells

    def read(self, text: str, task: Task, role: str) -> list[Tie]:
        """The links in a task's cell of predecessors or of successors, as `role` says."""
        ties = []
        for reference in self._references(text, role):
            rivals = self._sharing.get(reference.id, [reference.id])
            other = min(rivals, key=lambda id: (id == task.id, abs(self._row[id] - self._row[task.id])))
            before, after = (other, task.id) if role == "predecessor" else (task.id, other)
            lag = self._lag(reference.lag, self._tasks[before])
            ties.append(Tie(before, after, reference.type, lag if reference.sign == "+" else -lag))
        return ties

    def _references(self, text: str, role: str) -> Iterator[_Reference]:
        for part in split(_unbracketed(text), ";|\n"):
            if id := self._find(part):
                yield _Reference(id)
                continue
            for item in _items(part):
                if reference := self._reference(item):
                    yield reference
                elif all(words := [self._reference(word) for word in item.split()]):
                    yield from filter(None, words)
                else:
                    hint = suggestion(item, (task.name for task in self._tasks.values()))
                    if isinstance(text, Number):
                        hint = "; if a list such as 3,5 was turned into a number, write it as 3;5"
                    raise InputError(f"unknown {role} {quoted(item)}{hint}")

    def _reference(self, item: str) -> _Reference | None:
        if found := self._typed(item):
            return _Reference(*found)
        if lag := _LAG.search(item):
            head = item[: lag.start()].strip()
            range_of_ids = lag[1] != "+" and lag[2].isdigit() and self._find(head)  # 3-5 is no lag
            if not range_of_ids and (found := self._typed(head)):
                return _Reference(*found, lag[1], lag[2])
        return None

    def _typed(self, text: str) -> tuple[str, LinkType] | None:
        for name, letters in ((text, "FS"), (text[:-2], text[-2:]), (text[2:], text[:2])):
            if letters.upper() in _TYPES and (id := self._find(name)):
                return id, _TYPES[letters.upper()]
        return None

    def _find(self, text: str) -> str | None:
        return self._ids.find(text) or self._names.find(text)

    def _lag(self, text: str, predecessor: Task) -> Fraction:
        if not text.endswith("%"):
            return self._cells.minutes(text) if text else Fraction(0)
        if predecessor.minutes is None:
            raise InputError(f"a lag of {text} needs a predecessor with one duration, which {predecessor.id} is not")
        return self._cells.share(text) * predecessor.minutes


def _unbracketed(text: str) -> str:
    """`[3, 5]`, as programs print a list."""
    return text[1:-1].replace("'", "") if re.fullmatch(r"\[[^\[\]]*\]", text) else text


def _items(text: str) -> list[str]:
    """Split at commas, except the decimal one in `3FS+1,5d`."""
    items: list[str] = []
    for item in split(text, ","):
        in_lag = items and re.search(rf"(?:{'|'.join(_TYPES)})\s*{_SIGN}\s*\d+$|\+\s*\d+$", items[-1], re.IGNORECASE)
        if in_lag and f"{items[-1]},{item}" in text:
            if item.isdigit():
                raise InputError(f"{items[-1]},{item} may be one link or two; give the lag a unit, or use a semicolon")
            if re.fullmatch(rf"\d+\s*(?!{'|'.join(_TYPES)})([^\W\d]+|%)", item, re.IGNORECASE):
                item = f"{items.pop()},{item}"
        items.append(item)
    return items
