"""Why an activity starts when it does: the link, date, calendar, resource or person that holds it there."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from rcpsp.core.activity import Activity, Link, MaxLag
from rcpsp.core.objectives import OBJECTIVES
from rcpsp.core.pace import Pace
from rcpsp.core.schedule import Placement
from rcpsp.core.situation import situation_after
from rcpsp.core.staff_checker import attended
from rcpsp.reports.phrases import series
from rcpsp.reports.plan import Plan

Kind = Literal["start", "progress", "date", "link", "calendar", "resource", "choice", "nothing"]


class Hold(NamedTuple):
    kind: Kind
    text: str
    behind: tuple[str, ...] = ()  # the activities that it waits for
    resource: str = ""


class Holds:
    """Each is read off the plan: an earlier start, with all else as it is, would break what it names."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.project, self.timing = plan, plan.project, plan.project.timing
        self._found: dict[str, Hold] = {}
        self._links: dict[str, list[Link]] = defaultdict(list)  # by successor
        self._max_lags: dict[str, list[MaxLag]] = defaultdict(list)  # by predecessor
        self._freed: dict[tuple[str, int], list[str]] = defaultdict(list)  # by resource and time
        self._times = {id: [load.time for load in loads] for id, loads in plan.loads.items()}
        self._bookings: dict[str, list[tuple[int, int, str]]] = defaultdict(list)  # by person
        self._resources = {resource.id: resource for resource in self.project.resources}
        self._situation = situation_after(plan.result.project or plan.project, plan.schedule)
        for link in self.project.open_links:
            self._links[link.successor].append(link)
        for lag in self.project.open_max_lags:
            self._max_lags[lag.predecessor].append(lag)
        for placement in plan.schedule:
            for start, finish, demands in plan.claims(placement):
                for resource in demands if start < finish else ():
                    self._freed[resource, finish].append(placement.id)
            for person in placement.people:
                self._bookings[person] += [(*span, placement.id) for span in attended(self.project, placement)]

    def __getitem__(self, id: str) -> Hold:
        if id not in self._found:
            self._found[id] = self._hold(self.project.activity(id), self.plan.schedule[id])
        return self._found[id]

    def is_pinned(self, placement: Placement) -> bool:
        activity = self.project.activity(placement.id)
        fixed = activity.id in self._situation.pinned or activity.release == activity.latest_start == placement.start
        return fixed and not self.plan.has_begun(placement)

    def chain(self) -> list[str]:
        """What drives the finish, in order of time: the last activity, the one that holds it, and so on."""
        schedule, chain = self.plan.schedule, dict[str, None]()
        candidates = [placement.id for placement in schedule if placement.finish == schedule.makespan]
        behind = {other for id in candidates for other in self[id].behind}
        candidates = [id for id in candidates if id not in behind] or candidates
        while candidates := [id for id in candidates if id not in chain]:
            id = max(candidates, key=lambda id: (id in self.plan.critical, self[id].kind != "nothing"))
            chain[id], candidates = None, list(self[id].behind)
        return list(chain)[::-1]

    def _hold(self, activity: Activity, placement: Placement) -> Hold:
        now, begun = self.plan.now, self.plan.has_begun(placement)
        if begun and (activity.worked_out or placement.finish <= now):
            return Hold("progress", "It is done.")
        if begun and placement.spans[-1][0] <= now:
            return Hold("progress", "It is under way.")
        pace, start = self.timing.last_leg(placement, now)
        if self.is_pinned(placement):
            return Hold("date", "It is pinned to this start.")
        ready, hold = max(self._limits(activity, pace, begun), key=lambda limit: limit[0])
        if (first := pace.start_from(ready)) < start:
            hold = self._obstacle(activity, placement, pace, start)
            could = self.plan.moment(first, finish=placement.start == placement.finish)
            hold = hold._replace(text=f"{hold.text} Links and dates would allow {could}.")
        elif self.project.between(ready, first):
            hold = hold._replace(kind="calendar", text=f"{hold.text} {self._time_off(activity, pace, ready, first)}")
        if begun:
            return hold._replace(text=f"It is paused until {self.plan.moment(start)}. {hold.text}")
        return hold

    def _limits(self, activity: Activity, pace: Pace, begun: bool) -> Iterator[tuple[int, Hold]]:
        """The earliest start by each link and date. Of equal ones, the first is the best to tell."""
        plan = self.plan
        for link in sorted(self._links[activity.id], key=lambda link: link.predecessor not in plan.critical):
            if link.type[1] == "F" or not begun:
                allowed = self.timing.after(link, plan.ends(link)[0])
                hold = Hold("link", self._link(link), (link.predecessor,))
                yield pace.start_reaching(allowed) if link.type[1] == "F" else allowed, hold
        for lag in self._max_lags[activity.id]:
            if lag.type[0] == "F" or not begun:
                allowed = self.timing.not_before(lag, plan.ends(lag)[1])
                text = f"It must stay close to {plan.quoted(lag.successor, activity.id)}, for a maximum lag."
                hold = Hold("link", text, (lag.successor,))
                yield pace.start_finishing(allowed) if lag.type[0] == "F" else allowed, hold
        if activity.release > plan.now and not begun:
            yield activity.release, Hold("date", f"It may not start before {plan.moment(activity.release)}.")
        if finish := activity.earliest_finish:
            text = f"It may not finish before {plan.moment(finish, finish=True)}."
            yield pace.start_reaching(finish), Hold("date", text)
        text = "No work is planned before the status date." if plan.now else "It can start with the project."
        urgent = activity.id in self._situation.urgent and not begun
        yield plan.now, Hold("start", "It is urgent, and starts at once." if urgent else text)

    def _link(self, link: Link) -> str:
        other, lag = (
            self.plan.quoted(link.predecessor, link.successor),
            self.project.describe(abs(link.lag), link.calendar),
        )
        if link.type == "FS" and not link.lag:
            return f"It follows {other}."
        theirs, own = ("start" if end == "S" else "finish" for end in link.type)
        lag += f" ({link.calendar})" if link.calendar else ""
        distance = f"{lag} {'after' if link.lag > 0 else 'before'} " * bool(link.lag)
        return f"It cannot {own} until {distance}{other} {theirs}{'e' * (theirs == 'finish')}s."

    def _time_off(self, activity: Activity, pace: Pace, ready: int, first: int) -> str:
        calendars = {id: self._resources[id].calendar for stretch in pace.stretches for id in stretch.demands}
        next_working = self.timing.usual.start(self.timing.usual.worked(ready))

        def rests(name: str | None) -> bool:
            if name is None or activity.calendar_alone:
                return False
            periods = self.timing.periods(name)
            return periods.worked(first) - periods.worked(next_working) < self.project.between(ready, first)

        if away := [id for id, name in calendars.items() if rests(name)]:
            return f"Then it waits out the time off of {series(away)}."
        return f"Then it waits for working time on its calendar, {activity.calendar}."

    def _obstacle(self, activity: Activity, placement: Placement, pace: Pace, start: int) -> Hold:
        """What stands in the way of the last start before its own."""
        earlier = pace.start_until(start - 1)
        for stretch in pace.stretches:
            begin, end = stretch.span(earlier)
            end = min(end, stretch.span(start)[0])  # from there on it has its resources anyway
            for resource, amount in stretch.demands.items():
                if (until := self._short_until(resource, amount, begin, end)) is not None:
                    return self._wait(resource, until, placement.id)
        for person in placement.people:
            busy = [id for begin, end, id in self._bookings[person] if begin < start and earlier < end]
            if busy := [id for id in busy if id != placement.id]:
                return self._busy(person, busy)
        if activity.as_late_as_possible:
            return Hold("choice", "It is to be as late as possible.")
        if OBJECTIVES[self.plan.result.minimised].backward:
            return Hold("choice", "It starts late, as that costs less.")
        if OBJECTIVES[self.plan.result.minimised].levels:
            return Hold("choice", "It starts then to keep the crews small and steady.")
        if self.plan.baseline and placement.id in self.plan.baseline:
            return Hold("choice", "It stays close to its time in the earlier plan.")
        return Hold("nothing", "No link, date or resource holds it at this very time.")

    def _short_until(self, resource: str, amount: int, begin: int, end: int) -> int | None:
        """The end of the last load between these times that leaves too little."""
        times, loads = self._times[resource], self.plan.loads[resource]
        indices = range(bisect_right(times, begin) - 1, min(bisect_left(times, end), len(times) - 1))
        short = [index for index in indices if loads[index].used + amount > loads[index].capacity]
        return times[short[-1] + 1] if short and begin < end else None

    def _wait(self, resource: str, until: int, id: str) -> Hold:
        if busy := [other for other in self._freed.get((resource, until), ()) if other != id]:
            return self._busy(resource, busy)
        return Hold("resource", f"It waits until there is enough of {resource}.", resource=resource)

    def _busy(self, resource: str, ids: list[str]) -> Hold:
        text = f"It waits for {resource}, busy with {series([self.plan.quoted(id) for id in ids], 2)}."
        return Hold("resource", text, tuple(ids), resource)
