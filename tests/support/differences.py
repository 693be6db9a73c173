"""The kinds of difference between our dates and MPXJ's. Each is told by its cause in the file and its symptom."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from typing import NamedTuple

from project_xml import ALAP, ELAPSED_DAYS, FF, FNET, FNLT, FS, MFO, MSO, PERCENT, SF, SNET, SNLT
from random_plans import FIXED_DURATION, Plan

import rcpsp


class Dispute(NamedTuple):
    uid: int
    day: date
    cause: str | None


def dispute(plan, uid, day):
    """Why MPXJ gives a calendar other hours on a day."""

    def covers(each):
        return each["TimePeriod"]["FromDate"].date() <= day <= each["TimePeriod"]["ToDate"].date()

    for calendar in (
        each for each in plan.calendars if each["UID"] in (uid, plan.calendars[uid - 1]["BaseCalendarUID"])
    ):
        if any(covers(week) and len(week["WeekDays"]["WeekDay"]) < 7 for week in calendar["WorkWeeks"]["WorkWeek"]):
            return Dispute(uid, day, "unlisted")
        if {each["Type"] == 1 for each in calendar["Exceptions"]["Exception"] if covers(each)} == {True, False}:
            return Dispute(uid, day, "lost")
    return Dispute(uid, day, None)


@dataclass
class Case:
    """A task whose predecessors and successors stand at our dates."""

    plan: Plan
    calendars: dict  # as they were read, by UID
    disputed: list
    project: rcpsp.Project
    feasible: bool
    id: str
    dates: dict  # ours, of all tasks
    their_dates: dict

    def __post_init__(self):
        self.ours, self.theirs = self.dates[self.id], self.their_dates[self.id]
        self.task, self.summaries = self.plan.tasks[int(self.id) - 1], self.plan.above(int(self.id))
        self.inherited = [link for summary in self.summaries for link in summary["PredecessorLink"]]
        self.links = self.task["PredecessorLink"] + self.inherited
        self.leaving = [link for link in self.project.links if link.predecessor == self.id]
        self.activity = self.project.activity(self.id)
        self.pace = self.project.timing.pace(self.activity, self.activity.modes[0])
        self.staffed = bool(self.activity.modes[0].demands)
        self.milestone = bool(self.task["Milestone"])
        self.elapsed = self.task["DurationFormat"] == ELAPSED_DAYS and not self.milestone
        self.constraint, self.date = self.task["ConstraintType"], self.task["ConstraintDate"]

    def rests(self, one, other):
        """Whether none of the task's calendars works between two moments."""
        axis = self.project.dates
        first, last = sorted(axis.minutes_until(moment) / axis.period_minutes for moment in (one, other))
        calendars = [stretch.periods for stretch in self.pace.stretches]
        return first == last or all(
            each.worked(math.floor(first)) == each.worked(math.ceil(last)) for each in calendars
        )

    @property
    def calendar(self):
        """The one that the file gives the task, whatever its resources and its kind of duration."""
        return replace(self.calendars[self.task.get("CalendarUID", 1)], start=date(2027, 1, 1))

    def is_time_off(self, one, other):
        return self.calendar.minutes_until(one) == self.calendar.minutes_until(other)

    def meets(self, cause):
        """Whether one of its calendars is disputed for this cause, between its predecessors and its finish."""
        staff = [each["ResourceUID"] for each in self.plan.assignments if each["TaskUID"] == self.task["UID"]]
        uids = {self.task.get("CalendarUID", 1), *(self.plan.resources[uid - 1]["CalendarUID"] for uid in staff)}
        ends = [self.dates[str(link["PredecessorUID"])][link["Type"] in (FF, FS)] for link in self.links]
        days = [moment.date() for moment in (*ends, *self.ours, *self.theirs)]
        return any(d.cause == cause and d.uid in uids and min(days) <= d.day <= max(days) for d in self.disputed)

    def is_elapsed(self, link):
        before = self.plan.tasks[link["PredecessorUID"] - 1]
        return ELAPSED_DAYS in (link["LagFormat"], link["LagFormat"] == PERCENT and before["DurationFormat"])

    @property
    def on_other_calendars(self):
        """Whether a resource, or an elapsed duration, changes when the task works."""
        own = self.project.timing.periods(self.activity.calendar or "project")
        return self.elapsed or any(stretch.periods.breaks != own.breaks for stretch in self.pace.stretches)


class Kind(NamedTuple):
    whose: str
    what: str
    applies: Callable[[Case], bool]


KINDS = []


def kind(whose):
    def add(applies):
        KINDS.append(Kind(whose, applies.__doc__, applies))

    return add


def kind_of(case):
    """The first that applies, or None."""
    return next((each for each in KINDS if each.applies(case)), None)


@kind("neither")
def _(case):
    """The same working time: one names an end in time off, or the evening for the next morning"""
    return not case.milestone and all(map(case.rests, case.ours, case.theirs))


