"""The repairs that search: `ga`, `cpsat` and `auto`. Each first makes the remaining project short."""

import importlib
from dataclasses import replace

from rcpsp.core.errors import Infeasible
from rcpsp.core.parameters import configure
from rcpsp.core.problem import Problem
from rcpsp.core.result import Progress
from rcpsp.core.schedule import Schedule
from rcpsp.core.search import Search
from rcpsp.core.settings import Settings
from rcpsp.core.stopping import Limits
from rcpsp.core.threads import supervise
from rcpsp.solvers.reschedule.contest import Contest
from rcpsp.solvers.reschedule.rules import offer_affected
from rcpsp.solvers.reschedule.transformed import Transformed
from rcpsp.solvers.stages import Report

MAKESPAN_SHARE, MAKESPAN_SHARE_IN_A_TRADE = 0.7, 0.3  # of the time; the rest goes to stability


def load(method: str) -> None:
    """Load a method's code, so that this takes nothing from the time limit."""
    importlib.import_module(f"rcpsp.solvers.{method}")
    importlib.import_module(f"rcpsp.solvers.reschedule.{'blocks' if method == 'ga' else 'steadiest'}")


def search_repair(contest: Contest, settings: Settings, report: Report) -> None:
    remaining, goal = contest.remaining, contest.goal
    transformed = Transformed(remaining, contest.allowance)
    if not remaining.pieces:
        contest.proved = contest.offer(remaining.plan({}), vouched=True)
        return
    if goal.method != "ga":
        offer_affected(contest)
    _shorten(contest, transformed, settings, report)
    deadline = remaining.project.deadline
    if goal.method != "ga" and _may_go_on(contest, settings) and (deadline is None or contest.lower <= deadline):
        _steady(contest, transformed, settings, report)


def _shorten(contest: Contest, transformed: Transformed, settings: Settings, report: Report) -> None:
    goal, offset = contest.goal, transformed.offset
    method = importlib.import_module(f"rcpsp.solvers.{goal.method}")
    if goal.method == "ga":
        from rcpsp.solvers.reschedule.blocks import in_blocks

        defaults, share = in_blocks(transformed), 1.0
    else:
        defaults, share = method.Parameters(), MAKESPAN_SHARE_IN_A_TRADE if goal.trades else MAKESPAN_SHARE
    parameters = configure(defaults, settings.parameters)
    try:
        problem = Problem(transformed.project)
    except Infeasible as reason:
        raise Infeasible(f"for the work that is left, {reason}") from None
    target = None if settings.target is None else max(settings.target - offset, 0)
    limits = replace(settings.limits, time_limit=_seconds_left(contest, settings, share), target=target)
    search = Search(problem, limits, seed=settings.seed, workers=settings.threads)
    if contest.shortest is not None:
        search.seeds.append(transformed.schedule(contest.shortest))
        search.offer(search.seeds[0])
    found: list[Schedule] = []
    if goal.method == "ga" and (goal.trades or contest.remaining.project.people):
        search.on_offer = found.append
    search.raise_bound(contest.lower - offset)

    def in_plan_time(point: Progress) -> Progress:
        objective = None if point.objective is None else point.objective + offset
        return point._replace(objective=objective, lower_bound=point.lower_bound + offset)

    if search.stopped_by is None:
        supervise(search, lambda: method.run(search, parameters), report and (lambda p: report(in_plan_time(p))))
    if search.infeasible is not None:
        pinned = "no repair keeps the links to the activities that cannot move; an unlink or unpin event may help"
        raise Infeasible(pinned if transformed.anchored else search.infeasible)
    began = contest.seconds - search.seconds
    contest.history += [in_plan_time(point)._replace(seconds=began + point.seconds) for point in search.history]
    contest.lower, contest.schedules = search.lower + offset, search.progress.schedules
    contest.stopped_by = search.stopped_by or ""
    for schedule in filter(None, [search.best, *sorted(found, key=lambda schedule: schedule.makespan)]):
        contest.offer(transformed.plan(schedule), vouched=True)
        if not _may_go_on(contest, settings):
            break


def _steady(contest: Contest, transformed: Transformed, settings: Settings, report: Report) -> None:
    from rcpsp.solvers.reschedule.steadiest import Unreduced, steady

    problem = Unreduced(transformed)
    search = Search(problem, Limits(_seconds_left(contest, settings)), seed=settings.seed, workers=settings.threads)
    supervise(search, lambda: steady(search, transformed, contest), report and (lambda _: report(contest.progress)))
    if contest.proved:
        contest.stopped_by = "proof"
    elif search.stopped_by != "completion" or contest.stopped_by == "proof":
        contest.stopped_by = search.stopped_by or ""


def _may_go_on(contest: Contest, settings: Settings) -> bool:
    return contest.stopped_by != "interrupt" and _seconds_left(contest, settings) != 0


def _seconds_left(contest: Contest, settings: Settings, share: float = 1) -> float | None:
    limit = settings.limits.time_limit
    return None if limit is None else share * max(limit - contest.seconds, 0)
