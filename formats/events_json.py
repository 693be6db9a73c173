"""Events as JSON: the EVENTS file, whose times may be dates or have units, and the history inside a repaired plan."""

import dataclasses
import difflib
import math
import re
import typing
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from rcpsp.core.activity import Link
from rcpsp.core.errors import InputError, located
from rcpsp.core.events import EVENT_TYPES, TYPE_NAMES, Disruption, EarlyFinish, Event, NewActivity, Work
from rcpsp.formats.json_fields import Fields, load, typed
from rcpsp.formats.times import Times

FORMAT = 1


def read(path: Path, times: Times | None = None) -> Disruption:
    with located(path):
        return from_document(load(path), times)


def from_document(document: Any, times: Times | None = None) -> Disruption:
    with Fields(document) as fields:
        fields.version(FORMAT)
        return disruption_from(fields, times)


def disruption_from(fields: Fields, times: Times | None = None) -> Disruption:
    """Without `times`, only whole periods are read, as results store them."""
    now = times.beginning(fields.get("time", object), '"time"') if times else fields.get("time", int)
    return Disruption(now, tuple(fields.each("events", EventReader(now, times).event)))


def to_document(disruption: Disruption) -> dict[str, Any]:
    return {"time": disruption.time, "events": [_entry(event) for event in disruption.events]}


@dataclass(frozen=True)
class EventReader:
    """Reads the events that become known in period `now`."""

    now: int
    times: Times | None

    def event(self, entry: Any) -> Event:
        with Fields(entry) as fields:
            name = re.sub(r"[\s_]+", "-", fields.get("type", str).strip().lower())
            if name not in EVENT_TYPES:
                near = "".join(f" (is it {guess}?)" for guess in difflib.get_close_matches(name, EVENT_TYPES, 1))
                raise InputError(f'unknown type "{name}"{near}; the types are {", ".join(EVENT_TYPES)}')
            kind = EVENT_TYPES[name]
            if issubclass(kind, NewActivity):
                return self._new_activity(kind, fields)
            values: list[Any] = []
            for field in dataclasses.fields(kind):
                subject = f"{name} {values[0]}: " if values else ""
                values.append(self._value(fields, field, kind, subject + field.name))
            return kind(*values)

    def _value(self, fields: Fields, field: dataclasses.Field, kind: type, what: str) -> Any:
        """A field with a default is of some type or None."""
        if field.default is not None:
            return fields.get(field.name, typing.cast(type, field.type))
        stored = typing.get_args(field.type)[0]
        if not self.times or stored is not int or field.name not in fields:
            return fields.get(field.name, stored, None)
        value = fields.get(field.name, object)
        match field.name:
            case "by":
                return self.times.length(value, what, math.floor if kind is EarlyFinish else math.ceil)
            case "until":
                return self.times.beginning(value, what)
            case "start":
                return self.times.beginning(value, what, self._down_to_now)
            case "finish":
                return self.times.end(value, what)
            case "deadline":
                return self.times.deadline(value, what)
        return self.times.length(value, what)

    def _down_to_now(self, exact: Fraction) -> int:
        """The time of the events may itself have been rounded up, past the start of an outage."""
        return self.now if math.ceil(exact) == self.now else math.floor(exact)

    def _new_activity(self, kind: type[NewActivity], fields: Fields) -> NewActivity:
        id = fields.get("id", str)
        subject = f"{TYPE_NAMES[kind]} {id}"
        mode, linked = partial(self._mode, subject), partial(self._linked, subject)
        modes = fields.each("modes", mode) if "modes" in fields else [self._work(subject, fields)]
        links = [Link(other, id, *rest) for other, *rest in fields.each("predecessors", linked, [])]
        links += [Link(id, *rest) for rest in fields.each("successors", linked, [])]
        return kind(id, tuple(modes), fields.get("name", str, ""), tuple(links))

    def _mode(self, subject: str, entry: Any) -> Work:
        with Fields(entry) as fields:
            return self._work(subject, fields)

    def _work(self, subject: str, fields: Fields) -> Work:
        stated, demands = fields.get("duration", object if self.times else int), fields.get("demands", dict, {})
        duration = self.times.length(stated, f"{subject}: duration") if self.times else stated
        amounts = {str(id): typed(amount, float, f"the demand for {id}") for id, amount in demands.items()}
        return Work(duration, amounts)

    def _linked(self, subject: str, entry: Any) -> tuple[Any, ...]:
        """The activity at the other end of a link, its type and its lag."""
        with Fields(entry if isinstance(entry, Mapping) else {"id": entry}) as fields:
            id, link_type = fields.get("id", str), fields.get("type", str, "FS").strip().upper()
            if self.times and "lag" in fields:
                return id, link_type, self.times.lag(fields.get("lag", object), f"{subject}: lag")
            return id, link_type, fields.get("lag", int, 0)


def _entry(event: Event) -> dict[str, Any]:
    values = dict(vars(event))
    if isinstance(event, NewActivity):
        links = values.pop("links")
        values["modes"] = [{"duration": duration, "demands": dict(demands)} for duration, demands in event.modes]
        values["predecessors"] = [_link_entry(k.predecessor, k) for k in links if k.successor == event.id]
        values["successors"] = [_link_entry(k.successor, k) for k in links if k.successor != event.id]
    return {"type": TYPE_NAMES[type(event)], **{key: v for key, v in values.items() if v not in (None, "", [])}}


def _link_entry(other: str, link: Link) -> dict[str, Any]:
    return {"id": other, "type": link.type, "lag": link.lag}
