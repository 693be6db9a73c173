"""Seeded small projects with calendars, stints, dates and progress, and their schedules found period by period.

The enumeration asks `Calendar.hours_on` which days are worked, and shares nothing else with the package.
"""

import random
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from functools import reduce
from itertools import product
from operator import or_

from brute_force import end_of
from random_projects import random_project

from rcpsp import Actual, Calendar, Mode, Placement, Schedule

MONDAY = date(2027, 3, 1)


def dated_project(seed, size=4, *, paced=True, dates=True, progress=True, wishes=False):
    """A period is a day. Each feature appears in about half of the seeds."""
    rng = random.Random(-seed)
    project = random_project(seed, size, deadline=False, costs=False)
    calendars, stints, dates, progress = (allowed and rng.random() < 0.6 for allowed in (paced, paced, dates, progress))
    named = _calendars(rng) if calendars else {}
    status = rng.randint(1, 4) if progress else None
    renewables = [resource.id for resource in project.resources if resource.renewable]

    def sometimes(chance, value, otherwise=None):
        return value if rng.random() < chance else otherwise

    def calendar():
        return sometimes(0.4, rng.choice(list(named))) if named else None

    def with_stints(mode):
        held = [id for id in renewables if id in mode.demands and mode.duration and stints and rng.random() < 0.4]
        spans = {
            id: (delay, rng.randint(1, mode.duration - delay))
            for id in held
            for delay in [rng.randrange(mode.duration)]
        }
        return Mode(mode.duration, mode.demands, stints=spans)

    def actual(activity):
        start, duration = rng.randrange(status), activity.modes[0].duration
        begun = duration and rng.random() < 0.6
        return Actual(start, done=rng.randrange(duration)) if begun else Actual(start, rng.randint(start, status))

    def changed(activity):
        terms = {"calendar": calendar(), "calendar_alone": bool(named) and rng.random() < 0.15}
        if dates:
            terms["latest_start"] = sometimes(0.2, activity.release + rng.randint(0, 6))
            terms["earliest_finish"] = sometimes(0.2, rng.randint(2, 8))
            terms["latest_finish"] = sometimes(0.2, rng.randint(4, 12))
        if wishes:
            terms["due"], terms["priority"] = sometimes(0.4, rng.randint(1, 8)), sometimes(0.4, 900, 500)
        if status and rng.random() < 0.35:
            terms["actual"] = actual(activity)
        return replace(activity, modes=list(map(with_stints, activity.modes)), **terms)

    return replace(
        project,
        activities=list(map(changed, project.activities)),
        resources=[replace(r, calendar=calendar()) if r.renewable else r for r in project.resources],
        links=[replace(link, calendar=calendar()) for link in project.links],
        calendar=reduce(or_, named.values(), Calendar(MONDAY)),
        calendars=named,
        status=status,
    )


def _calendars(rng):
    def one():
        days = {2, *rng.sample(range(7), rng.randint(3, 6))}
        return Calendar(working_days=days, holidays=[MONDAY + timedelta(rng.randrange(10))] * rng.randint(0, 1))

    return {"project": Calendar(), "a": one(), "b": one()}


