"""Patterson's `.rcp` format: the counts, the capacities, then each activity's duration, demands and successors."""

from collections.abc import Sequence
from pathlib import Path

from rcpsp.core.activity import Activity, Link, Mode
from rcpsp.core.project import Project, require_size
from rcpsp.core.resources import Resource
from rcpsp.formats.losses import warn_of_losses
from rcpsp.formats.numbered import LACKS, numbered
from rcpsp.formats.numbers import Numbers, numbered_lines
from rcpsp.formats.text import File, read_text, write_text


def read(path: File) -> Project:
    numbers = Numbers(numbered_lines(read_text(path)))
    size, resource_count = numbers.take("the number of activities"), numbers.take("the number of resources")
    require_size(size)
    resources = [Resource(f"R{k}", numbers.take(f"the capacity of R{k}")) for k in range(1, resource_count + 1)]
    records = [take_activity(numbers, str(number), resources) for number in range(1, size + 1)]
    numbers.finish(f"the {size} activities")
    return from_records(records, resources, path.stem)


def take_activity(numbers: Numbers, id: str, resources: Sequence[Resource]) -> tuple[Activity, list[Link]]:
    duration = numbers.take(f"the duration of activity {id}")
    demands = {r.id: numbers.take(f"the demand of activity {id} for {r.id}") for r in resources}
    count = numbers.take(f"the number of successors of activity {id}")
    links = [Link(id, str(numbers.take(f"a successor of activity {id}"))) for _ in range(count)]
    return Activity(id, [Mode(duration, demands)]), links


def from_records(records: Sequence[tuple[Activity, list[Link]]], resources: Sequence[Resource], name: str) -> Project:
    links = [link for _, outgoing in records for link in outgoing]
    return Project([activity for activity, _ in records], resources, links, name=name)


def write(project: Project, path: Path) -> None:
    warn_of_losses(project, path, (*LACKS, "alternative modes", "budget limits"))
    resources = [resource for resource in project.resources if resource.renewable]
    jobs = numbered(project, resources, path)
    rows = [[len(jobs), len(resources)], [resource.peak for resource in resources]]
    rows += [[*job.modes[0], len(job.successors), *job.successors] for job in jobs]
    write_text(path, "".join("\t".join(map(str, row)) + "\n" for row in rows))
