"""Budgets on what the modes spend together. A mode is ruled out if the cheapest of the others leave too little."""

from typing import NamedTuple

import numpy as np

from rcpsp.engine.jit import inlined
from rcpsp.engine.simd import Array, unsigned
from rcpsp.models.learning.constraints import Choice
from rcpsp.models.learning.trail import (
    BUDGET,
    Trail,
    exclusion,
    granted,
    is_open,
    reason_of,
    rule_out,
    view_of,
    was_open,
)

MOST = 2**62


class Budgets(NamedTuple):
    choices: Array  # by choice: its first variable, and one past its last
    choice_of: Array  # by variable, or one past the last choice
    spend: Array  # by budget and variable
    allowance: Array  # by budget
    least: Array  # scratch, by choice


@inlined
def propagate_budgets(budgets: Budgets, trail: Trail) -> bool:
    """Each choice must have an open mode, and then keeps its cheapest. Returns after the first budget that tells."""
    for budget in range(len(budgets.allowance)):
        spend, slack, most = budgets.spend[budget], budgets.allowance[budget], 0
        for choice in range(len(budgets.choices)):
            least, dearest = MOST, 0
            for mode in range(budgets.choices[choice, 0], budgets.choices[choice, 1]):
                possible = is_open(trail, mode)
                least, dearest = min(least, spend[mode] if possible else MOST), max(dearest, spend[mode] * possible)
            budgets.least[choice], slack, most = least, slack - least, max(most, dearest - least)
        if slack < 0:
            return rule_out(trail, 0, reason_of(BUDGET, budget))
        if most > slack:
            for choice in range(len(budgets.choices)):
                for mode in range(budgets.choices[choice, 0], budgets.choices[choice, 1]):
                    too_dear = spend[mode] - budgets.least[choice] > slack and is_open(trail, mode)
                    if too_dear and not rule_out(trail, mode, reason_of(BUDGET, budget)):
                        return False
            return True
    return True


@inlined
def explain_budget(
    budgets: Budgets, trail: Trail, needed: Array, budget: int, literal: int, step: int, causes: Array
) -> int:
    """Cheaper modes of the others were ruled out. As many of those as the surplus allows are left out, latest first."""
    spend, least, own = budgets.spend[budget], budgets.least, view_of(trail, literal) >> 1
    surplus = spend[own] - budgets.allowance[budget] - 1
    for choice in range(len(budgets.choices)):
        least[choice] = MOST
        for mode in range(budgets.choices[choice, 0], budgets.choices[choice, 1]):
            least[choice] = min(least[choice], spend[mode] if was_open(trail, mode, step) else MOST)
        if choice == budgets.choice_of[own]:
            least[choice] = 0
        surplus += least[choice]
    count = 0
    while trail.steps[unsigned(step - 1)].level:
        step -= 1
        cause = trail.steps[unsigned(step)].literal
        mode = view_of(trail, cause) >> 1
        saving = least[budgets.choice_of[mode]] - spend[mode]
        if saving > 0 and cause == exclusion(trail, mode):
            if saving > surplus or granted(trail, needed, cause):
                causes[count] = cause
                count += 1
            else:
                least[budgets.choice_of[mode]], surplus = spend[mode], surplus - saving
    kept = 0
    for cause in causes[:count]:
        mode = view_of(trail, cause) >> 1
        causes[kept] = cause
        kept += spend[mode] < least[budgets.choice_of[mode]]
    return kept


def budgets_of(choices: list[Choice], variables: int, spend: Array, allowance: Array) -> Budgets:
    """`spend` has a column for each mode of these choices."""
    ranges = np.array([(first, first + modes) for first, modes in choices], np.uint32).reshape(-1, 2)
    choice_of, by_variable = np.full(variables, len(ranges), np.uint32), np.zeros((len(spend), variables), np.int64)
    for choice, (first, last) in enumerate(ranges):
        choice_of[first:last] = choice
    by_variable[:, choice_of < len(ranges)] = spend
    return Budgets(ranges, choice_of, by_variable, allowance, np.zeros(len(ranges) + 1, np.int64))
