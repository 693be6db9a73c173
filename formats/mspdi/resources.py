"""Resources, and their assignments to tasks."""

from datetime import timedelta
from fractions import Fraction

from rcpsp.core.errors import InputError, located
from rcpsp.formats.mspdi import codes
from rcpsp.formats.mspdi.calendars import Calendars
from rcpsp.formats.mspdi.elements import Node
from rcpsp.formats.notation.durations import unit_minutes
from rcpsp.formats.plans.plan import ZERO, Plan, Supply, Task


def add_resources(root: Node, plan: Plan, tasks: dict[str, Task], calendars: Calendars) -> None:
    """`tasks` are by UID. A cost resource is no resource in the model: it adds to its tasks' fixed costs."""
    supplies: dict[str, Supply] = {}
    costs, names = set(), set()
    full_names = root.has_alias(codes.NAME_ALIAS)
    for node in root.all("Resources/Resource"):
        uid, name = node.text("UID"), (full_names and node.custom(codes.NAME_FIELD)) or node.text("Name")
        if node.flag("IsNull") or (uid == "0" and not name):
            continue
        with located(f"resource {name or uid}"):
            if node.code("Type") == codes.COST or node.flag("IsCostResource"):
                costs.add(uid)
                continue
            name = name if name and name not in names else f"{name or 'Resource'} {uid}"
            names.add(name)
            supplies[uid] = _supply(node, name, plan)
            if supplies[uid].renewable and calendars.differs(node.text("CalendarUID")):
                plan.remarks.add("personal calendars are left out", name)
    plan.supplies = list(supplies.values())
    for node in root.all("Assignments/Assignment"):
        if task := tasks.get(node.text("TaskUID")):
            with located(f"an assignment to task {task.label}"):
                if node.text("ResourceUID") in costs:
                    task.fixed_cost += node.number("Cost") / 100
                else:
                    _assign(node, task, supplies.get(node.text("ResourceUID")), plan)


def _supply(node: Node, name: str, plan: Plan) -> Supply:
    if len({entry.number("StandardRate") for entry in node.all("Rates/Rate")} - {ZERO}) > 1:
        plan.remarks.add("rate tables are left out, so the standard rate holds", name)
    rate, per_use = node.number("StandardRate"), node.number("CostPerUse") / 100
    if node.code("Type", codes.WORK) == codes.MATERIAL:
        return Supply(name, renewable=False, price=rate)
    steps = _availability(node, plan)
    return Supply(name, steps.pop(ZERO), changes=list(steps.items()), price=rate / 60, price_per_use=per_use)


def _availability(resource: Node, plan: Plan) -> dict[Fraction, Fraction]:
    """The capacity from each time on. Outside the periods that it lists, a resource is absent."""
    periods, units = resource.all("AvailabilityPeriods/AvailabilityPeriod"), "AvailableUnits"
    if not periods:
        periods, units = [resource], "MaxUnits"  # it may state its one period itself
    steps = {ZERO: ZERO}
    for period in sorted(periods, key=lambda period: period.text("AvailableFrom")):
        begin, end = period.moment("AvailableFrom"), period.moment("AvailableTo")
        steps[plan.calendar.minutes_until(begin) if begin else ZERO] = period.number(units, 1)
        if end and end.date() < codes.NO_END:
            last_minute = end.minute % 5 == 4  # Project writes 23:59 for "until midnight"
            steps[plan.calendar.minutes_until(end + timedelta(minutes=last_minute))] = ZERO
    return dict(sorted(steps.items()))


def _assign(node: Node, task: Task, supply: Supply | None, plan: Plan) -> None:
    if _is_split(node, plan):
        plan.remarks.add("splits are left out, so these tasks run without a break", task.label)
    if supply is None:
        if node.code("ResourceUID") > 0:
            raise InputError(f"there is no resource with the UID {node.text('ResourceUID')}")
    elif not task.ways:
        plan.remarks.add("the resources of a summary are left out", task.label)
    else:
        minutes, demands, _ = task.ways[0]
        units = node.number("Units", 1)
        if not supply.renewable and (unit := codes.RATE_UNITS.get(node.code("RateScale"))):
            units *= minutes / unit_minutes(unit, plan.calendar)
        demands[supply.id] = demands.get(supply.id, ZERO) + units
        partial = node.text("Work") and abs(node.minutes("Work") - units * minutes) > 1
        if supply.renewable and (partial or node.code("WorkContour") or node.number("Delay")):
            remark = (
                "contours, delays and part-time spans of assignments are left out, so units hold for the whole task"
            )
            plan.remarks.add(remark, task.label)


def _is_split(assignment: Node, plan: Plan) -> bool:
    """A split shows as working time without work, between stretches with work."""
    pattern = ""
    for stretch in assignment.all("TimephasedData"):
        begin, end = stretch.moment("Start"), stretch.moment("Finish")
        if stretch.code("Type") in codes.WORK_OVER_TIME and begin and end:
            if stretch.text("Value").startswith("PT") and stretch.minutes("Value"):
                pattern += "w"
            elif plan.calendar.minutes_until(end) > plan.calendar.minutes_until(begin):
                pattern += " "
    return " " in pattern.strip()
