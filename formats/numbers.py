"""Reading whole numbers from benchmark files, with the line of each for messages."""

import re
from collections.abc import Iterable

from rcpsp.core.errors import InputError

Line = tuple[int, str]


def numbered_lines(text: str) -> list[Line]:
    """The lines that are not blank, each with its number."""
    return [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]


class Numbers:
    """The words of some lines, taken one at a time as whole numbers."""

    def __init__(self, lines: Iterable[Line], whole: str = "the file") -> None:
        self._words = [(number, word) for number, line in lines for word in line.split()][::-1]
        self._whole = whole
        self.line = 0

    def __len__(self) -> int:
        return len(self._words)

    def take(self, what: str, *, signed: bool = False) -> int:
        if not self._words:
            place = f"line {self.line}: " if self.line else ""
            raise InputError(f"{place}{self._whole} ends before {what}; is it cut short?")
        self.line, word = self._words.pop()
        if not re.fullmatch(r"[+-]?[0-9]{1,18}", word):
            raise InputError(f"line {self.line}: {what} must be a whole number, not {word[:40]!r}")
        if int(word) < 0 and not signed:
            raise InputError(f"line {self.line}: {what} must not be negative, but is {word}")
        return int(word)

    def finish(self, after: str, *, padding: str = "") -> None:
        if any(word != padding for _, word in self._words):
            line, word = self._words[-1]
            raise InputError(f"line {line}: unexpected {word[:40]!r} after {after}")
