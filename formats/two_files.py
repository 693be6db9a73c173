"""Two text files of whole numbers: the activities, one a row, and the capacities.

A row has the activity's number, its duration, a demand for each resource, the count of successors and the successors.
"""

import re
from pathlib import Path

from rcpsp.core.errors import InputError, located
from rcpsp.core.project import Project, require_size
from rcpsp.core.resources import Resource
from rcpsp.formats.numbers import Line, Numbers, numbered_lines
from rcpsp.formats.patterson import from_records, take_activity
from rcpsp.formats.text import File, read_text


def holds_activities(path: File, encoding: str | None) -> bool:
    """Whether a text file has rows of numbers only."""
    rows = _rows(path, encoding)
    return bool(rows) and not any(re.search(r"[^\W\d_]", line) for _, line in rows)


def read(path: File, capacities: Path | None, encoding: str | None) -> Project:
    if capacities is None:
        raise InputError("these are activities in the two-file format; give the capacities' file with --resources")
    with located(capacities):
        numbers = Numbers(_rows(capacities, encoding))
        resources = [Resource(f"R{k}", numbers.take(f"the capacity of R{k}")) for k in range(1, len(numbers) + 1)]
        if not resources:
            raise InputError("it holds no capacities")
    records, rows = [], _rows(path, encoding)
    require_size(len(rows))
    for row in rows:
        numbers = Numbers([row], f"the row, read with {len(resources)} resources,")
        records.append(take_activity(numbers, str(numbers.take("the activity's number")), resources))
        numbers.finish(f"the successors, in a row read with {len(resources)} resources", padding="0")
    return from_records(records, resources, path.stem)


def _rows(path: File, encoding: str | None) -> list[Line]:
    """Without the title and the column heads above them."""
    lines = numbered_lines(re.sub("[,;]", " ", read_text(path, encoding)))
    return lines[next((index for index, (_, line) in enumerate(lines) if line[0].isdigit()), len(lines)) :]
