"""The load over time with the people who are busy, a bit each: for people who have several skills.

An activity fits where its resources do and a crew is free throughout. The sets of people who can all be seated form
a matroid, so taking them greedily, the most dispensable first, gives the crew that leaves the best people free.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rcpsp.core.schedule import Schedule
from rcpsp.engine.jit import by_form, inlined, subroutine
from rcpsp.engine.problem import Problem
from rcpsp.engine.simd import Array, copy, lowest_bit
from rcpsp.engine.teams import teams
from rcpsp.solvers.decoding import periods, steps
from rcpsp.solvers.decoding.arrays import Booking
from rcpsp.solvers.decoding.crowding import Crowding
from rcpsp.solvers.decoding.periods import Periods
from rcpsp.solvers.decoding.steps import Steps

MOST = 63  # people, and roles
LONGEST_HORIZON = 2**18
SCARCITY = 3  # the power of a role's load by which it makes its people worth keeping free

_clear = by_form({Periods: periods.clear, Steps: steps.clear})
_book_and_fit = by_form({Periods: periods.book_and_fit, Steps: steps.book_and_fit})
_close = by_form({Periods: periods.close, Steps: steps.close})


class Staff(NamedTuple):
    load: Periods | Steps
    crowding: Crowding  # that of the load
    seats: Array  # by mode and role
    heads: Array  # by mode
    wanted: Array  # by mode: the roles that it has seats for
    useful: Array  # by mode: the people who have one of those
    ranking: Array  # the people, the most dispensable first
    roles: Array  # by person
    busy: Array  # by period
    used: Array  # one number: no later period has anybody busy
    crew: Array  # by mode: the people of its last fit
    best_crew: Array  # likewise, in the best schedule
    seated: Array  # scratch, by role: the people in it
    trail: Array  # scratch, by role: the seats left, and from which role and by whom it was reached


def staff_of(problem: Problem, load: Periods | Steps) -> Staff:
    """For one thread."""
    people, roles = problem.project.people, {role: team for team in teams(problem.project) for role in team.roles}
    modes = [mode for own in problem.modes for mode in own]
    seats = np.array(
        [[team.demand(mode, role) // team.scale for role, team in roles.items()] for mode in modes], np.int64
    )
    able = np.array([[role in person.roles for role in roles] for person in people])
    pressure = np.array([mode.duration for mode in modes]) @ seats / able.sum(axis=0)
    worth = able @ (pressure / max(pressure.max(), 1e-9)) ** SCARCITY + 0.05 * able.sum(axis=1)
    role_bits, person_bits = (1 << np.arange(count) for count in able.shape[::-1])
    return Staff(
        load,
        load.crowding,
        seats,
        seats.sum(axis=1),
        (seats > 0) @ role_bits,
        ((seats > 0) @ able.T) @ person_bits,
        np.argsort(worth, kind="stable"),
        able @ role_bits,
        np.zeros(4 * problem.project.horizon + 8, np.int64),
        np.zeros(1, np.int64),
        np.zeros(len(modes), np.int64),
        np.zeros(len(modes), np.int64),
        np.zeros(len(roles), np.int64),
        np.zeros((3, len(roles)), np.int64),
    )


def with_crews(problem: Problem, schedule: Schedule, crews: list[int]) -> Schedule:
    """The schedule with these people, a bit each, by activity."""
    people = problem.project.people
    names = (tuple(person.name for bit, person in enumerate(people) if crew >> bit & 1) for crew in crews)
    return Schedule([replace(placement, people=own) for placement, own in zip(schedule, names, strict=True)])


@inlined
def clear(staff: Staff, direction: int, end: int) -> None:
    _clear(staff.load, direction, end)
    staff.busy[: staff.used[0]] = 0
    staff.used[0] = 0


@inlined
def close(staff: Staff, span: int) -> None:
    _close(staff.load, span)


@inlined
def is_simple(staff: Staff) -> bool:
    return False


@inlined
def note_best(staff: Staff) -> None:
    copy(staff.crew, staff.best_crew)


@inlined
def book_and_fit(staff: Staff, simple: bool, last: Booking, mode: int, earliest: int, duration: int) -> int:
    last_mode, last_start, last_duration = last
    busy = staff.busy
    for period in range(last_start, last_start + last_duration):
        busy[period] |= staff.crew[last_mode]
    staff.used[0] = max(staff.used[0], last_start + last_duration)
    while True:
        start = _book_and_fit(staff.load, False, (last_mode, last_start, last_duration), mode, earliest, duration)
        taken, last_duration = 0, 0
        for period in range(start, min(start + duration, staff.used[0])):
            taken |= busy[period]
        if _choose_crew(staff, mode, staff.useful[mode] & ~taken):
            return start
        earliest = start + 1
        while earliest < staff.used[0] and not busy[earliest - 1] & ~busy[earliest]:  # until somebody comes free
            earliest += 1


@subroutine
def _choose_crew(staff: Staff, mode: int, free: int) -> bool:
    lacking, vacant, crew = staff.heads[mode], staff.wanted[mode], 0
    staff.seated[:] = 0
    copy(staff.seats[mode], staff.trail[0])
    for person in staff.ranking:
        if lacking == 0:
            break
        role = _seat(staff, person, staff.wanted[mode], vacant) if free >> person & 1 else -1
        if role >= 0:
            staff.trail[0, role] -= 1
            if staff.trail[0, role] == 0:
                vacant ^= 1 << role
            lacking, crew = lacking - 1, crew | 1 << person
    staff.crew[mode] = crew
    return not lacking


@inlined
def _seat(staff: Staff, person: int, wanted: int, vacant: int) -> int:
    """Seat one more, while others move along a path of roles. Returns the role that gains by it, or -1."""
    reached = waiting = staff.roles[person] & wanted
    own, came_from, mover = reached, staff.trail[1], staff.trail[2]
    while waiting and not reached & vacant:
        role = lowest_bit(waiting)
        waiting &= waiting - 1
        holders = staff.seated[role]
        while holders:
            holder = lowest_bit(holders)
            holders &= holders - 1
            new = staff.roles[holder] & wanted & ~reached
            reached, waiting = reached | new, waiting | new
            while new:
                came_from[lowest_bit(new)], mover[lowest_bit(new)] = role, holder
                new &= new - 1
    if not reached & vacant:
        return -1
    gainer = role = lowest_bit(reached & vacant)
    while not own >> role & 1:
        staff.seated[role] |= 1 << mover[role]
        staff.seated[came_from[role]] &= ~(1 << mover[role])
        role = came_from[role]
    staff.seated[role] |= 1 << person
    return gainer
