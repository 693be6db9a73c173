"""Resources, with their rates, calendars and availability."""

from datetime import datetime, time, timedelta
from fractions import Fraction

from rcpsp.core.errors import located
from rcpsp.formats.mspdi import codes
from rcpsp.formats.mspdi.calendars import Calendars
from rcpsp.formats.mspdi.elements import Node
from rcpsp.formats.plans.plan import ZERO, Plan, Supply


def add_resources(root: Node, plan: Plan, calendars: Calendars) -> dict[str, Supply | None]:
    """By UID. A cost resource is None, as it is no resource in the model: it adds to its tasks' fixed costs."""
    supplies: dict[str, Supply | None] = {}
    names = set()
    name_field = root.field_titled(codes.NAME_ALIAS)
    for node in root.all("Resources/Resource"):
        uid, name = node.text("UID"), (name_field and node.custom(name_field)) or node.text("Name")
        if is_blank(node, name):
            continue
        with located(f"resource {name or uid}"):
            if is_cost(node):
                supplies[uid] = None
                continue
            name = name if name and name not in names else f"{name or 'Resource'} {uid}"
            names.add(name)
            supplies[uid] = _supply(node, name, plan, calendars)
    plan.supplies = list(filter(None, supplies.values()))
    return supplies


def is_blank(resource: Node, name: str) -> bool:
    return resource.flag("IsNull") or (resource.text("UID") == "0" and not name)


def is_cost(resource: Node) -> bool:
    return resource.code("Type") == codes.COST or resource.flag("IsCostResource")


def _supply(node: Node, name: str, plan: Plan, calendars: Calendars) -> Supply:
    if len({entry.number("StandardRate") for entry in node.all("Rates/Rate")} - {ZERO}) > 1:
        plan.remarks.add("rate tables are left out, so the standard rate holds", name)
    rate, per_use = node.number("StandardRate"), node.number("CostPerUse") / 100
    if node.code("Type", codes.WORK) == codes.MATERIAL:
        return Supply(name, renewable=False, price=rate)
    supply = Supply(name, ZERO, price=rate / 60, price_per_use=per_use, calendar=calendars.name(node, plan))
    begins = plan.begins or datetime.combine(plan.calendar.start or codes.NO_BEGINNING, time())
    for moment, units in _availability(node):
        if moment <= begins:
            supply.capacity = units
        else:
            supply.changes.append((moment, units))
    return supply


def _availability(resource: Node) -> list[tuple[datetime, Fraction]]:
    """The capacity from each moment on. Outside the periods that it lists, a resource is absent."""
    periods, units = resource.all("AvailabilityPeriods/AvailabilityPeriod"), "AvailableUnits"
    if not periods:
        periods, units = [resource], "MaxUnits"  # it may state its one period itself
    steps: list[tuple[datetime, Fraction]] = []
    for period in sorted(periods, key=lambda period: period.moment("AvailableFrom") or datetime.min):
        begin, end = period.moment("AvailableFrom") or datetime.min, period.moment("AvailableTo")
        while steps and steps[-1][0] >= begin:
            steps.pop()
        steps.append((begin, period.number(units, 1)))
        if end and end.date() < codes.NO_END:
            last_minute = end.minute % 5 == 4  # Project writes 23:59 for "until midnight"
            steps.append((end.replace(second=0) + timedelta(minutes=last_minute), ZERO))
    return steps
