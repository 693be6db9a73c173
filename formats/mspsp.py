"""The multi-skill instances of Young, Feydy and Schutt (CP 2017), which are MiniZinc data.

`dur` has the durations, `sreq` the people needed by activity and skill, `mastery` the skills by person, and each link
runs from `pred[i]` to `succ[i]`, counted from 1. All else in a file is derived from those.
"""

import re

from rcpsp.core.activity import Activity, Link
from rcpsp.core.errors import InputError
from rcpsp.core.project import Project, require_size
from rcpsp.core.resources import Person, Resource
from rcpsp.formats.text import File, read_text

_WORDS = {"true": "1", "false": "0"}


def read(path: File) -> Project:
    text = re.sub(r"%.*", "", read_text(path))
    data = {match[1]: match[2] for match in re.finditer(r"\b(\w+)\s*=([^;=]*)(?:;|\Z)", text)}
    size, skills, heads = (_numbers(data, name, 1)[0] for name in ("nActs", "nSkills", "nResources"))
    require_size(size)
    durations, needs = _numbers(data, "dur", size), _table(data, "sreq", size, skills)
    mastery = _table(data, "mastery", heads, skills)
    names, before = [f"S{skill}" for skill in range(1, skills + 1)], _numbers(data, "pred")
    roles = [[name for name, has in zip(names, row, strict=True) if has] for row in mastery]
    return Project(
        [
            Activity(str(number), duration=duration, demands=dict(zip(names, row, strict=True)))
            for number, (duration, row) in enumerate(zip(durations, needs, strict=True), 1)
        ],
        [Resource(name, sum(name in own for own in roles)) for name in names],
        [Link(str(tail), str(head)) for tail, head in zip(before, _numbers(data, "succ", len(before)), strict=True)],
        name=path.stem,
        people=[Person(f"P{number}", own[0], skills=own[1:]) for number, own in enumerate(roles, 1) if own],
    )


def _numbers(data: dict[str, str], name: str, count: int | None = None) -> list[int]:
    if name not in data:
        raise InputError(
            f"{name} is missing; a multi-skill file has nActs, dur, nSkills, sreq, nResources, mastery, pred and succ"
        )
    words = [_WORDS.get(word.lower(), word) for word in re.findall(r"[^\s,|\[\]]+", data[name])]
    if odd := [word for word in words if not (word.isascii() and word.isdecimal() and len(word) < 19)]:
        raise InputError(f"{name}: {odd[0][:40]!r} is not a whole number")
    if count not in (None, len(words)):
        raise InputError(f"{name} has {len(words)} values, but should have {count}")
    return list(map(int, words))


def _table(data: dict[str, str], name: str, rows: int, columns: int) -> list[list[int]]:
    if not columns:
        raise InputError("nSkills must be at least 1")
    values = _numbers(data, name, rows * columns)
    return [values[first : first + columns] for first in range(0, len(values), columns)]
