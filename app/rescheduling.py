"""The Python API for repairing a plan."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from rcpsp.core.project import Project
from rcpsp.core.result import Progress, Result
from rcpsp.core.schedule import Schedule
from rcpsp.core.settings import Settings
from rcpsp.formats import events_json
from rcpsp.solvers.reschedule import repair
from rcpsp.solvers.reschedule.contest import Goal, RepairMethod


def reschedule(
    project: Project,
    schedule: Schedule,
    events: Mapping[str, Any] | str | Path,
    *,
    method: RepairMethod = "auto",
    stability: float = 0,
    max_deviation: int | None = None,
    time_limit: float | None = None,
    max_schedules: int | None = None,
    target: float | None = None,
    patience: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    parameters: Mapping[str, object] | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Repair a schedule of the original `project` after `events`: an events file, or its content as a dict.

    The repaired schedule carries its history, so it can be checked and repaired again with the same project.
    """
    disruption = events_json.read(Path(events)) if isinstance(events, str | Path) else events_json.from_document(events)
    goal = Goal(method=method, stability=stability, max_deviation=max_deviation)
    settings = Settings(
        time_limit=time_limit,
        max_schedules=max_schedules,
        target=target,
        patience=patience,
        seed=seed,
        workers=workers,
        parameters=parameters or {},
    )
    return repair.reschedule(project, schedule, disruption, goal, settings, progress)
