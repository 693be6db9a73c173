"""Ties: in each mode, one time is no earlier than a rising table says of another.

With modes of 3 and 5 periods, a start of at least 10 puts the finish at 13 or later, and if that must be 14 at the
latest it rules out the second mode. A calendar only changes the tables (Kreter, Schutt and Stuckey, Constraints 22,
2017, for the idea of a finish as a function of the start).
"""

from rcpsp.engine.jit import inlined
from rcpsp.engine.simd import Array, unsigned
from rcpsp.models.learning.constraints import Graph
from rcpsp.models.learning.trail import (
    TIE,
    TIE_MODE,
    Trail,
    bound_before,
    exclusion,
    first_literal,
    is_open,
    negation,
    raise_bound,
    reason_of,
    rule_out,
    view_of,
    was_open,
)

NONE = 2**31 - 1


@inlined
def propagate_tie(graph: Graph, trail: Trail, number: int) -> bool:
    tie, least = graph.ties[number], NONE
    for mode in range(tie.modes):
        if is_open(trail, tie.first_mode + mode):
            implied = _implied(graph, trail, number, mode, trail.low[tie.tail])
            if implied <= trail.high[tie.head]:
                least = min(least, implied)
            elif not rule_out(trail, tie.first_mode + mode, reason_of(TIE_MODE, number)):
                return False
    return not trail.low[tie.head] < least < NONE or raise_bound(trail, tie.head, least, reason_of(TIE, number))


@inlined
def explain_tie(graph: Graph, trail: Trail, number: int, literal: int, step: int, causes: Array) -> int:
    """The tail is late enough for all the modes that were open. Those for which it is not are ruled out."""
    tie, cause, count = graph.ties[number], 0, 1
    for mode in range(tie.modes):
        if was_open(trail, tie.first_mode + mode, step):
            cause = max(cause, _required(graph, trail, number, mode, literal))
    causes[0] = cause
    for mode in range(tie.modes):
        if _required(graph, trail, number, mode, literal) > cause:
            causes[count] = exclusion(trail, tie.first_mode + mode)
            count += 1
    return count


@inlined
def explain_tie_mode(graph: Graph, trail: Trail, number: int, literal: int, step: int, causes: Array) -> int:
    tie = graph.ties[number]
    too_late = negation(trail, bound_before(trail, tie.head ^ 1, step))
    causes[0] = _required(graph, trail, number, (view_of(trail, literal) >> 1) - tie.first_mode, too_late)
    causes[1] = negation(trail, too_late)
    return 2


@inlined
def _implied(graph: Graph, trail: Trail, number: int, mode: int, literal: int) -> int:
    tie = graph.ties[unsigned(number)]
    place = graph.tables[graph.table_of[unsigned(tie.first_table + mode)], unsigned(literal & (1 << trail.shift) - 1)]
    return first_literal(trail, tie.head) + place


@inlined
def _required(graph: Graph, trail: Trail, number: int, mode: int, literal: int) -> int:
    """The weakest literal of the tail that implies this one of the head."""
    return negation(trail, _implied(graph, trail, number ^ 1, mode, negation(trail, literal)))
