"""The schedule that is least late for some targets, within an effort that several such searches share."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from rcpsp.bounds.quick import quick_bound
from rcpsp.core.activity import Activity, Link
from rcpsp.core.objectives import LATENESS
from rcpsp.core.project import Project
from rcpsp.core.result import Progress
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.targets import Target
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.settings import Settings
from rcpsp.engine.stopping import Limits
from rcpsp.engine.threads import Report, supervise
from rcpsp.solvers.methods import auto

MARK = "\0start of "  # a milestone at an activity's start, by an id that no file can hold


@dataclass
class Allowance:
    """The effort of `settings`, and what has been spent of it."""

    settings: Settings
    seconds: float = 0
    schedules: int = 0
    interrupted: bool = False
    report: Report = None  # hears of the effort alone, as these searches have objectives of their own

    @property
    def spent(self) -> bool:
        return self.interrupted or self.settings.limits.reached(self.seconds, self.schedules, None, 0) is not None

    def search(self, problem: Problem, share: float, target: float | None = None) -> Search:
        """With a share of what is left."""
        seconds, schedules = self.settings.limits.time_limit, self.settings.limits.max_schedules
        limits = Limits(
            0 if self.interrupted else seconds and share * max(seconds - self.seconds, 0),
            schedules and max(math.ceil(share * (schedules - self.schedules)), 1),
            target,
            self.settings.patience,
        )
        return Search(problem, limits, seed=self.settings.seed, workers=self.settings.threads)

    def run(self, search: Search, work: Callable[[], object]) -> None:
        if search.stopped_by is None:
            supervise(search, work, self.report and self._tell)
        self.seconds += search.seconds
        self.schedules += math.ceil(search.schedules)
        self.interrupted |= search.stopped_by == "interrupt"

    def _tell(self, point: Progress) -> None:
        if self.report:
            self.report(Progress(self.seconds + point.seconds, self.schedules + point.schedules, None, 0))


def least_late(
    project: Project, targets: Sequence[Target], allowance: Allowance, share: float, known: Schedule | None = None
) -> tuple[Schedule | None, bool]:
    """A schedule of the project, and whether it is proved that every one is late. Its own due dates do not count."""
    problem = Problem(_with_dues(project, targets), LATENESS)
    search = allowance.search(problem, share)
    search.raise_bound(quick_bound(problem))
    if known is not None:
        starts = {target.id: known[target.id].start for target in targets if target.kind == "latest_start"}
        search.seeds.append(
            Schedule([*known, *(Placement(MARK + id, 1, start, start) for id, start in starts.items())])
        )
        search.offer(search.seeds[0])
    allowance.run(search, lambda: auto.run(search, auto.Parameters()))
    best = search.incumbent
    return best and Schedule([best[id] for id in project.position]), search.lower > 0


def as_reached(targets: Sequence[Target], schedule: Schedule) -> list[Target]:
    """Each target moved as far as the schedule needs."""
    return [target._replace(time=max(target.time, target.reached(schedule))) for target in targets]


def _with_dues(project: Project, targets: Sequence[Target]) -> Project:
    dues: dict[str, int] = {}
    for id, kind, time, *_ in sorted(targets, key=lambda target: -target.time):
        dues[MARK + id if kind == "latest_start" else id] = time
    marks = [Activity(id, duration=0, due=due) for id, due in dues.items() if id.startswith(MARK)]
    return replace(
        project,
        activities=[
            *(a if a.due == dues.get(a.id) else replace(a, due=dues.get(a.id)) for a in project.activities),
            *marks,
        ],
        links=[*project.links, *(Link(mark.id.removeprefix(MARK), mark.id, "SS") for mark in marks)],
    )
