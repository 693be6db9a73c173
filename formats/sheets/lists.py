"""Cells that list several things, and the names in them. A name in double quotes may hold any mark."""

import re
from collections import defaultdict
from collections.abc import Iterable

from rcpsp.core.errors import InputError
from rcpsp.formats.losses import some
from rcpsp.formats.notation.words import folded, quoted

_ENCLOSED = r'"(?:[^"]|"")*+"|\[[^\[\]]*+\]|\([^()]*+\)'


def split(text: str, marks: str) -> list[str]:
    """The items between `marks`, which do not count within quotes or brackets."""
    return [item.strip() for item in re.findall(rf"(?:{_ENCLOSED}|[^{marks}])++", text) if item.strip()]


def unquoted(name: str) -> str:
    name = name.strip()
    return name[1:-1].replace('""', '"') if len(name) > 1 and name[0] == name[-1] == '"' else name


def listed(name: str) -> str:
    """A name as it is written in a list."""
    return name if re.fullmatch(r"\w([\w. ]*\w)?", name) else '"{}"'.format(name.replace('"', '""'))


class Names:
    """Finds an id by any of its spellings: exactly if it can, or else in any letter case."""

    def __init__(self, spellings: Iterable[tuple[str, str]] = ()) -> None:
        self._exact: dict[str, list[str]] = defaultdict(list)
        self._loose: dict[str, list[str]] = defaultdict(list)
        for spelling, id in spellings:
            self.add(spelling, id)

    def add(self, spelling: str, id: str) -> None:
        if spelling:
            self._exact[spelling].append(id)
            self._loose[folded(spelling)].append(id)

    def find(self, text: str) -> str | None:
        name = unquoted(text)
        ids = self._exact.get(name) or self._loose.get(folded(name)) or self._exact.get(re.sub(r"\.0+$", "", name), [])
        if len(set(ids)) > 1:
            raise InputError(f"{quoted(name)} may mean any of {some(ids)}; write the ID")
        return ids[0] if ids else None