class Enumeration:
    def __init__(self, project):
        self.project, self.now = project, project.status or 0
        self.days = [day for n in range(400) if project.calendar.hours_on(day := MONDAY + timedelta(n))]
        self.resources = {resource.id: resource for resource in project.resources}

    def works(self, names, period):
        known = (self.project.calendars[name] for name in names if name in self.project.calendars)
        return period < 0 or all(calendar.hours_on(self.days[period]) for calendar in known)

    def periods(self, names, start, count, step=1):
        found = []
        while len(found) < count:
            found += [start] * self.works(names, start)
            start += step
        return found

    def allowed(self, link, time):
        names = [link.calendar or "project"]
        if link.lag > 0:
            return self.periods(names, time, link.lag)[-1] + 1
        return self.periods(names, time - 1, -link.lag, -1)[-1] if link.lag else time

    def keeps(self, lag, before, reach, after):
        """A maximum lag from an end that has happened is a hard date, and one to such an end is an earliest date."""
        first, second = end_of(before, lag.type[0]), end_of(after, lag.type[1])
        names, activity = [lag.calendar or "project"], self.project.activity(after.id)

        def happened(id, letter):
            return self.project.activity(id).actual if letter == "S" else self.project.activity(id).finished

        def within(time):
            worked = sum(self.works(names, period) for period in range(*sorted((first, time))))
            return (worked if time >= first else -worked) <= lag.lag

        if happened(before.id, lag.type[0]):
            soonest = self.now + (lag.type[1] == "F" and all(mode.duration for mode in activity.modes))
            return happened(after.id, lag.type[1]) or not within(soonest) or within(second)
        if happened(after.id, lag.type[1]) and lag.type[0] == "F":
            first = reach
        return within(second)

    def parts(self, activity, mode):
        """The calendars, delay, length and demands of its own duration and of each stint, as far as they are left."""
        done, own = activity.actual.done if activity.actual else 0, activity.calendar or "project"
        together = [id for id in mode.demands if self.resources[id].renewable and id not in mode.stints]
        for ids, (delay, length) in [(together, (0, mode.duration)), *(([id], s) for id, s in mode.stints.items())]:
            names = {self.resources[id].calendar or own for id in ids if not activity.calendar_alone} or {own}
            if delay + length > done:
                yield names | {activity.calendar}, max(delay - done, 0), min(length, delay + length - done), ids

    def options(self, activity, end):
        """Each placement, with the time that its finish counts as, and what it takes."""
        actual = activity.actual
        for number, mode in enumerate(activity.modes, 1):
            spent = Counter({(id, 0): n for id, n in mode.demands.items() if not self.resources[id].renewable})
            if actual and number != actual.mode:
                continue
            if activity.finished:
                yield Placement(activity.id, number, actual.start, actual.finish), actual.finish, spent
                continue
            parts = list(self.parts(activity, mode))
            for start in range(self.now if actual else max(self.now, activity.release), end + 1):
                if parts and not any(self.works(names, start) for names, *_ in parts):
                    continue
                taken, finish = Counter(spent), start
                for names, delay, length, ids in parts:
                    worked = self.periods(names, start, delay + length)[delay:]
                    finish = max(finish, worked[-1] + 1)
                    taken.update({(id, t): mode.demands[id] for id in ids for t in range(worked[0], worked[-1] + 1)})
                reach = max([finish, *(self.periods(names, start, n + 1)[-1] for names, _, n, _ in parts[:1])])
                paused = actual and any(self.works(names, t) for names, *_ in parts for t in range(self.now, start))
                segments = ((actual.start, self.now), (start, finish)) if paused else ()
                if finish <= end and reach >= (activity.earliest_finish or 0):
                    yield (
                        Placement(activity.id, number, actual.start if actual else start, finish, segments=segments),
                        reach,
                        taken,
                    )

    def lateness(self, activity, placement):
        """Past its hard dates."""
        start, finish, instant = (
            activity.latest_start,
            activity.latest_finish,
            not all(m.duration for m in activity.modes),
        )
        late = 0
        if start is not None and start >= self.now and not activity.actual:
            late += max(placement.start - start, 0)
        if finish is not None and (finish > self.now or (finish == self.now and instant)) and not activity.finished:
            late += max(placement.finish - finish, 0)
        return late

    def schedules(self, end, *, on_time=True):
        project, placed, reaches, used = self.project, {}, {}, Counter()
        activities = [project.activities[index] for index in project.order]
        rank = {activity.id: depth for depth, activity in enumerate(activities)}

        def near_enough(depth):
            return all(
                self.keeps(lag, placed[lag.predecessor], reaches[lag.predecessor], placed[lag.successor])
                for lag in project.max_lags
                if max(rank[lag.predecessor], rank[lag.successor]) == depth
            )

        def has_room(taken):
            return all(used[id, t] + n <= self.resources[id].capacity_at(t) for (id, t), n in taken.items())

        options = [
            [o for o in self.options(a, end) if has_room(o[2]) and not (on_time and self.lateness(a, o[0]))]
            for a in activities
        ]

        def extend(depth):
            if depth == len(activities):
                yield Schedule([placed[id] for id in project.position])
                return
            activity, earliest = activities[depth], {"S": 0, "F": 0}
            for link in (link for link in project.links if link.successor == activity.id):
                if not (activity.actual if link.type[1] == "S" else activity.finished):
                    time = getattr(placed[link.predecessor], "start" if link.type[0] == "S" else "finish")
                    earliest[link.type[1]] = max(earliest[link.type[1]], self.allowed(link, time))
            for placement, reach, taken in options[depth]:
                if (
                    placement.start >= earliest["S"]
                    and reach >= earliest["F"]
                    and placement.finish <= end
                    and has_room(taken)
                ):
                    used.update(taken)
                    placed[activity.id], reaches[activity.id] = placement, reach
                    if near_enough(depth):
                        yield from extend(depth + 1)
                    used.subtract(taken)

        return extend(0) if all(options) else iter(())

    def shortest(self, limit=30):
        """None if there is no schedule by then. The budgets are tried first, as that is quick."""
        project = self.project
        budgets = [resource for resource in project.resources if not resource.renewable]
        modes = product(*([a.modes[a.actual.mode - 1]] if a.actual else a.modes for a in project.activities))
        if not any(all(sum(m.demands.get(b.id, 0) for m in choice) <= b.capacity for b in budgets) for choice in modes):
            return None
        best = None
        while limit >= 0 and (schedule := next(self.schedules(limit), None)):
            best, limit = schedule.makespan, schedule.makespan - 1
        return best
