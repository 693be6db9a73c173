"""What can be said of a project before it is scheduled: size, critical path, slack, the tightest resources."""

from itertools import pairwise
from typing import Any

from rcpsp.core.activity import Mode
from rcpsp.core.network import critical_path
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.core.working_periods import PROJECT
from rcpsp.reports.columns import table
from rcpsp.reports.tables import Table, due, length
from rcpsp.reports.wording import by_when, plain, shift, when

FORMAT = 1

_COUNTS = {"max_lags": "Maximum lags"}


def describe(project: Project) -> dict[str, Any]:
    """The object that `rcpsp info --json` prints. Resources come tightest first."""
    path = critical_path(project)
    resources = [_pressure(project, resource, path.length) for resource in project.resources]
    return {
        "format": FORMAT,
        "name": project.name,
        "size": {
            "activities": len(project.activities),
            "modes": sum(len(activity.modes) for activity in project.activities),
            "links": len(project.links),
            **({"max_lags": len(project.max_lags)} if project.max_lags else {}),
            "resources": len(project.resources),
            "people": len(project.people),
        },
        "deadline": project.deadline,
        **({"impossible": path.impossible} if path.impossible else {}),
        "critical_path_length": path.length,
        "critical": path.critical,
        "resources": sorted(resources, key=lambda entry: -entry["work"] if entry["load"] is None else -entry["load"]),
        "activities": [{"id": id, **window._asdict(), "slack": window.slack} for id, window in path.windows.items()],
    }


def info_text(project: Project) -> str:
    info = describe(project)
    periods = info["critical_path_length"]
    facts = {
        "Project": project.name,
        **{_COUNTS.get(name, name.capitalize()): n for name, n in info["size"].items() if n or name == "activities"},
        "Calendars": ", ".join(name for name in project.calendars if name != PROJECT),
        "Status date": None if project.status is None else by_when(project, project.status),
        "Deadline": due(project, project.deadline),
        "Critical path": f"{length(project, periods)}, with resources left out",
        "Earliest finish": project.dates and when(project, periods, finish=True),
        "Critical": ", ".join(info["critical"]),
    }
    if "impossible" in info:
        facts["Critical path"] = f"{length(project, periods)}, with resources and maximum lags left out"
    parts: list[Table] = [
        [(name, plain(value)) for name, value in facts.items() if value not in (None, "")],
        _resources_table(info["resources"]),
        _slack_table(project, info["activities"]),
    ]
    verdict = [f"No schedule exists: {plain(info['impossible'])}"] if "impossible" in info else []
    return "\n\n".join([*(table(part) for part in parts if len(part) > 1), *verdict])


def _pressure(project: Project, resource: Resource, end: int) -> dict[str, Any]:
    """`load` is the least work in percent of what the resource offers: along the critical path, or as a budget."""
    work = largest = 0
    for activity in project.activities:
        uses = [(m.demands.get(resource.id, 0), _held(m, resource)) for m in activity.modes_left.values()]
        work += min(amount * periods for amount, periods in uses)
        largest = max(largest, min(amount if periods else 0 for amount, periods in uses))
    worked = project.timing.periods(resource.calendar or PROJECT).worked
    steps = [(worked(max(time, project.now)), capacity) for time, capacity in resource.steps if time < end]
    last = (worked(max(end, project.now)), 0)
    offered = sum((until - time) * capacity for (time, capacity), (until, _) in pairwise([*steps, last]))
    offered = offered if resource.renewable else resource.capacity
    return {
        "id": resource.id,
        "renewable": resource.renewable,
        "capacity": resource.peak / resource.scale,
        "largest_demand": largest / resource.scale,
        "work": work / resource.scale,
        "load": round(100 * work / offered, 1) if offered else None,
    }


def _held(mode: Mode, resource: Resource) -> int:
    """For how many periods a demand counts. A budget is spent once."""
    if not resource.renewable:
        return 1
    return mode.stints[resource.id].length if resource.id in mode.stints else mode.duration


def _resources_table(resources: list[dict[str, Any]]) -> Table:
    rows: Table = [("Resource", "Kind", "Available", "Largest demand", "Load %", "")]
    for entry in resources:
        amounts = [int(a) if a.is_integer() else round(a, 2) for a in (entry["capacity"], entry["largest_demand"])]
        over, short = (entry["load"] or 0) > 100, entry["largest_demand"] > entry["capacity"]
        note = (
            "too small for any schedule" if short or (over and not entry["renewable"]) else "delays the project" * over
        )
        rows.append((entry["id"], "renewable" if entry["renewable"] else "budget", *amounts, entry["load"], note))
    return rows


def _slack_table(project: Project, windows: list[dict[str, Any]]) -> Table:
    named = any(activity.name for activity in project.activities)
    rows: Table = [("Activity", *["Name"] * named, "Earliest start", "Latest start", "Slack")]
    for window in sorted(windows, key=lambda window: (window["earliest_start"], window["slack"])):
        milestone = window["earliest_start"] == window["earliest_finish"]
        starts = [when(project, window[key], finish=milestone) for key in ("earliest_start", "latest_start")]
        slack = (
            shift(project, window["earliest_start"], window["earliest_start"] + window["slack"])
            if project.calendar
            else window["slack"]
        )
        rows.append((window["id"], *[project.activity(window["id"]).name] * named, *starts, slack))
    return rows
