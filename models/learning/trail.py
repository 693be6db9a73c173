"""The bounds as they stand, and each step that led to them. Literals are as `constraints.py` describes them."""

from typing import NamedTuple

import numpy as np

from rcpsp.engine.jit import inlined
from rcpsp.engine.simd import Array, unsigned

# A step's reason: its kind in the lowest bits, and above them what that kind needs to explain it.
KIND_BITS = 3
DECISION, ARC, NOGOOD, TIE, TIE_MODE, TIMETABLE, BUDGET = range(7)

# The counters.
TOP, HEAD, LEVEL, NOGOODS, CONFLICTS, FAILED, FAILED_REASON = range(7)

# The literal made true, the view's literal until then, the view's step before it, and the number of decisions made.
STEP = np.dtype([*((name, np.uint32) for name in ("literal", "before", "previous", "level")), ("reason", np.int64)])


class Trail(NamedTuple):
    shift: int
    counter: Array
    low: Array  # by view: its strongest literal that is true
    high: Array  # by view: its strongest literal that is not false
    last: Array  # by view: its latest step
    steps: Array  # step 0 stands for all that held from the outset
    stale: Array  # by activity: its bounds have changed since the last time-tabling


def blank_trail(shift: int, ranges: list[tuple[int, int]], activities: int) -> Trail:
    """It begins with a step for each view, so that every constraint is looked at once."""
    views = np.arange(2 * len(ranges))
    low = views << shift
    counter, steps = np.zeros(7, np.int64), np.zeros(len(views) + sum(high + 2 for _, high in ranges) + 1, STEP)
    counter[[TOP, HEAD, NOGOODS]] = len(views) + 1, 1, 1
    steps["literal"][views + 1] = steps["before"][views + 1] = low
    high = (low[views ^ 1] ^ (2 << shift) - 1) - 1
    last, stale = np.zeros(len(views), np.uint32), np.ones(activities + 1, np.uint8)
    return Trail(shift, counter, low.astype(np.int32), high.astype(np.int32), last, steps, stale)


@inlined
def view_of(trail: Trail, literal: int) -> int:
    return unsigned(literal >> trail.shift)


@inlined
def first_literal(trail: Trail, view: int) -> int:
    return view << trail.shift


@inlined
def negation(trail: Trail, literal: int) -> int:
    return literal ^ ((2 << trail.shift) - 1)


@inlined
def exclusion(trail: Trail, mode: int) -> int:
    """The literal that rules out the mode with this variable."""
    return negation(trail, (2 * mode << trail.shift) + 1)


@inlined
def is_open(trail: Trail, mode: int) -> bool:
    return trail.high[unsigned(2 * mode)] & 1 == 1


@inlined
def was_open(trail: Trail, mode: int, step: int) -> bool:
    """Before this step. A mode is ruled out by the only step that its view has after the outset."""
    return is_open(trail, mode) or trail.last[unsigned(2 * mode + 1)] >= step


@inlined
def reason_of(kind: int, detail: int) -> int:
    return detail << KIND_BITS | kind


@inlined
def raise_bound(trail: Trail, view: int, literal: int, reason: int) -> bool:
    """Make a literal true that is not yet. If it is false, note the conflict and return False."""
    counter, view = trail.counter, unsigned(view)
    if literal > trail.high[view]:
        counter[FAILED], counter[FAILED_REASON] = trail.high[view] + 1, reason
        return False
    step = trail.steps[unsigned(counter[TOP])]
    step.literal, step.before, step.previous = literal, trail.low[view], trail.last[view]
    step.level, step.reason = counter[LEVEL], reason
    trail.low[view], trail.high[view ^ 1], trail.last[view] = literal, negation(trail, literal) - 1, counter[TOP]
    counter[TOP] += 1
    return True


@inlined
def rule_out(trail: Trail, mode: int, reason: int) -> bool:
    return raise_bound(trail, 2 * mode + 1, exclusion(trail, mode), reason)


@inlined
def backtrack(trail: Trail, owner: Array, level: int, phase: Array) -> None:
    """Take back every step above `level`. Each variable's saved phase moves into the bounds that it had."""
    for variable in range(len(phase)):
        phase[variable] = min(max(phase[variable], trail.low[2 * variable]), trail.high[2 * variable])
    top = trail.counter[TOP]
    while trail.steps[unsigned(top - 1)].level > level:
        top -= 1
        step = trail.steps[unsigned(top)]
        view = view_of(trail, step.literal)
        trail.low[view], trail.high[view ^ 1] = step.before, negation(trail, step.before) - 1
        trail.last[view], trail.stale[owner[view]] = step.previous, True
    trail.counter[TOP], trail.counter[HEAD], trail.counter[LEVEL] = top, min(trail.counter[HEAD], top), level


@inlined
def step_of(trail: Trail, literal: int) -> int:
    """The step that made a literal true."""
    step = trail.last[view_of(trail, literal)]
    while trail.steps[step].before >= literal and step:
        step = trail.steps[step].previous
    return step


@inlined
def bound_before(trail: Trail, view: int, step: int) -> int:
    """The view's strongest literal before this step."""
    literal, latest = trail.low[view], trail.last[view]
    while latest >= step:
        literal, latest = np.int32(trail.steps[latest].before), trail.steps[latest].previous
    return literal


@inlined
def granted(trail: Trail, needed: Array, literal: int) -> bool:
    """Whether a true literal would add nothing to the nogood that has these literals by view."""
    return literal <= needed[view_of(trail, literal)] or trail.steps[step_of(trail, literal)].level == 0
