"""The tables that the terminal, spreadsheets and documents share. A table's first row is its header."""

from collections.abc import Mapping, Sequence

from rcpsp.core.members import outcomes
from rcpsp.core.objectives import OBJECTIVES
from rcpsp.core.objectives.levelling import peaks
from rcpsp.core.outline import Entry
from rcpsp.core.project import Project
from rcpsp.core.result import Result
from rcpsp.core.schedule import Placement
from rcpsp.core.targets import targets
from rcpsp.core.working_periods import ELAPSED
from rcpsp.reports.plan import Plan
from rcpsp.reports.wording import by_when, elapsed, number, plain, shift, span, when

Table = list[Sequence[object]]

_MEANING = {
    "optimal": "optimal (proved)",
    "feasible": "feasible (not proved optimal)",
    "infeasible": "infeasible (proved)",
    "unknown": "unknown (no schedule found, and none ruled out)",
}
_PROVED, _PROVISO = ("optimal", "infeasible"), ", under what it is assuming"
_KINDS = {"due": "due", "latest_start": "start by", "latest_finish": "finish by"}


def facts(project: Project, result: Result) -> dict[str, str]:
    objective, dated = OBJECTIVES[result.minimised], project.dates and (result.schedule or result.nearest)
    shown, misses = result.schedule or result.nearest, len(result.misses)
    effort = f"{result.method}, {result.seconds:.2f} s, {result.schedules:,} schedules"
    found = {
        "Project": project.name,
        "Status": _MEANING[result.status] + _PROVISO * bool(project.assumptions and result.status in _PROVED),
        "Reason": result.reason,
        "Assuming": "; ".join(project.assumptions),
        "Shown": result.nearest and "the plan found that misses the hard dates least",
        "Status date": None if project.status is None else by_when(project, project.status),
        "Starts": when(project, min((p.start for p in shown or ()), default=0)) if dated else None,
        "Finishes": when(project, shown.makespan, finish=True) if dated and shown else None,
        "Dates missed": f"{misses} of {len(targets(project))}" if shown and targets(project) else None,
        "Makespan": length(project, result.makespan),
        "Shortest makespan found": length(project, result.shortest_makespan),
        "Deadline": due(project, result.deadline),
        **({} if objective.is_makespan else {objective.title: number(result.objective)}),
        "Cumulative cost": number(result.cumulative_cost),
        "Lower bound": length(project, result.lower_bound) if objective.is_makespan else number(result.lower_bound),
        "Gap": None if result.gap is None else f"{result.gap:.2f}%",
        "Search": result.method and effort,
        "Ended by": result.stopped_by,
    }
    return {name: plain(value) for name, value in found.items() if value not in (None, "")}


def length(project: Project, periods: float | None) -> str | None:
    """As working time, with the periods where those are not working days."""
    if periods is None:
        return None
    count, calendar = int(periods), project.calendar
    if calendar and calendar.period_minutes == calendar.day_minutes and count == project.between(0, count):
        return f"{count} working day{'s' * (count != 1)}"
    return f"{project.describe(project.between(0, count))} ({count} periods)" if calendar else str(count)


def due(project: Project, deadline: int | None) -> str | None:
    if deadline is None or not project.dates:
        return length(project, deadline)
    return f"{deadline} ({plain(by_when(project, deadline))})"


