"""`advise`: what would shorten a project. Each candidate is a changed project, solved from the plan that stands."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, zip_longest
from typing import Literal, NamedTuple

from rcpsp.core import edits
from rcpsp.core.activity import USUAL_PRIORITY, Link
from rcpsp.core.checker import violations
from rcpsp.core.project import Project
from rcpsp.core.result import Progress, Result, Status
from rcpsp.core.schedule import Schedule
from rcpsp.engine.binding import binding_resources
from rcpsp.engine.clock import CLOCK
from rcpsp.engine.problem import Problem
from rcpsp.engine.settings import Settings
from rcpsp.engine.threads import Report
from rcpsp.solvers.pipeline.solve import solve
from rcpsp.solvers.pipeline.stages import portion
from rcpsp.solvers.staffing.relaxation import without_names

PLAN_SHARE, FIRST_LOOK_SHARE = 0.3, 0.6  # of the effort for the plan, and of what is left for a first look at each
RESOURCES_SHARE = 0.3  # of that at least, as more of a resource pays only in a plan that is made anew
LEAST_SECONDS, LEAST_SCHEDULES = 0.04, 20  # for a candidate
FINALISTS = 6


class Option(NamedTuple):
    """One more of the resource `id`, the task `id` with half its work left, or no link from it to `successor`."""

    kind: Literal["resource", "task", "link"]
    id: str
    successor: str | None = None
    duration: int | None = None  # of the task, then
    makespan: int = 0  # of the best plan found with it
    saves: int = 0  # periods, against the plan that stands
    at_most: int = 0  # likewise: no plan with it saves more
    proved: bool = False  # that both plans are shortest, or that it can save nothing


@dataclass(frozen=True, kw_only=True)
class Advice:
    """`status`, `makespan` and `lower_bound` are those of the project as it is."""

    status: Status
    makespan: int | None = None
    lower_bound: float | None = None
    reason: str = ""  # why there is no plan
    options: tuple[Option, ...] = ()
    untried: int = 0  # candidates for which the effort did not reach
    seconds: float = 0


def advise(project: Project, settings: Settings, progress: Report = None) -> Advice:
    return _Adviser(project, settings, progress).advice()


def changed(project: Project, plan: Schedule, option: Option) -> Project:
    if option.kind == "resource":
        resource = edits.resource_of(project, option.id)
        return edits.with_capacity(project, resource, edits.strength(project, resource) + resource.scale)
    if option.kind == "task":
        return edits.with_duration(project, plan[option.id], option.duration or 0)
    return edits.unlinked(project, option.id, option.successor or "")


class _Adviser:
    def __init__(self, project: Project, settings: Settings, progress: Report) -> None:
        usual = [replace(a, due=None, priority=USUAL_PRIORITY, as_late_as_possible=False) for a in project.activities]
        self.project = replace(project, activities=usual, deadline=None)  # none of those bear on the shortest makespan
        self.settings, self.progress = replace(settings, target=None), progress
        self.began, self.schedules, self.interrupted = CLOCK.now(), 0, False
        self.found: dict[Option, Result] = {}
        self.base = solve(self.project, portion(self.settings, PLAN_SHARE), progress)
        self._spend(self.base)

    def advice(self) -> Advice:
        if self.base.schedule is None:
            return Advice(status=self.base.status, reason=self.base.reason, seconds=CLOCK.now() - self.began)
        plan, candidates = self.base.schedule, self._candidates()
        resources = sum(option.kind == "resource" for option in candidates)
        for index, option in enumerate(candidates):
            share = FIRST_LOOK_SHARE / (len(candidates) - index) ** 0.9
            if not self._try(option, plan, max(share, RESOURCES_SHARE / resources) if index < resources else share):
                break
        unproved = [option for option in self.found if not self._judged(option).proved]
        finalists = sorted(unproved, key=self._rank)[:FINALISTS]
        for index, option in enumerate(finalists):
            self._try(option, plan, 1 / (len(finalists) - index))
        proved = self.base.makespan == self.base.lower_bound
        return Advice(
            status="optimal" if proved else "feasible",
            makespan=self.base.makespan,
            lower_bound=self.base.lower_bound,
            options=tuple(map(self._judged, sorted(self.found, key=self._rank))),
            untried=len(candidates) - len(self.found),
            seconds=CLOCK.now() - self.began,
        )

    def _candidates(self) -> list[Option]:
        """The likeliest first: the busiest resources, then the longest tasks and the links into them by turns."""
        project, plan = self.project, self.base.schedule
        assert plan is not None
        critical = {id for id, periods in self.base.floats.items() if not periods}
        modes = {p.id: project.activity(p.id).modes_left[p.mode] for p in plan}
        tasks = []
        for id in sorted(critical, key=lambda id: (-modes[id].duration, plan[id].start, id)):
            whole = project.activity(id).modes[plan[id].mode - 1].duration
            tasks += [Option("task", id, duration=whole - modes[id].duration // 2)] * (modes[id].duration > 1)
        links = [link for link in project.open_links if {link.predecessor, link.successor} <= critical]
        links = [k for k in links if self._is_tight(k, plan) and modes[k.predecessor].duration + k.lag > 0]
        links.sort(key=lambda link: -min(modes[link.predecessor].duration, modes[link.successor].duration) - link.lag)
        unlinkings = dict.fromkeys(Option("link", link.predecessor, link.successor) for link in links)
        return [*self._resources(plan), *filter(None, chain(*zip_longest(tasks, unlinkings)))]

    def _resources(self, plan: Schedule) -> Iterator[Option]:
        """With people who have several skills or few hours, any role may bind."""
        project, work = self.project, Counter[str]()
        problem = Problem(without_names(project))
        binding = {problem.renewables[index].id for index in binding_resources(problem)}
        binding |= {
            role for person in project.people if person.skills or person.hours is not None for role in person.roles
        }
        for start, finish, demands in (claim for placement in plan for claim in project.timing.claims(placement)):
            work.update({id: units * (finish - start) for id, units in demands.items()})
        resources = [resource for resource in project.resources if resource.id in binding and work[resource.id]]
        for resource in sorted(resources, key=lambda resource: -work[resource.id] / (resource.peak or 1)):
            yield Option("resource", resource.id)

    def _is_tight(self, link: Link, plan: Schedule) -> bool:
        before, after = plan[link.predecessor], plan[link.successor]
        allowed = self.project.timing.after(link, before.finish if link.type[0] == "F" else before.start)
        return self.project.between(allowed, after.finish if link.type[1] == "F" else after.start) <= 0

    def _try(self, option: Option, plan: Schedule, share: float) -> bool:
        """With a share of the effort that is left. False if there is none."""
        limit, budget = self.settings.limits.time_limit, self.settings.max_schedules
        seconds = math.inf if limit is None else limit - (CLOCK.now() - self.began)
        schedules = math.inf if budget is None else budget - self.schedules
        if self.interrupted or seconds <= 0 or schedules < 1:
            return False
        project, known = changed(self.project, plan, option), self.found.get(option)
        effort = replace(
            self.settings,
            time_limit=None if limit is None else max(share * seconds, LEAST_SECONDS),
            max_schedules=None if budget is None else int(min(max(share * schedules, LEAST_SCHEDULES), schedules)),
            warm_start=(known and known.schedule) or _carried_over(project, self.base.schedule or plan),
            seed=self.settings.seed + bool(known),
        )
        result = solve(project, effort, self.progress and self._tell)
        self._spend(result)
        if result.schedule is not None:
            bound = max(result.lower_bound or 0, (known and known.lower_bound) or 0)
            self.found[option], shorter = replace(result, lower_bound=bound), result.schedule.makespan < plan.makespan
            if shorter and (same := _carried_over(self.project, result.schedule)):
                self.base = min(self.base, replace(self.base, schedule=same), key=lambda each: each.makespan or 0)
        return True

    def _judged(self, option: Option) -> Option:
        """A gain that the search has made without needing the change belongs to the plan that stands."""
        result, before = self.found[option], self.base.makespan or 0
        after, bound = min(result.makespan or 0, before), int(result.lower_bound or 0)
        proved = bound >= before or (after == bound and before == self.base.lower_bound)
        return option._replace(makespan=after, saves=before - after, at_most=max(before - bound, 0), proved=proved)

    def _rank(self, option: Option) -> tuple[int, bool, int]:
        judged = self._judged(option)
        return -judged.saves, not judged.proved if judged.saves else judged.proved, -judged.at_most

    def _spend(self, result: Result) -> None:
        self.schedules += result.schedules
        self.interrupted |= result.stopped_by == "interrupt"

    def _tell(self, point: Progress) -> None:
        if self.progress:
            seconds, schedules = CLOCK.now() - self.began, self.schedules + point.schedules
            self.progress(Progress(seconds, schedules, self.base.makespan, self.base.lower_bound or 0))


def _carried_over(project: Project, plan: Schedule) -> Schedule | None:
    """The plan's starts, modes and people in another project, if they are valid there."""
    placed = (project.timing.placed(a, plan[a.id].mode, project.timing.resumes(plan[a.id])) for a in project.activities)
    schedule = Schedule([replace(placement, people=plan[placement.id].people) for placement in placed])
    return None if violations(project, schedule) else schedule
