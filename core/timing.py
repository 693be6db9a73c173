"""A project's calendars, stints and progress at work: when an activity finishes, and when it holds what."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from rcpsp.core.activity import Activity, Link, MaxLag, Mode, Relation
from rcpsp.core.errors import InputError
from rcpsp.core.pace import Pace, Stretch
from rcpsp.core.schedule import Placement
from rcpsp.core.working_periods import ALWAYS, PROJECT, WorkingPeriods, laid_out

if TYPE_CHECKING:
    from rcpsp.core.project import Project

Spans = Sequence[tuple[int, int]]
Claim = tuple[int, int, Mapping[str, int]]  # from, until, and the demands


class Timing:
    """Building one checks the project's calendars and stints. Unless it is `paced`, a finish is start plus duration."""

    def __init__(self, project: "Project") -> None:
        self.project = project
        self._renewables = {resource.id: resource for resource in project.resources if resource.renewable}
        self._calendars, self.own_calendar = None, project.calendar
        if project.calendars:
            if project.calendar is None:
                raise InputError('calendars need dates: give the project a calendar such as Calendar("2027-03-01")')
            self._calendars = laid_out(project.calendar, tuple(project.calendars.items()))
            if own := project.calendars.get(PROJECT):
                axis = project.calendar
                self.own_calendar = replace(own, start=axis.start, period_minutes=axis.period_minutes)
        self.settled = self._calendars.settled if self._calendars else 0
        self.usual = self.periods(PROJECT)
        self.paced = bool(project.calendars) or any(mode.stints for a in project.activities for mode in a.modes)
        self._validate()

    def periods(self, *names: str) -> WorkingPeriods:
        """Those in which all of these calendars work."""
        return self._calendars.shared(frozenset(names)) if self._calendars else ALWAYS

    def lag_periods(self, link: Relation) -> WorkingPeriods:
        return self.periods(link.calendar) if link.calendar else self.usual

    def after(self, link: Link, time: int) -> int:
        """What the link allows, if its predecessor's end is at this time."""
        return self.lag_periods(link).after(time, link.lag) if self.paced else time + link.lag

    def until(self, lag: MaxLag, time: int) -> int:
        """The latest that a maximum lag allows, if its predecessor's end is at this time."""
        return self.lag_periods(lag).last_apart(time, -lag.lag)

    def not_before(self, lag: MaxLag, time: int) -> int:
        """The earliest that it allows its predecessor's end, if the successor's is at this time."""
        return self.lag_periods(lag).first_apart(time, -lag.lag)

    def pace(self, activity: Activity, mode: Mode) -> Pace:
        """A milestone has no calendar."""
        if not mode.duration:
            return Pace((Stretch(ALWAYS, 0, 0, {}),))
        together = {id: units for id, units in mode.demands.items() if id in self._renewables and id not in mode.stints}
        stints = (
            Stretch(self._working(activity, [id]), delay, length, {id: mode.demands[id]})
            for id, (delay, length) in mode.stints.items()
        )
        return Pace((Stretch(self._working(activity, list(together)), 0, mode.duration, together), *stints))

    def placed(self, activity: Activity, number: int, start: int) -> Placement:
        """The activity in a mode, with the work that it has left begun at `start`."""
        if (actual := activity.actual) is None:
            return Placement(activity.id, number, start, self.pace(activity, activity.modes[number - 1]).finish(start))
        if activity.worked_out:
            return Placement(
                activity.id, number, actual.start, self.project.now if actual.finish is None else actual.finish
            )
        pace = self.pace(activity, activity.modes_left[number])
        return resumed(activity.id, number, [(actual.start, self.project.now)], self.project.now, pace, start)

    def resumes(self, placement: Placement) -> int:
        """When the work that was left at the status date begins: the other way round from `placed`."""
        activity = self.project.activity(placement.id)
        if activity.actual is None or activity.finished:
            return placement.finish if activity.finished else placement.start
        pace = self.pace(activity, activity.modes_left[placement.mode])
        return pace.start_from(max(placement.spans[-1][0], self.project.now))

    def left(self, placement: Placement, time: int) -> Mode:
        """The work that is still to do at this time."""
        activity = self.project.activity(placement.id)
        mode = activity.modes_left[placement.mode]
        for start, finish in since(placement.spans_before(time), self.project.now):
            mode = self._advanced(activity, mode, start, finish)
        return mode

    def last_leg(self, placement: Placement, now: int = 0) -> tuple[Pace, int]:
        """The pace and the start of its work since its last pause, or since `now` if it is still running then."""
        start = max(placement.spans[-1][0], self.project.now, now if now < placement.finish else 0)
        return self.pace(self.project.activity(placement.id), self.left(placement, start)), start

    def reach(self, placement: Placement, now: int = 0) -> int:
        if not self.paced or self.project.activity(placement.id).finished:
            return placement.finish
        pace, start = self.last_leg(placement, now)
        return max(pace.reach(start), placement.finish)

    def claims(self, placement: Placement, now: int = 0) -> Iterator[Claim]:
        """What it holds from `now` and the status date on. Unless the project is paced, budgets are in the demands."""
        activity, now = self.project.activity(placement.id), max(now, self.project.now)
        for start, finish in since(placement.spans, now) if now else placement.spans:
            if not self.paced:
                yield start, finish, activity.modes[placement.mode - 1].demands
                continue
            for stretch in self.pace(activity, self.left(placement, start)).stretches:
                begin, end = stretch.span(start)
                if begin < min(end, finish):
                    yield begin, min(end, finish), stretch.demands

    def in_a_row(self) -> int:
        """Time enough for all the work and all the lags, one after another, once the calendars have settled."""
        activities = self.project.activities
        links: list[Relation] = [link for link in self.project.links if link.lag > 0]
        links += [lag for lag in self.project.max_lags if lag.lag < 0]
        if not self.paced:
            return sum(max(mode.duration for mode in a.modes) for a in activities) + sum(abs(k.lag) for k in links)
        work = sum(
            max(each.periods.longest(each.end) for mode in a.modes for each in self.pace(a, mode).stretches)
            for a in activities
        )
        waits = len(activities) * self.usual.cycle  # work can move earlier by whole weeks, but maybe not by less
        return work + waits + sum(self.lag_periods(link).longest(abs(link.lag)) for link in links)

    def _working(self, activity: Activity, resources: list[str]) -> WorkingPeriods:
        """A resource without a calendar goes by the activity's, and that by the project's."""
        own = activity.calendar or PROJECT
        if activity.calendar_alone or not resources or not self._calendars:
            return self.periods(own)
        theirs = [self._renewables[id].calendar or own for id in resources]
        return self.periods(*theirs, *filter(None, [activity.calendar]))

    def _advanced(self, activity: Activity, mode: Mode, start: int, finish: int) -> Mode:
        own, *stints = self.pace(activity, mode).stretches
        done, *others = (periods.worked(finish) - periods.worked(start) for periods, *_ in (own, *stints))
        by_stint = dict(zip(mode.stints, others, strict=True))
        rest = mode.less(min(done, mode.duration - 1), by_stint) if stints else mode
        if done < mode.duration or not rest.stints:
            return mode.less(done, by_stint)
        # Stints on slower calendars go on, and the first of them stands for the activity.
        (_, first), *later = rest.stints.items()
        demands = {id: units for id, units in rest.demands.items() if id not in own.demands}
        return Mode(first.delay + first.length, demands, stints=dict(later))

    def _validate(self) -> None:
        project = self.project
        lags = (*project.links, *project.max_lags)
        for kind, items in ("activity ", project.activities), ("resource ", project.resources), ("", lags):
            for item in items:
                if item.calendar and item.calendar != PROJECT and item.calendar not in project.calendars:
                    raise InputError(f"{kind}{getattr(item, 'id', item)} has the unknown calendar {item.calendar}")
        roles = project.roles
        for activity in project.activities if self.paced else ():
            for mode in activity.modes:
                for id in (id for id in mode.stints if id not in self._renewables or id in roles):
                    what = "has named people" if id in roles else "is a budget"
                    raise InputError(f"activity {activity.label} cannot have a stint for {id}, which {what}")
                for stretch in self.pace(activity, mode).stretches:
                    if not stretch.periods.cycle_work:
                        sharers = " and ".join([*["the activity"] * bool(activity.calendar), *stretch.demands])
                        raise InputError(f"activity {activity.label}: {sharers} have no working time in common")


def resumed(id: str, mode: int, done: Spans, now: int, pace: Pace, start: int) -> Placement:
    """Work that goes on at `start` after the spans that are done. Time off from `now` until then is no pause."""
    *earlier, (last_start, last_finish) = done
    finish = pace.finish(start)
    unbroken = last_finish == now and pace.start_from(now) >= start
    spans = (*earlier, (last_start, finish)) if unbroken else (*done, (start, finish))
    return Placement(id, mode, spans[0][0], finish, segments=spans if len(spans) > 1 else ())


def since(spans: Spans, time: int) -> Spans:
    return [(max(start, time), finish) for start, finish in spans if finish > time]
