"""Canvases as a PDF, by fpdf2. matplotlib takes sixty times as long for each text."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from itertools import groupby

from fpdf import FPDF

from rcpsp.reports import fonts
from rcpsp.reports.paper.canvas import Canvas, Shape, Text

_SHAPED = re.compile("[\u0590-\u1cff\ua800-\uabff\ufb1d-\ufefe]")  # scripts whose letters join or run leftwards


def as_pdf(pages: Sequence[Canvas], title: str, progress: Callable[[str], object]) -> bytes:
    document = _Document(unit="pt", format=(pages[0].width, pages[0].height))
    document.set_title(title)
    document.set_auto_page_break(False)
    document.set_margins(0, 0)
    document.c_margin = 0
    for number, page in enumerate(pages, 1):
        progress(f"page {number} of {len(pages)}")
        document.add_page()
        for level, name in page.bookmarks:
            document.start_section(name, level)
        for shape in page.shapes:
            document.draw(shape)
        for text in page.texts:
            document.letter(text)
    return bytes(document.output())


class _Document(FPDF):
    def draw(self, shape: Shape) -> None:
        if shape.stroke:
            self.set_draw_color(*_rgb(shape.stroke))
            self.set_line_width(shape.weight)
            self.set_dash_pattern(shape.dash, shape.dash)
        if shape.fill:
            self.set_fill_color(*_rgb(shape.fill))
            self.polygon(list(shape.points), style="DF" if shape.stroke else "F")
        else:
            self.polyline(list(shape.points))

    def letter(self, text: Text) -> None:
        self.set_text_color(*_rgb(text.colour))
        x, string = text.x, fonts.printable(text.text)
        runs = [(font, "".join(run)) for font, run in groupby(string, lambda each: fonts.font_for(each, text.bold))]
        if _SHAPED.search(string):
            self._shape(text, string, [self._name(font) for font, _ in runs if font])
            return
        for font, run in runs:
            self.set_font(self._name(font or fonts.own_font()), size=text.size)
            self.text(x, text.baseline, run)
            x += fonts.width(run, text.size, text.bold)

    def _shape(self, text: Text, string: str, names: list[str]) -> None:
        """Through HarfBuzz, which is too slow for every text."""
        self.set_font(self._name(fonts.own_font(text.bold)), size=text.size)
        self.set_fallback_fonts(list(dict.fromkeys(names)))
        self.set_text_shaping(True)
        self.set_xy(text.x, text.baseline - 0.8 * text.size)
        self.cell(h=text.size, text=string)
        self.set_text_shaping(False)

    def _name(self, font: fonts.Font) -> str:
        if (name := f"font{id(font)}") not in self.fonts:
            self.add_font(name, fname=font.path)
        return name


@cache
def _rgb(colour: str) -> tuple[int, ...]:
    return tuple(bytes.fromhex(colour[1:]))
