"""The search: choose, propagate, learn, jump back."""

import numpy as np

from rcpsp.core.jit import inlined, kernel
from rcpsp.core.lanes import copy, unsigned
from rcpsp.models.learning.conflicts import learn
from rcpsp.models.learning.propagation import propagate, raise_bound, undo, watch
from rcpsp.models.learning.state import (
    CHOSEN,
    CONFLICTS,
    LEVEL,
    NOGOOD,
    NOGOODS,
    SHIFT,
    Analysis,
    Array,
    Facts,
    Nogoods,
    Trail,
)

OPEN, FOUND, REFUTED = range(3)


@kernel
def explore(
    facts: Facts, trail: Trail, nogoods: Nogoods, analysis: Analysis, floor: Array, conflicts: int, decay: float
) -> int:
    """Search from the root, with every view at least at its `floor`, for up to so many conflicts.

    If a schedule is FOUND, its starts are in `analysis.phase`.
    """
    counter = trail.counter
    for view, literal in enumerate(floor):
        if literal > trail.low[view] and not raise_bound(facts, trail, view, literal, CHOSEN):
            return REFUTED
    limit, outcome = counter[CONFLICTS] + conflicts, OPEN
    while True:
        if propagate(facts, trail, nogoods):
            literal = _choose(facts, trail, analysis)
            if literal == 0 or counter[CONFLICTS] >= limit:
                outcome = OPEN if literal else FOUND
                break
            counter[LEVEL] += 1
            why = CHOSEN
        elif counter[CONFLICTS] >= limit + conflicts and counter[LEVEL] > 0:
            break  # one conflict after another: the caller has made room for no more
        else:
            counter[CONFLICTS] += 1
            level = learn(facts, trail, nogoods, analysis)
            if level < 0:
                return REFUTED
            undo(facts, trail, level, analysis.phase)
            first = nogoods.literals[nogoods.first[counter[NOGOODS]]]
            literal, why = facts.flip[first >> SHIFT] - first, CHOSEN
            if level > 0:
                why = 4 * counter[NOGOODS] + NOGOOD
                _adopt(nogoods, counter[NOGOODS])
                counter[NOGOODS] += 1
            analysis.bump[0] /= decay
        # Nothing fails at once here: all that propagation could rule out is already out.
        raise_bound(facts, trail, literal >> SHIFT, literal, why)
    undo(facts, trail, 0, analysis.phase)
    return outcome


@kernel
def keep(trail: Trail, nogoods: Nogoods, first: int, kept: Array) -> None:
    """At the root, renumber these nogoods, given in rising order, from `first` on, and watch them."""
    for number, old in enumerate(kept, first):
        literals = nogoods.literals[nogoods.first[old] : nogoods.first[old + 1]]
        copy(literals, nogoods.literals[nogoods.first[number] :])
        nogoods.first[number + 1] = nogoods.first[number] + len(literals)
        nogoods.levels[number], nogoods.used[number] = nogoods.levels[old], nogoods.used[old]
        _adopt(nogoods, number)
    trail.counter[NOGOODS] = first + len(kept)


@inlined
def _adopt(nogoods: Nogoods, number: int) -> None:
    one, other = nogoods.literals[nogoods.first[number]], nogoods.literals[nogoods.first[number] + 1]
    watch(nogoods, one, 2 * number, other)
    watch(nogoods, other, 2 * number + 1, one)


@inlined
def _choose(facts: Facts, trail: Trail, analysis: Analysis) -> int:
    """The open literal that recent conflicts used most, or its negation, as the phase says. 0 if none is open."""
    chosen, most = 0, np.float32(-1)
    for view in range(0, len(trail.low), 2):
        for literal in range(unsigned(trail.low[view] + 1), unsigned(trail.high[view] + 1)):
            if analysis.activity[literal] > most:
                chosen, most = int(np.int64(literal)), analysis.activity[literal]
    if chosen == 0 or analysis.phase[chosen >> (SHIFT + 1)] >= chosen:
        return chosen
    return facts.flip[chosen >> SHIFT] - chosen
