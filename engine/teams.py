"""Named people as solvers see them: a team for the roles that share people, with one unit of a person for them all."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import networkx as nx

from rcpsp.core.activity import Mode
from rcpsp.core.calendar import Calendar
from rcpsp.core.project import Project
from rcpsp.core.resources import Person
from rcpsp.core.values import INTERNAL


@dataclass(frozen=True)
class Team:
    roles: dict[str, int]  # each with the team's units in one of its own
    scale: int  # the units that make one person
    funds: dict[Person, float]  # in units times periods, and infinite where there is no limit
    unit_hours: Fraction  # the hours that one unit takes in one period

    def able(self, role: str) -> list[Person]:
        return [person for person in self.funds if role in person.roles]

    def demand(self, mode: Mode, role: str) -> int:
        return mode.demands.get(role, 0) * self.roles[role] if mode.duration else 0

    def seats(self, mode: Mode) -> list[tuple[str, int]]:
        """The role and the units that the mode asks of each person: role by role, whole people and then any part."""
        parts = {role: divmod(self.demand(mode, role), self.scale) for role in self.roles}
        return [
            (role, units)
            for role, (whole, part) in parts.items()
            for units in [self.scale] * whole + [part] * (part > 0)
        ]

    def work(self, mode: Mode) -> int:
        return sum(self.demand(mode, role) for role in self.roles) * mode.duration


def teams(project: Project) -> list[Team]:
    period_hours, found = project.calendar.period_hours if project.calendar else Fraction(1), []
    sharing = nx.Graph((person.role, role) for person in project.people for role in person.roles)
    for group in nx.connected_components(sharing):
        scales = {resource.id: resource.scale for resource in project.resources if resource.id in group}
        scale = math.lcm(*scales.values())
        funds = {
            person: math.inf if person.hours is None else Fraction(str(person.hours)) * scale // period_hours
            for person in project.people
            if person.role in group
        }
        found.append(Team({role: scale // own for role, own in scales.items()}, scale, funds, period_hours / scale))
    order = [resource.id for resource in project.resources]
    return sorted(found, key=lambda team: order.index(next(iter(team.roles))))


def with_always(project: Project) -> tuple[Mapping[str, Calendar], str | None]:
    """The calendars for a project that gains a resource which must make no work pause, and the name of that one's."""
    if not (project.calendars and project.calendar):
        return project.calendars, None
    return {**project.calendars, f"{INTERNAL}always": project.calendar}, f"{INTERNAL}always"
