"""The portfolios of MPLIB (Van Eynde and Vanhoucke, Journal of Scheduling, 2020).

A file has the number of projects, the number of resources and their capacities. Each project then has its number of
activities and its release date, a flag for each resource, and a line for each activity: the duration, the demands, the
number of successors, and those as `project:activity`.
"""

import re

from rcpsp.core.activity import Activity, Link
from rcpsp.core.members import Member
from rcpsp.core.project import Project, require_size
from rcpsp.core.resources import Resource
from rcpsp.formats.numbers import Numbers, numbered_lines
from rcpsp.formats.text import File, read_text


def holds_portfolio(path: File, encoding: str | None) -> bool:
    text = read_text(path, encoding)
    return ":" in text and bool(re.match(r"\s*\d+\s*\n\s*\d+\s*\n", text)) and not re.search(r"[^\d\s:]", text)


def read(path: File, encoding: str | None = None) -> Project:
    numbers = Numbers(numbered_lines(read_text(path, encoding).replace(":", " ")))
    count, kinds = numbers.take("the number of projects"), numbers.take("the number of resources")
    resources = [Resource(f"R{k}", numbers.take(f"the capacity of R{k}")) for k in range(1, kinds + 1)]
    activities, links, members = list[Activity](), list[Link](), list[Member]()
    for project in range(1, count + 1):
        size = numbers.take(f"the number of activities of project {project}")
        release = numbers.take(f"the release of project {project}")
        require_size(len(activities) + size)
        for resource in resources:
            numbers.take(f"the flag of project {project} for {resource.id}")
        ids, ends = [f"{project}:{number}" for number in range(1, size + 1)], []
        for id in ids:
            duration = numbers.take(f"the duration of activity {id}")
            demands = {resource.id: numbers.take(f"the demand of {id} for {resource.id}") for resource in resources}
            activities.append(Activity(id, duration=duration, demands=demands, release=release))
            successors = range(numbers.take(f"the number of successors of {id}"))
            links += [Link(id, ":".join(str(numbers.take(f"a successor of {id}")) for _ in "pa")) for _ in successors]
            ends += [id] * (not successors)
        if ends != ids[-1:] or not ends:  # which the published files never need
            activities.append(Activity(f"{project}:{size + 1}", duration=0, release=release))
            links += [Link(id, activities[-1].id) for id in ends or ids]
        members.append(Member(str(project), activities[-1].id))
    numbers.finish("the last activity")
    return Project(activities, resources, links, name=path.stem, members=members)
