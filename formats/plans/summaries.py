"""Taking summary tasks out of a plan: their links and dates pass to the tasks below, and an outline stays.

A summary starts with the first of its tasks. What waits for that start waits for the task that can be first: that is
always valid, and exact while that task stays first. What holds its finish back holds back the task that can be last.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from rcpsp.core.activity import USUAL_PRIORITY
from rcpsp.core.errors import InputError
from rcpsp.core.network import Window
from rcpsp.core.outline import Entry, Outline
from rcpsp.formats.plans.plan import Limit, Plan, Task, Tie

MAX_OUTLINE_DEPTH = 100
MAX_LINKS = 1_000_000

_STRICTER = "a summary is taken to start with the task that can start first, and to finish with the one that is last"

Windows = Mapping[str, Window]


class Summaries:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.nesting = plan, _Nesting(plan)
        self.has_choices = False

    def removed(self, windows: Windows | None) -> Plan:
        """`windows` tell which task is first or last. Without them, what needs such a choice is left out."""
        ties = self._between_tasks(self.plan.ties, "SF", windows)
        max_lags = self._between_tasks(self.plan.max_lags, "FS", windows)
        inherited: dict[str, list[Limit]] = defaultdict(list)
        for summary in (task for task in self.plan.tasks if not task.ways):
            for id, limit in self._dates(summary, windows):
                inherited[id].append(limit)
        tasks = [self._heir(task, inherited[task.id]) if task.parent else task for task in self.plan.tasks if task.ways]
        return replace(self.plan, tasks=tasks, ties=ties, max_lags=max_lags)

    def _between_tasks(self, stated: list[Tie], chosen: str, windows: Windows | None) -> list[Tie]:
        """`chosen` has the predecessor's end and the successor's for which one task must stand for a summary."""
        ties: list[Tie] = []
        for tie in stated:
            before, after = self.nesting.ends(tie)
            place = f"{tie.predecessor} -> {tie.successor}"
            before = self._one(before, chosen[0], windows, place) if tie.type[0] == chosen[0] else before
            after = self._one(after, chosen[1], windows, place) if tie.type[1] == chosen[1] else after
            if len(ties) + len(before) * len(after) > MAX_LINKS:
                raise InputError(f"the plan has more links than the limit of {MAX_LINKS:,}, with those of summaries")
            ties += [Tie(one, other, *tie[2:]) for one in before for other in after]
        return list(dict.fromkeys(ties))

    def _heir(self, task: Task, dates: list[Limit]) -> Task:
        priorities = (each.priority for each in [task, *self.nesting.above(task.id)])
        priority = next((each for each in priorities if each != USUAL_PRIORITY), USUAL_PRIORITY)
        return replace(task, dates=task.dates + dates, priority=priority)

    def _dates(self, summary: Task, windows: Windows | None) -> Iterator[tuple[str, Limit]]:
        for kind, time in summary.dates:
            if kind in ("start from", "start on"):
                yield from ((id, Limit("start from", time)) for id in self.nesting.below[summary.id])
            if kind in ("start by", "start on"):
                first = self._one(self.nesting.edge(summary.id, "S"), "S", windows, summary.label)
                yield from ((id, Limit("start by", time)) for id in first)
            if kind in ("finish from", "finish on"):
                last = self._one(self.nesting.edge(summary.id, "F"), "F", windows, summary.label)
                yield from ((id, Limit("finish from", time)) for id in last)
            if kind in ("finish by", "finish on", "due"):
                limit = Limit("due" if kind == "due" else "finish by", time)
                yield from ((id, limit) for id in self.nesting.edge(summary.id, "F"))

    def _one(self, ids: list[str], end: str, windows: Windows | None, place: str) -> list[str]:
        """The first of these to start, or the last to finish."""
        if len(ids) < 2:
            return ids
        self.has_choices = True
        if windows is None:
            return []
        if end == "F":
            self.plan.assume(_STRICTER, place)
            return [max(ids, key=lambda id: windows[id].earliest_finish)]
        if not any(self.nesting.tasks[id].done for id in ids):
            self.plan.assume(_STRICTER, place)
        return [min(ids, key=lambda id: (windows[id].earliest_start, windows[id].latest_start))]


def outline_of(plan: Plan) -> Outline:
    """Empty for a flat list with no other columns, which its activities tell in full."""
    children: dict[str | None, list[Task]] = defaultdict(list)
    for task in plan.tasks:
        children[task.parent].append(task)
    entries, waiting = [], [(task, 1) for task in reversed(children[None])]
    while waiting:
        task, level = waiting.pop()
        entries.append(Entry(task.id, level, name="" if task.ways else task.name, fields=task.fields))
        waiting += [(child, level + 1) for child in reversed(children[task.id])]
    outline = Outline(entries).covering([task.id for task in plan.tasks if task.ways])
    return outline if outline.summaries or outline.headings else Outline()


class _Nesting:
    def __init__(self, plan: Plan) -> None:
        self.remarks = plan.remarks
        self.tasks = {task.id: task for task in plan.tasks}
        self.below: dict[str, list[str]] = defaultdict(list)
        for task in (task for task in plan.tasks if task.ways):
            for each in [task, *self.above(task.id)]:
                self.below[each.id].append(task.id)
        # (summary, task or summary in it) where another task in the summary surely starts sooner, or finishes later
        self.preceded: set[tuple[str, str]] = set()
        self.followed: set[tuple[str, str]] = set()
        for tie in plan.ties:
            if tie.minutes >= 0 and self.below[tie.predecessor] and self.below[tie.successor] and not self._nested(tie):
                shared = {t.id for t in self.above(tie.predecessor)} & {t.id for t in self.above(tie.successor)}
                self.preceded.update((id, tie.successor) for id in shared if tie.type[1] == "S")
                self.followed.update((id, tie.predecessor) for id in shared if tie.type[0] == "F")

    def above(self, id: str) -> Iterator[Task]:
        task = self.tasks[id]
        for _ in range(MAX_OUTLINE_DEPTH):
            if task.parent is None:
                return
            task = self.tasks[task.parent]
            yield task
        raise InputError(f"task {id} is nested deeper than the limit of {MAX_OUTLINE_DEPTH} levels")

    def ends(self, tie: Tie) -> tuple[list[str], list[str]]:
        """The tasks that stand for the predecessor, and for the successor."""
        link = f"{tie.predecessor} -> {tie.successor}"
        if self._nested(tie):
            self.remarks.add("links of a task to itself or to its own summary are left out", link)
            return [], []
        before, after = self.edge(tie.predecessor, tie.type[0]), self.edge(tie.successor, tie.type[1])
        if not before or not after:
            self.remarks.add("links of a summary without tasks are left out", link)
        return before, after

    def _nested(self, tie: Tie) -> bool:
        pairs = tie[:2], tie[1::-1]
        return any(outer == inner or outer in (task.id for task in self.above(inner)) for outer, inner in pairs)

    def edge(self, id: str, end: str) -> list[str]:
        """The tasks that may be the first to start, or the last to finish."""
        inner = self.preceded if end == "S" else self.followed
        edge = [
            leaf
            for leaf in self.below[id]
            if not any((id, task.id) in inner for task in [self.tasks[leaf], *self.above(leaf)])
        ]
        return edge or self.below[id]  # only a cycle leaves none, and the model names it
