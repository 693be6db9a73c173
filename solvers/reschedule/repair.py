"""The one way in and out for every repair."""

from dataclasses import replace

from rcpsp.core.checker import replay
from rcpsp.core.errors import Infeasible, InputError, first_few
from rcpsp.core.events import Disruption
from rcpsp.core.project import Project
from rcpsp.core.result import Repair, Result, Status, gap
from rcpsp.core.schedule import Schedule
from rcpsp.core.situation import Situation
from rcpsp.core.targets import hard_targets
from rcpsp.engine.clock import CLOCK
from rcpsp.engine.settings import Settings
from rcpsp.engine.threads import Report
from rcpsp.solvers.methods.support import require_support
from rcpsp.solvers.reschedule import reoptimise, rules
from rcpsp.solvers.reschedule.goal import Goal, measure
from rcpsp.solvers.reschedule.moves import moves
from rcpsp.solvers.reschedule.remaining import Remaining
from rcpsp.solvers.reschedule.search import RepairSearch

FAULTS_SHOWN = 5


def reschedule(
    project: Project,
    baseline: Schedule,
    disruption: Disruption | None,
    goal: Goal,
    settings: Settings,
    report: Report = None,
) -> Result:
    """Repair `baseline`, a plan of the original `project`. Of `settings`, the effort and the parameters count.

    Without a disruption, the project has changed, as by progress, and the baseline is any earlier plan on its axis.
    """
    if not goal.by_rule:
        reoptimise.load(goal.method)
    elif settings.parameters:
        raise InputError(f"the method {goal.method} has no parameters")
    began = CLOCK.now()
    outdated = disruption is None
    situation = (
        Situation.of(project) if disruption is None else situation_of(project, baseline).after(disruption, baseline)
    )
    disruption = disruption or Disruption(project.now, ())
    require_support("reschedule", goal.method, situation.project, settings.minimised)
    blank = Result(status="unknown", method=goal.method, seed=settings.seed, deadline=situation.project.deadline)
    repair = None
    try:
        remaining = Remaining(situation, baseline, outdated=outdated)
        if disruption.events:
            rules.start_urgent_work(remaining)
        repair = RepairSearch(remaining, disruption, goal, began)
        repair.lower = remaining.bound()
        _run(repair, settings, report)
        result = _conclude(repair, blank)
    except Infeasible as reason:
        result = replace(blank, status="infeasible", reason=str(reason), stopped_by="proof")
    if repair and repair.shortest and not (result.schedule or result.nearest):
        result = replace(result, shortest_makespan=repair.shortest.makespan)
    return replace(result, seconds=CLOCK.now() - began, project=project, previous=baseline if outdated else None)


def situation_of(project: Project, baseline: Schedule) -> Situation:
    """Where the plan's history has led. Raises `InputError` unless it is a valid plan of the project."""
    situation, faults = replay(project, baseline)
    if faults:
        raise InputError(
            "\n  ".join(["the schedule is not a valid plan of this project:", *first_few(faults, FAULTS_SHOWN)])
        )
    return situation


def _run(repair: RepairSearch, settings: Settings, report: Report) -> None:
    goal = repair.goal
    if not repair.disruption.events and not repair.remaining.outdated:
        repair.keep_baseline()
    elif goal.method == "affected":
        rules.offer_affected(repair)
    elif goal.method == "right-shift":
        rules.offer_right_shift(repair)
    else:
        reoptimise.search_repair(repair, settings, report)


def _conclude(repair: RepairSearch, blank: Result) -> Result:
    best, deadline = repair.incumbent, blank.deadline
    if deadline is not None and repair.lower > deadline:
        raise Infeasible(f"the deadline of {deadline} can no longer be met; a deadline event moves it")
    result = replace(
        blank,
        lower_bound=repair.lower,
        schedules=repair.schedules,
        stopped_by=repair.stopped_by,
        history=tuple(sorted(repair.history, key=lambda point: point.seconds)),
    )
    remaining = repair.remaining
    if best and (missed := [date for date in hard_targets(remaining.project, remaining.time) if date.lateness(best)]):
        reason, proved = repair.clash
        reason = reason or f"{repair.goal.method} found no repair in which {missed[0].spelt(remaining.project)}"
        status: Status = "infeasible" if proved else "unknown"
        return replace(
            result, status=status, reason=reason, lower_bound=None, nearest=best, repair=_account(repair, best)
        )
    if best is None or not repair.acceptable:
        return replace(result, reason=f"{repair.goal.method} found no repair{_shortfall(repair)}")
    if best.makespan < repair.lower:
        raise RuntimeError(f"a bound of {repair.lower} exceeds a valid makespan of {best.makespan}")
    return replace(
        result,
        status="optimal" if best.makespan == repair.lower else "feasible",
        schedule=best,
        objective=best.makespan,
        repair=_account(repair, best),
    )


def _shortfall(repair: RepairSearch) -> str:
    if repair.rank is None:
        return repair.reason and f": {repair.reason}"
    if repair.rank.lateness:
        return " within the deadline; a deadline event moves it"
    return f" within the cap on deviation; the nearest deviates by {repair.rank.deviation}"


def _account(repair: RepairSearch, plan: Schedule) -> Repair:
    remaining = repair.remaining
    deviation, modes_changed = measure(remaining.baseline, plan)
    overruns = plan.revisions[-1].overruns if plan.revisions else {}
    return Repair(
        time=remaining.time,
        makespan_before=remaining.baseline.makespan,
        makespan_change=gap(plan.makespan, remaining.baseline.makespan),
        deviation=deviation,
        modes_changed=modes_changed,
        proved=repair.proved or (plan.makespan == repair.lower and not (deviation or modes_changed or repair.dues)),
        overruns={r.id: overruns[r.id] / r.scale for r in remaining.project.resources if r.id in overruns},
        moves=moves(remaining, repair.disruption, plan),
    )
