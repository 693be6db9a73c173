"""XML that is written back as it was read, with its prefixes, quotes and spacing. It is parsed on demand."""

import html
import re
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache

_NO_TAG = r"!--.*?-->|!\[CDATA\[.*?\]\]>|\?.*?\?>"
_VALUE = r"""\s*=\s*("[^"]*"|'[^']*')"""
_ATTRIBUTES = r"""(?:\s+[^\s=<>/]+\s*=\s*(?:"[^"]*"|'[^']*'))*\s*"""
_ATTRIBUTE = re.compile(rf"\s+([^\s=]+){_VALUE}")
_OPENING = re.compile(rf"<(?:{_NO_TAG}|([^\s<>/!?]+)({_ATTRIBUTES})(/?)>)", re.DOTALL)


class Element:
    """Children go by their names without a prefix. A new one gets its parent's."""

    __slots__ = ("_attributes", "_closing", "_content", "name")

    def __init__(self, name: str, attributes: str = "", content: str = "", closing: str = "") -> None:
        self.name, self._attributes, self._closing = name, attributes, closing
        self._content: str | list[Element | str] = content

    def __str__(self) -> str:
        if (content := self.content) or self._closing:
            return f"<{self.name}{self._attributes}>{content}{self._closing or f'</{self.name}>'}"
        return f"<{self.name}{self._attributes}/>"

    def __iter__(self) -> Iterator["Element"]:
        return iter([node for node in self._nodes if isinstance(node, Element)])

    def __getitem__(self, tag: str) -> "Element":
        if (child := self.find(tag)) is None:
            raise ValueError(f"{self.tag} has no {tag}")
        return child

    @property
    def tag(self) -> str:
        return self.name.rpartition(":")[2]

    @property
    def content(self) -> str:
        return self._content if isinstance(self._content, str) else "".join(map(str, self._content))

    @property
    def text(self) -> str:
        return html.unescape(self.content)

    @text.setter
    def text(self, text: str) -> None:
        self._content = html.escape(text, quote=False)

    @property
    def attributes(self) -> dict[str, str]:
        return {name: html.unescape(value[1:-1]) for name, value in _ATTRIBUTE.findall(self._attributes)}

    def get(self, name: str, default: str = "") -> str:
        found = (value for key, value in _ATTRIBUTE.findall(self._attributes) if key == name)
        return html.unescape(value[1:-1]) if (value := next(found, None)) else default

    def says(self, name: str) -> bool:
        return self.get(name) in ("1", "true")

    def set(self, **attributes: object) -> None:
        """None removes an attribute."""
        kept = _ATTRIBUTE.sub(
            lambda old: _spelled(old[1], attributes.pop(old[1])) if old[1] in attributes else old[0], self._attributes
        )
        self._attributes = kept + "".join(map(_spelled, attributes, attributes.values()))

    def all(self, *path: str) -> list["Element"]:
        """The elements at the end of a path of tags."""
        found = [self]
        for tag in path:
            found = [child for parent in found for child in parent if child.tag == tag]
        return found

    def find(self, *path: str) -> "Element | None":
        return next(iter(self.all(*path)), None)

    def new(self, tag: str, content: object = "", /, **attributes: object) -> "Element":
        """An element that is fit to become a child. `content` is XML."""
        spelled = "".join(map(_spelled, attributes, attributes.values()))
        return Element(self.name.removesuffix(self.tag) + tag, spelled, str(content))

    def copy(self) -> "Element":
        return Element(self.name, self._attributes, self.content, self._closing)

    def append(self, child: "Element") -> "Element":
        self._nodes.append(child)
        return child

    def insert(self, child: "Element", *, after: "Element | None" = None) -> "Element":
        """Without `after`, as the first."""
        self._nodes.insert(self._nodes.index(after) + 1 if after else 0, child)
        return child

    def ensure(self, tag: str, *, after: Collection[str] = ()) -> "Element":
        """A child, which is made if need be. The schema fixes their order: `after` are those that come before it."""
        earlier = [child for child in self if child.tag in after]
        return self.find(tag) or self.insert(self.new(tag), after=earlier[-1] if earlier else None)

    def remove(self, child: "Element") -> None:
        self._nodes.remove(child)

    def replace_children(self, children: Iterable["Element"]) -> None:
        self._content = list(children)

    @property
    def _nodes(self) -> list["Element | str"]:
        if isinstance(self._content, str):
            self._content = nodes(self._content)
        return self._content


def nodes(text: str) -> list[Element | str]:
    """The outermost elements, and all that lies between them."""
    found: list[Element | str] = []
    done = position = 0
    while opening := _OPENING.search(text, position):
        (name, attributes, empty), position = opening.groups(), opening.end()
        if not name:
            continue
        if opening.start() > done:
            found.append(text[done : opening.start()])
        if empty:
            found.append(Element(name, attributes))
        else:
            closing = _closing(name, text, position)
            found.append(Element(name, attributes, text[position : closing.start()], closing[0]))
            position = closing.end()
        done = position
    return [*found, text[done:]] if done < len(text) else found


def _closing(name: str, text: str, position: int) -> re.Match[str]:
    depth = 1
    for tag in _tags(name).finditer(text, position):
        depth += bool(tag[1]) - bool(tag[2])
        if not depth:
            return tag
    raise ValueError(f"the element {name} does not end")


@lru_cache(maxsize=256)
def _tags(name: str) -> re.Pattern[str]:
    return re.compile(rf"<(?:{_NO_TAG}|({re.escape(name)}{_ATTRIBUTES}>)|(/{re.escape(name)}\s*>))", re.DOTALL)


def _spelled(name: str, value: object) -> str:
    return "" if value is None else f' {name}="{html.escape(value) if isinstance(value, str) else value}"'
