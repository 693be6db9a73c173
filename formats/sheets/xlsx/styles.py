"""The formats of cells. A style is a place in the workbook's list, which only grows, and never by one that it has."""

import re
from functools import cache

from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE, BUILTIN_FORMATS_REVERSE, is_date_format

from rcpsp.formats.sheets.xlsx.markup import Element
from rcpsp.formats.sheets.xlsx.package import MAIN

_LOCAL_DATES = (14, 22)  # shown as the reader's system has them, without the time and with it

PLAIN_STYLES = (
    f'<styleSheet xmlns="{MAIN}"><fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
    '</fills><borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>'
    '<cellXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)


class Styles:
    def __init__(self, root: Element) -> None:
        self._root, self._styles = root, list(root["cellXfs"])
        self._codes = {int(each.get("numFmtId")): each.get("formatCode") for each in root.all("numFmts", "numFmt")}
        self.like = cache(self._like)

    def date_format(self, style: int, *, timed: bool) -> str | None:
        """Its way of showing a day, if it has one, with or without the time."""
        id = int(self._styles[style].get("numFmtId", "0"))
        code = self._codes.get(id) or BUILTIN_FORMATS.get(id, "")
        letters = set(re.sub(r'"[^"]*"|\\.|\[[^\]]*\]', "", code).lower())
        if not (is_date_format(code) and {"d", "m"} <= letters):
            return None
        if ("h" in letters) == timed:
            return code
        if id in _LOCAL_DATES:
            return str(BUILTIN_FORMATS[_LOCAL_DATES[timed]])
        day = re.fullmatch(r"([dmy][dmy\\/., -]*[dmy])(\\? h.*|;@)?", code, re.IGNORECASE)
        return day[1] + " hh:mm" * timed if day else None

    def bold(self) -> int:
        fonts, style = self._root["fonts"], self._styles[0].copy()
        font = list(fonts)[int(style.get("fontId", "0"))].copy()
        font.ensure("b").set(val=None)
        style.set(fontId=_place(font, fonts), applyFont=1)
        return self._added(style)

    def _like(self, model: int, number_format: str) -> int:
        """Another style's font, fill, borders and alignment, without its indent."""
        style = self._styles[model].copy()
        style.set(numFmtId=self._format_id(number_format), applyNumberFormat=1, quotePrefix=None)
        for alignment in style.all("alignment"):
            alignment.set(indent=None, textRotation=None)
        return self._added(style)

    def _added(self, style: Element) -> int:
        place = _place(style, self._root["cellXfs"])
        if place == len(self._styles):
            self._styles.append(style)
        return place

    def _format_id(self, code: str) -> int:
        known = BUILTIN_FORMATS_REVERSE | {code: id for id, code in self._codes.items()}
        if code in known:
            return int(known[code])
        in_rules = (int(each.get("numFmtId")) for each in self._root.all("dxfs", "dxf", "numFmt"))
        id = max([BUILTIN_FORMATS_MAX_SIZE - 1, *self._codes, *in_rules]) + 1
        formats, self._codes[id] = self._root.ensure("numFmts"), code
        _place(formats.new("numFmt", numFmtId=id, formatCode=code), formats)
        return id


def _place(item: Element, listing: Element) -> int:
    """Where it is in a list, to which it is added if it is new."""
    items = [(each.attributes, each.content) for each in listing]
    if (item.attributes, item.content) in items:
        return items.index((item.attributes, item.content))
    listing.append(item)
    listing.set(count=len(items) + 1)
    return len(items)
