"""Which tasks MPXJ's recalculation moves in the plans that we write, and why."""

import math
import re
from datetime import datetime, time, timedelta
from typing import NamedTuple
from xml.etree import ElementTree

from levelled_projects import random_file, random_model
from mpxj_outside import recalculated_by_uid

import rcpsp
from rcpsp.formats import mspdi


class Written(NamedTuple):
    project: rcpsp.Project
    schedule: rcpsp.Schedule
    path: object


class Verdict(NamedTuple):
    written: Written
    moved: list  # tasks
    causes: dict  # of the tasks that move of their own accord: a key of CAUSES, or None
    failure: str = ""  # MPXJ's message, if it gives up

    @property
    def held(self):
        """How many tasks have a levelling delay, or our mark."""
        return len(
            re.findall(r"<LevelingDelay>[1-9]| in place of |waits for UID", self.written.path.read_text("utf-8"))
        )


def solve(project):
    return rcpsp.solve(project, max_schedules=50, workers=1).schedule


def written(project, path):
    """None if there is no valid schedule."""
    if not (schedule := solve(project)) or rcpsp.check(project, schedule):
        return None
    mspdi.write(project, path, schedule)
    return Written(project, schedule, path)


def fresh_plans(seeds, folder):
    return list(filter(None, (written(random_model(seed), folder / f"fresh-{seed}.xml") for seed in seeds)))


def copied_plans(seeds, folder):
    plans = []
    for seed in seeds:
        (source := folder / f"user-{seed}.xml").write_text(random_file(seed))
        plans.append(written(rcpsp.read(source), folder / f"copy-{seed}.xml"))
    return list(filter(None, plans))


def judge(plans):
    """With one start of Java."""
    for plan, dates in zip(plans, recalculated_by_uid(*(plan.path for plan in plans)), strict=True):
        if isinstance(dates, str):
            yield Verdict(plan, [], {}, dates)
            continue
        tasks = _tasks(plan, dates)
        moved = [task for task in tasks if task.moved]
        yield Verdict(plan, moved, {task: _cause(task) for task in moved if not _follows(task, moved)})


def _cause(task):
    return next((cause for cause, applies in CAUSES.items() if applies(task)), None)


def _follows(task, moved):
    """What is as late as possible depends on the project's finish, and so on any other task."""
    if task["ConstraintType"] != ALAP:
        return any(other.moved for other in task.drivers)
    return any(other["ConstraintType"] != ALAP or (_cause(other) and not _cause(task)) for other in moved)


class Row:
    """A task of a written file, with its stored dates and with MPXJ's."""

    def __init__(self, element, above, dates):
        self.element, self.above, self.uid = element, above, element.findtext("{*}UID")
        self.links = [link for row in (self, *above) for link in row.element.findall("{*}PredecessorLink")]
        self.stored, self.dates = (self["Start"], self["Finish"]), dates.get(self.uid)

    def __getitem__(self, tag):
        return self.element.findtext(f"{{*}}{tag}")

    def __repr__(self):
        ours, theirs = (" to ".join(f"{end:%a %m-%d %H:%M}" for end in ends) for ends in (self.ours, self.theirs))
        return f"UID {self.uid}: {ours}; MPXJ {theirs}"

    def place(self, project, placement, assignments):
        self.project, self.placement, self.assignments = project, placement, assignments
        self.activity = project.activity(placement.id)
        self.mode = self.activity.modes[placement.mode - 1]
        self.stretches = project.timing.pace(self.activity, self.mode).stretches
        self.ours, self.theirs = (tuple(map(datetime.fromisoformat, ends)) for ends in (self.stored, self.dates))
        assert self.activity.finished or tuple(map(self.time, self.ours)) == (placement.start, placement.finish)
        self.moved = not all(map(self.rests, self.ours, self.theirs))

    def time(self, moment):
        return self.project.dates.minutes_until(moment) / self.project.dates.period_minutes

    def rests(self, one, other):
        """Whether the task has no working time between two moments, as from Friday evening to Monday morning."""
        first, last = sorted(map(self.time, (one, other)))
        calendars = [each.periods for each in self.stretches] if self.mode.duration else [self.project.timing.usual]
        early = min(one, other).date() < self.project.dates.start and one != other
        spent = (each.worked(math.ceil(last)) - each.worked(math.floor(first)) for each in calendars)
        return not early and (first == last or not any(spent))

    def has_link(self, types, *, lag=False, own=False):
        links = self.element.findall("{*}PredecessorLink") if own else self.links
        return any(k.findtext("{*}Type") in types and (not lag or int(k.findtext("{*}LinkLag") or 0)) for k in links)

    @property
    def elapsed(self):
        return self.activity.calendar == "elapsed"

    @property
    def own_pace(self):
        """Whether it works at other times than the file's calendar for the task."""
        calendar = self.project.timing.periods(self.activity.calendar or "project")
        return self.elapsed or any(each.periods.breaks != calendar.breaks for each in self.stretches)


