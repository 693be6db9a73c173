"""A result as JSON: what `--json` prints, and what other commands read as a schedule."""

import typing
from pathlib import Path
from typing import Any

from rcpsp.core.errors import InputError, located
from rcpsp.core.result import Progress, Result
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.settings import Objective
from rcpsp.formats.json_fields import Fields, load, pair, typed

FORMAT = 1


def to_document(result: Result) -> dict[str, Any]:
    optional = {
        "cumulative_cost": result.cumulative_cost,
        "deadline": result.deadline,
        "shortest_makespan": result.shortest_makespan,
        "reason": result.reason or None,
        "alternatives": [{"makespan": s.makespan, **schedule_document(s)} for s in result.alternatives] or None,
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
        **{key: value for key, value in optional.items() if value is not None},
        "history": [[round(point.seconds, 4), *point[1:]] for point in result.history],
        **schedule_document(result.schedule or Schedule([])),
    }


def schedule_document(schedule: Schedule) -> dict[str, Any]:
    return {"activities": [_placement_entry(placement) for placement in schedule]}


def read_result(path: Path) -> Result:
    """A saved result that holds a schedule. A file with nothing but its activities will do."""
    with located(path):
        fields = Fields(load(path))
        fields.version(FORMAT)
        if (status := fields.get("status", str, "feasible")) not in ("optimal", "feasible"):
            raise InputError(f"this result holds no schedule: its status is {status}")
        if (minimised := fields.get("minimised", str, "makespan")) not in typing.get_args(Objective):
            raise InputError(f'"minimised" must be one of {", ".join(typing.get_args(Objective))}, not {minimised!r}')
        schedule = schedule_from(fields)
        return Result(
            status=status,
            schedule=schedule,
            objective=fields.get("objective", float, schedule.makespan if minimised == "makespan" else None),
            lower_bound=fields.get("lower_bound", float, None),
            minimised=minimised,
            cumulative_cost=fields.get("cumulative_cost", float, None),
            deadline=fields.get("deadline", int, None),
            method=fields.get("method", str, ""),
            seed=fields.get("seed", int, 0),
            seconds=fields.get("seconds", float, 0),
            schedules=fields.get("schedules", int, 0),
            stopped_by=fields.get("stopped_by", str, ""),
            history=tuple(fields.each("history", _progress, [])),
            alternatives=tuple(fields.each("alternatives", lambda entry: schedule_from(Fields(entry)), [])),
        )


def read_schedule(path: Path) -> Schedule:
    return read_result(path).schedule or Schedule([])


def schedule_from(fields: Fields) -> Schedule:
    return Schedule(fields.each("activities", _placement))


def _placement_entry(placement: Placement) -> dict[str, Any]:
    entry = {"id": placement.id, "mode": placement.mode, "start": placement.start, "finish": placement.finish}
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
