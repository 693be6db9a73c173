"""The part of the checker that verifies who does what."""

from collections.abc import Iterator

from rcpsp.core.project import Project
from rcpsp.core.schedule import Schedule


def staff_violations(project: Project, schedule: Schedule) -> Iterator[str]:
    names = {person.name for person in project.people}
    for placement in schedule:
        for name in placement.people:
            if name not in names:
                yield f"activity {project.activity(placement.id).label} is given to {name}, who is not in the project"
