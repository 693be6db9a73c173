"""Named people as solvers see them: a team for each role, with time counted in the units of its resource."""

import math
from dataclasses import dataclass
from fractions import Fraction

from rcpsp.core.activity import Mode
from rcpsp.core.project import Project
from rcpsp.core.resources import Person


@dataclass(frozen=True)
class Team:
    role: str
    scale: int  # the units that make one person
    funds: dict[Person, float]  # in units times periods, and infinite where there is no limit
    unit_hours: Fraction  # the hours that one unit takes in one period

    def seats(self, mode: Mode) -> list[int]:
        """The units that the mode asks of each person: whole people, then any part of one."""
        whole, part = divmod(mode.demands.get(self.role, 0) if mode.duration else 0, self.scale)
        return [self.scale] * whole + [part] * (part > 0)

    def work(self, mode: Mode) -> int:
        return mode.demands.get(self.role, 0) * mode.duration


def teams(project: Project) -> list[Team]:
    period_hours = project.calendar.period_hours if project.calendar else Fraction(1)
    found = []
    for resource in project.resources:
        unit_hours = period_hours / resource.scale
        funds = {
            person: math.inf if person.hours is None else Fraction(str(person.hours)) // unit_hours
            for person in project.people
            if person.role == resource.id
        }
        if funds:
            found.append(Team(resource.id, resource.scale, funds, unit_hours))
    return found
