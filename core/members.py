"""The projects of a portfolio. Solvers see one project, in which each has a milestone at its end."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from rcpsp.core.schedule import Schedule
from rcpsp.core.values import identifier, store

if TYPE_CHECKING:
    from rcpsp.core.project import Project


@dataclass(frozen=True)
class Member:
    """Its work is all that leads to the activity `end`, which has its due date and its weight."""

    name: str
    end: str

    def __post_init__(self) -> None:
        store(self, "name", identifier(self.name, "the name of a project"))
        store(self, "end", identifier(self.end, "the end of a project"))


class Outcome(NamedTuple):
    """Of one member, in a schedule."""

    name: str
    start: int
    finish: int
    due: int | None
    late: int


def outcomes(project: "Project", schedule: Schedule) -> tuple[Outcome, ...]:
    """A member whose end an event has cancelled has none."""
    import networkx as nx

    found = []
    for member in (member for member in project.members if member.end in project.position):
        end, due = schedule[member.end], project.activity(member.end).due
        work = (
            schedule[project.activities[index].id] for index in nx.ancestors(project.graph, project.position[end.id])
        )
        start = min((placement.start for placement in work if placement.finish > placement.start), default=end.start)
        found.append(Outcome(member.name, start, end.finish, due, 0 if due is None else max(end.finish - due, 0)))
    return tuple(found)
