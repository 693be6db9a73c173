"""Total float under calendars and stints, where every unit of a resource keeps its sequence of jobs."""

import heapq
from collections.abc import Callable
from functools import partial

from rcpsp.core.activity import Link
from rcpsp.core.leeway import Leeway
from rcpsp.core.pace import Stretch


def paced_floats(leeway: Leeway) -> dict[str, int]:
    """In the project's own working periods."""
    slips = _Slips(leeway)
    return {job.id: leeway.project.between(slips.starts[n], slips.latest[n]) for n, job in enumerate(leeway.jobs)}


class _Slips:
    """Each job's latest start. Whenever one is lowered, so are those of the jobs that it holds back."""

    def __init__(self, leeway: Leeway) -> None:
        self.leeway, self.timing = leeway, leeway.project.timing
        legs = [self.timing.last_leg(leeway.schedule[job.id], leeway.now) for job in leeway.jobs]
        self.paces, self.starts = [pace for pace, _ in legs], [pace.start_from(start) for pace, start in legs]
        self.latest = [pace.start_by(leeway.end) for pace in self.paces]
        self.rules: list[list[Callable[[], None]]] = [[] for _ in legs]
        self.waiting = [-job for job in reversed(range(len(legs)))]
        self._add_dates()
        self._add_links()
        self._add_hand_overs()
        while self.waiting:
            for rule in self.rules[-heapq.heappop(self.waiting)]:
                rule()

    def _lower(self, job: int, start: int) -> None:
        start = max(self.paces[job].start_until(start), self.starts[job])
        if start < self.latest[job]:
            self.latest[job] = start
            heapq.heappush(self.waiting, -job)

    def _add_dates(self) -> None:
        leeway = self.leeway
        for id in leeway.pinned & leeway.index.keys():
            self._lower(leeway.index[id], 0)
        for id, kind, time, *_ in leeway.dates:
            if (job := leeway.index.get(id)) is not None and (kind == "latest_finish" or self._unbegun(id)):
                self._lower(job, self.paces[job].start_by(time) if kind == "latest_finish" else time)

    def _add_links(self) -> None:
        index, project = self.leeway.index, self.leeway.project
        links = [(link, False) for link in project.open_links] + [(lag.turned, True) for lag in project.open_max_lags]
        for link, turned in links:
            if link.predecessor in index and (link.type[0] == "F" or self._unbegun(link.predecessor)):
                follow = partial(self._follow, link, turned=turned)
                self.rules[index.get(link.successor, index[link.predecessor])].append(follow)

    def _follow(self, link: Link, *, turned: bool) -> None:
        """A maximum lag that is `turned` round goes by the true finish, and counts its working time alone."""
        job, other = self.leeway.index[link.predecessor], self.leeway.index.get(link.successor)
        placement = self.leeway.schedule[link.successor]
        if link.type[1] == "S":
            end = self.latest[other] if other is not None and self._unbegun(link.successor) else placement.start
        elif turned:
            end = placement.finish if other is None else self.paces[other].finish(self.latest[other])
        else:
            end = self.timing.reach(placement) if other is None else self.paces[other].reach(self.latest[other])
        periods = self.timing.lag_periods(link)
        time = (periods.last_apart if turned else periods.before)(end, link.lag)
        self._lower(job, self.paces[job].start_by(time) if link.type[0] == "F" else time)

    def _add_hand_overs(self) -> None:
        for pool in self.leeway.pools:
            for giver, taker, period in pool.hand_overs():
                if taker is None:
                    self._lower(giver, self._stretch(giver, pool.resource).start_by(period))
                else:
                    self.rules[taker].append(partial(self._hand_over, giver, taker, pool.resource))

    def _hand_over(self, giver: int, taker: int, resource: str) -> None:
        taken, _ = self._stretch(taker, resource).span(self.latest[taker])
        self._lower(giver, self._stretch(giver, resource).start_by(taken))

    def _stretch(self, job: int, resource: str) -> Stretch:
        """A person goes by their first role, but may be there in another, which has no stint either."""
        own, *stints = self.paces[job].stretches
        return next((stretch for stretch in stints if resource in stretch.demands), own)

    def _unbegun(self, id: str) -> bool:
        return self.leeway.schedule[id].start >= self.leeway.now
