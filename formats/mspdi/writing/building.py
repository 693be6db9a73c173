"""Making and changing elements in the schema's order, and spelling their values as the format does."""

from datetime import datetime
from fractions import Fraction
from xml.etree.ElementTree import Element

from rcpsp.core.calendar import MIDNIGHT, clock
from rcpsp.formats.mspdi.writing.schema import RANKS
from rcpsp.formats.text import xml_safe


def add(parent: Element, tag: str, /, **fields: object) -> Element:
    element = insert(parent, Element(tag))
    put(element, **fields)
    return element


def insert(parent: Element, child: Element) -> Element:
    """After the last child that the schema puts no later. Project itself strays from that order here and there."""
    place = len(parent)
    if ranks := RANKS.get(parent.tag):
        rank = ranks[child.tag]
        while place and ranks.get(parent[place - 1].tag, rank + 1) > rank:
            place -= 1
    parent.insert(place, child)
    return child


def part(parent: Element, tag: str) -> Element:
    """The child of this name, which is made if there is none."""
    found = parent.find(tag)
    return insert(parent, Element(tag)) if found is None else found


def put(element: Element, /, **fields: object) -> None:
    """None removes a field."""
    for tag, value in fields.items():
        if value is None:
            drop(element, tag)
        else:
            part(element, tag).text = _spelt(value)


def supply(element: Element, /, **fields: object) -> None:
    """Only the fields that it lacks."""
    put(element, **{tag: value for tag, value in fields.items() if not (element.findtext(tag) or "").strip()})


def renew(element: Element, /, **fields: object) -> None:
    """Only the fields that it has."""
    put(element, **{tag: value for tag, value in fields.items() if element.find(tag) is not None})


def drop(element: Element, *tags: str) -> None:
    for child in [child for tag in tags for child in element.findall(tag)]:
        element.remove(child)


def uid(element: Element, tag: str = "UID") -> str:
    return (element.findtext(tag) or "").strip()


def time_of_day(minutes: int) -> str:
    return f"{clock(minutes % MIDNIGHT)}:00"


def iso(minutes: int | Fraction) -> str:
    hours, rest = divmod(minutes, 60)
    return f"PT{hours}H{rest // 1}M{float(rest % 1 * 60):.12g}S"


def _spelt(value: object) -> str:
    if isinstance(value, int):
        return str(int(value))
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, Fraction):
        return f"{float(value):.15f}".rstrip("0").rstrip(".") if value < 1 else f"{float(value):.15g}"
    return xml_safe(str(value))
