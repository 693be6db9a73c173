"""What a Gantt chart holds, on the page and on paper alike: rows with their cells and bars, and the arrows between."""

from collections import defaultdict
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from rcpsp.core.activity import Link
from rcpsp.core.outline import Entry, Outline
from rcpsp.core.resources import Resource
from rcpsp.core.schedule import Placement
from rcpsp.core.targets import Target, targets
from rcpsp.core.working_periods import ELAPSED
from rcpsp.reports.axis import Extent, axis_of
from rcpsp.reports.changes import changed
from rcpsp.reports.holds import Holds
from rcpsp.reports.phrases import brief, signed
from rcpsp.reports.plan import Plan
from rcpsp.reports.tables import duration
from rcpsp.reports.wording import plain

MOST_ARROWS = 80  # with more, only the links that hold a task are drawn

_COLUMNS = ("ID", "Task", "Mode", "Start", "Finish", "Length", "Float", "Who", "Done")


class GanttRow(NamedTuple):
    id: str
    kind: Literal["task", "milestone", "summary", "cancelled"]
    level: int
    cells: dict[str, str]
    bars: list[Extent]
    before: list[Extent]
    critical: bool = False
    moved: str = ""  # as `+2d`, against the baseline
    late: str = ""
    due: float | None = None
    pinned: bool = False


class Arrow(NamedTuple):
    source: int  # a row
    target: int
    begin: float
    end: float
    kind: Literal["slack", "holding", "critical", "maximum"]


class Marker(NamedTuple):
    """A line across all the rows."""

    x: float
    label: str


class ResourceLane(NamedTuple):
    name: str
    note: str
    peak: float
    steps: list[tuple[float, float, float]]  # from each position on, what is used and what there is


class PersonLane(NamedTuple):
    name: str
    roles: list[str]
    note: str
    duties: list[tuple[int, float, float]]  # a row, its share of the person, and the share drawn beneath it


