"""A workbook's list of sheets, and the names that are defined in it."""

import html
import re
from collections.abc import Sequence

from openpyxl.utils import quote_sheetname
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from rcpsp.formats.sheets.xlsx.markup import Element
from rcpsp.formats.sheets.xlsx.package import CONTENT_TYPE, MAIN, RELATIONSHIPS, Package, Relation
from rcpsp.formats.sheets.xlsx.styles import PLAIN_STYLES, Styles
from rcpsp.formats.sheets.xlsx.worksheet import Worksheet

_BEFORE_VIEWS = ("fileVersion", "fileSharing", "workbookPr", "AlternateContent", "revisionPtr", "workbookProtection")
_BEFORE_NAMES = ("sheets", "functionGroups", "externalReferences")
_EMPTY_SHEET = (
    f'<worksheet xmlns="{MAIN}"><dimension ref="A1"/><sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/><selection pane="bottomLeft"/>'
    "</sheetView></sheetViews><sheetData/></worksheet>"
)


class Book:
    def __init__(self, data: bytes) -> None:
        self.package = package = Package(data)
        self._part = package.relations("", "officeDocument")[0].part
        self._root = package.xml(self._part)
        self._epoch = MAC_EPOCH if any(e.says("date1904") for e in self._root.all("workbookPr")) else WINDOWS_EPOCH
        if not package.relations(self._part, "styles"):
            package.add(self._part, "styles", "styles.xml", PLAIN_STYLES)
        self.styles = Styles(package.xml(package.relations(self._part, "styles")[0].part))

    @property
    def titles(self) -> list[str]:
        return list(self._entries)

    def part(self, title: str) -> str:
        return self._relation(title).part

    def sheet(self, title: str) -> Worksheet:
        return Worksheet(self.package.xml(self.part(title)), self._epoch)

    def empty_sheet(self, title: str) -> Worksheet:
        """With its first row frozen. It takes the place of any sheet of this title, and otherwise comes last."""
        if title in self._entries:
            self.package.replace(self.part(title), _EMPTY_SHEET)
            self._forget_calculation()
        else:
            relation = self.package.add(self._part, "worksheet", "worksheets/sheet{}.xml", _EMPTY_SHEET)
            sheets, number = self._root["sheets"], max(int(e.get("sheetId")) for e in self._entries.values()) + 1
            link = {"xmlns:r": RELATIONSHIPS, "r:id": relation.id}
            sheets.append(sheets.new("sheet", name=title, sheetId=number, **link))
        return self.sheet(title)

    def arrange(self, titles: Sequence[str]) -> None:
        """Keep just these sheets, in this order, and open on the first."""
        entries = self._entries
        for title in entries.keys() - set(titles):
            self.package.cut([self._relation(title)])
            self._forget_calculation()
            for name in self.names(title):
                self._root["definedNames"].remove(name)
        for name, place in [(name, place) for place, title in enumerate(titles) for name in self.names(title)]:
            name.set(localSheetId=place)
        self._root["sheets"].replace_children(entries[title] for title in titles)
        entries[titles[0]].set(state=None)
        self._root.ensure("bookViews", after=_BEFORE_VIEWS).ensure("workbookView")
        for view in self._root.all("bookViews", "workbookView"):
            view.set(activeTab=None, firstSheet=None)
        self._select(titles[0])

    def names(self, title: str) -> list[Element]:
        """Those that are defined for one sheet alone."""
        place = str(self.titles.index(title))
        return [name for name in self._root.all("definedNames", "definedName") if name.get("localSheetId") == place]

    def mark(self, title: str, name: str) -> None:
        """Give a sheet a hidden name."""
        if not any(each.get("name") == name for each in self.names(title)):
            names = self._root.ensure("definedNames", after=_BEFORE_NAMES)
            new = names.append(names.new("definedName", name=name, localSheetId=self.titles.index(title), hidden=1))
            new.text = f"{quote_sheetname(title)}!$A$1"

    def is_referred_to(self, title: str) -> bool:
        """By a formula, a chart or a name that is not its own."""
        return self._occurs(re.escape(html.escape(title, quote=False)) + "('|&apos;)?!", outside=title)

    def has_table_in_use(self, title: str) -> bool:
        """One that a formula on another sheet needs."""
        tables = (self.package.xml(relation.part) for relation in self.package.relations(self.part(title), "table"))
        return any(self._occurs(re.escape(table.get("displayName")) + r"\[", outside=title) for table in tables)

    def recalculate_on_opening(self) -> None:
        self._root.ensure("calcPr", after=(*_BEFORE_NAMES, "definedNames")).set(fullCalcOnLoad=1)

    def drop_macros(self) -> bool:
        """Excel refuses an .xlsx file that has any, or says that it may. Returns whether there were some."""
        package = self.package
        if package.relations(self._part, "xlMacrosheet", "xlIntlMacrosheet"):
            raise ValueError("it has Excel 4 macro sheets, which an .xlsx file cannot hold")
        package.set_type(self._part, CONTENT_TYPE.format("sheet.main"))
        if macros := package.relations(self._part, "vbaProject"):
            package.cut([*macros, *package.relations("", "extensibility")])  # with the ribbon that calls them
        return bool(macros)

    def drop_signatures(self) -> bool:
        self.package.cut(signatures := self.package.relations("", "origin"))
        return bool(signatures)

    @property
    def _entries(self) -> dict[str, Element]:
        return {entry.get("name"): entry for entry in self._root["sheets"]}

    def _relation(self, title: str) -> Relation:
        ids = [id for name, id in self._entries[title].attributes.items() if name.endswith(":id")]
        for relation in self.package.relations(self._part):
            if relation.id in ids:
                return relation
        raise ValueError(f"the sheet {title} has no part")

    def _occurs(self, pattern: str, *, outside: str) -> bool:
        names = set(self._root.all("definedNames", "definedName")) - set(self.names(outside))
        own = [self.part(outside), *(relation.part for relation in self.package.relations(self.part(outside)))]
        parts = set(self.package.parts()) - {self._part, *own}
        in_names = any(re.search(pattern, name.content) for name in names)
        return in_names or any(self.package.holds(pattern.encode(), part) for part in parts)

    def _select(self, chosen: str) -> None:
        """Sheets that are selected together form a group, and what is typed in one goes into all."""
        for relation in self.package.relations(self._part, "worksheet", "chartsheet", "dialogsheet"):
            if self.package.holds(rb"""tabSelected\s*=\s*["'][1t]""", relation.part):
                for view in self.package.xml(relation.part).all("sheetViews", "sheetView"):
                    view.set(tabSelected=None)
        for view in self.package.xml(self.part(chosen)).all("sheetViews", "sheetView"):
            view.set(tabSelected=1)

    def _forget_calculation(self) -> None:
        """Excel makes its chain of formulas anew, but takes one that names a formula that is gone for damage."""
        self.package.cut(self.package.relations(self._part, "calcChain"))
