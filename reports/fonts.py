"""DejaVu Sans, which comes with matplotlib, and installed fonts for the characters that it lacks."""

import logging
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_OWN = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
_UNFIT = ("emoji", "lastresort", "last resort")  # pictures in colour, and a box for every character


class Font:
    def __init__(self, path: Path | str) -> None:
        self.path, self._face = str(path), FT2Font(str(path))
        self.family = self._face.family_name
        self._face.set_size(100, 72)
        self._advances: dict[str, float] = {}

    def has(self, character: str) -> bool:
        return bool(self._face.get_char_index(ord(character)))

    def advance(self, character: str) -> float:
        """Its width, in units of the font's size."""
        if character not in self._advances:
            glyph = self._face.load_char(ord(character)) if self.has(character) else None
            self._advances[character] = glyph.linearHoriAdvance / 65536 / 100 if glyph else 1
        return self._advances[character]


@cache
def own_font(bold: bool = False) -> Font:
    return Font(_OWN / f"DejaVuSans{'-Bold' * bold}.ttf")


@cache
def font_for(character: str, bold: bool = False) -> Font | None:
    """None if no installed font has it. Fallbacks are never bold."""
    fonts = (own_font(bold), own_font())
    return next((font for font in fonts if font.has(character)), None) or _fallback(character)


def families(text: str) -> list[str]:
    """The fonts that matplotlib needs for a text, the usual one first."""
    fonts = [own_font(), *filter(None, map(font_for, text))]
    return list(dict.fromkeys(font.family for font in fonts))


def printable(text: str) -> str:
    """With a replacement mark for each character that no font has."""
    return text if text.isascii() else "".join(each if font_for(each) else "\ufffd" for each in text)


def warn_of_missing(texts: Iterable[str]) -> None:
    if missing := sorted(each for each in set().union(*texts) if not font_for(each)):
        shown = " ".join(missing[:5]) + " …" * (len(missing) > 5)
        advice = "install one that has, such as Noto Sans, or write SVG or HTML"
        logging.getLogger("rcpsp").warning("no installed font has the characters %s; %s", shown, advice)


def width(text: str, size: float, bold: bool = False) -> float:
    return size * sum(advance(character, bold) for character in text)


@cache
def advance(character: str, bold: bool) -> float:
    return (font_for(character, bold) or own_font()).advance(character)


@cache
def _fallback(character: str) -> Font | None:
    """A font that is in use comes first, so that a script keeps to one."""
    for font in _in_use:
        if font.has(character):
            return font
    for path in _installed():
        if (font := Font(path)).has(character):
            font_manager.fontManager.addfont(path)
            _in_use.append(font)
            return font
    return None


_in_use: list[Font] = []


@cache
def _installed() -> list[str]:
    """Plain sans-serif fonts first, and of those the ones with most characters."""
    ranked = []
    for path in font_manager.findSystemFonts():
        with suppress(RuntimeError, OSError):  # a file that FreeType cannot read
            face = FT2Font(path)
            name = face.family_name.lower()
            if face.scalable and not any(word in name for word in _UNFIT):
                ranked.append((face.style_name not in ("Regular", "Book"), "serif" in name, -face.num_glyphs, path))
    return [path for *_, path in sorted(ranked)]