class Gantt:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.project, self.axis, self.holds = plan, plan.project, axis_of(plan), Holds(plan)
        self._changed = {row.id for row in changed(plan)}
        self._targets: dict[str, list[Target]] = defaultdict(list)
        for target in targets(plan.project):
            self._targets[target.id].append(target)

    @cached_property
    def rows(self) -> list[GanttRow]:
        """In the user's order. A benchmark's come in order of start."""
        plan, ids = self.plan, [row.id for row in self.plan.rows]
        if plan.is_benchmark:
            return [self._task(Entry(id)) for id in ids]
        outline = self.project.outline.covering(list(dict.fromkeys([*self.project.position, *ids])))
        summaries = self._summaries(outline)
        return [summaries.get(entry.id) or self._task(entry) for entry in outline]

    @cached_property
    def levels(self) -> int:
        return max((row.level for row in self.rows), default=1)

    @cached_property
    def columns(self) -> list[str]:
        used = {name for row in self.rows for name, text in row.cells.items() if text} | {"Task"}
        if all(row.id == row.cells["Task"] for row in self.rows):
            used.discard("ID")
        return [name for name in _COLUMNS if name in used]

    @cached_property
    def arrows(self) -> list[Arrow]:
        plan, row = self.plan, self._index

        def position(id: str, end: str) -> float:
            bars = self.rows[row[id]].bars
            return bars[-1][1] if end == "F" else bars[0][0]

        def kind(link: Link) -> Literal["slack", "holding", "critical"]:
            return "critical" if plan.is_critical(link) else "holding" if plan.is_tight(link) else "slack"

        return [
            Arrow(
                row[link.predecessor],
                row[link.successor],
                position(link.predecessor, link.type[0]),
                position(link.successor, link.type[1]),
                kind(link) if isinstance(link, Link) else "maximum",
            )
            for link in (*self.project.links, *self.project.max_lags)
        ]

    @cached_property
    def status(self) -> Marker | None:
        return Marker(self.axis.x(self.plan.now, finish=True), "Status date") if self.plan.now else None

    @cached_property
    def deadline(self) -> Marker | None:
        time = self.plan.deadline
        return None if time is None or time > self.plan.end else Marker(self.axis.x(time, finish=True), "Deadline")

    @cached_property
    def legend(self) -> dict[str, str]:
        """By mark, for those that occur."""
        rows = self.rows
        marks = {
            "critical": ("Critical", True),
            "task": ("Has float", True),
            "milestone": ("Milestone", any(row.kind == "milestone" for row in rows)),
            "done": ("Done", self.status),
            "pause": ("Paused", any(len(row.bars) > 1 for row in rows)),
            "before": ("Before", self.plan.baseline),
            "due": ("Due", any(row.due is not None for row in rows)),
            "pinned": ("Pinned", any(row.pinned for row in rows)),
            "maximum": ("Maximum lag", self.project.max_lags),
            "off": ("Day off", self.axis.days_off),
        }
        return {mark: label for mark, (label, occurs) in marks.items() if occurs}

    @cached_property
    def resource_lanes(self) -> list[ResourceLane]:
        return list(map(self._resource_lane, self.plan.resources))

    @cached_property
    def person_lanes(self) -> list[PersonLane]:
        return [
            PersonLane(
                plain(each.person.name),
                list(map(plain, each.person.roles)),
                f"{each.hours:,.6g} h, {each.idle:.0f}% idle",
                [(self._index[p.id], float(share), float(below)) for p, share, below in each.stacked()],
            )
            for each in self.plan.workloads
        ]

    def slack(self, placement: Placement) -> str:
        """Its float, or why it has none. Finished work gets no word."""
        if periods := self.plan.floats.get(placement.id):
            return brief(self.project, periods)
        return "" if periods is None else "pinned" if self.holds.is_pinned(placement) else "critical"

    def who(self, placement: Placement) -> str:
        """Its people, and the resources that have no names."""
        demands, roles = self.plan.demands(placement), self.project.roles if placement.people else ()
        needs = [(r.id, demands[r.id] / r.scale) for r in self.project.resources if r.id in demands and r.renewable]
        others = [
            id if amount == 1 else f"{id} \N{MULTIPLICATION SIGN}{amount:g}" for id, amount in needs if id not in roles
        ]
        people = [name + self._roles.get((placement.id, name), "") for name in placement.people]
        return ", ".join([*people, *others])

    @cached_property
    def _roles(self) -> dict[tuple[str, str], str]:
        """By activity and person, for those who have several."""
        skilled = (each for each in self.plan.workloads if each.person.skills)
        return {(duty.placement.id, each.person.name): f" as {duty.role}" for each in skilled for duty in each.duties}

    @cached_property
    def _index(self) -> dict[str, int]:
        return {row.id: index for index, row in enumerate(self.rows)}

    def _resource_lane(self, resource: Resource) -> ResourceLane:
        """A load falls when work ends, and rises when work starts."""
        loads, scale = self.plan.loads[resource.id], resource.scale
        falls = [False, *(after.used < load.used for load, after in pairwise(loads))]
        steps = [
            (self.axis.x(time, finish=fall or time == self.plan.end), used / scale, capacity / scale)
            for (time, used, capacity), fall in zip(loads, falls, strict=True)
        ]
        used, capacity = (max(step[column] for step in steps) for column in (1, 2))
        note = f"{self.plan.utilisation(resource):.0f}% used, at most {used:g} of {capacity:g}"
        return ResourceLane(plain(resource.id), note, max(used, capacity), steps)

    def _task(self, entry: Entry) -> GanttRow:
        plan, project, id = self.plan, self.project, entry.id
        old = plan.baseline[id] if plan.baseline and id in plan.baseline else None
        before, cells = (
            [self.axis.extent(*span) for span in old.spans] if old else [],
            {"ID": id, "Task": plan.name(id)},
        )
        if id not in plan.schedule:
            return GanttRow(id, "cancelled", entry.level, _plain(cells), [], before, moved="cancelled")
        now, activity = plan.schedule[id], project.activity(id)
        periods, pinned = plan.duration(now), self.holds.is_pinned(now)
        cells |= self._dates(now.start, now.finish) | {
            "Mode": str(now.mode) if plan.is_benchmark and len(activity.modes) > 1 else "",
            "Length": duration(project, now) if activity.calendar == ELAPSED else brief(project, periods),
            "Float": self.slack(now),
            "Who": "" if plan.is_benchmark else self.who(now),
            "Done": _percent(plan.done(now), periods) if plan.has_begun(now) else "",
        }
        wanted = [each for each in self._targets[id] if not (pinned and each.hard) or each.lateness(plan.schedule)]
        worst = max(wanted, key=lambda target: target.reached(plan.schedule) - target.time, default=None)
        missed = worst if worst and worst.lateness(plan.schedule) else None
        return GanttRow(
            id,
            "task" if now.finish > now.start else "milestone",
            entry.level,
            _plain(cells),
            [self.axis.extent(*span) for span in plan.at_work(now)],
            before,
            critical=id in plan.critical,
            moved=self._moved(now, old) if id in self._changed else "",
            late=f"{signed(project, missed.time, missed.reached(plan.schedule))[1:]} late" if missed else "",
            due=self._due(worst),
            pinned=pinned,
        )

    def _due(self, target: Target | None) -> float | None:
        if target is None or target.time > self.plan.end:
            return None
        return self.axis.x(target.time, finish=target.kind != "latest_start")

    def _moved(self, now: Placement, old: Placement | None) -> str:
        if old is None:
            return "new"
        if old.finish != now.finish:
            return signed(self.project, old.finish, now.finish)
        return f"start {signed(self.project, old.start, now.start)}" if old.start != now.start else "changed"

    def _dates(self, start: int, finish: int) -> dict[str, str]:
        return {
            "Start": self.plan.moment(start, finish=start == finish, short=True),
            "Finish": self.plan.moment(finish, finish=True, short=True),
        }

    def _summaries(self, outline: Outline) -> dict[str, GanttRow]:
        plan, found = self.plan, {}
        spans, before = outline.spans(plan.schedule), outline.spans(plan.baseline) if plan.baseline else {}
        whole, done = defaultdict[str, int](int), defaultdict[str, int](int)
        for entry in reversed(outline.entries):
            id, cells = entry.id, {"ID": entry.id, "Task": entry.name or entry.id}
            if id not in outline.summaries and id in plan.schedule:
                whole[id], done[id] = plan.duration(plan.schedule[id]), plan.done(plan.schedule[id])
            if parent := outline.parents.get(id):
                whole[parent.id] += whole[id]
                done[parent.id] += done[id]
            if id in outline.summaries:
                if now := spans.get(id):
                    cells |= self._dates(*now) | {"Length": brief(self.project, self.project.between(*now))}
                    cells["Done"] = _percent(done[id], whole[id]) if done[id] else ""
                bars, old = ([self.axis.extent(*each[id])] if id in each else [] for each in (spans, before))
                slipped = now and id in before and before[id][1] != now[1]
                moved = signed(self.project, before[id][1], spans[id][1]) if slipped else ""
                found[id] = GanttRow(id, "summary", entry.level, _plain(cells), bars, old, moved=moved)
        return found


def _percent(part: int, whole: int) -> str:
    return f"{100 * part // whole if whole else 100}%"


def _plain(cells: dict[str, str]) -> dict[str, str]:
    return {name: plain(text) for name, text in cells.items()}
