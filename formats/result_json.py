"""A result as JSON: what `--json` prints, and what other commands read as a schedule."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from rcpsp.core.calendar import Calendar
from rcpsp.core.errors import InputError, located
from rcpsp.core.objectives import OBJECTIVES
from rcpsp.core.result import Move, Progress, Repair, Result
from rcpsp.core.schedule import Placement, Revision, Schedule
from rcpsp.formats import calendar_json, events_json
from rcpsp.formats.json_fields import Fields, load, pair, typed

FORMAT = 1


def to_document(result: Result) -> dict[str, Any]:
    optional = {
        "cumulative_cost": result.cumulative_cost,
        "deadline": result.deadline,
        "shortest_makespan": result.shortest_makespan,
        "reason": result.reason or None,
        "repair": result.repair and {**vars(result.repair), "moves": [move._asdict() for move in result.repair.moves]},
        "projects": [outcome._asdict() for outcome in result.projects] or None,
        "summaries": _summaries(result) or None,
        "assumptions": list(result.project.assumptions) or None if result.project else None,
        "misses": [miss._asdict() for miss in result.misses] or None,
        "nearest": result.nearest and _alternative(result, result.nearest),
        "previous": result.previous and schedule_document(Schedule(result.previous.placements)),
        "alternatives": [_alternative(result, schedule) for schedule in result.alternatives] or None,
    }
    return {
        "format": FORMAT,
        "status": result.status,
        "objective": result.objective,
        "makespan": result.makespan,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "minimised": result.minimised,
        "method": result.method,
        "seed": result.seed,
        "seconds": round(result.seconds, 4),
        "schedules": result.schedules,
        "stopped_by": result.stopped_by,
        "calendar": result.project and result.project.calendar and calendar_json.axis_entry(result.project.calendar),
        **{key: value for key, value in optional.items() if value is not None},
        "history": [[round(point.seconds, 4), *point[1:]] for point in result.history],
        **schedule_document(result.schedule or Schedule([]), result.floats),
    }


def _summaries(result: Result) -> list[dict[str, Any]]:
    if result.project is None or result.schedule is None or not (outline := result.project.outline).summaries:
        return []
    spans = outline.spans(result.schedule)
    return [
        {"id": id, "name": summary.name, "start": spans[id][0], "finish": spans[id][1]}
        for id, summary in outline.summaries.items()
        if id in spans
    ]


def _alternative(result: Result, schedule: Schedule) -> dict[str, Any]:
    return {"makespan": schedule.makespan, **schedule_document(schedule, replace(result, schedule=schedule).floats)}


def schedule_document(schedule: Schedule, floats: Mapping[str, int] | None = None) -> dict[str, Any]:
    revisions = [
        {**events_json.to_document(r.disruption), "overruns": dict(r.overruns), **schedule_document(r.before)}
        for r in schedule.revisions
    ]
    activities = [_placement_entry(placement, floats or {}) for placement in schedule]
    return {"activities": activities} | ({"revisions": revisions} if revisions else {})


class Saved(NamedTuple):
    """A result, and the time axis that its periods count on. Release 0.1.0 left that `unstated`."""

    result: Result
    calendar: Calendar | None
    unstated: bool = False


def read_saved(path: Path) -> Saved:
    """A saved result that holds a schedule, or the nearest one. A file with nothing but its activities will do."""
    with located(path):
        fields = Fields(document := load(path))
        fields.version(FORMAT)
        with located('"calendar"'):
            calendar = calendar_json.axis_from(fields.get("calendar", dict)) if "calendar" in fields else None
        return Saved(_result(fields), calendar, "method" in document and "calendar" not in document)


def read_result(path: Path) -> Result:
    return read_saved(path).result


def _result(fields: Fields) -> Result:
    status, nearest = fields.get("status", str, "feasible"), _inner(fields, "nearest")
    if status not in ("optimal", "feasible") and (nearest is None or status not in ("infeasible", "unknown")):
        raise InputError(f"this result holds no schedule: its status is {status}")
    if (minimised := fields.get("minimised", str, "makespan")) not in OBJECTIVES:
        raise InputError(f'"minimised" must be one of {", ".join(OBJECTIVES)}, not {minimised!r}')
    schedule = None if nearest else schedule_from(fields)
    makespan = schedule.makespan if schedule and OBJECTIVES[minimised].is_makespan else None
    return Result(
        status=status,
        schedule=schedule,
        objective=fields.get("objective", float, makespan),
        lower_bound=fields.get("lower_bound", float, None),
        minimised=minimised,
        cumulative_cost=fields.get("cumulative_cost", float, None),
        deadline=fields.get("deadline", int, None),
        method=fields.get("method", str, ""),
        seed=fields.get("seed", int, 0),
        seconds=fields.get("seconds", float, 0),
        schedules=fields.get("schedules", int, 0),
        stopped_by=fields.get("stopped_by", str, ""),
        reason=fields.get("reason", str, ""),
        history=tuple(fields.each("history", _progress, [])),
        alternatives=tuple(fields.each("alternatives", lambda entry: schedule_from(Fields(entry)), [])),
        repair=_repair(Fields(fields.get("repair", dict))) if "repair" in fields else None,
        nearest=nearest,
        previous=_inner(fields, "previous"),
    )


def _inner(fields: Fields, key: str) -> Schedule | None:
    with located(f'"{key}"'):
        return schedule_from(Fields(fields.get(key, dict))) if key in fields else None


def schedule_from(fields: Fields) -> Schedule:
    return Schedule(fields.each("activities", _placement), revisions=tuple(fields.each("revisions", _revision, [])))


def _placement_entry(placement: Placement, floats: Mapping[str, int]) -> dict[str, Any]:
    entry = {"id": placement.id, "mode": placement.mode, "start": placement.start, "finish": placement.finish}
    if placement.id in floats:
        entry["float"] = floats[placement.id]
    if placement.segments:
        entry["segments"] = [list(segment) for segment in placement.segments]
    if placement.people:
        entry["people"] = list(placement.people)
    return entry


def _placement(entry: Any) -> Placement:
    fields = Fields(entry)
    return Placement(
        fields.get("id", str),
        fields.get("mode", int, 1),
        fields.get("start", int),
        fields.get("finish", int),
        segments=tuple(fields.each("segments", pair, [])),
        people=tuple(fields.each("people", lambda name: typed(name, str, "a name"), [])),
    )


def _progress(entry: Any) -> Progress:
    if len(typed(entry, list, "this")) != len(Progress._fields):
        raise InputError(f"expected {', '.join(Progress._fields)}")
    point = Fields(dict(zip(Progress._fields, entry, strict=True)))
    return Progress(
        point.get("seconds", float),
        point.get("schedules", int),
        point.get("objective", float, None),
        point.get("lower_bound", float),
    )


def _revision(entry: Any) -> Revision:
    fields = Fields(entry)
    before = Schedule(fields.each("activities", _placement))
    return Revision(events_json.disruption_from(fields), before, _overruns(fields, int))


def _repair(fields: Fields) -> Repair:
    return Repair(
        time=fields.get("time", int),
        makespan_before=fields.get("makespan_before", int),
        makespan_change=fields.get("makespan_change", float, None),
        deviation=fields.get("deviation", int),
        modes_changed=fields.get("modes_changed", int),
        proved=fields.get("proved", bool),
        overruns=_overruns(fields, float),
        moves=tuple(fields.each("moves", _move)),
    )


def _overruns(fields: Fields, kind: type) -> dict[str, Any]:
    return {id: typed(amount, kind, f"the overrun of {id}") for id, amount in fields.get("overruns", dict, {}).items()}


def _move(entry: Any) -> Move:
    fields = Fields(entry)
    shifts = fields.get("start_shift", int, None), fields.get("finish_shift", int, None)
    return Move(fields.get("id", str), *shifts, fields.get("why", str))
