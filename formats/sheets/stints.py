"""A resource's own part in a task: `Crane for 2d`, `Crane for 4h after 1d`, `Crane after 1d` or `Crane (last 2d)`."""

import re
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from rcpsp.formats.notation.durations import is_length
from rcpsp.formats.notation.vocabulary import pattern, says
from rcpsp.formats.plans.plan import ZERO


class Part(NamedTuple):
    """Without a length it goes on to the task's end, and without a delay it ends with the task."""

    delay: Fraction | None = ZERO
    length: Fraction | None = None

    def within(self, minutes: Fraction) -> tuple[Fraction, Fraction]:
        delay = max(minutes - (self.length or ZERO), ZERO) if self.delay is None else self.delay
        return delay, minutes - delay if self.length is None else self.length


def may_have_parts(text: str) -> bool:
    return bool(re.search(rf"[ (](?:{_word()}) \d", text))


def parted(item: str) -> tuple[str, dict[str, str]]:
    """The demand, and the lengths behind it by their word: `for`, `after` or `for the last`."""
    if not (match := _suffix().fullmatch(item)):
        return item, {}
    _, *pieces = re.split(rf"\b({_word()}) ", match["part"])
    lengths = {_meaning(word): text.strip(" ,") for word, text in zip(pieces[::2], pieces[1::2], strict=True)}
    timed = all(is_length(text) and re.search(r"[^\W\d]|:", text) for text in lengths.values())
    return (match["demand"], lengths) if timed else (item, {})


def _meaning(word: str) -> str:
    return next(meaning for meaning in ("for the last", "after", "for") if says(word, meaning))


@cache
def _word() -> str:
    return "|".join(map(pattern, ("for the last", "for", "after")))


@cache
def _suffix() -> re.Pattern[str]:
    return re.compile(rf"(?P<demand>.+?) (\()?(?P<part>(?:{_word()}) \d[^\"\[\]()]*)(?(2)\))")
