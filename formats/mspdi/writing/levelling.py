"""Holding the tasks that a recalculation would move, and no others, in a way that reading can undo.

A levelling delay is the natural means, but MPXJ honours one only on a task without predecessors. Any other task gets
a date. If it has one of the user's, it is linked to the task that it waits for, so that the user's can stay.
"""

from collections import defaultdict
from functools import cached_property
from xml.etree.ElementTree import Element

import networkx as nx

from rcpsp.core.activity import Activity
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.formats.mspdi import codes, marks
from rcpsp.formats.mspdi.elements import Node
from rcpsp.formats.mspdi.marks import Constraint
from rcpsp.formats.mspdi.writing.building import add, drop, put, renew, uid
from rcpsp.formats.mspdi.writing.draft import Draft, elapsed_format
from rcpsp.formats.mspdi.writing.recalculation import Recalculation

_DISPLACED = f'these tasks\' own constraints give way to their dates, and wait in the field "{marks.TITLE}"'


def clear(root: Element) -> None:
    """Take out all earlier levelling, ours and Project's."""
    marks.undo(root)
    for task in root.iterfind("Tasks/Task"):
        renew(task, LevelingDelay=0)
        drop(task, "PreLeveledStart", "PreLeveledFinish")


class Levelling:
    def __init__(self, draft: Draft, schedule: Schedule) -> None:
        self.draft, self.project, self.schedule = draft, draft.project, schedule
        self.recalculation = Recalculation(draft, schedule)

    def hold(self, *, spare_constraints: bool) -> None:
        """Begun and paused work comes first, as others may wait for it."""
        tasks = [(a, self.draft.tasks[a.id]) for a in self.project.activities if not a.worked_out]
        own = [(a, Constraint.of(task)) for a, task in tasks if not Node(task).flag("Manual")]
        self.recalculation.short.update(a.id for a, _ in own if not a.actual and self.schedule[a.id].segments)
        for activity, constraint in sorted(own, key=lambda item: item[0].actual is None):
            if activity.actual:
                self._hold_finish(activity, constraint)
            elif constraint.kind == "ASAP" or not spare_constraints:
                self._hold_start(activity, constraint)

    def _hold_finish(self, activity: Activity, own: Constraint) -> None:
        """MPXJ takes no notice of when work resumes, but does of the earliest finish of a task that has begun."""
        placement = self.schedule[activity.id]
        finish = self.recalculation.pace(activity).finish(placement.start)
        if own.kind == "FNET" and own.moment:
            finish = max(finish, int(self.draft.time(own.moment)))
        if finish >= placement.finish:
            return
        if own.kind in ("FNLT", "MFO"):
            self.recalculation.short.add(activity.id)
        else:
            self._constrain(activity, Constraint("FNET", self.draft.finish(placement.finish)), own)

    def _hold_start(self, activity: Activity, own: Constraint) -> None:
        recalculation, start = self.recalculation, self.schedule[activity.id].start
        free = recalculation.free_start(activity)
        if (given := recalculation.start(activity, free, own)) == start:
            return
        can_wait = given < start == recalculation.start(activity, start, own)
        if can_wait and own.kind in ("ASAP", "SNLT", "FNLT") and self._delay(activity, free):
            return
        if can_wait and own.moment and self._link(activity, given):
            return
        moment = Node(self.draft.tasks[activity.id]).moment("Start")
        self._constrain(activity, Constraint("SNET" if free <= start else "MSO", moment), own)

    def _constrain(self, activity: Activity, ours: Constraint, own: Constraint) -> None:
        task = self.draft.tasks[activity.id]
        ours.put_on(task)
        self.draft.note(task, marks.TITLE, marks.of_constraint(ours, own))
        if own.kind != "ASAP":
            self.draft.warn(_DISPLACED, activity.label)

    def _delay(self, activity: Activity, free: int) -> bool:
        """In elapsed time from where it would start, if the task's own calendar works then."""
        draft, timing = self.draft, self.project.timing
        placement, task = self.schedule[activity.id], draft.tasks[activity.id]
        calendars = timing.usual, timing.periods(*filter(None, [activity.calendar]))
        if self.recalculation.is_bound(activity.id) or placement.start == placement.finish:
            return False
        minutes, seconds = divmod(int((draft.start(placement.start) - draft.start(free)).total_seconds()), 60)
        if seconds or any(periods.start(periods.worked(free)) != free for periods in calendars):
            return False
        put(task, LevelingDelay=minutes * codes.LAG_UNITS_PER_MINUTE, LevelingDelayFormat=elapsed_format(minutes))
        return True

    def _link(self, activity: Activity, given: int) -> bool:
        """To the last of the tasks that have one of its resources while it waits."""
        draft, placement = self.draft, self.schedule[activity.id]
        rivals = (self.schedule[id] for name in self._demands(placement) for id in self._users[name])
        ahead = {p for p in rivals if p.start < placement.start and given < p.finish}
        for before in sorted(ahead, key=lambda p: (abs(placement.start - p.finish), p.id)):
            linked = before.id in self.recalculation.predecessors[activity.id]
            if linked or before.id in self.recalculation.short or self._leads_to(activity.id, before.id):
                continue
            minutes = 0
            if self.recalculation.pace(activity).start_from(before.finish) != placement.start:
                minutes = int((draft.start(placement.start) - draft.finish(before.finish)).total_seconds()) // 60
            task, predecessor = draft.tasks[activity.id], draft.tasks[before.id]
            lag = {"LinkLag": minutes * codes.LAG_UNITS_PER_MINUTE, "LagFormat": elapsed_format(minutes)}
            add(task, "PredecessorLink", PredecessorUID=uid(predecessor), Type=codes.LINK_TYPES.index("FS"), **lag)
            draft.note(task, marks.TITLE, marks.of_link(predecessor))
            self._graph.add_edge((before.id, "finish"), (activity.id, "start"))
            return True
        return False

    def _leads_to(self, first: str, second: str) -> bool:
        return bool(nx.has_path(self._graph, (first, "start"), (second, "finish")))

    def _demands(self, placement: Placement) -> list[str]:
        mode = self.project.activity(placement.id).modes[placement.mode - 1]
        return [id for id in mode.demands if mode.duration and self.draft.supplies[id].renewable]

    @cached_property
    def _users(self) -> dict[str, list[str]]:
        users = defaultdict(list)
        for placement in self.schedule:
            for resource in self._demands(placement):
                users[resource].append(placement.id)
        return users

    @cached_property
    def _graph(self) -> nx.DiGraph:
        """As Project looks for cycles: a link of any type joins whole tasks, and a summary encloses its own."""
        graph = nx.DiGraph()
        for id, predecessors in self.recalculation.predecessors.items():
            graph.add_edge((id, "start"), (id, "finish"))
            graph.add_edges_from(((before, "finish"), (id, "start")) for before in predecessors)
        for id, parent in self.project.listing.parents.items():
            graph.add_edges_from([((parent.id, "start"), (id, "start")), ((id, "finish"), (parent.id, "finish"))])
        return graph
