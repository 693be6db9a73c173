"""A page as a list of shapes and texts. Lengths are in points, from the top left."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from rcpsp.reports import fonts
from rcpsp.reports.palette import INK

FONT = 7.5

Point = tuple[float, float]


class Shape(NamedTuple):
    """With a `fill` it is closed."""

    points: Sequence[Point]
    fill: str | None = None
    stroke: str | None = None
    weight: float = 0.5
    dash: float = 0


class Text(NamedTuple):
    x: float
    baseline: float
    text: str
    size: float
    colour: str
    bold: bool


@dataclass
class Canvas:
    """Texts lie above all shapes."""

    width: float
    height: float
    shapes: list[Shape] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    bookmarks: list[tuple[int, str]] = field(default_factory=list)  # each with its level

    def polygon(self, points: Sequence[Point], fill: str, stroke: str | None = None) -> None:
        self.shapes.append(Shape(points, fill, stroke))

    def box(self, left: float, top: float, right: float, bottom: float, fill: str, stroke: str | None = None) -> None:
        self.polygon([(left, top), (right, top), (right, bottom), (left, bottom)], fill, stroke)

    def diamond(self, x: float, y: float, half: float, fill: str, stroke: str | None = None) -> None:
        self.polygon([(x, y - half), (x + half, y), (x, y + half), (x - half, y)], fill, stroke)

    def line(self, points: Sequence[Point], colour: str, weight: float = 0.5, dash: float = 0) -> None:
        self.shapes.append(Shape(points, None, colour, weight, dash))

    def text(
        self,
        x: float,
        middle: float,
        text: str,
        colour: str = INK,
        *,
        size: float = FONT,
        bold: bool = False,
        align: Literal["left", "centre", "right"] = "left",
        room: float | None = None,
    ) -> None:
        """One line, cut to the `room` with an ellipsis."""
        text = text if room is None else fitted(text, room, size, bold)
        if align != "left":
            x -= fonts.width(text, size, bold) / (1 if align == "right" else 2)
        if text:
            self.texts.append(Text(x, middle + 0.35 * size, text, size, colour, bold))


def fitted(text: str, room: float, size: float = FONT, bold: bool = False) -> str:
    if fonts.width(text, size, bold) <= room + 0.01:
        return text
    kept = text[: _fitting(text, room - fonts.width("…", size, bold), size, bold)].rstrip()
    return f"{kept}…" if kept[1:] else ""


def wrapped(text: str, room: float, size: float = FONT, bold: bool = False) -> list[str]:
    """Broken at spaces, or within a word that is too long."""
    lines = []
    while (count := max(_fitting(text, room + 0.01, size, bold), 1)) < len(text):
        space = text.rfind(" ", 0, count + 1)
        cut = space if space > 0 else count
        lines.append(text[:cut])
        text = text[cut:].lstrip()
    return [*lines, text]


def _fitting(text: str, room: float, size: float, bold: bool) -> int:
    """How many of its characters fit."""
    for count, character in enumerate(text):
        if (room := room - size * fonts.advance(character, bold)) < 0:
            return count
    return len(text)
