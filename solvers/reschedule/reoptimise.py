"""The repairs that search: `ga`, `cpsat` and `auto`. Each first makes the remaining project short."""

import importlib
from dataclasses import replace

from rcpsp.bounds.quick import quick_bound
from rcpsp.core.errors import Infeasible
from rcpsp.core.features import FEATURES
from rcpsp.core.result import Progress
from rcpsp.core.schedule import Schedule
from rcpsp.core.targets import Target
from rcpsp.engine.parameters import configure
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.settings import Settings
from rcpsp.engine.stopping import Limits
from rcpsp.engine.threads import Report, supervise
from rcpsp.solvers.reschedule.rules import offer_affected
from rcpsp.solvers.reschedule.search import RepairSearch
from rcpsp.solvers.reschedule.transformed import Transformed

DATES_SHARE = 0.5  # of the time at most, to find a repair that keeps the hard dates
MAKESPAN_SHARE, MAKESPAN_SHARE_IN_A_TRADE = 0.7, 0.3  # of the time; the rest goes to stability


def load(method: str) -> None:
    """Load a method's code, so that this takes nothing from the time limit."""
    importlib.import_module(f"rcpsp.solvers.methods.{method}")
    importlib.import_module(f"rcpsp.solvers.reschedule.{'blocks' if method == 'ga' else 'stability'}")


def search_repair(repair: RepairSearch, settings: Settings, report: Report) -> None:
    remaining, goal = repair.remaining, repair.goal
    transformed = Transformed(remaining, repair.allowance)
    if not remaining.pieces:
        repair.proved = repair.offer(remaining.plan({}), vouched=True)
        return
    if FEATURES["several skills"](remaining.project):
        from rcpsp.solvers.reschedule.same_crews import offer_same_crews

        offer_same_crews(repair, transformed, settings.seed)
    if goal.method != "ga" and repair.incumbent is None:
        offer_affected(repair)
    if repair.dates:
        if repair.shortest is None:
            _keep_dates(repair, transformed, settings, report)
        transformed = Transformed(remaining, repair.allowance, _open_dates(repair))
    _shorten(repair, transformed, settings, report)
    deadline = remaining.project.deadline
    if goal.method != "ga" and _may_go_on(repair, settings) and (deadline is None or repair.lower <= deadline):
        _stabilise(repair, transformed, settings, report)


def _open_dates(repair: RepairSearch) -> list[Target]:
    ends = {"latest_start": "S", "latest_finish": "F"}
    return [date for date in repair.dates if repair.remaining.known_end(date.id, ends[date.kind]) is None]


def _keep_dates(repair: RepairSearch, undated: Transformed, settings: Settings, report: Report) -> None:
    """Offer a repair that keeps the hard dates, or else the one that misses them least, and move them to fit."""
    from rcpsp.solvers.dates.clashes import keep_dates
    from rcpsp.solvers.dates.lateness import Allowance, as_reached

    share = replace(settings, time_limit=_seconds_left(repair, settings, DATES_SHARE), target=None)
    allowance = Allowance(share, report=report and (lambda _: report(repair.progress)))
    open_dates = _open_dates(repair)
    schedule, reason, proved = keep_dates(undated.project, open_dates, allowance)
    if allowance.interrupted:
        repair.stopped_by = "interrupt"
    if schedule is not None:
        plan = undated.plan(schedule)
        if fixed := [date for date in repair.dates if date.lateness(plan) and date not in open_dates]:
            reason, proved = f"{fixed[0].spelt(repair.remaining.project)}, but is held at a later time", True
        repair.clash = reason, proved
        repair.give_way(as_reached(repair.dates, plan))
        repair.offer(plan, vouched=True)


def _shorten(repair: RepairSearch, transformed: Transformed, settings: Settings, report: Report) -> None:
    goal, offset = repair.goal, transformed.offset
    method = importlib.import_module(f"rcpsp.solvers.methods.{goal.method}")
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
    good = max(settings.target or 0, repair.enough)
    target = max(good - offset, 0) if good or settings.target is not None else None
    limits = replace(settings.limits, time_limit=_seconds_left(repair, settings, share), target=target)
    search = Search(problem, limits, seed=settings.seed, workers=settings.threads)
    if repair.shortest is not None:
        search.seeds.append(transformed.schedule(repair.shortest))
        search.offer(search.seeds[0])
    found: list[Schedule] = []
    if goal.method == "ga" and (goal.trades or repair.remaining.project.people):
        search.on_offer = found.append
    search.raise_bound(max(repair.lower - offset, quick_bound(problem) if problem.irregular else 0))

    def in_plan_time(point: Progress) -> Progress:
        objective = None if point.objective is None else point.objective + offset
        return point._replace(objective=objective, lower_bound=point.lower_bound + offset)

    if repair.stopped_by == "interrupt":
        search.stop("interrupt")
    if search.stopped_by is None and not (repair.enough and search.incumbent and search.done):
        supervise(search, lambda: method.run(search, parameters), report and (lambda p: report(in_plan_time(p))))
    if search.infeasible is not None:
        ties = "links and maximum lags" if repair.remaining.project.max_lags else "links"
        pinned = f"no repair keeps the {ties} to the activities that cannot move; an unlink or unpin event may help"
        raise Infeasible(pinned if transformed.anchored and not repair.dates else search.infeasible)
    began = repair.seconds - search.seconds
    repair.history += [in_plan_time(point)._replace(seconds=began + point.seconds) for point in search.history]
    repair.lower, repair.schedules = search.lower + offset, search.progress.schedules
    repair.stopped_by = search.stopped_by or ""
    for schedule in filter(None, [search.incumbent, *sorted(found, key=lambda schedule: schedule.makespan)]):
        repair.offer(transformed.plan(schedule), vouched=True)
        if not _may_go_on(repair, settings):
            break


def _stabilise(repair: RepairSearch, transformed: Transformed, settings: Settings, report: Report) -> None:
    from rcpsp.solvers.reschedule.stability import Unreduced, minimise_deviation

    problem = Unreduced(transformed)
    search = Search(problem, Limits(_seconds_left(repair, settings)), seed=settings.seed, workers=settings.threads)
    supervise(
        search, lambda: minimise_deviation(search, transformed, repair), report and (lambda _: report(repair.progress))
    )
    if repair.proved:
        repair.stopped_by = "proof"
    elif search.stopped_by != "completion" or repair.stopped_by == "proof":
        repair.stopped_by = search.stopped_by or ""


def _may_go_on(repair: RepairSearch, settings: Settings) -> bool:
    return repair.stopped_by != "interrupt" and _seconds_left(repair, settings) != 0


def _seconds_left(repair: RepairSearch, settings: Settings, share: float = 1) -> float | None:
    limit = settings.limits.time_limit
    return None if limit is None else share * max(limit - repair.seconds, 0)
