"""Total float: how far an activity can slip in a schedule without moving the finish or missing a hard date.

The activity moves later, period by period. What it runs into, by a link or for want of a resource or a person,
moves along with it from then on. The slip ends when something that moves reaches the finish, has used up its
own float, or meets a drop in capacity that leaves it no room.
"""

import heapq
from bisect import bisect_left
from collections import defaultdict

from rcpsp.core.leeway import Leeway
from rcpsp.core.paced_floats import paced_floats
from rcpsp.core.project import Project
from rcpsp.core.schedule import Schedule

MOST_STEPS = 2_000_000  # about a second of trying slips; the activities that are left get a cautious float
LINK = -1  # in place of the period of a shortage, so that links push first


def total_floats(project: Project, schedule: Schedule) -> dict[str, int]:
    """By activity, in periods. `project` is as it was read. Work that was over before a repair is left out."""
    leeway = Leeway(project, schedule)
    if project.timing.paced:
        return paced_floats(leeway)
    floats: dict[int, int] = {}
    steps = 0
    for job in reversed(range(len(leeway.jobs))):
        if steps > MOST_STEPS:
            floats = dict(enumerate(_cautious_floats(leeway))) | floats
            break
        slip = _Slip(leeway, floats)
        floats[job] = slip.furthest(job)
        steps += slip.steps
    return {job.id: floats[index] for index, job in enumerate(leeway.jobs)}


class _Slip:
    """One job's slip, taken from one collision to the next. `floats` are those of the jobs after it."""

    def __init__(self, leeway: Leeway, floats: dict[int, int]) -> None:
        self.leeway, self.floats = leeway, floats
        self.limit = leeway.end
        self.moving: dict[int, int] = {}  # by job, the slip at which it began to move
        self.movers: dict[int, list[tuple[int, int, int, int]]] = defaultdict(list)  # start, finish, since, units
        self.collisions: list[tuple[int, int, int, int]] = []  # slip, period or LINK, pool, job
        self.steps = 0

    def furthest(self, first: int) -> int:
        self._push(first, 0)
        while self.collisions and self.collisions[0][0] < self.limit:
            slip, period, pool, job = heapq.heappop(self.collisions)
            self.steps += 4
            if period == LINK:
                if job not in self.moving:
                    self._push(job, slip)
            elif self._has_room(pool, period, slip + 1):
                self._look_ahead(job, pool, period + 1)
            else:
                self._give_way(pool, period, slip)
                self._look_ahead(job, pool, period)
        return self.limit

    def _push(self, job: int, slip: int) -> None:
        _, start, finish, room, followers, needs = self.leeway.jobs[job]
        self.moving[job] = slip
        self.limit = min(self.limit, slip + self.floats.get(job, room))
        self.steps += 4 + len(followers) + 4 * len(needs)
        for follower, gap in followers:
            if slip + gap < self.limit and follower not in self.moving:
                heapq.heappush(self.collisions, (slip + gap, LINK, 0, follower))
        for pool, units in needs.items():
            self.movers[pool].append((start, finish, slip, units))
            self._look_ahead(job, pool, finish)

    def _look_ahead(self, job: int, pool: int, period: int) -> None:
        """Note when the job's finish reaches the next period, from this one on, in which the pool may run short."""
        pinches = self.leeway.pools[pool].pinches
        if (index := bisect_left(pinches, period)) < len(pinches):
            slip = self.moving[job] + pinches[index] - self.leeway.jobs[job].finish
            if slip < self.limit:
                heapq.heappush(self.collisions, (slip, pinches[index], pool, job))

    def _has_room(self, pool: int, period: int, slip: int) -> bool:
        free = self.leeway.pools[pool].free[period]
        for start, finish, since, units in self.movers[pool]:
            free += units * ((start <= period < finish) - (start <= period - (slip - since) < finish))
        self.steps += len(self.movers[pool]) // 4
        return free >= 0

    def _give_way(self, pool: int, period: int, slip: int) -> None:
        """Of the jobs that start in this period, push the one with most float."""
        starting = self.leeway.pools[pool].starting[period]
        self.steps += len(starting)
        if waiting := [job for job in starting if job not in self.moving]:
            self._push(max(waiting, key=lambda job: (self.floats.get(job, 0), job)), slip)
        else:
            self.limit = slip


def _cautious_floats(leeway: Leeway) -> list[int]:
    """Floats that can all be used at once, as every unit of a resource keeps its sequence of jobs."""
    floats = [job.room for job in leeway.jobs]
    leaders: list[list[tuple[int, int]]] = [[] for _ in floats]
    for index, job in enumerate(leeway.jobs):
        for follower, gap in job.followers:
            leaders[follower].append((index, gap))
    for pool in leeway.pools:
        for giver, taker, period in pool.hand_overs():
            gap = period - leeway.jobs[giver].finish
            if taker is None:
                floats[giver] = min(floats[giver], gap)
            else:
                leaders[taker].append((giver, gap))
    queue = sorted((amount, index) for index, amount in enumerate(floats))
    while queue:  # shortest paths, as negative lags can close cycles with the hand-overs
        amount, index = heapq.heappop(queue)
        for leader, gap in leaders[index] if amount == floats[index] else ():
            if amount + gap < floats[leader]:
                floats[leader] = amount + gap
                heapq.heappush(queue, (amount + gap, leader))
    return floats
