"""The zip archive of a workbook: its parts, their content types and the relationships between them."""

import codecs
import io
import posixpath
import re
import zipfile
from collections.abc import Iterable
from typing import NamedTuple
from urllib.parse import unquote

from rcpsp.formats.sheets.xlsx.markup import Element, nodes

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.{}+xml"

_TYPES = "[Content_Types].xml"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'


class Relation(NamedTuple):
    owner: str
    id: str
    kind: str  # the last word of its type
    part: str


class Package:
    """The package itself is the part with no name. Names of parts match in any letter case."""

    def __init__(self, data: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            self._data = {member.filename: archive.read(member) for member in members}
        self._names = {unquote(name).lower(): name for name in self._data}
        self._parsed: dict[str, list[Element | str]] = {}
        self._related_at_first = self._related()

    def xml(self, part: str) -> Element:
        """Its root. Changes to that are saved."""
        if part not in self._data:
            raise ValueError(f"it lacks {part}")
        if part not in self._parsed:
            self._parsed[part] = nodes(self._data[part].decode(_encoding(self._data[part])))
        for node in self._parsed[part]:
            if isinstance(node, Element):
                return node
        raise ValueError(f"{part} is not XML")

    def holds(self, pattern: bytes, part: str) -> bool:
        """Whether a part matched as it was read, which is quicker to tell than to parse it."""
        return re.search(pattern, self._data.get(part, b"")) is not None

    def parts(self) -> list[str]:
        return list(self._data)

    def relations(self, owner: str, *kinds: str) -> list[Relation]:
        """Those to other parts. Without `kinds`, all."""
        listing = self._name(_listing(owner))
        found = []
        for each in self.xml(listing) if listing in self._data else ():
            kind = each.get("Type").rpartition("/")[2]
            if each.get("TargetMode") != "External" and (kind in kinds or not kinds):
                target = posixpath.normpath(posixpath.join(posixpath.dirname(owner), each.get("Target")))
                found.append(Relation(owner, each.get("Id"), kind, self._name(target)))
        return found

    def add(self, owner: str, kind: str, pattern: str, xml: str) -> Relation:
        """A new part, in or below the folder of its owner. A free number takes the place of any `{}` in its name."""
        folder, listing = posixpath.dirname(owner), self.xml(self._name(_listing(owner)))
        target = _first(pattern, {name.removeprefix(f"{folder.lower()}/") for name in self._names})
        id, part = _first("rId{}", {each.get("Id") for each in listing}), posixpath.join(folder, target)
        listing.append(listing.new("Relationship", Id=id, Type=f"{RELATIONSHIPS}/{kind}", Target=target))
        self._names[part.lower()] = part
        self.replace(part, xml)
        self.set_type(part, CONTENT_TYPE.format(kind))
        return Relation(owner, id, kind, part)

    def replace(self, part: str, xml: str) -> None:
        """It is then related to nothing."""
        self._data[part] = (_DECLARATION + xml).encode()
        self._parsed.pop(part, None)
        self._data.pop(self._name(_listing(part)), None)

    def set_type(self, part: str, content_type: str) -> None:
        types = self.xml(_TYPES)
        own = (each for each in types.all("Override") if self._name(each.get("PartName")) == part)
        (next(own, None) or types.append(types.new("Override", PartName=f"/{part}"))).set(ContentType=content_type)

    def cut(self, relations: Iterable[Relation]) -> None:
        """A part goes with the last relation to it."""
        for relation in relations:
            listing = self.xml(self._name(_listing(relation.owner)))
            listing.replace_children(each for each in listing if each.get("Id") != relation.id)

    def zipped(self) -> bytes:
        self._sweep()
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
            for part, data in self._data.items():
                if part in self._parsed:
                    data = "".join(map(str, self._parsed[part])).encode(_encoding(data), "xmlcharrefreplace")
                archive.writestr(zipfile.ZipInfo(part), data, zipfile.ZIP_DEFLATED)
        return buffer.getvalue()

    def _name(self, part: str) -> str:
        return self._names.get(unquote(part).lstrip("/").lower(), part.lstrip("/"))

    def _related(self) -> set[str]:
        found, waiting = {""}, [""]
        while waiting:
            new = {relation.part for relation in self.relations(waiting.pop())} - found
            found |= new
            waiting += new
        return found

    def _sweep(self) -> None:
        gone = self._related_at_first - self._related()
        for part in gone:
            self._data.pop(part, None)
            self._data.pop(self._name(_listing(part)), None)
        types = self.xml(_TYPES)
        typed = {self._name(each.get("PartName")): each for each in types.all("Override")}
        for part in typed.keys() - self._data.keys():
            types.remove(typed[part])
        unused = _extensions(gone) - _extensions(self._data.keys() - typed.keys()) - {"xml"}
        for each in (each for each in types.all("Default") if each.get("Extension").lower() in unused):
            types.remove(each)


def _listing(part: str) -> str:
    """The part that lists the relations of another."""
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _extensions(parts: Iterable[str]) -> set[str]:
    return {part.rpartition(".")[2].lower() for part in parts}


def _first(pattern: str, taken: set[str]) -> str:
    for name in map(pattern.format, range(1, len(taken) + 2)):
        if name not in taken:
            return name
    raise ValueError(f"it has a stray {pattern}")


def _encoding(data: bytes) -> str:
    """One that keeps a byte-order mark as a character."""
    for mark, encoding in (codecs.BOM_UTF16_LE, "utf-16-le"), (codecs.BOM_UTF16_BE, "utf-16-be"):
        if data.startswith(mark):
            return encoding
    declared = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", data)
    return declared[1].decode() if declared else "utf-8"
