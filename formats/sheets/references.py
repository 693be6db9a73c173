"""How people name other tasks in a cell: `3`, `3;5`, `3FS+2d`, `7SS-1w`, `FS9`, `3 and 4`, `0-FS=P1D`, or names."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple, cast

from rcpsp.core.activity import LinkType
from rcpsp.core.errors import InputError
from rcpsp.formats.notation.vocabulary import means_nothing, pattern, ranked_terms, terms
from rcpsp.formats.notation.words import folded, key, quoted, words
from rcpsp.formats.sheets.grids import Number
from rcpsp.formats.sheets.lists import split, unquoted
from rcpsp.formats.sheets.max_lag_words import Maximum, readings

_SIGN = r"[+\-\u2212\u2013]"
_LAG = re.compile(rf"({_SIGN})\s*([\d.,][^+\-]*)$")
_GANTTPROJECT = re.compile(r"(\d+)-(FS|SS|FF|SF)(?:[=>]P(-?)(\d+[DW]))?")
_MOST_COMMAS = 5  # in a name


class Reference(NamedTuple):
    text: str
    rows: Sequence[int] = ()  # all that go by that label or name
    by_name: bool = False
    type: LinkType | None = None
    lag: str = ""  # with its sign
    doubt: str = ""
    maximum: Maximum | None = None

    @property
    def is_link(self) -> bool:
        return self.maximum is None or self.maximum.kind == "linked"


def link_type(text: str) -> LinkType | None:
    return cast(LinkType | None, terms("links").get(key(text)))


class References:
    """Finds rows by label or else by name: exactly if it can, or else in any letter case."""

    def __init__(self, labels: Sequence[str], names: Sequence[str]) -> None:
        self._labels, self._names = labels, names
        self._by_label, self._by_name = (_index(texts) for texts in (labels, names))

    def find(self, text: str) -> Reference | None:
        name = unquoted(text)
        for index in (self._by_label, self._by_name):
            for spelling in (name, f" {folded(name)}", f" {_as_number(name)}"):
                if rows := index.get(spelling):
                    return Reference(text, rows, index is self._by_name)
        return None

    def parse(self, text: str) -> list[Reference]:
        """What is not understood comes as a reference without rows."""
        if isinstance(text, Number) and "." in text:
            return self._number(text)
        if re.fullmatch(r"\d+,\d+", text) and text.replace(",", ".") in self._by_label:
            doubt = "taken for two tasks, though with a point it is the ID of one (a semicolon leaves no doubt)"
            return [part._replace(doubt=doubt) for part in self._all(text.split(","))] or self.parse(
                text.replace(",", ".")
            )
        found = []
        for part in split(_unbracketed(text), ";|\n"):
            items = [part] if self.find(part) else _items(part)
            listed: list[Reference] = []
            while items:
                size = self._name_with_commas(items)
                listed += self._item(", ".join(items[:size]))
                del items[:size]
            found += _doubting_reach(listed)
        return found

    def by_words(self, text: str) -> list[int]:
        """The one row that has all these words in its name, if there is just one."""
        said = words(text)
        if not any(len(word) > 2 and not word.isdigit() for word in said):
            return []
        rows = set.intersection(*(self._rows_by_word.get(word, set()) for word in said))
        return list(rows) if len(rows) == 1 else []

    @cached_property
    def _rows_by_word(self) -> dict[str, set[int]]:
        rows: dict[str, set[int]] = defaultdict(set)
        for index, name in enumerate(self._names):
            for word in words(name):
                rows[word].add(index)
        return rows

    def _name_with_commas(self, items: list[str]) -> int:
        sizes = range(min(len(items), _MOST_COMMAS + 1), 1, -1)
        return 1 if self.find(items[0]) else next((n for n in sizes if self.find(", ".join(items[:n]))), 1)

    def _number(self, text: str) -> list[Reference]:
        """A spreadsheet drops the 0 of 1.10, and with a decimal comma takes the list 3,5 for a number."""
        if reference := self.find(text) or self.find(f"{text}0"):
            twin = self._by_label.get(f"{text}0") and self._by_label.get(text)
            doubt = f"the number {text} is taken for task {text}, not {text}0 (write it as text)"
            return [reference._replace(doubt=doubt if twin else "")]
        doubt = "a number is taken for a list of two tasks (write it with a semicolon)"
        return [part._replace(doubt=doubt) for part in self._all(text.split("."))] or [Reference(text)]

    def _item(self, item: str) -> list[Reference]:
        if not self._typed(item) and (bounded := self._with_maximum(item)):
            return bounded
        if reference := self._one(item):
            return [reference]
        if means_nothing(item):
            return []
        joined = re.split(rf"\s*[&/+]\s*|\s+{pattern('and')}\s+", item)
        found = self._all(re.split(rf"\s*&\s*|\s+{pattern('and')}\s+", item)) or self._all(item.split())
        if not found and (found := self._all(joined)) and re.fullmatch(r"[\d. ]+\+[\d. ]+", item):
            doubt = "+ between two IDs is taken to join them (a lag needs a unit)"
            return [reference._replace(doubt=doubt) for reference in found]
        return found or self._range(item) or [Reference(item)]

    def _with_maximum(self, item: str) -> list[Reference]:
        """Words such as `max` may also be part of a name that has a lag."""
        parts = re.split(rf"\s*&\s*|\s+{pattern('and')}\s+", item)
        if len(parts) > 1 and all(any(readings(part)) for part in parts):
            return [reference for part in parts for reference in self._item(part)]
        for rest, maximum in readings(item):
            found = self._item(rest)
            if not all(reference.rows for reference in found) and (self._one(item) or self.by_words(item)):
                continue
            bare = [reference for reference in found if reference.maximum is None]
            if found and not bare:
                raise InputError(f"{quoted(item)} gives one link two maximum lags; keep one")
            doubt = "a maximum lag behind several tasks is taken to hold for each (semicolons leave no doubt)"
            doubt *= len(bare) > 1 and not maximum.ahead
            return [each._replace(maximum=each.maximum or maximum, doubt=each.doubt or doubt) for each in found]
        return []

    def _all(self, parts: Iterable[str]) -> list[Reference]:
        found = [self._one(part) for part in parts]
        return list(filter(None, found)) if all(found) else []

    def _range(self, item: str) -> list[Reference]:
        ends = self._all(re.split(rf"\s*(?:[-\u2013]|\.\.)\s*|\s+{pattern('to')}\s+", item))
        if len(ends) != 2 or ends[0].by_name or ends[0].rows[0] >= ends[1].rows[0]:
            return []
        doubt = "taken for a range of tasks (a lag needs a unit)"
        rows = range(ends[0].rows[0], ends[1].rows[0] + 1)
        return [Reference(item, [row], doubt=doubt) for row in rows if self._labels[row]]

    def _one(self, item: str) -> Reference | None:
        """`3FS+2d`, and also `3 (FS+2d)` and GanttProject's `3-FS=P2D`."""
        if found := self._lagged(item):
            return found
        if exported := _GANTTPROJECT.fullmatch(item):
            return self._lagged(
                exported[1] + exported[2] + (f"{exported[3] or '+'}{exported[4]}" if exported[4] else "")
            )
        return self._lagged(re.sub(r"\s*[(\[]([^()\[\]]*)[)\]]$", r" \1", item))

    def _lagged(self, item: str) -> Reference | None:
        if found := self._typed(item):
            return found
        lag = _LAG.search(item)
        found = self._typed(item[: lag.start()].strip()) if lag else None
        if not lag or not found or (not found.type and self.find(lag[2])):  # 3-5 and 3+5 are no lags
            return None
        return found._replace(lag=("+" if lag[1] == "+" else "-") + lag[2].strip())

    def _typed(self, text: str) -> Reference | None:
        if found := self._task(text):
            return found
        for name, letters, joint in ((text[:-2], text[-2:], text[-3:-2]), (text[2:], text[:2], text[2:3])):
            kind = link_type(letters) if letters.isalpha() else None
            if kind and (letters.upper() == kind or not joint.isalpha()) and (found := self._task(name.strip(" :,"))):
                return found._replace(type=kind)
        return None

    def _task(self, text: str) -> Reference | None:
        """`3`, and also `#3`, `after task 3` and `3 - Dig`."""
        if found := self.find(text):
            return found
        first, _, rest = re.sub(r"^#(?=\d)", "# ", text).partition(" ")
        if not rest:
            return None
        meanings = {
            m for word in (key(first), key(first).removesuffix("s")) for m in ranked_terms("tasks").get(word, ())
        }
        if first == "#" or meanings & {"id", "predecessors"}:
            return self._task(rest)
        found = self.find(first.rstrip(".:)"))
        return found if found and words(rest) == words(self._names[found.rows[0]]) != [] else None


