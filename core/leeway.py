"""What holds the work of a schedule in its place: the time to spare on links, and the units to spare in resources."""

import math
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from rcpsp.core.project import Project
from rcpsp.core.schedule import Schedule
from rcpsp.core.situation import situation_after
from rcpsp.core.staff_checker import duties
from rcpsp.core.targets import hard_targets

Steps = Sequence[tuple[int, int]]  # (period, capacity from then on)


class Use(NamedTuple):
    start: int
    finish: int
    units: int


class Job(NamedTuple):
    """An activity, or after a repair the part of it that is still to do."""

    id: str
    start: int
    finish: int
    room: int  # up to the end of the schedule and its hard dates; none if it is pinned
    followers: list[tuple[int, int]]  # the job at the other end of each link, and the link's time to spare
    needs: dict[int, int]  # units, by pool


class Pool:
    """A renewable resource or a named person, and the jobs that use it."""

    def __init__(self, resource: str, steps: Steps, users: dict[int, Use]) -> None:
        self.resource, self.users = resource, users
        self.changes = {period: new - old for (_, old), (period, new) in pairwise([(0, 0), *steps])}
        self.starting: dict[int, list[int]] = defaultdict(list)
        self.finishing: dict[int, list[int]] = defaultdict(list)
        gains = defaultdict(int, self.changes)
        for job, (start, finish, units) in users.items():
            self.starting[start].append(job)
            self.finishing[finish].append(job)
            gains[start] -= units
            gains[finish] += units
        self.free: dict[int, int] = {}  # from each period on in which anything changes, in order of time
        free = 0
        for period in sorted(gains):
            free = self.free[period] = free + gains[period]
        # Only where other work starts or capacity drops can work that runs on find no room.
        self.pinches = sorted({*self.starting, *(period for period, change in self.changes.items() if change < 0)})

    def hand_overs(self) -> Iterator[tuple[int, int | None, int]]:
        """Who passes units to whom, and when: those idle longest go first. A drop in capacity takes them as None."""
        idle: deque[tuple[int | None, int]] = deque()
        for period in self.free:
            change = self.changes.get(period, 0)
            if change > 0:
                idle.appendleft((None, change))
            idle.extend((job, self.users[job].units) for job in self.finishing[period])
            takers = [(job, self.users[job].units) for job in self.starting[period]]
            for taker, wanted in [(None, -change), *takers]:
                while wanted > 0 and idle:
                    giver, units = idle.popleft()
                    if units > wanted:
                        idle.appendleft((giver, units - wanted))
                    wanted -= units
                    if giver is not None:
                        yield giver, taker, period


class Leeway:
    """The jobs are in the plan's order: by start, and each after its predecessors that start with it."""

    def __init__(self, project: Project, schedule: Schedule) -> None:
        situation = situation_after(project, schedule)
        project, now, self.end = situation.project, situation.time, schedule.makespan
        self.project, self.schedule, self.now, self.pinned = project, schedule, now, situation.pinned
        self.dates = hard_targets(project, now)
        room = {p.id: 0 if p.id in situation.pinned else self.end - p.finish for p in schedule}
        for date in self.dates:
            if date.kind == "latest_finish" or schedule[date.id].start >= now:
                room[date.id] = min(room[date.id], max(date.time - date.reached(schedule), 0))
        placements = (schedule[a.id] for a in map(project.activities.__getitem__, project.order) if not a.finished)
        jobs = [
            Job(p.id, max(p.spans[-1][0], now), p.finish, room[p.id], [], {})
            for p in placements
            if p.finish > now or p.start >= now
        ]
        self.jobs = sorted(jobs, key=lambda job: job.start)
        self.index = {job.id: index for index, job in enumerate(self.jobs)}
        self._add_links(project, schedule, now)
        self.pools: list[Pool] = []
        for resource, steps, users in self._demands(project, schedule):
            if sum(use.units for use in users.values()) > min(capacity for _, capacity in steps):
                for job, use in users.items():
                    self.jobs[job].needs[len(self.pools)] = use.units
                self.pools.append(Pool(resource, steps, users))

    def _add_links(self, project: Project, schedule: Schedule, now: int) -> None:
        for link in (*project.open_links, *(lag.turned for lag in project.open_max_lags)):
            before, after = schedule[link.predecessor], schedule[link.successor]
            if before.id not in self.index or (link.type[0] == "S" and before.start < now):
                continue
            source = before.finish if link.type[0] == "F" else before.start
            gap = max((after.finish if link.type[1] == "F" else after.start) - source - link.lag, 0)
            job = self.jobs[leader := self.index[before.id]]
            if after.id in self.index and (link.type[1] == "F" or after.start >= now):
                job.followers.append((self.index[after.id], gap))
            else:  # the other end has happened
                self.jobs[leader] = job._replace(room=min(job.room, gap))

    def _demands(self, project: Project, schedule: Schedule) -> Iterator[tuple[str, Steps, dict[int, Use]]]:
        """The capacity of each renewable resource and then of each person, and the units that jobs take of it."""
        users: dict[str, dict[int, Use]] = defaultdict(dict)
        for index, job in enumerate(self.jobs):
            for start, finish, demands in project.timing.claims(schedule[job.id], job.start):
                for resource, units in demands.items() if start < finish else ():
                    users[resource][index] = Use(start, finish, units)
        yield from ((r.id, r.steps, users[r.id]) for r in project.resources if r.renewable)
        scales = {resource.id: resource.scale for resource in project.resources}
        for person, work in duties(project, schedule).items():
            scale, jobs = math.lcm(*(scales[role] for role in person.roles)), {}
            for placement, share, role in work:
                if (use := users[role].get(index := self.index.get(placement.id, -1))) is not None:
                    jobs[index] = use._replace(units=int(share * scale))
            yield person.role, [(0, scale)], jobs
