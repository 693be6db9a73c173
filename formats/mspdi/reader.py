"""From Project XML to a plan. Whatever the model lacks is named in a warning."""

from dataclasses import replace
from datetime import datetime

from rcpsp.core.errors import InputError, located
from rcpsp.core.project import require_size
from rcpsp.core.source import Source
from rcpsp.core.working_periods import ELAPSED
from rcpsp.formats.mspdi import codes
from rcpsp.formats.mspdi.assignments import Assignments
from rcpsp.formats.mspdi.calendars import Calendars
from rcpsp.formats.mspdi.dates import add_dates, fixed_start, manual_start
from rcpsp.formats.mspdi.elements import Node, load, no_collection, self_describing
from rcpsp.formats.mspdi.first_calendar import first_calendar
from rcpsp.formats.mspdi.links import LagCalendar, add_links
from rcpsp.formats.mspdi.manual import keep_in_place
from rcpsp.formats.mspdi.progress import add_progress, add_status
from rcpsp.formats.mspdi.resources import add_resources
from rcpsp.formats.plans.plan import Limit, Plan, Task, Way
from rcpsp.formats.read_options import ReadOptions
from rcpsp.formats.remarks import Remarks
from rcpsp.formats.text import Buffer, File

Rows = list[tuple[Task, Node]]


@no_collection()
def read(path: File, options: ReadOptions, remarks: Remarks, lags: LagCalendar = "successor") -> Plan:
    file = Buffer(str(path), ".xml", self_describing(path, options.encoding))
    root = load(file.data)
    nodes = [node for node in root.all("Tasks/Task") if not node.flag("IsNull") and node.text("UID") != "0"]
    require_size(len(nodes))
    start = root.moment("StartDate") or min(filter(None, (node.moment("Start") for node in nodes)), default=None)
    day = start.date() if start else None
    calendars = Calendars(root, day, options)
    plan = Plan(root.text("Title") or path.stem, calendars.own, remarks, begins=None if options.start else start)
    plan.longest_period = options.period_minutes(plan.calendar)
    if not root.flag("ScheduleFromStart", True):
        remarks.add("scheduling from the finish date is left out, so the stored start holds", plan.name)

    tasks = _add_tasks(nodes, plan, _field_titles(root), id_field=root.field_titled(codes.ID_ALIAS))
    places = {task.id: uid for uid, task in tasks.items()}
    plan.source = Source(".xml", file.data, places, first_calendar=first_calendar(calendars.lineage(), day, options))
    rows = list(zip(plan.tasks, nodes, strict=True))
    add_links(rows, plan, calendars, lags)
    rows = [(task, node) for task, node in rows if task.active]
    for task, node in rows:
        with located(f"task {task.label}"):
            add_dates(task, node, plan)
            _add_work(task, node, plan, calendars)
    if plan.begins:
        _begin_with_fixed_tasks(rows, plan, plan.begins)
    assignments = Assignments(root, plan, calendars, add_resources(root, plan, calendars))
    for task, node in rows:
        with located(f"task {task.label}"):
            assignments.add_to(task, node)
            _remark_on(task, node, plan)
    plan.status = options.status_moment(plan.calendar)
    if plan.status is None:
        add_status(root, plan)
    keep_in_place(plan, {task.id for task, node in rows if task.ways and manual_start(node)})
    return plan


def _field_titles(root: Node) -> dict[str, str]:
    """Of the user's custom fields, by FieldID."""
    fields = root.all("ExtendedAttributes/ExtendedAttribute")
    titles = {field.text("FieldID"): field.text("Alias") or field.text("FieldName") for field in fields}
    return {id: title for id, title in titles.items() if title not in ("", codes.ID_ALIAS)}


def _add_tasks(nodes: list[Node], plan: Plan, titles: dict[str, str], *, id_field: str) -> dict[str, Task]:
    """The tasks, by UID. A task's id is the row number that Project shows."""
    tasks: dict[str, Task] = {}
    ids: set[str] = set()
    outline: list[tuple[int, Task]] = []
    for node in nodes:
        uid = node.text("UID")
        task = Task((id_field and node.custom(id_field)) or node.text("ID") or uid, node.text("Name"))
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
            task.ways = [Way(node.minutes("Duration"), {})]
            task.fields = {codes.NOTES: node.text("Notes")} if node.text("Notes") else {}
            task.fields |= {title: value for id, title in titles.items() if (value := node.custom(id))}
            task.fixed_cost = node.number("FixedCost") / 100
        outline.append((level, task))
        tasks[uid] = task
        ids.add(task.id)
    plan.tasks = list(tasks.values())
    return tasks


def _add_work(task: Task, node: Node, plan: Plan, calendars: Calendars) -> None:
    if not task.ways:
        return
    if node.code("DurationFormat") in codes.ELAPSED_FORMATS:
        task.calendar, task.calendar_alone = ELAPSED, True
    else:
        task.calendar = calendars.name(node, plan)
        task.calendar_alone = task.calendar is not None and node.flag("IgnoreResourceCalendar")
    add_progress(task, node, plan)


def _begin_with_fixed_tasks(rows: Rows, plan: Plan, start: datetime) -> None:
    """Where some are fixed before the project's start, the plan begins with them, and the others wait."""
    starts = {task.id: fixed_start(node) for task, node in rows if task.ways and not task.done}
    if early := {id: moment for id, moment in starts.items() if moment and moment < start}:
        plan.begins = min(early.values())
        plan.calendar = replace(plan.calendar, start=plan.begins.date())
        for task in (task for task, _ in rows if task.ways and task.id not in early):
            task.dates.append(Limit("start from", start))


def _remark_on(task: Task, node: Node, plan: Plan) -> None:
    if node.number("LevelingDelay"):
        plan.remarks.add("levelling delays are worked out anew", task.label, "note")
    if node.flag("IsSubproject") or node.flag("ExternalTask"):
        plan.remarks.add("the contents of subprojects are left out", task.label)
    if task.fixed_cost and not task.ways:
        plan.remarks.add("the fixed cost of a summary is left out", task.label)
