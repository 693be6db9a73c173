"""Whether hard dates can be kept, and if not, which few of them clash."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import networkx as nx

from rcpsp.core.errors import Infeasible, first_few
from rcpsp.core.project import Project
from rcpsp.core.schedule import Schedule
from rcpsp.core.targets import Target, hard_targets, with_hard_targets
from rcpsp.engine.problem import Problem
from rcpsp.solvers.dates.lateness import Allowance, least_late

SEARCH_SHARE = 0.75  # of the effort; the rest is for naming the dates
TRIAL_SHARE, TRIAL_EFFORT = 0.3, 0.3  # of what is left, and CP-SAT's deterministic seconds, for one set of dates
DATES_NAMED = 6


class Verdict(NamedTuple):
    schedule: Schedule | None  # the one that misses the dates least
    reason: str = ""  # why it misses some
    proved: bool = False  # that every schedule does


def keep_dates(project: Project, dates: Sequence[Target], allowance: Allowance) -> Verdict:
    """`dates` come on top of the project's own hard dates, which are never given up."""
    schedule, proved = least_late(project, dates, allowance, SEARCH_SHARE)
    if schedule is None or not (missed := [date for date in dates if date.lateness(schedule)]):
        return Verdict(schedule)
    try:
        Problem(_bound_by(project, dates))
    except Infeasible as reason:
        return Verdict(schedule, str(reason), True)
    if not proved and not _clash(project, dates, allowance):
        return Verdict(schedule, f"no schedule was found that keeps every hard date: {_spelt(project, missed)}")
    few = _narrowed(project, list(dates), allowance)
    shared = Counter(id for date in few for id in project.activity(date.id).modes[schedule[date.id].mode - 1].demands)
    scarce = [r.id for r in project.resources if r.renewable and shared[r.id] > 1]
    cause = f"{' and '.join(scarce)} as available" if scarce else "the resources available"
    which = "these hard dates cannot all" if len(few) > 1 else "this hard date cannot"
    few.sort(key=lambda date: date not in missed)
    return Verdict(schedule, f"{which} be kept with {cause}: {_spelt(project, few)}", True)


def _narrowed(project: Project, dates: list[Target], allowance: Allowance) -> list[Target]:
    """Leave dates out, many at a time and then fewer, for as long as the others still clash."""
    size = len(dates)
    while size > 1:
        size = (size + 1) // 2
        for first in reversed(range(0, len(dates), size)):
            others = dates[:first] + dates[first + size :]
            if others and not allowance.spent and _clash(project, others, allowance):
                dates = others
    return dates


def _clash(project: Project, dates: Sequence[Target], allowance: Allowance) -> bool:
    """Whether it can be proved, from the activities with these dates and those before them or tied to them."""
    from rcpsp.models.cpsat.solving import improve

    dated = _bound_by(project, dates)
    earlier = project.graph.reverse()
    tied = [(project.position[lag.predecessor], project.position[lag.successor]) for lag in dated.max_lags]
    earlier.add_edges_from([*tied, *(pair[::-1] for pair in tied)])
    layers = nx.bfs_layers(earlier, list({project.position[t.id] for t in hard_targets(dated)}))
    ids = {project.activities[index].id for layer in layers for index in layer}
    links = [link for link in project.links if link.successor in ids]
    lags = [lag for lag in dated.max_lags if lag.successor in ids]
    activities = [activity for activity in dated.activities if activity.id in ids]
    try:
        problem = Problem(replace(dated, activities=activities, links=links, max_lags=lags))
    except Infeasible:
        return True
    search = allowance.search(problem, TRIAL_SHARE, target=problem.horizon)
    allowance.run(search, lambda: improve(search, effort=TRIAL_EFFORT))
    return search.infeasible is not None


def _bound_by(project: Project, dates: Sequence[Target]) -> Project:
    """A date that a maximum lag and the progress set is that lag again, so that messages name it."""
    lags = {date: date.max_lag for date in dates if date.max_lag and project.status is not None}
    bound = with_hard_targets(project, [*hard_targets(project), *(date for date in dates if date not in lags)])
    return replace(bound, max_lags=[*bound.max_lags, *lags.values()]) if lags else bound


def _spelt(project: Project, dates: Sequence[Target]) -> str:
    return "; ".join(first_few(dates, DATES_NAMED, lambda date: date.spelt(project)))
