"""Parsing the XML with no entities expanded, and reading its fields."""

import gc
import re
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from rcpsp.core.errors import InputError, located
from rcpsp.formats.mspdi import marks
from rcpsp.formats.notation import amounts, dates
from rcpsp.formats.notation.words import quoted
from rcpsp.formats.text import File, decoded, read_bytes

T = TypeVar("T")

MAX_DEPTH = 100

_MOMENT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d")
_SPAN = re.compile(r"PT(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?")


class Node:
    """An element. Its fields are child elements; an empty one is the same as none."""

    def __init__(self, element: Element) -> None:
        self._element = element

    def all(self, path: str) -> list["Node"]:
        return list(map(Node, self._element.findall(path)))

    def text(self, tag: str) -> str:
        return (self._element.findtext(tag) or "").strip()

    def flag(self, tag: str, default: bool = False) -> bool:
        return text.lower() in ("1", "true") if (text := self.text(tag)) else default

    def number(self, tag: str, default: int = 0) -> Fraction:
        return _parsed(tag, text, _signed) if (text := self.text(tag)) else Fraction(default)

    def code(self, tag: str, default: int = 0) -> int:
        return _parsed(tag, text, _whole) if (text := self.text(tag)) else default

    def moment(self, tag: str) -> datetime | None:
        return _parsed(tag, text, _moment) if (text := self.text(tag)) not in ("", "NA") else None

    def minutes(self, tag: str) -> Fraction:
        return _parsed(tag, text, _minutes) if (text := self.text(tag)) else Fraction(0)

    def clock(self, tag: str) -> int:
        return _parsed(tag, self.text(tag), _clock)

    def content(self) -> Hashable:
        """Equal for elements that say the same."""
        return tuple([(each.tag, each.text, len(each)) for each in self._element.iter()])

    def custom(self, field: str) -> str:
        """The value of a custom field, by its FieldID."""
        return next((each.text("Value") for each in self.all("ExtendedAttribute") if each.text("FieldID") == field), "")

    def field_titled(self, alias: str) -> str:
        """For the root: the FieldID of the custom field that has been given this title, if any has."""
        fields = self.all("ExtendedAttributes/ExtendedAttribute")
        return min((field.text("FieldID") for field in fields if field.text("Alias") == alias), default="")


@contextmanager
def no_collection() -> Iterator[None]:
    """A tree has no cycles, but the garbage collector would walk a large one over and over: a third of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def load(data: bytes) -> Node:
    level = [root := tree(data)]
    for _ in range(MAX_DEPTH):
        for element in level:
            element.tag = _local(element.tag)
        level = [child for element in level for child in element]
    if level:
        raise InputError(f"the XML is nested deeper than the limit of {MAX_DEPTH} levels")
    if root.tag != "Project":
        raise InputError(f"this is not Microsoft Project XML: it holds <{root.tag[:40]}>, not <Project>")
    marks.undo(root)
    return Node(root)


def tree(data: bytes, builder: TreeBuilder | None = None) -> Element:
    """Only a document type can declare entities, so only a file with one needs the guarded parser, which is slow."""
    text = _text(data)
    parser = (DefusedXMLParser if "<!DOCTYPE" in text else XMLParser)(target=builder or TreeBuilder())
    try:
        parser.feed(text)
        root: Element = parser.close()
    except DefusedXmlException:
        raise InputError("the XML declares entities, which are never expanded; Project writes none") from None
    except ParseError as error:
        raise InputError(f"not valid XML: {error}") from None
    return root


def self_describing(path: File, encoding: str | None) -> bytes:
    """The content, such that it can be read again without being told its encoding."""
    data = read_bytes(path)
    return re.sub(r"^<\?xml.*?\?>", "", _text(data, encoding)).encode() if encoding else data


def _text(data: bytes, encoding: str | None = None) -> str:
    """A declared code page is believed. A declared UTF often is not what an editor saved, and is found anyway."""
    if declared := re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w.-]+)""", data, re.IGNORECASE):
        encoding = encoding or declared[1].decode()
    return decoded(data, encoding).lstrip()


@lru_cache(maxsize=1024)
def _local(tag: str) -> str:
    return tag.rpartition("}")[2]


def _parsed(tag: str, text: str, parse: Callable[[str], T]) -> T:
    try:
        return parse(text)
    except InputError:
        with located(f"<{tag}>"):  # entered only now, as large files have a million fields
            raise


@lru_cache(maxsize=4096)
def _whole(text: str) -> int:
    return int(_signed(text))


@lru_cache(maxsize=4096)
def _moment(text: str) -> datetime:
    if _MOMENT.fullmatch(text):
        with suppress(ValueError):
            return datetime.fromisoformat(text)
    return dates.moment(text)


def _signed(text: str) -> Fraction:
    if text.isascii() and text.isdecimal() and len(text) < 16:
        return Fraction(int(text))
    return -amounts.number(text[1:]) if text.startswith("-") else amounts.number(text)


def _minutes(text: str) -> Fraction:
    if "-" in text:
        raise InputError(f"must not be negative, but is {text[:40]}")
    if not (match := _SPAN.fullmatch(text)):
        raise InputError(f"{quoted(text)} is not a length of time such as PT8H0M0S")
    hours, minutes, seconds = (_signed(part or "0") for part in match.groups())
    return 60 * hours + minutes + seconds / 60


def _clock(text: str) -> int:
    if not (match := re.fullmatch(r"([01]?\d|2[0-3]|24(?=:00)):([0-5]\d)(:\d\d)?", text)):
        raise InputError(f"{quoted(text)} is not a time of day such as 08:00:00")
    return 60 * int(match[1]) + int(match[2])