def schedule_table(plan: Plan, *, periods: bool = False) -> Table:
    """Start and finish are dates where there are any; `periods` then adds them as numbers."""
    project = plan.project
    rows = [(row, row.now) for row in plan.rows if row.now]
    multi_mode = any(len(activity.modes) > 1 for activity in project.activities)
    both = periods and project.dates

    def cells(name: str, now: Placement, before: Placement | None) -> dict[str, object]:
        (start, finish), summary = span(project, now), project.outline.parents.get(now.id)
        return {
            "Activity": now.id,
            "Name": name,
            "Part of": summary and (summary.name or summary.id),
            "Mode": now.mode if multi_mode else None,
            "Start": start,
            "Finish": finish,
            "Duration": duration(project, now) if project.calendar else None,
            "Done": done(project, now.id),
            "Start period": now.start if both else None,
            "Finish period": now.finish if both else None,
            "Float": total_float(plan, now.id),
            "Float periods": plan.floats.get(now.id) if periods and project.calendar else None,
            "Critical": "yes" if now.id in plan.critical else None,
            "People": "; ".join(now.people),
            "Paused": pauses(project, now),
            "Start before": before and span(project, before)[0],
            "Finish before": before and span(project, before)[1],
        }

    return _table([cells(row.name, now, row.before) for row, now in rows]) or [["Activity", "Start", "Finish"]]


def outline_table(plan: Plan, *, whole: bool = False) -> Table:
    """The summaries with their dates. `whole` has every row, in the user's order and with the user's own columns."""
    if not plan.project.outline:
        return []
    project, outline = plan.project, plan.project.listing
    entries = outline if whole else outline.summaries.values()
    headings, spans = outline.headings if whole else [], outline.spans(plan.schedule)

    def cells(entry: Entry) -> list[object]:
        name = entry.name if entry.id in outline.summaries else project.activity(entry.id).name
        dates = span(project, Placement(entry.id, 1, *spans[entry.id]))
        return [entry.id, "  " * (entry.level - 1) + name, entry.level, *dates, *map(entry.fields.get, headings)]

    header = ["ID" if whole else "Summary", "Name", "Level", "Start", "Finish", *headings]
    return [header, *map(cells, entries)] if entries else []


def projects_table(plan: Plan) -> Table:
    """Of a portfolio."""
    project = plan.project
    return _table(
        [
            {
                "Project": name,
                "Start": when(project, start),
                "Finish": when(project, finish, finish=True),
                "Due": None if due is None else by_when(project, due),
                "Late by": shift(project, finish - late, finish) if late else None,
            }
            for name, start, finish, due, late in outcomes(project, plan.schedule)
        ]
    )


def crews_table(plan: Plan) -> Table:
    """Where the plan is made for the smallest crews."""
    prices = OBJECTIVES[plan.result.minimised].prices(plan.project)
    most = peaks(plan.project, plan.schedule) if prices else {}
    rows = [
        {
            "Resource": r.id,
            "Crew": _amount(most[r.id] / r.scale),
            "Available": _amount(r.peak / r.scale),
            "Price": _amount(float(prices[r.id] * r.scale)),
        }
        for r in plan.project.resources
        if r.id in prices and most[r.id]
    ]
    return _table(rows)


def misses_table(plan: Plan) -> Table:
    project = plan.project
    causes: dict[tuple[str, str, int], str] = {
        each[:3]: f", for its maximum lag from {each.max_lag.predecessor}" for each in targets(project) if each.max_lag
    }
    return _table(
        [
            {
                "Late": id,
                "Name": project.activity(id).name,
                "Date": _KINDS[kind] + causes.get((id, kind, time), ""),
                "Wanted": when(project, time) if kind == "latest_start" else by_when(project, time),
                "Planned": when(project, time + late, finish=kind != "latest_start"),
                "By": shift(project, time, time + late),
            }
            for id, kind, time, late in plan.result.misses
        ]
    )


def duration(project: Project, placement: Placement) -> str:
    """Without its pauses and its time off."""
    activity = project.activity(placement.id)
    periods = activity.modes[placement.mode - 1].duration
    return elapsed(project, periods) if activity.calendar == ELAPSED else project.describe(periods)


def done(project: Project, id: str) -> str | None:
    activity = project.activity(id)
    if (actual := activity.actual) is None:
        return None
    return "100%" if activity.worked_out else f"{100 * actual.done // activity.modes[actual.mode - 1].duration}%"


