"""Where a recalculation puts a task, if all before it are where the schedule has them.

Only what both Project and MPXJ go by counts. That is neither the status date, nor the constraint of a summary, nor a
link across an inactive task.
"""

from collections import defaultdict
from collections.abc import Container
from dataclasses import replace
from datetime import datetime
from functools import cached_property

from rcpsp.core.activity import Activity, Link
from rcpsp.core.network import Network
from rcpsp.core.pace import Pace
from rcpsp.core.schedule import Schedule
from rcpsp.formats.mspdi.elements import Node
from rcpsp.formats.mspdi.marks import Constraint
from rcpsp.formats.mspdi.writing.building import uid
from rcpsp.formats.mspdi.writing.draft import Draft
from rcpsp.formats.mspdi.writing.tasks import lag_calendar


class Recalculation:
    def __init__(self, draft: Draft, schedule: Schedule) -> None:
        self.draft, self.project, self.schedule = draft, draft.project, schedule
        ids = {uid(task): id for id, task in draft.tasks.items()}
        self.predecessors = {
            id: {ids.get(uid(link, "PredecessorUID"), "") for link in task.findall("PredecessorLink")}
            for id, task in draft.tasks.items()
        }
        self.short: set[str] = set()  # tasks whose finish comes out too early, and holds nothing back
        self._spans = self.project.listing.spans(schedule)
        self._links: dict[str, list[Link]] = defaultdict(list)
        for link in self.project.links:
            self._links[link.successor].append(link)

    def lineage(self, id: str) -> list[str]:
        """A task, and then the summaries above it."""
        parent = self.project.listing.parents.get(id)
        return [id, *self.lineage(parent.id)] if parent else [id]

    def pace(self, activity: Activity) -> Pace:
        return self.project.timing.pace(activity, activity.modes[self.schedule[activity.id].mode - 1])

    def free_start(self, activity: Activity, ignoring: Container[str] = ()) -> int:
        """By its links alone. Those may pull it to before the project's start."""
        pace, links = self.pace(activity), list(filter(self._tails, self._links[activity.id]))
        sure = (link for link in links if link.type[0] == "S" or link.predecessor not in self.short)
        starts = [self._allowed(link, pace) for link in sure if link.predecessor not in ignoring]
        if not links or any(link.type == "FF" for link in links):
            starts.append(self.draft.begins)
        return pace.start_from(max(starts, default=-1))

    def start(self, activity: Activity, free_start: int, constraint: Constraint) -> int:
        if constraint.kind == "ALAP":
            return self._late_starts[self.project.position[activity.id]]
        if constraint.moment is None:
            return free_start
        pace, time = self.pace(activity), self._time(constraint.moment)
        if constraint.kind in ("SNET", "FNET") and free_start == self._alone(activity):
            free_start = -1  # such a date counts before the project's start, too
        match constraint.kind:
            case "SNET":
                return max(free_start, pace.start_from(time))
            case "FNET":
                return max(free_start, pace.start_reaching(time))
            case "SNLT":
                return min(free_start, pace.start_from(time))
            case "FNLT":
                return min(free_start, pace.start_by(time))
            case "MSO":
                return pace.start_from(time)
            case "MFO":
                return pace.start_by(time)
        return free_start

    def is_bound(self, id: str) -> bool:
        """Whether a link or a summary has a say in its start."""
        task, *summaries = self.lineage(id)
        nodes = [Node(self.draft.tasks[summary]) for summary in summaries]
        linked = any(self.predecessors[each] for each in (task, *summaries))
        return linked or any(node.code("ConstraintType") or node.flag("Manual") for node in nodes)

    def _time(self, moment: datetime) -> int:
        """-1 if there is working time between the moment and the axis."""
        if moment >= (first := self.draft.start(0)):
            return int(self.draft.time(moment))
        earlier = replace(self.draft.axis, start=moment.date())
        return -(earlier.minutes_until(moment) < earlier.minutes_until(first))

    def _alone(self, activity: Activity) -> int | None:
        """The start of a task that has no links."""
        linked = any(map(self._tails, self._links[activity.id]))
        return None if linked else self.pace(activity).start_from(self.draft.begins)

    def _tails(self, link: Link) -> set[str]:
        """Where it comes from in the file: its predecessor or a summary above that, or across an inactive task none."""
        before = self.lineage(link.predecessor)
        return {id for after in self.lineage(link.successor) for id in self.predecessors[after].intersection(before)}

    def _allowed(self, link: Link, pace: Pace) -> int:
        """A summary starts with whichever of its tasks levelling has put first."""
        end = (
            min(self._spans[id][0] for id in self._tails(link))
            if link.type[0] == "S"
            else self._spans[link.predecessor][1]
        )
        time = self.project.timing.periods(lag_calendar(self.draft, link)).after(end, link.lag)
        return pace.start_reaching(time) if link.type[1] == "F" else time

    def _firm_end(self) -> int:
        """The project's finish is found before anything is made late, so what is late only for that has no say."""
        late: set[str] = set()
        for activity in (self.project.activities[index] for index in self.project.order):
            start = self.schedule[activity.id].start
            pushed = activity.as_late_as_possible or self.free_start(activity) == start
            if pushed and not activity.actual and self.free_start(activity, late) < start:
                late.add(activity.id)
        return max((placement.finish for placement in self.schedule if placement.id not in late), default=0)

    @cached_property
    def _late_starts(self) -> list[int]:
        """Where the end is not firm, no late start is the one planned."""
        project, end = self.project, self.schedule.makespan
        if self._firm_end() < end:
            return [-1] * len(project.activities)
        links = [replace(link, calendar=lag_calendar(self.draft, link)) for link in project.links if self._tails(link)]
        modes = [[activity.modes_left[self.schedule[activity.id].mode]] for activity in project.activities]
        latest = {index: self._latest(activity, end) for index, activity in enumerate(project.activities)}
        return [window.latest_start for window in Network(replace(project, links=links), modes).windows(end, latest)]

    def _latest(self, activity: Activity, end: int) -> tuple[int, int]:
        """Its start and its finish. Project takes a deadline for a latest finish."""
        task = self.draft.tasks[activity.id]
        kind, moment = Constraint.of(task)
        starts = [moment] * (kind in ("MSO", "SNLT"))
        finishes = [moment] * (kind in ("MFO", "FNLT")) + [Node(task).moment("Deadline")]
        start, finish = (min([end, *map(self._time, filter(None, each))]) for each in (starts, finishes))
        return start, finish
