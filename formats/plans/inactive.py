"""Taking inactive tasks out of a plan. What came before one still comes before what follows it."""

from collections import defaultdict
from dataclasses import replace
from typing import cast

from rcpsp.core.activity import LinkType
from rcpsp.formats.plans.plan import Plan, Tie


def without_inactive(plan: Plan) -> Plan:
    dropped = {task.id for task in plan.tasks if not task.active}
    if not dropped:
        return plan
    while below := {task.id for task in plan.tasks if task.parent in dropped} - dropped:
        dropped |= below
    leaving: dict[str, list[Tie]] = defaultdict(list)
    for tie in plan.ties:
        leaving[tie.predecessor].append(tie)
    ties = []
    for first in (tie for tie in plan.ties if tie.predecessor not in dropped):
        ties += _across(first, leaving, dropped)
    for lag in (lag for lag in plan.max_lags if not dropped.isdisjoint(lag[:2])):
        plan.remarks.add("the maximum lags of tasks that are left out go with them", " -> ".join(lag[:2]), "warning")
    max_lags = [lag for lag in plan.max_lags if dropped.isdisjoint(lag[:2])]
    return replace(plan, tasks=[task for task in plan.tasks if task.id not in dropped], ties=ties, max_lags=max_lags)


def _across(first: Tie, leaving: dict[str, list[Tie]], dropped: set[str]) -> list[Tie]:
    """The links to the first active tasks along each path. The lags of the inactive tasks' own links go with them."""
    if first.successor not in dropped:
        return [first]
    found, seen, open_tasks = [], {first.successor}, [first.successor]
    while open_tasks:
        for tie in leaving[open_tasks.pop()]:
            if tie.successor not in dropped:
                kind = cast(LinkType, first.type[0] + tie.type[1])
                found.append(tie._replace(predecessor=first.predecessor, type=kind))
            elif tie.successor not in seen:
                seen.add(tie.successor)
                open_tasks.append(tie.successor)
    return found
