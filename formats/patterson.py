"""Patterson's `.rcp` format: the counts, the capacities, then each activity's duration, demands and successors."""

from pathlib import Path

from rcpsp.core.project import Activity, Link, Mode, Project, Resource
from rcpsp.formats.numbers import Numbers, numbered_lines
from rcpsp.formats.text import read_text


def read(path: Path) -> Project:
    numbers = Numbers(numbered_lines(read_text(path)))
    size, resource_count = numbers.take("the number of activities"), numbers.take("the number of resources")
    resources = [Resource(f"R{k}", numbers.take(f"the capacity of R{k}")) for k in range(1, resource_count + 1)]
    activities, links = [], []
    for id in map(str, range(1, size + 1)):
        duration = numbers.take(f"the duration of activity {id}")
        demands = {r.id: numbers.take(f"the demand of activity {id} for {r.id}") for r in resources}
        activities.append(Activity(id, [Mode(duration, demands)]))
        for _ in range(numbers.take(f"the number of successors of activity {id}")):
            links.append(Link(id, str(numbers.take(f"a successor of activity {id}"))))
    numbers.finish(f"the {size} activities")
    return Project(activities, resources, links, name=path.stem)
