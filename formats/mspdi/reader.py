"""From Project XML to a plan. Whatever the model lacks is named in a warning."""

from dataclasses import replace
from fractions import Fraction

from rcpsp.core.errors import InputError, located
from rcpsp.core.project import require_size
from rcpsp.core.source import Source
from rcpsp.formats.mspdi import codes
from rcpsp.formats.mspdi.calendars import Calendars
from rcpsp.formats.mspdi.elements import Node, load
from rcpsp.formats.mspdi.resources import add_resources
from rcpsp.formats.notation.durations import ELAPSED, working_time_within
from rcpsp.formats.plans.plan import ZERO, Limit, Plan, Task, Tie, Way
from rcpsp.formats.read_options import ReadOptions
from rcpsp.formats.remarks import Remarks
from rcpsp.formats.text import File, read_bytes

_USUAL_PRIORITY = 500


def read(path: File, options: ReadOptions, remarks: Remarks) -> Plan:
    root = load(path, options.encoding)
    calendars = Calendars(root)
    nodes = [node for node in root.all("Tasks/Task") if not node.flag("IsNull") and node.text("UID") != "0"]
    require_size(len(nodes))
    start = root.moment("StartDate") or min(filter(None, (node.moment("Start") for node in nodes)), default=None)
    stored = replace(calendars.main(remarks), start=start.date() if start else None)
    plan = Plan(root.text("Title") or path.stem, options.applied_to(stored), remarks)
    plan.longest_period = options.period_minutes(plan.calendar)
    if not root.flag("ScheduleFromStart", True):
        remarks.add("scheduling from the finish date is left out", plan.name)

    tasks = _add_tasks(nodes, plan, _field_titles(root), own_ids=root.has_alias(codes.ID_ALIAS))
    plan.source = Source(".xml", read_bytes(path), {task.id: uid for uid, task in tasks.items()})
    first_minute = stored.minutes_until(start) if start and options.start is None else ZERO
    for node in nodes:
        task = tasks[node.text("UID")]
        with located(f"task {task.label}"):
            if task.active:
                task.dates = [Limit("start from", max(first_minute, _release(node, task, plan)))]
                _remark_on(node, task, plan, calendars)
            for link in node.all("PredecessorLink"):
                if link.flag("CrossProject"):
                    remarks.add("links from other projects are left out", task.label)
                else:
                    plan.ties.append(_tie(link, task, tasks, plan))
    add_resources(root, plan, {uid: task for uid, task in tasks.items() if task.active}, calendars)
    for task in (task for task in plan.tasks if task.fixed_cost and not task.ways):
        remarks.add("the fixed cost of a summary is left out", task.label)
    return plan


def _field_titles(root: Node) -> dict[str, str]:
    """Of the user's custom fields, by FieldID."""
    fields = root.all("ExtendedAttributes/ExtendedAttribute")
    titles = {field.text("FieldID"): field.text("Alias") or field.text("FieldName") for field in fields}
    return {id: title for id, title in titles.items() if title not in ("", codes.ID_ALIAS)}


def _add_tasks(nodes: list[Node], plan: Plan, titles: dict[str, str], *, own_ids: bool) -> dict[str, Task]:
    """The tasks, by UID. A task's id is the row number that Project shows."""
    tasks: dict[str, Task] = {}
    ids: set[str] = set()
    outline: list[tuple[int, Task]] = []
    for node in nodes:
        uid = node.text("UID")
        task = Task((own_ids and node.custom(codes.ID_FIELD)) or node.text("ID") or uid, node.text("Name"))
        with located(f"task {task.label}"):
            if not node.flag("Active", True):
                plan.remarks.leave_out("inactive tasks are left out", task.label, "warning")
                task.active = False
            if not uid or uid in tasks or task.id in ids:
                raise InputError("every task needs a UID and an ID of its own")
            level = node.code("OutlineLevel", 1)
            while outline and outline[-1][0] >= level:
                outline.pop()
            if outline:
                parent = outline[-1][1]
                task.parent, parent.stated_minutes, parent.ways = parent.id, parent.minutes, []
            task.ways = [Way(_working(node.minutes("Duration"), node.code("DurationFormat"), task, plan), {})]
            task.fields = {codes.NOTES: node.text("Notes")} if node.text("Notes") else {}
            task.fields |= {title: value for id, title in titles.items() if (value := node.custom(id))}
            task.fixed_cost = node.number("FixedCost") / 100
        outline.append((level, task))
        tasks[uid] = task
        ids.add(task.id)
    plan.tasks = list(tasks.values())
    return tasks


def _working(minutes: Fraction, time_format: int, task: Task, plan: Plan) -> Fraction:
    if not minutes or time_format not in codes.ELAPSED_FORMATS:
        return minutes
    plan.remarks.add(ELAPSED, task.label)
    return working_time_within(abs(minutes), plan.calendar) * (1 if minutes > 0 else -1)


def _release(node: Node, task: Task, plan: Plan) -> Fraction:
    """What a constraint says about how early the task may be. What it says about how late is left out."""
    kind, moment = node.code("ConstraintType"), node.moment("ConstraintDate")
    limit = plan.calendar.minutes_until(moment) if moment and kind else ZERO
    if kind in (codes.MUST_START_ON, codes.MUST_FINISH_ON):
        plan.remarks.add(f"the constraint {codes.CONSTRAINTS[kind]} is kept only as an earliest date", task.label)
    elif kind in codes.CONSTRAINTS:
        plan.remarks.add(f"the constraint {codes.CONSTRAINTS[kind]} is left out", task.label)
    if kind in (codes.START_NO_EARLIER, codes.MUST_START_ON):
        return limit
    if kind in (codes.FINISH_NO_EARLIER, codes.MUST_FINISH_ON):
        if task.ways:
            return limit - task.ways[0].minutes
        plan.remarks.add("a constraint on a summary's finish is left out", task.label)
    return ZERO


def _remark_on(node: Node, task: Task, plan: Plan, calendars: Calendars) -> None:
    left_out = {
        "task calendars": calendars.differs(node.text("CalendarUID")),
        "deadlines of single tasks": node.moment("Deadline"),
        "progress and actual dates": task.ways and (node.number("PercentComplete") or node.moment("ActualStart")),
        "the dates of manually scheduled tasks": node.flag("Manual"),
        "levelling delays": node.number("LevelingDelay"),
        "priorities": node.code("Priority", _USUAL_PRIORITY) != _USUAL_PRIORITY,
        "the contents of subprojects": node.flag("IsSubproject") or node.flag("ExternalTask"),
    }
    for what in (what for what, present in left_out.items() if present):
        plan.remarks.add(f"{what} are left out", task.label)


def _tie(link: Node, task: Task, tasks: dict[str, Task], plan: Plan) -> Tie:
    uid, kind = link.text("PredecessorUID"), link.code("Type", codes.LINK_TYPES.index("FS"))
    if uid not in tasks:
        raise InputError(f"unknown predecessor: no task has the UID {uid}")
    if kind not in range(len(codes.LINK_TYPES)):
        raise InputError(f"the type of a link must be 0, 1, 2 or 3, not {kind}")
    before, lag, time_format = tasks[uid], link.number("LinkLag"), link.code("LagFormat")
    if time_format not in codes.PERCENT_FORMATS:
        lag = _working(lag / codes.LAG_UNITS_PER_MINUTE, time_format, task, plan)
    else:
        lag *= (before.minutes or ZERO) / 100
    return Tie(before.id, task.id, codes.LINK_TYPES[kind], lag)
