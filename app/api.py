"""The functions of the Python API. Each imports its heavy code when it is first called."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from rcpsp.core.checker import violations
from rcpsp.core.project import Project
from rcpsp.core.result import Progress, Result
from rcpsp.core.schedule import Schedule
from rcpsp.core.settings import Effort, Method, Objective, Settings

if TYPE_CHECKING:
    from rcpsp.solvers.bounding import Bounds
    from rcpsp.solvers.reschedule.contest import RepairMethod


def read(source: str | Path, **options: Any) -> Project:
    """Read a project from a file, or take the example of that name. The options are the reading flags."""
    from rcpsp.formats.projects import read_project
    from rcpsp.formats.read_options import ReadOptions
    from rcpsp.instances.shipped import locate

    return read_project(locate(source), ReadOptions(**options))


def write(project: Project, path: str | Path) -> None:
    """Write a project in the format that the extension names. What the format cannot hold is logged as a warning."""
    from rcpsp.formats.projects import write_project

    write_project(project, path)


def solve(
    project: Project,
    *,
    method: Method = "auto",
    preset: str | None = None,
    objective: Objective = "makespan",
    deadline: int | None = None,
    slack: float | None = None,
    warm_start: Schedule | str | Path | None = None,
    alternatives: int = 1,
    parameters: Mapping[str, object] | None = None,
    progress: Callable[[Progress], object] | None = None,
    **effort: Unpack[Effort],
) -> Result:
    """Find a schedule, with a lower bound. The arguments are the flags of `rcpsp solve`; `parameters` is `--set`.

    `warm_start` is "cpsat", a schedule, or the file of one. `progress` is called many times a second.
    Ctrl-C ends the search, and the best schedule so far is returned.
    """
    from rcpsp.solvers import solve as solving

    settings = _settings(
        effort,
        method=method,
        preset=preset,
        objective=objective,
        deadline=deadline,
        slack=slack,
        warm_start=None if warm_start is None else "cpsat" if warm_start == "cpsat" else _schedule(warm_start),
        alternatives=alternatives,
        parameters=parameters or {},
    )
    return solving.solve(project, settings, progress)


def bound(
    project: Project,
    *,
    objective: Objective = "makespan",
    deadline: int | None = None,
    slack: float | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    workers: int | None = None,
) -> "Bounds":
    """Prove lower bounds, and list each with its time. The arguments are the flags of `rcpsp bound`."""
    from rcpsp.solvers import bounding

    settings = Settings(
        objective=objective, deadline=deadline, slack=slack, time_limit=time_limit, seed=seed, workers=workers
    )
    return bounding.bound(project, settings)


def check(project: Project, schedule: Schedule | str | Path) -> list[str]:
    """Every way in which a schedule, or the file of one, breaks the project's rules. Empty if it is valid."""
    return violations(project, _schedule(schedule))


def reschedule(
    project: Project,
    schedule: Schedule | str | Path,
    events: Mapping[str, Any] | str | Path,
    *,
    method: "RepairMethod" = "auto",
    stability: float = 0,
    max_deviation: int | None = None,
    parameters: Mapping[str, object] | None = None,
    progress: Callable[[Progress], object] | None = None,
    **effort: Unpack[Effort],
) -> Result:
    """Repair a schedule of the original `project` after `events`: an events file, or its content as a dict.

    The repaired schedule carries its history, so it can be checked and repaired again with the same project.
    """
    from rcpsp.formats import events_json
    from rcpsp.solvers.reschedule import repair
    from rcpsp.solvers.reschedule.contest import Goal

    disruption = events_json.read(Path(events)) if isinstance(events, str | Path) else events_json.from_document(events)
    goal = Goal(method=method, stability=stability, max_deviation=max_deviation)
    settings = _settings(effort, parameters=parameters or {})
    return repair.reschedule(project, _schedule(schedule), disruption, goal, settings, progress)


def tradeoff(
    project: Project,
    *,
    deadlines: Sequence[int] = (),
    slacks: Sequence[float] = (),
    method: Method = "auto",
    progress: Callable[[Progress], object] | None = None,
    **effort: Unpack[Effort],
) -> list[Result]:
    """The least holding cost found at each deadline, or at each slack over the shortest makespan."""
    from rcpsp.solvers import tradeoff as trading

    return trading.tradeoff(project, _settings(effort, method=method), progress, deadlines=deadlines, slacks=slacks)


def _settings(effort: Effort, **others: Any) -> Settings:
    for name in effort.keys() - Effort.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {name!r}")
    return Settings(**effort, **others)


def _schedule(source: Schedule | str | Path) -> Schedule:
    from rcpsp.formats.result_json import read_schedule

    return source if isinstance(source, Schedule) else read_schedule(Path(source))
