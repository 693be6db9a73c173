"""Starting a search from schedules that are already known, or that CP-SAT finds first."""

import logging

from rcpsp.core.checker import violations
from rcpsp.core.errors import InputError
from rcpsp.core.project import Project
from rcpsp.core.schedule import Schedule
from rcpsp.engine.search import Search
from rcpsp.models.cpsat.ranges import in_range, why_not

CPSAT_SHARE = 0.2  # of the time limit
CPSAT_EFFORT = 0.5  # in CP-SAT's deterministic seconds, where there is no time limit
MOST_SEEDS = 10


def require_valid(project: Project, schedule: Schedule) -> None:
    if schedule.revisions:
        raise InputError("the warm start is a repaired plan, of a project that events have changed; use reschedule")
    if faults := violations(project, schedule):
        raise InputError("\n  ".join(["the warm start is not a valid schedule of this project:", *faults]))


def seed_from_cpsat(search: Search) -> None:
    """Make seeds of the best and a spread of the other schedules that CP-SAT passes through."""
    from rcpsp.models.cpsat.solving import improve

    if not in_range(search.problem, search.upper):
        logging.getLogger("rcpsp").warning(f"there is no warm start from CP-SAT: {why_not(search.problem)}")
        return
    if search.limits.time_limit is None:
        found = improve(search, workers=search.workers, effort=CPSAT_EFFORT)
    else:
        found = improve(search, workers=search.workers, seconds=CPSAT_SHARE * search.limits.time_limit)
    search.seeds += _diverse(found[::-1])


def _diverse(schedules: list[Schedule]) -> list[Schedule]:
    """The first schedule, then again and again the one furthest from all those taken."""
    taken = schedules[:1]
    while len(taken) < min(MOST_SEEDS, len(schedules)):
        taken.append(max(schedules, key=lambda schedule: min(_distance(schedule, other) for other in taken)))
    return taken


def _distance(one: Schedule, other: Schedule) -> int:
    return sum(abs(a.start - b.start) + (a.mode != b.mode) for a, b in zip(one, other, strict=True))
