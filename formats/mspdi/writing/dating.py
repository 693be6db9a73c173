"""The stored dates of tasks, assignments, summaries and the project. Those that are right already stay as they are."""

from datetime import datetime
from xml.etree.ElementTree import Element

from rcpsp.core.activity import Activity
from rcpsp.core.pace import Stretch
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.staff_checker import roles_filled
from rcpsp.core.timing import Spans, since
from rcpsp.formats.mspdi import codes
from rcpsp.formats.mspdi.elements import Node
from rcpsp.formats.mspdi.writing.building import drop, iso, put, renew, supply, uid
from rcpsp.formats.mspdi.writing.contours import respread
from rcpsp.formats.mspdi.writing.draft import Draft

Moments = tuple[datetime, datetime]

# Project works these out when it opens a file. The first depend on one task's dates, and the second on all.
_VARIANCES = ("StartVariance", "FinishVariance")
_FLOATS = ("LateStart", "LateFinish", "FreeSlack", "TotalSlack", "StartSlack", "FinishSlack", "Critical")


def state_dates(draft: Draft, schedule: Schedule) -> None:
    project, moments, moved = draft.project, dict[str, Moments](), False
    for activity in project.activities:
        task, placement = draft.tasks[activity.id], schedule[activity.id]
        moments[activity.id] = _moments(draft, task, placement.start, placement.finish)
        moved |= _date(task, *moments[activity.id])
        _Work(draft, activity, placement, moments[activity.id]).date()
    for entry in reversed(project.listing.entries):
        if entry.id in project.listing.summaries:
            _date_summary(draft, draft.tasks[entry.id], *moments[entry.id])
        if parent := project.listing.parents.get(entry.id):
            moments[parent.id] = _around(moments[entry.id], moments.get(parent.id, moments[entry.id]))
    start, finish = _around(*moments.values()) if moments else (draft.start(0), draft.start(0))
    put(draft.root, FinishDate=finish)
    for task in draft.root.iterfind("Tasks/Task"):
        if uid(task) == "0":
            _date_summary(draft, task, start, finish)
        drop(task, *_FLOATS if moved else ())
    for resource in draft.root.iterfind("Resources/Resource") if moved else ():
        drop(resource, "Start", "Finish")


def _moments(draft: Draft, element: Element, start: int, finish: int) -> Moments:
    """Friday evening is Monday morning, and the file's own way of saying it comes first."""
    node = Node(element)
    stored = node.moment("Start"), node.moment("Finish")
    if stored[0] and stored[1] and (draft.time(stored[0]), draft.time(stored[1])) == (start, finish):
        return stored[0], stored[1]
    if start < finish:
        return draft.start(start), draft.finish(finish)
    stated = filter(None, (node.moment("ActualFinish"), node.moment("ConstraintDate")))
    usual = draft.start(start) if start == draft.begins else draft.finish(finish)
    moment = next((each for each in stated if draft.time(each) == start), usual)
    return moment, moment


def _date(element: Element, start: datetime, finish: datetime) -> bool:
    """Returns whether that is a change."""
    if (Node(element).moment("Start"), Node(element).moment("Finish")) == (start, finish):
        return False
    put(element, Start=start, Finish=finish)
    renew(element, EarlyStart=start, EarlyFinish=finish, ManualStart=start, ManualFinish=finish)
    drop(element, "StartText", "FinishText", *_VARIANCES)
    return True


def _date_summary(draft: Draft, task: Element, start: datetime, finish: datetime) -> None:
    node = Node(task)
    if not node.flag("Manual") and _date(task, start, finish):
        calendar = draft.own_calendar
        minutes = calendar.minutes_until(finish) - calendar.minutes_until(start)
        done = minutes * node.number("PercentComplete") / 100
        put(task, Duration=iso(minutes))
        renew(task, ManualDuration=iso(minutes), ActualDuration=iso(done), RemainingDuration=iso(minutes - done))


class _Work:
    """The assignments of one task."""

    def __init__(self, draft: Draft, activity: Activity, placement: Placement, moments: Moments) -> None:
        self.draft, self.activity, self.placement, self.moments = draft, activity, placement, moments
        self.task, self.timing = draft.tasks[activity.id], draft.project.timing
        self.own, *stints = self.timing.pace(activity, activity.modes[placement.mode - 1]).stretches
        self.stretches = {id: each for each in (self.own, *stints) for id in each.demands}
        self.left = since(placement.spans, draft.project.now)
        if len(self.left) == 1:
            self.left = since(self.left, self.timing.resumes(placement))

    def date(self) -> None:
        draft, activity = self.draft, self.activity
        if activity.actual and self.left:
            stop = min(self.own.periods.after(activity.actual.start, activity.actual.done), draft.project.now)
            supply(self.task, Stop=max(draft.finish(stop), self.moments[0]))
            put(self.task, Resume=draft.start(self.left[0][0]))
        if len(self.left) > 1 and not draft.assignments[uid(self.task)]:  # only an assignment can show a split
            work = draft.span(activity.modes_left[self.placement.mode].duration)
            put(draft.assign(self.task, codes.NOBODY), RemainingWork=work, Units=1, Work=work)
        ids = {uid(draft.resources[id]): id for id in self.stretches}
        ids |= {uid(draft.people[name]): role for name, role in roles_filled(draft.project, self.placement).items()}
        claims = list(self.timing.claims(self.placement))
        for assignment in draft.assignments[uid(self.task)]:
            id = ids.get(uid(assignment, "ResourceUID"), "")
            stretch = self.stretches.get(id, self.own)
            spans = [claim[:2] for claim in claims if id in claim[2]] if id in self.stretches else self.left
            if (self._date_begun if activity.actual else self._date_planned)(assignment, stretch, spans):
                respread(draft, assignment, spans, stretch.periods, activity.label)

    def _date_planned(self, assignment: Element, _: Stretch, spans: Spans) -> bool:
        start, finish = _moments(self.draft, assignment, spans[0][0], spans[-1][1]) if spans else self.moments
        renew(assignment, Stop=start, Resume=start)
        return _date(assignment, start, finish)

    def _date_begun(self, assignment: Element, stretch: Stretch, spans: Spans) -> bool:
        draft, node, (begin, end) = self.draft, Node(assignment), stretch.span(self.placement.start)
        start = node.moment("ActualStart") or node.moment("Start")
        start = start or (draft.start(begin) if stretch.delay else self.moments[0])
        if not spans or node.moment("ActualFinish"):
            finish = self.moments[1] if stretch is self.own else min(draft.finish(end), self.moments[1])
            supply(assignment, Start=min(start, finish), Finish=node.moment("ActualFinish") or finish)
            return False
        if node.minutes("ActualWork"):
            put(assignment, Resume=draft.start(spans[0][0]))
        return _date(assignment, start, _moments(draft, assignment, spans[0][0], spans[-1][1])[1])


def _around(*spans: Moments) -> Moments:
    return min(start for start, _ in spans), max(finish for _, finish in spans)