def total_float(plan: Plan, id: str) -> str | int | None:
    """As working time, where periods have a length. None for work that was over before a repair."""
    periods = plan.floats.get(id)
    return plan.project.describe(periods) if periods is not None and plan.project.calendar else periods


def pauses(project: Project, placement: Placement) -> str:
    gaps = zip(placement.spans, placement.spans[1:], strict=False)
    return "; ".join(
        f"{plain(when(project, begin))} to {plain(when(project, end, finish=True))}" for (_, begin), (end, _) in gaps
    )


def people_table(plan: Plan) -> Table:
    return _table(
        [
            {
                "Person": person.name,
                "Role": ", ".join(person.roles),
                "Hours": _amount(hours),
                "Fund": None if person.hours is None else _amount(person.hours),
                "Idle %": round(idle),
                "Activities": len(duties),
            }
            for person, duties, hours, idle in plan.workloads
        ]
    )


def duties_table(plan: Plan) -> Table:
    return _table(
        [
            {
                "Person": workload.person.name,
                "Activity": placement.id,
                "Name": plan.project.activity(placement.id).name,
                **dict(zip(("Start", "Finish"), span(plan.project, placement), strict=True)),
                "As": role if workload.person.skills else None,
                "Share %": _amount(100 * float(share)),
            }
            for workload in plan.workloads
            for placement, share, role in sorted(workload.duties, key=lambda duty: duty.placement.start)
        ]
    )


def resources_table(plan: Plan) -> Table:
    rows: list[Mapping[str, object]] = []
    for resource in plan.project.resources:
        if resource.renewable:
            most, share = max(load.used for load in plan.loads[resource.id]), plan.utilisation(resource)
        else:
            most = sum(plan.demands(placement).get(resource.id, 0) for placement in plan.schedule)
            share = 100 * most / (resource.capacity or 1)
        rows.append(
            {
                "Resource": resource.id,
                "Kind": "renewable" if resource.renewable else "budget",
                "Available": _amount(resource.peak / resource.scale),
                "Most used": _amount(most / resource.scale),
                "Used %": round(share),
            }
        )
    return _table(rows)


def alternatives_table(plan: Plan) -> Table:
    project, objective = plan.project, OBJECTIVES[plan.result.minimised]
    return _table(
        [
            {
                "Alternative": rank,
                "Makespan": schedule.makespan,
                "Finishes": when(project, schedule.makespan, finish=True) if project.dates else None,
                objective.title: round(objective.number(objective.value(project, schedule)), 3),
                "Activities moved": sum(differs(placement, plan.schedule[placement.id]) for placement in schedule),
            }
            for rank, schedule in enumerate(plan.result.alternatives, 1)
        ]
    )


def tradeoff_table(project: Project, results: Sequence[Result]) -> Table:
    first = next((result.objective for result in results if result.schedule), None)
    return _table(
        [
            {
                "Deadline": result.deadline,
                "Date": when(project, result.deadline, finish=True) if project.dates and result.deadline else None,
                "Makespan": result.makespan,
                OBJECTIVES[result.minimised].title: None if result.objective is None else round(result.objective, 3),
                "Saving %": round(100 * (1 - result.objective / first), 1)
                if first and result.objective is not None
                else None,
                "Lower bound": None if result.lower_bound is None else round(result.lower_bound, 3),
                "Status": result.status,
                "Reason": result.reason,
            }
            for result in results
        ]
    )


def differs(one: Placement, other: Placement) -> bool:
    return (one.mode, one.spans) != (other.mode, other.spans)


def _amount(value: float) -> float:
    return int(value) if value == int(value) else round(value, 2)


def _table(rows: Sequence[Mapping[str, object]]) -> Table:
    """Nothing for no rows. A column without a value is left out."""
    header = [name for name in (rows[0] if rows else ()) if any(row[name] not in (None, "") for row in rows)]
    return [header, *([row[name] for name in header] for row in rows)] if rows else []
