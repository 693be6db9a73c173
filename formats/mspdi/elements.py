"""Parsing the XML with no entities expanded, and reading its fields."""

import io
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from fractions import Fraction
from typing import TypeVar
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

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
        return self.text(tag).lower() in ("1", "true") if self.text(tag) else default

    def number(self, tag: str, default: int = 0) -> Fraction:
        return self._read(tag, _signed) if self.text(tag) else Fraction(default)

    def code(self, tag: str, default: int = 0) -> int:
        return int(self.number(tag, default))

    def moment(self, tag: str) -> datetime | None:
        return self._read(tag, _moment) if self.text(tag) not in ("", "NA") else None

    def minutes(self, tag: str) -> Fraction:
        return self._read(tag, _minutes) if self.text(tag) else Fraction(0)

    def clock(self, tag: str) -> int:
        return self._read(tag, _clock)

    def custom(self, field: str) -> str:
        """The value of a custom field, by its FieldID."""
        return next((each.text("Value") for each in self.all("ExtendedAttribute") if each.text("FieldID") == field), "")

    def field_titled(self, alias: str) -> str:
        """For the root: the FieldID of the custom field that has been given this title, if any has."""
        fields = self.all("ExtendedAttributes/ExtendedAttribute")
        return min((field.text("FieldID") for field in fields if field.text("Alias") == alias), default="")

    def _read(self, tag: str, parse: Callable[[str], T]) -> T:
        with located(f"<{tag}>"):
            return parse(self.text(tag))


def load(data: bytes) -> Node:
    depth, root = 0, Element("")
    try:
        for event, root in iterparse(io.StringIO(text_of(data)), ("start", "end")):
            root.tag = root.tag.rpartition("}")[2]
            depth += 1 if event == "start" else -1
            if depth > MAX_DEPTH:
                raise InputError(f"the XML is nested deeper than the limit of {MAX_DEPTH} levels")
    except DefusedXmlException:
        raise InputError("the XML declares entities, which are never expanded; Project writes none") from None
    except ParseError as error:
        raise InputError(f"not valid XML: {error}") from None
    if root.tag != "Project":
        raise InputError(f"this is not Microsoft Project XML: it holds <{root.tag[:40]}>, not <Project>")
    marks.undo(root)
    return Node(root)


def self_describing(path: File, encoding: str | None) -> bytes:
    """The content, such that it can be read again without being told its encoding."""
    data = read_bytes(path)
    return re.sub(r"^<\?xml.*?\?>", "", text_of(data, encoding)).encode() if encoding else data


def text_of(data: bytes, encoding: str | None = None) -> str:
    """A declared code page is believed. A declared UTF often is not what an editor saved, and is found anyway."""
    if declared := re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w.-]+)""", data, re.IGNORECASE):
        encoding = encoding or declared[1].decode()
    return decoded(data, encoding).lstrip()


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
