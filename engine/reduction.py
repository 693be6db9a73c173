"""Mode reduction: drop the modes and budgets that no best schedule needs.

A mode goes if it can never run, or if another needs no more of anything. A budget goes if it can never bind.
Each step can allow another, so they repeat (Sprecher, Hartmann and Drexl, OR Spektrum 19, 1997).
"""

from collections.abc import Sequence
from fractions import Fraction

from rcpsp.core.activity import Activity, Mode
from rcpsp.core.errors import Infeasible
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource


def reduce_modes(
    project: Project, weights: Sequence[Sequence[Fraction]] | None, *, backward: bool = False
) -> tuple[list[list[int]], list[Resource]]:
    """The indices of the modes worth keeping, by activity, and the budgets that can bind.

    `weights` and `backward` are the objective's. Raises `Infeasible` when nothing is left.
    """
    renewables = [resource for resource in project.resources if resource.renewable]
    budgets = [resource for resource in project.resources if not resource.renewable]
    kept = [runnable(activity, renewables) for activity in project.activities]
    rigid = _rigid(project, backward=backward)
    while True:
        before = (sum(map(len, kept)), len(budgets))
        for budget in budgets:
            kept = _affordable(project, kept, budget)
        budgets = [budget for budget in budgets if sum(map(max, _spending(project, kept, budget))) > budget.capacity]
        for index, activity in enumerate(project.activities):
            if len(kept[index]) > 1:
                needs = {m: _needs(activity.modes[m], [*renewables, *budgets]) for m in kept[index]}
                if weights is not None:
                    needs = {m: (*need, weights[index][m]) for m, need in needs.items()}
                kinds = {m: _kind(project, activity, activity.modes[m], activity.id in rigid) for m in needs}
                kept[index] = _undominated(needs, kinds)
        if before == (sum(map(len, kept)), len(budgets)):
            return kept, budgets


def runnable(activity: Activity, renewables: list[Resource]) -> list[int]:
    modes = activity.modes_left
    lacks = [
        next(
            (r for r in renewables if mode.duration and r.id in mode.demands and mode.demands[r.id] > r.peak),
            None,
        )
        for mode in modes.values()
    ]
    reasons = [
        f"{mode.demands[r.id] / r.scale:.12g} of {r.id}, which has only {r.peak / r.scale:.12g}"
        for mode, r in zip(modes.values(), lacks, strict=True)
        if r is not None
    ]
    if len(reasons) == len(lacks):
        raise Infeasible(f"activity {activity.label} needs {', or '.join(dict.fromkeys(reasons))}")
    return [number - 1 for number, lack in zip(modes, lacks, strict=True) if lack is None]


def _spending(project: Project, kept: list[list[int]], budget: Resource) -> list[list[int]]:
    return [
        [activity.modes[m].demands.get(budget.id, 0) for m in modes]
        for activity, modes in zip(project.activities, kept, strict=True)
    ]


def _affordable(project: Project, kept: list[list[int]], budget: Resource) -> list[list[int]]:
    """The modes that fit the budget when every other activity takes its cheapest."""
    spending = _spending(project, kept, budget)
    least = sum(map(min, spending))
    if least > budget.capacity:
        raise Infeasible(
            f"budget {budget.id} is too small: the cheapest modes that can run need "
            f"{least / budget.scale:.12g}, and it has {budget.capacity / budget.scale:.12g}"
        )
    return [
        [m for m, amount in zip(modes, amounts, strict=True) if least - min(amounts) + amount <= budget.capacity]
        for modes, amounts in zip(kept, spending, strict=True)
    ]


def _rigid(project: Project, *, backward: bool) -> set[str]:
    """The activities for which shorter is not always better.

    A shorter mode moves the start later or the finish earlier. Where others wait for the start while the
    finish is held back, by a link, a date or the objective, either move can do harm.
    """
    awaited_start = {link.predecessor for link in project.links if link.type[0] == "S"}
    held_finish = {link.successor for link in project.links if link.type[1] == "F"}
    awaited_start |= {lag.successor for lag in project.max_lags if lag.type[1] == "S"}
    held_finish |= {lag.predecessor for lag in project.max_lags if lag.type[0] == "F"}
    awaited_start |= {activity.id for activity in project.activities if activity.latest_start is not None}
    held_finish |= {activity.id for activity in project.activities if activity.earliest_finish}
    return awaited_start if backward else awaited_start & held_finish


def _needs(mode: Mode, resources: list[Resource]) -> tuple[int | Fraction, ...]:
    return (
        mode.duration,
        *(mode.demands.get(r.id, 0) if mode.duration or not r.renewable else 0 for r in resources),
    )


def _kind(project: Project, activity: Activity, mode: Mode, rigid: bool) -> object:
    """Only modes of one kind can stand in for each other."""
    if not project.timing.paced:
        return mode.duration if rigid else None
    own, *stints = project.timing.pace(activity, mode).stretches
    return own.periods, stints, mode.duration if rigid or stints else None


def _undominated(needs: dict[int, tuple[int | Fraction, ...]], kinds: dict[int, object]) -> list[int]:
    def beats(one: int, other: int) -> bool:
        if kinds[one] != kinds[other]:
            return False
        no_worse = all(a <= b for a, b in zip(needs[one], needs[other], strict=True))
        return no_worse and (needs[one] != needs[other] or one < other)

    return [mode for mode in needs if not any(beats(rival, mode) for rival in needs)]
