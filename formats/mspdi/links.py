"""Links, and the calendars on which their lags count."""

from typing import Literal

from rcpsp.core.errors import InputError, located
from rcpsp.core.working_periods import ELAPSED
from rcpsp.formats.mspdi import codes
from rcpsp.formats.mspdi.calendars import Calendars
from rcpsp.formats.mspdi.elements import Node
from rcpsp.formats.plans.plan import ZERO, Plan, Task, Tie

LagCalendar = Literal["successor", "predecessor", "project", "elapsed"]  # Project has the first, Primavera a choice


def add_links(rows: list[tuple[Task, Node]], plan: Plan, calendars: Calendars, lags: LagCalendar) -> None:
    by_uid = {node.text("UID"): (task, node) for task, node in rows}

    def tie_of(link: Node, task: Task, node: Node) -> Tie:
        uid, kind = link.text("PredecessorUID"), link.code("Type", codes.LINK_TYPES.index("FS"))
        if uid not in by_uid:
            raise InputError(f"unknown predecessor: no task has the UID {uid}")
        if kind not in range(len(codes.LINK_TYPES)):
            raise InputError(f"the type of a link must be 0, 1, 2 or 3, not {kind}")
        (before, its_node), lag, formats = by_uid[uid], link.number("LinkLag"), {link.code("LagFormat")}
        if formats & codes.PERCENT_FORMATS:
            lag *= (before.minutes or ZERO) / 100
            formats.add(its_node.code("DurationFormat"))
        else:
            lag /= codes.LAG_UNITS_PER_MINUTE
        if not lag or lags == "project":
            calendar = None
        elif formats & codes.ELAPSED_FORMATS or lags == "elapsed":
            calendar = ELAPSED
        else:
            calendar = calendars.name(node if lags == "successor" else its_node, plan)
        return Tie(before.id, task.id, codes.LINK_TYPES[kind], lag, calendar)

    for task, node in rows:
        with located(f"task {task.label}"):
            for link in node.all("PredecessorLink"):
                if link.flag("CrossProject"):
                    plan.remarks.add("links from other projects are left out", task.label)
                else:
                    plan.ties.append(tie_of(link, task, node))