def _doubting_reach(listed: list[Reference]) -> list[Reference]:
    """`together with 3, 4`."""
    doubt = (
        "a maximum lag is not taken to reach past a comma (join its tasks with 'and', or part them with a semicolon)"
    )
    ahead = next((index for index, each in enumerate(listed) if each.maximum and each.maximum.ahead), len(listed))
    return [each if each.maximum or index < ahead else each._replace(doubt=doubt) for index, each in enumerate(listed)]


def _index(texts: Sequence[str]) -> dict[str, list[int]]:
    """A loose spelling has a space in front."""
    index: dict[str, list[int]] = defaultdict(list)
    for row, text in enumerate(texts):
        for spelling in {text, f" {folded(text)}", f" {_as_number(text)}"} if text else ():
            index[spelling].append(row)
    return dict(index)


def _as_number(text: str) -> str:
    """`007`, `7.0` and `7E+00` are 7."""
    if re.fullmatch(r"[0-9]{1,18}(\.0*)?|[0-9](\.[0-9]{1,18})?E\+[0-9]{2}", text):
        return f"{Decimal(text).normalize():f}"
    return folded(text)


def _unbracketed(text: str) -> str:
    """`[3, 5]`, as programs print a list."""
    return text[1:-1].replace("'", "") if re.fullmatch(r"\[[^\[\]]*\]", text) else text


