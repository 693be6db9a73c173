"""The part of the checker that verifies who does what.

Where a role has named people, only they do its work. A demand of 2.5 takes three of them: the first two
that the placement lists in full, the last by half. Whoever starts an activity also resumes it after a pause.
Whoever has several roles fills one seat, as `seating.py` says.
Only work after the status date is given out, and counts against a fund.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from rcpsp.core.project import Project
from rcpsp.core.resources import Person
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.seating import seated


class Duty(NamedTuple):
    """A person's part in an activity."""

    placement: Placement
    share: Fraction  # of the person's time
    role: str


def staff_violations(project: Project, schedule: Schedule, now: int = 0) -> Iterator[str]:
    people = {person.name: person for person in project.people}
    if faults := [text for placement in schedule for text in _check_crew(project, people, placement)]:
        yield from faults
        return
    for person, work in duties(project, schedule).items():
        yield from _check_bookings(project, person, work, now)
        hours = hours_worked(project, work)
        if person.hours is not None and hours > Fraction(str(person.hours)):
            yield f"{person.name} works {float(hours):.12g} hours, but has only {person.hours:.12g}"


def duties(project: Project, schedule: Schedule) -> dict[Person, list[Duty]]:
    """What each person does, in a schedule whose crews are of the right roles and sizes."""
    people = {person.name: person for person in project.people}
    found: dict[Person, list[Duty]] = {person: [] for person in project.people}
    for placement in filter(lambda placement: placement.people, schedule):
        open_demand = _demands(project, placement)
        for person, role in _roles([people[name] for name in placement.people], open_demand).items():
            share = min(open_demand[role], Fraction(1))
            open_demand[role] -= share
            found[person].append(Duty(placement, share, role))
    return found


def roles_filled(project: Project, placement: Placement) -> dict[str, str]:
    """The role that each of its people has in it, by name."""
    people = {person.name: person for person in project.people} if placement.people else {}
    crew = [people[name] for name in placement.people]
    return {person.name: role for person, role in _roles(crew, _demands(project, placement)).items()}


def attended(project: Project, placement: Placement, now: int = 0) -> list[tuple[int, int]]:
    """When its people are at it, from `now` and the status date on. None of them has a stint."""
    roles = project.roles
    return [
        (start, finish) for start, finish, demands in project.timing.claims(placement, now) if roles & demands.keys()
    ]


def periods_worked(project: Project, work: list[Duty]) -> Fraction:
    return sum((share * project.activity(p.id).modes_left[p.mode].duration for p, share, _ in work), Fraction(0))


def hours_worked(project: Project, work: list[Duty]) -> Fraction:
    """Without a calendar, a period counts as an hour."""
    periods = periods_worked(project, work)
    return periods * project.calendar.period_hours if project.calendar else periods


def _roles(crew: list[Person], demands: dict[str, Fraction]) -> dict[Person, str]:
    """In the order of the crew. Whoever finds no seat counts for their first role."""
    seats = {role: math.ceil(demand) for role, demand in demands.items()}
    filled = seated(crew, seats) if any(person.skills for person in crew) else {}
    return {person: filled.get(person, person.role) for person in crew}


def _demands(project: Project, placement: Placement) -> dict[str, Fraction]:
    """How many people of each role the activity occupies."""
    mode, roles = project.activity(placement.id).modes_left[placement.mode], project.roles
    if not roles or not mode.duration:
        return {}
    return {r.id: Fraction(mode.demands.get(r.id, 0), r.scale) for r in project.resources if r.id in roles}


def _check_crew(project: Project, people: dict[str, Person], placement: Placement) -> Iterator[str]:
    label = project.activity(placement.id).label
    for name, times in Counter(placement.people).items():
        if name not in people:
            yield f"activity {label} is given to {name}, who is not in the project"
        elif times > 1:
            yield f"activity {label} is given to {name} {times} times"
    demands = _demands(project, placement)
    roles = _roles([people[name] for name in dict.fromkeys(placement.people) if name in people], demands)
    given = Counter(roles[people[name]] for name in placement.people if name in people)
    for role in {**demands, **given}:
        if given[role] != (needed := math.ceil(demands.get(role, 0))):
            yield f"activity {label} needs {needed} named {role}, but is given {given[role]}"


def _check_bookings(project: Project, person: Person, work: list[Duty], now: int) -> Iterator[str]:
    change: dict[int, Fraction] = defaultdict(Fraction)
    held = {placement.id: attended(project, placement, now) for placement, *_ in work}
    for placement, share, _ in work:
        for start, finish in held[placement.id]:
            change[start] += share
            change[finish] -= share
    booked = Fraction(0)
    for time in sorted(change):
        was_over, booked = booked > 1, booked + change[time]
        if booked > 1 and not was_over:
            running = [id for id, spans in held.items() if any(start <= time < finish for start, finish in spans)]
            yield f"{person.name} is double-booked at {time}, by {', '.join(running)}"