def _tasks(plan, dates):
    root, path, rows = ElementTree.parse(plan.path), [], {}
    for element in root.iterfind("{*}Tasks/{*}Task"):
        if element.findtext("{*}IsNull") != "1" and element.findtext("{*}UID") != "0":
            del path[int(element.findtext("{*}OutlineLevel") or 1) - 1 :]
            path.append(rows.setdefault(element.findtext("{*}UID"), Row(element, list(path), dates)))
    places, tasks = rcpsp.read(plan.path).source.places, []
    for placement in plan.schedule:
        tasks.append(task := rows[places[placement.id]])
        own = [a for a in root.iterfind("{*}Assignments/{*}Assignment") if a.findtext("{*}TaskUID") == task.uid]
        task.place(plan.project, placement, own)
    for task in tasks:
        before = {link.findtext("{*}PredecessorUID") for link in task.links}
        task.drivers = [other for other in tasks if before & {row.uid for row in (other, *other.above)}]
    return tasks


FF, FS, SF, SS = "0123"
ALAP, MFO, FNET, FNLT = "1367"


def _later(task):
    return task.theirs[0] > task.ours[0]


def _starts_alike(task):
    return task.rests(task.ours[0], task.theirs[0])


def _has(task, tag):
    return any(int(each.findtext(f"{{*}}{tag}") or 0) for each in task.assignments)


def _counts_back(task):
    return task.has_link((FF, SF)) or task["ConstraintType"] in (MFO, FNET, FNLT, ALAP)


def _from_midnight(task):
    ends = {end.time() for driver in task.drivers for end in driver.theirs}
    return time() in ends and any(int(link.findtext("{*}LinkLag") or 0) < 0 for link in task.links)


def _into_summary(task):
    links = task.links[len(task.element.findall("{*}PredecessorLink")) :]
    on_own_calendar = task["CalendarUID"] and any(link.findtext("{*}LinkLag") != "0" for link in links)
    return on_own_calendar or any(link.findtext("{*}Type") in (FF, SF) for link in links)


# Each needs its cause in the file. The first that fits counts.
CAUSES = {
    "finishes begun work at its actual start plus its duration": lambda t: (
        t.activity.actual and (t.theirs[1] > t.ours[1] or t["ConstraintType"] in (MFO, FNLT))
    ),
    "ignores splits and contours": lambda t: _starts_alike(t) and (t.placement.segments or _has(t, "WorkContour")),
    "ignores an assignment's delay": lambda t: (
        any(delay for delay, _ in t.mode.stints.values()) and (_starts_alike(t) or _counts_back(t))
    ),
    "counts an elapsed duration in working time once it has a resource": lambda t: t.elapsed and t.mode.demands,
    "starts an elapsed duration only in working time": lambda t: t.elapsed and _later(t),
    "finds no time for a task whose calendar shares none with a resource's": lambda t: (
        t.activity.calendar_alone and t["IgnoreResourceCalendar"] == "0" and t["Type"] != "1" and t.mode.demands
    ),
    "adds the lag of a link to a finish at the start": lambda t: (
        t.has_link((FF, SF), lag=True) and (t.own_pace or any(k.findtext("{*}LagFormat") in "468" for k in t.links))
    ),
    "meets a finish date with another of the starts that resources on several calendars allow": lambda t: (
        _counts_back(t) and len({tuple(each.periods.breaks) for each in t.stretches}) > 1
    ),
    "moves a milestone into the working time of its calendar": lambda t: (
        not t.mode.duration and _later(t) and t["CalendarUID"]
    ),
    "applies a link into a summary to each of its tasks": _into_summary,
    "miscounts a lead from midnight": _from_midnight,
    "puts a predecessor's end elsewhere in its time off": lambda t: any(d.ours != d.theirs for d in t.drivers),
}


def meaning(project):
    """What a project says, apart from its periods and from the names and the layout of its calendars."""
    axis, timing = project.dates, project.timing
    days = [datetime.combine(axis.start + timedelta(day), time()) for day in (15, 18, 24)]
    probes = [axis.minutes_until(day) // axis.period_minutes for day in days]

    def work(pace, period):
        start = pace.start_from(period)
        held = {id: each.span(start) for each in pace.stretches for id in each.demands}
        spans = {"": (start, pace.finish(start)), **held}
        return {id: (axis.moment(begin), axis.moment(end, finish=True)) for id, (begin, end) in spans.items()}

    def worked(period):
        return period and timing.usual.worked(period) * axis.period_minutes

    def of(activity):
        pace, actual = timing.pace(activity, activity.modes[0]), activity.actual
        spans = [work(pace, period) for period in (activity.release, *probes) if activity.modes[0].duration]
        dates = activity.release, activity.latest_start, activity.earliest_finish, activity.latest_finish, activity.due
        done = actual and (worked(actual.start), worked(actual.finish), actual.done * axis.period_minutes)
        return (
            not activity.finished and spans,
            list(map(worked, dates)),
            done,
            activity.priority,
            activity.as_late_as_possible,
        )

    def allowed(link):
        return [axis.moment(timing.after(link, period), finish=link.lag > 0) for period in probes if link.lag]

    links = {(link.predecessor, link.successor, link.type, *allowed(link)) for link in project.links}
    return {activity.id: of(activity) for activity in project.activities}, links, worked(project.status)
