"""Carrying a schedule from one time axis to another, by its dates."""

from dataclasses import fields, is_dataclass, replace
from fractions import Fraction
from typing import Any

from rcpsp.core.calendar import Calendar
from rcpsp.core.events import Work
from rcpsp.core.project import Project
from rcpsp.core.schedule import Placement, Revision, Schedule

_BEGINNINGS, _ENDS, _LENGTHS = ("time", "until", "start"), ("finish", "deadline"), ("by", "duration", "lag")


class Retiming:
    """Times that the project's axis lacks are rounded, and `exact` is then false. Without dates, lengths are kept."""

    def __init__(self, old: Calendar, project: Project) -> None:
        assert project.calendar is not None
        self.old, self.new, self.project = old, project.calendar, project
        self.exact = True

    def schedule(self, schedule: Schedule) -> Schedule:
        revisions = (
            Revision(self._event(r.disruption), self.schedule(r.before), r.overruns) for r in schedule.revisions
        )
        return Schedule(list(map(self._placement, schedule)), revisions=tuple(revisions))

    def time(self, period: int, *, finish: bool = False) -> int:
        if not (self.old.start and self.new.start):
            return self._length(period)
        moment = self.old.moment(period, finish=finish)
        found = round(self.new.minutes_until(moment) / self.new.period_minutes)
        self.exact &= moment in (self.new.moment(found), self.new.moment(found, finish=True))
        return found

    def _length(self, periods: int) -> int:
        length = Fraction(periods * self.old.period_minutes) / self.new.period_minutes
        self.exact &= length.denominator == 1
        return round(length)

    def _placement(self, placement: Placement) -> Placement:
        if placement.start == placement.finish:  # at the end of the day before, unless it has to wait for the morning
            known = placement.id in self.project.position
            release = self.project.activity(placement.id).release if known else 0
            time = max(self.time(placement.finish, finish=True), min(release, self.time(placement.start)))
            return replace(placement, start=time, finish=time)
        spans = tuple((self.time(start), self.time(finish, finish=True)) for start, finish in placement.spans)
        return replace(placement, start=spans[0][0], finish=spans[-1][1], segments=spans * (len(spans) > 1))

    def _event(self, value: Any, name: str = "") -> Any:
        if isinstance(value, Work):
            return value._replace(duration=self._length(value.duration))
        if isinstance(value, tuple):
            return tuple(map(self._event, value))
        if is_dataclass(value) and not isinstance(value, type):
            return replace(value, **{f.name: self._event(getattr(value, f.name), f.name) for f in fields(value)})
        if value is None or name not in (*_BEGINNINGS, *_ENDS, *_LENGTHS):
            return value
        return self._length(value) if name in _LENGTHS else self.time(value, finish=name in _ENDS)
