"""The shared state of one repair: its incumbent and its bound. Every candidate passes the checker here."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

from rcpsp.core.checker import plan_violations, repair_violations
from rcpsp.core.events import Disruption
from rcpsp.core.result import Progress
from rcpsp.core.schedule import Revision, Schedule
from rcpsp.core.targets import Target, open_targets
from rcpsp.engine.clock import CLOCK
from rcpsp.solvers.reschedule.goal import Goal, Rank, measure
from rcpsp.solvers.reschedule.remaining import Remaining


class RepairSearch:
    """The `incumbent` has passed the checker, but may miss `dates`, the deadline or the cap.

    `lower` bounds the makespan. A makespan below `enough` counts as that: no work moves to beat an outdated plan,
    unless the goal is to `shorten` it.
    """

    def __init__(self, remaining: Remaining, disruption: Disruption, goal: Goal, began: float) -> None:
        self.remaining, self.disruption, self.goal, self._began = remaining, disruption, goal, began
        self.incumbent: Schedule | None = None
        self.rank: Rank | None = None
        self.shortest: Schedule | None = None
        self.lower = 0
        self.schedules = 0
        self.proved = False  # that no repair ranks before the incumbent
        self.reason = ""  # why the last repair was refused
        self.clash = "", False  # why the hard dates are missed, and whether they are proved to be
        self.stopped_by = "completion"
        self.history: list[Progress] = []
        self._budgets = [resource for resource in remaining.project.resources if not resource.renewable]
        self.allowance = self._allowance()
        project, targets = remaining.project, open_targets(remaining.project, remaining.time)
        self.dates, self.dues = [each for each in targets if each.hard], [each for each in targets if not each.hard]
        ends = [remaining.baseline.makespan * (remaining.outdated and not goal.shorten), project.deadline]
        self.enough = min(end for end in ends if end is not None)

    @property
    def seconds(self) -> float:
        return CLOCK.now() - self._began

    @property
    def progress(self) -> Progress:
        return Progress(self.seconds, self.schedules, self.incumbent.makespan if self.incumbent else None, self.lower)

    @property
    def acceptable(self) -> bool:
        return self.rank is not None and not (self.rank.missed or self.rank.lateness or self.rank.over_cap)

    @property
    def to_beat(self) -> Fraction | None:
        """The weighted makespan of the incumbent, if that is acceptable."""
        return self.rank.value if self.rank and self.acceptable else None

    def offer(self, plan: Schedule, *, vouched: bool = False) -> bool:
        """Whether the plan is a repair. A solver has `vouched` for it where it should break no rule but for people."""
        remaining = self.remaining
        if remaining.project.people:
            from rcpsp.solvers.reschedule.people import staffed

            if (named := staffed(remaining, plan)) is None:
                self.reason = "the named people cannot staff its plan"
                return False
            plan = named
        spent = self._spending({placement.id: placement.mode for placement in plan})
        overruns = {b.id: spent[b.id] - b.capacity for b in self._budgets if spent[b.id] > b.capacity}
        revision = Revision(self.disruption, Schedule(remaining.baseline.placements), overruns)
        if remaining.outdated:
            faults, revisions = plan_violations(remaining.project, plan), tuple[Revision, ...]()
        else:
            faults, revisions = (
                repair_violations(remaining.situation, revision, plan),
                (*remaining.baseline.revisions, revision),
            )
        if not self.goal.by_rule:
            faults += [f"budget {id} is overrun" for id, amount in self.allowance.items() if spent[id] > amount]
        if faults and vouched:
            raise RuntimeError(f"a solver produced an invalid repair: {faults[0]}")
        if faults:
            self.reason = faults[0]
            return False
        rank = self._rank(plan)
        if not rank.missed and (self.shortest is None or plan.makespan < self.shortest.makespan):
            self.shortest = plan
        if self.rank is None or rank < self.rank:
            self.incumbent, self.rank = replace(plan, revisions=revisions), rank
            self.history.append(self.progress)
        return True

    def give_way(self, dates: list[Target]) -> None:
        """Make do with these later dates."""
        self.dates, self.rank = dates, None
        if self.incumbent is not None:
            self.rank = self._rank(self.incumbent)

    def keep_baseline(self) -> None:
        self.incumbent = self.shortest = self.remaining.baseline
        self.rank = self._rank(self.incumbent)

    def _rank(self, plan: Schedule) -> Rank:
        deviation, modes_changed = measure(self.remaining.baseline, plan)
        deadline, cap = self.remaining.project.deadline, self.goal.max_deviation
        return Rank(
            sum(date.lateness(plan) for date in self.dates),
            0 if deadline is None else max(plan.makespan - deadline, 0),
            0 if cap is None else max(deviation - cap, 0),
            max(plan.makespan, self.enough) + self.goal.weight * deviation,
            sum(due.lateness(plan) for due in self.dues),
            deviation,
            modes_changed,
        )

    def _spending(self, modes: dict[str, int]) -> dict[str, int]:
        activity = self.remaining.project.activity
        return {
            budget.id: sum(activity(id).modes[mode - 1].demands.get(budget.id, 0) for id, mode in modes.items())
            for budget in self._budgets
        }

    def _allowance(self) -> dict[str, int]:
        """What a repair may spend of each budget. New work was never in it, so it may come on top."""
        remaining = self.remaining
        project, baseline = remaining.project, remaining.baseline
        if remaining.outdated:
            return {budget.id: budget.capacity for budget in self._budgets}
        planned = {placement.id: placement.mode for placement in baseline if placement.id in project.position}
        accepted = baseline.revisions[-1].overruns if baseline.revisions else {}
        new = {id: placement.mode for id, placement in remaining.settled.items() if id not in planned}
        for id, piece in remaining.pieces.items():
            if id not in planned:
                new[id] = min(piece.modes, key=partial(self._share, id))
        as_planned, added = self._spending(planned), self._spending(new)
        return {
            b.id: max(b.capacity, min(b.capacity + accepted.get(b.id, 0), as_planned[b.id]) + added[b.id])
            for b in self._budgets
        }

    def _share(self, id: str, mode: int) -> float:
        spending = self._spending({id: mode})
        return sum(spending[budget.id] / (budget.capacity or 1) for budget in self._budgets)