@kind("ours")
def _(case):
    """A milestone has no calendar, and MPXJ moves it to working time"""
    return case.milestone and case.is_time_off(case.ours[0], case.theirs[0])


@kind("ours")
def _(case):
    """No work starts before the project, where MPXJ lets a lead or a link to the finish pull it there"""
    pulled = any(link["LinkLag"] < 0 or link["Type"] == SF for link in case.links)
    return pulled and case.theirs[0] < case.plan.start and case.rests(case.plan.start, case.ours[0])


@kind("neither")
def _(case):
    """A hard date clashes with links: we say so, and MPXJ breaks the links"""
    return not case.feasible and case.constraint in (MSO, MFO, SNLT, FNLT) and case.theirs[0] < case.ours[0]


@kind("MPXJ's")
def _(case):
    """MPXJ ignores a summary's constraint and deadline"""
    held = [each["ConstraintDate"] for each in case.summaries if each["ConstraintType"] == SNET]
    due = [each["Deadline"] for each in case.summaries if "Deadline" in each and case.constraint == ALAP]
    if any(max(case.ours[1], moment) < case.theirs[1] for moment in due):
        return True
    return any(case.theirs[0] < moment and case.rests(moment, case.ours[0]) for moment in held)


@kind("MPXJ's")
def _(case):
    """MPXJ counts an elapsed duration in working time once it has a resource"""
    return case.elapsed and case.staffed and case.theirs[1] - case.theirs[0] != case.ours[1] - case.ours[0]


@kind("MPXJ's")
def _(case):
    """MPXJ starts an elapsed duration only in working time"""
    return case.elapsed and case.theirs[0] > case.ours[0] and case.is_time_off(case.ours[0], case.theirs[0])


@kind("open")
def _(case):
    """A link to a summary's finish holds its last task, and in MPXJ all its tasks"""
    return any(link["Type"] in (FF, SF) for link in case.inherited) and case.theirs[1] > case.ours[1]


@kind("open")
def _(case):
    """The days that a work week does not list keep their usual hours, and in MPXJ are off"""
    return case.meets("unlisted")


@kind("MPXJ's")
def _(case):
    """MPXJ loses days of an exception in which a recurring one falls"""
    return case.meets("lost")


@kind("MPXJ's")
def _(case):
    """MPXJ adds the lag of a link to a finish at the start, where another calendar counts it differently"""
    lagged = [link for link in case.links if link["Type"] in (FF, SF) and link["LinkLag"]]
    return any(case.is_elapsed(link) or case.on_other_calendars for link in lagged)


@kind("open")
def _(case):
    """The lag of a link to a summary counts on the summary's calendar, and in MPXJ on each task's"""
    lagged = any(link["LinkLag"] and not case.is_elapsed(link) for link in case.inherited)
    return lagged and case.task.get("CalendarUID", 1) != 1


@kind("open")
def _(case):
    """A task's calendar shares no weekly time with a resource's: we warn, and go by the task's"""
    asked = case.task.get("IgnoreResourceCalendar") or case.task["Type"] == FIXED_DURATION or case.elapsed
    return case.activity.calendar_alone and not asked


@kind("open")
def _(case):
    """With resources on different calendars, several starts meet a date or a link at the finish"""
    held = case.constraint in (FNET, MFO, ALAP) or any(link["Type"] in (FF, SF) for link in case.links)
    return held and len({tuple(stretch.periods.breaks) for stretch in case.pace.stretches}) > 1


@kind("MPXJ's")
def _(case):
    """MPXJ loses a lead that counts back from midnight"""
    leads = [link for link in case.links if link["LinkLag"] < 0 and not case.is_elapsed(link)]
    ends = [case.dates[str(link["PredecessorUID"])][link["Type"] in (FF, FS)] for link in leads]
    return case.theirs[0] > case.ours[0] and any(end.time() == time() for end in ends)


@kind("MPXJ's")
def _(case):
    """As late as possible: MPXJ breaks a link to meet a deadline"""
    return case.constraint == ALAP and case.theirs[1] <= case.task.get("Deadline", datetime.min) < case.ours[1]


@kind("neither")
def _(case):
    """As late as possible: another difference has moved the project's end"""
    ours, theirs = (max(dates[id][1] for id in case.project.position) for dates in (case.dates, case.their_dates))
    return case.constraint == ALAP and case.ours[1] < case.theirs[1] and ours < theirs


@kind("open")
def _(case):
    """As late as possible: counting back over a lag, a link to a finish or another calendar"""
    timing = case.project.timing

    def is_plain(link):
        after = case.project.activity(link.successor)
        calendars = {stretch.periods for stretch in timing.pace(after, after.modes[0]).stretches + case.pace.stretches}
        return link.type == "FS" and not link.lag and len(calendars) == 1

    return case.constraint == ALAP and not all(map(is_plain, case.leaving))
