"""Manual tasks. Project leaves them where they are, whatever their links and their summaries say."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from rcpsp.core.network import critical_path
from rcpsp.core.targets import hard_targets
from rcpsp.formats.plans.plan import Plan, Task, Tie
from rcpsp.formats.plans.scaling import to_project
from rcpsp.formats.remarks import Remarks

_BROKEN = "a manual task keeps its date, so links that would make it later are left out"


def keep_in_place(plan: Plan, manual: set[str]) -> None:
    """Links that can hold stay, so that levelling does not push a predecessor past a manual task."""
    tasks, children = {task.id: task for task in plan.tasks}, defaultdict[str | None, list[Task]](list)
    holders = set[str | None](manual)  # and the summaries above them
    for task in reversed(plan.tasks):
        children[task.parent].insert(0, task)
        if task.id in holders:
            holders.add(task.parent)
    for summary in (task for task in plan.tasks if task.id in holders and not task.ways):
        releases = [limit for limit in summary.dates if limit.kind == "start from"]
        summary.dates = [limit for limit in summary.dates if limit not in releases]
        for child in (child for child in children[summary.id] if child.id not in manual):
            child.dates += releases
    if not any(tie.successor in holders for tie in plan.ties) or not (broken := _broken(plan, manual)):
        return

    def above(id: str | None) -> Iterator[str]:
        while id is not None:
            yield id
            id = tasks[id].parent

    late = {(before, after) for first, second in broken for before in above(first) for after in above(second)}
    pushed = {after for _, after in late}

    def kept(tie: Tie) -> list[Tie]:
        if tie[:2] not in late and (tasks[tie.predecessor].active or tie.successor not in pushed):
            return [tie]
        if tie.successor in manual or tie.type[1] == "F":
            plan.remarks.add(_BROKEN, f"{tie.predecessor} -> {tie.successor}")
            return []
        return [each for child in children[tie.successor] for each in kept(tie._replace(successor=child.id))]

    plan.ties = [each for tie in plan.ties for each in kept(tie)]


def _broken(plan: Plan, manual: set[str]) -> list[tuple[str, str]]:
    """The links into manual tasks that no schedule can keep, even with resources left out."""
    project = to_project(replace(plan, remarks=Remarks(), assumptions=[]))
    fixed = manual & {target.id for target in hard_targets(project)}
    windows = critical_path(replace(project, links=[k for k in project.links if k.successor not in fixed])).windows
    broken = []
    for link in (link for link in project.open_links if link.successor in fixed):
        task, start = project.activity(link.successor), windows[link.successor].earliest_start
        end = project.timing.pace(task, task.modes[0]).reach(start) if link.type[1] == "F" else start
        if project.timing.after(link, windows[link.predecessor][link.type[0] == "F"]) > end:
            broken.append((link.predecessor, link.successor))
    return broken