def _items(text: str) -> list[str]:
    """Split at commas, except those in `3FS+1,5d`, `3 max 1,5d` and `3, max 2d`."""
    items: list[str] = []
    for item in split(text, ","):
        lag = re.search(rf"([^\W\d]{{2}})?\s*({_SIGN})\s*\d+$", items[-1]) if items else None
        if (
            items
            and re.search(rf"\b{pattern('at most')}\.? ?{_SIGN}?\d+$", items[-1])
            and f"{items[-1]},{item}" in text
        ):
            if item.isdigit():
                raise InputError(f"{items[-1]},{item} may be one link or two; give the lag a unit, or use a semicolon")
            item = f"{items.pop()},{item}" if item[0].isdigit() else item
        elif items and re.fullmatch(
            rf"{pattern('at most')}\.? {_SIGN}?\d\S*(?: [^\W\d]+)*|{pattern('no minimum')}", item
        ):
            item = f"{items.pop()} {item}"
        elif lag and (lag[2] == "+" or link_type(lag[1] or "")) and f"{items[-1]},{item}" in text:
            if item.isdigit():
                raise InputError(f"{items[-1]},{item} may be one link or two; give the lag a unit, or use a semicolon")
            if (unit := re.fullmatch(r"\d+\s*([^\W\d]+|%)\.?", item)) and not link_type(unit[1]):
                item = f"{items.pop()},{item}"
        items.append(item)
    return items
