"""Giving the activities of a schedule to named people, by rule."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, replace

from rcpsp.core.project import Project
from rcpsp.core.resources import Person
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.staff_checker import attended
from rcpsp.engine.teams import Team, teams

BALANCING_ROUNDS = 5


@dataclass(eq=False)
class Seat:
    """A place for one person in an activity."""

    placement: Placement
    spans: list[tuple[int, int]]
    role: str
    units: int
    work: int  # units times periods
    worker: "Worker | None" = None


class Worker:
    """A person's diary: from `times[i]` on, `booked[i]` units of them are taken."""

    def __init__(self, person: Person, team: Team) -> None:
        self.person, self.scale, self.fund = person, team.scale, team.funds[person]
        self.times, self.booked = [0], [0]
        self.work = 0
        self.activities: set[str] = set()

    def can_afford(self, seat: Seat) -> bool:
        return self.work + seat.work <= self.fund and seat.placement.id not in self.activities

    def is_free(self, seat: Seat) -> bool:
        return all(
            max(self.booked[bisect_right(self.times, start) - 1 : bisect_left(self.times, finish)], default=0)
            <= self.scale - seat.units
            for start, finish in seat.spans
        )

    def can_take(self, seat: Seat) -> bool:
        return self.can_afford(seat) and self.is_free(seat)

    def idle_since(self, time: int) -> int:
        step = bisect_right(self.times, time) - 1
        return time if self.booked[step] else self.times[step]

    def take(self, seat: Seat) -> None:
        if seat.worker is not None:
            seat.worker._book(seat, -1)
        self._book(seat, +1)
        seat.worker = self

    def _book(self, seat: Seat, sign: int) -> None:
        self.work += sign * seat.work
        self.activities ^= {seat.placement.id}
        for start, finish in seat.spans:
            for step in range(self._step(start), self._step(finish)):
                self.booked[step] += sign * seat.units

    def _step(self, time: int) -> int:
        step = bisect_left(self.times, time)
        if self.times[step : step + 1] != [time]:
            self.times.insert(step, time)
            self.booked.insert(step, self.booked[step - 1])
        return step


class Roster:
    """The seats of a schedule in order of time, all empty at first."""

    def __init__(self, project: Project, schedule: Schedule) -> None:
        self._schedule = schedule
        staff = teams(project)
        workers = {person: Worker(person, team) for team in staff for person in team.funds}
        self._workers = {role: [workers[each] for each in team.able(role)] for team in staff for role in team.roles}
        self.seats = [
            Seat(placement, attended(project, placement), role, units, units * mode.duration)
            for placement in sorted(schedule, key=project.timing.resumes)
            for mode in [project.activity(placement.id).modes_left[placement.mode]]
            for team in staff
            for role, units in team.seats(mode)
        ]

    @property
    def vacant(self) -> list[Seat]:
        return [seat for seat in self.seats if seat.worker is None]

    def keep(self) -> None:
        """Seat the people that the schedule names, where they are free and have the hours."""
        for seat in self.seats:
            named = {w.person.name: w for w in self._candidates(seat) if w.person.name in seat.placement.people}
            in_order = (named[name] for name in seat.placement.people if name in named)
            if worker := next((worker for worker in in_order if worker.can_take(seat)), None):
                worker.take(seat)

    def fill(self) -> bool:
        """Of those with the hours, a seat goes to the least versatile, the longest idle, and then the better rated."""
        for seat in sorted(self.vacant, key=self._urgency):
            able = [worker for worker in self._candidates(seat) if worker.can_take(seat)]
            if not able:
                return False
            min(
                able, key=lambda w: (len(w.person.skills), w.idle_since(seat.placement.start), -w.person.rating, w.work)
            ).take(seat)
        return True

    def fill_by_hours(self, share_by_size: float) -> bool:
        """Fill the seats within the funds, even if people are then double-booked.

        The largest go first, up to the given share of them, and the rest in order of time. Size packs the funds
        more tightly; time double-books less.
        """
        largest = sorted(self.seats, key=lambda seat: -seat.work)[: round(share_by_size * len(self.seats))]
        for seat in dict.fromkeys([*largest, *self.seats]):
            able = [worker for worker in self._candidates(seat) if worker.can_afford(seat)]
            if not able:
                return False
            max(able, key=lambda w: (w.is_free(seat), w.fund - w.work, -w.work)).take(seat)
        return True

    def balance(self, seats: Iterable[Seat]) -> None:
        """Hand these seats to colleagues with less to do, for as long as that evens the load."""
        largest_first = sorted(seats, key=lambda seat: -seat.work)
        for _ in range(BALANCING_ROUNDS):
            if not sum(map(self._relieve, largest_first)):
                return

    def schedule(self) -> Schedule:
        crews: dict[str, list[str]] = {placement.id: [] for placement in self._schedule}
        for seat in self.seats:
            if seat.worker is not None:
                crews[seat.placement.id].append(seat.worker.person.name)
        return Schedule([replace(placement, people=tuple(crews[placement.id])) for placement in self._schedule])

    def _urgency(self, seat: Seat) -> tuple[int, int]:
        """In order of time. Where people are shared, the role that fewest have comes first."""
        able = self._candidates(seat)
        return seat.spans[0][0] if seat.spans else 0, len(able) * any(worker.person.skills for worker in able)

    def _candidates(self, seat: Seat) -> list[Worker]:
        return self._workers[seat.role]

    def _relieve(self, seat: Seat) -> bool:
        rest = seat.worker.work - seat.work if seat.worker else 0
        able = [worker for worker in self._candidates(seat) if worker.work < rest and worker.can_take(seat)]
        if able:
            min(able, key=lambda worker: (worker.work, -worker.person.rating)).take(seat)
        return bool(able)
