"""How people state a maximum lag beside a link: `3FS+1d max 2d`, `within two days of 3`, `together with 3`."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Literal, NamedTuple

from rcpsp.formats.notation.vocabulary import pattern, terms
from rcpsp.formats.notation.words import key

_MAX_LENGTH = 500


class Maximum(NamedTuple):
    """A link goes with it, unless it stands `alone`. `together` is one from each start to the other."""

    length: str = "0"
    kind: Literal["linked", "alone", "together"] = "linked"
    ahead: bool = False  # of the task that it names


def readings(item: str) -> Iterator[tuple[str, Maximum]]:
    """The ways in which the text may be a maximum lag, each with what is left of it to name the link."""
    item = " ".join(item.split())
    for form, kind, ahead in _forms() if len(item) <= _MAX_LENGTH else ():
        if said := form.fullmatch(item):
            parts = said.groupdict()
            maximum = Maximum(in_figures(parts.get("length", "0")), "alone" if parts.get("alone") else kind, ahead)
            yield parts["link"].strip(), maximum


def in_figures(length: str) -> str:
    """`two days` gives `2 days`."""
    first, _, rest = length.partition(" ")
    return f"{number} {rest}" if rest and (number := terms("numbers").get(key(first))) else length


@cache
def _forms() -> list[tuple[re.Pattern[str], Literal["linked", "together"], bool]]:
    most, link, length = pattern("at most"), r"(?P<link>.*[^\s(])", r"(?P<length>[^()]+?)"
    alone = rf"(?P<alone> \(?{pattern('no minimum')}\)?)?"
    behind = rf" ?\(?(?<![^\W\d]){most}(?:[.:=] ?| |(?=[\d+-])){length}{alone}\)?"
    return [
        (re.compile(rf"{pattern('together with')}:? {link}"), "together", True),
        (re.compile(rf"{pattern('at once after')}:? {link}"), "linked", True),
        (re.compile(rf"{most}\.? {length} {pattern('of a task')} {link}"), "linked", True),
        (re.compile(link + behind), "linked", False),
        (re.compile(rf"{link} \(?{pattern('at once')}\)?"), "linked", False),
    ]
