"""Events as JSON: the EVENTS file, and the history inside a repaired plan."""

import dataclasses
import difflib
import re
import typing
from pathlib import Path
from typing import Any

from rcpsp.core.errors import InputError, located
from rcpsp.core.events import EVENT_TYPES, TYPE_NAMES, Disruption, Event, NewActivity, Work
from rcpsp.core.project import Link
from rcpsp.formats.json_fields import Fields, load, typed

FORMAT = 1


def read(path: Path) -> Disruption:
    with located(path):
        return from_document(load(path))


def from_document(document: Any) -> Disruption:
    with Fields(document) as fields:
        fields.version(FORMAT)
        return disruption_from(fields)


def disruption_from(fields: Fields) -> Disruption:
    return Disruption(fields.get("time", int), tuple(fields.each("events", _event)))


def to_document(disruption: Disruption) -> dict[str, Any]:
    return {"time": disruption.time, "events": [_entry(event) for event in disruption.events]}


def _event(entry: Any) -> Event:
    with Fields(entry) as fields:
        name = re.sub(r"[\s_]+", "-", fields.get("type", str).strip().lower())
        if name not in EVENT_TYPES:
            near = "".join(f" (is it {guess}?)" for guess in difflib.get_close_matches(name, EVENT_TYPES, 1))
            raise InputError(f'unknown type "{name}"{near}; the types are {", ".join(EVENT_TYPES)}')
        kind = EVENT_TYPES[name]
        if issubclass(kind, NewActivity):
            return _new_activity(kind, fields)
        return kind(*(_value(fields, field) for field in dataclasses.fields(kind)))


def _value(fields: Fields, field: dataclasses.Field) -> Any:
    """A field with a default is of some type or None."""
    if field.default is None:
        return fields.get(field.name, typing.get_args(field.type)[0], None)
    return fields.get(field.name, typing.cast(type, field.type))


def _new_activity(kind: type[NewActivity], fields: Fields) -> NewActivity:
    id = fields.get("id", str)
    modes = fields.each("modes", _mode) if "modes" in fields else [_work(fields)]
    links = [Link(other, id, *rest) for other, *rest in fields.each("predecessors", _linked, [])]
    links += [Link(id, *linked) for linked in fields.each("successors", _linked, [])]
    return kind(id, tuple(modes), fields.get("name", str, ""), tuple(links))


def _mode(entry: Any) -> Work:
    with Fields(entry) as fields:
        return _work(fields)


def _work(fields: Fields) -> Work:
    duration, demands = fields.get("duration", int), fields.get("demands", dict, {})
    return Work(duration, {id: typed(amount, float, f"the demand for {id}") for id, amount in demands.items()})


def _linked(entry: Any) -> tuple[Any, ...]:
    """The activity at the other end of a link, its type and its lag."""
    with Fields(entry if isinstance(entry, dict) else {"id": entry}) as fields:
        return fields.get("id", str), fields.get("type", str, "FS").strip().upper(), fields.get("lag", int, 0)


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
