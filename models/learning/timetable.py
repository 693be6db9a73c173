"""Time-tabling. A task that starts by 4 and cannot finish before 7 runs from 4 to 7: that is its compulsory part.

Where those parts leave no room for another task, that must keep clear of the period, or give up a mode that needs too
much. A task counts with the least demand of its open modes. Each step is explained by a single period.
"""

from typing import Any

from rcpsp.engine.jit import inlined
from rcpsp.engine.simd import Array, highest_bit, lowest_bit, masked_addition, overload_test, unsigned
from rcpsp.models.learning.tasks import BITS, WINDOW, Load, Tasks
from rcpsp.models.learning.trail import (
    TIMETABLE,
    Trail,
    exclusion,
    first_literal,
    granted,
    is_open,
    negation,
    raise_bound,
    reason_of,
    rule_out,
    step_of,
    view_of,
    was_open,
)

FIELD = 20  # bits of a reason for each of the period, the lane and the task
ROOM = -1  # in place of a period without
SPAN_BITS = 6  # a bit of a word stands for each 64th of all time

_overloaded, _add = overload_test(WINDOW), masked_addition(WINDOW)


@inlined
def propagate_tasks(tasks: Tasks, load: Load, trail: Trail) -> bool:
    """Bring the load up to date, and look at the tasks that have changed or lie where it has."""
    count, grown = 0, 0
    for index, task in enumerate(tasks.tasks):
        load.queue[unsigned(count)] = index
        count += trail.stale[task.activity]
    for index in load.queue[:count]:
        _withdraw(tasks, load, trail, index)
    for index in load.queue[:count]:
        task, part = tasks.tasks[index], load.parts[index]
        begin, end = trail.high[task.start] - task.start_base, trail.low[task.finish] - task.finish_base
        if part.begin == part.end and begin < end:
            # The period that asks least of the bound that moved last.
            period, claim = _blocked(
                tasks, load, task, begin, end, trail.last[task.start + 1] > trail.last[task.finish]
            )
            if period != ROOM:
                reason = _reason(tasks, load, index, period, load.claims[claim].row, load.claims[claim].demand)
                return raise_bound(trail, task.start, task.start_base + period + 1, reason)
            part.begin, part.end = begin, end
            _book(load, task, part, 1)
            grown |= _span(trail, begin, end)

    count = 0
    for index, task in enumerate(tasks.tasks):
        load.queue[unsigned(count)] = index
        count += load.parts[index].watched & (-1 if trail.stale[task.activity] else grown) != 0
    trail.stale[:] = False
    for index in load.queue[:count]:
        if not (_narrow(tasks, load, trail, index) and _rule_out_modes(tasks, load, trail, index)):
            return False
    return True


@inlined
def _withdraw(tasks: Tasks, load: Load, trail: Trail, index: int) -> None:
    """Take a part out that is no longer as booked, and note where the task now lies."""
    task, part = tasks.tasks[index], load.parts[index]
    first, begin = trail.low[task.start] - task.start_base, trail.high[task.start] - task.start_base
    end, last = trail.low[task.finish] - task.finish_base, trail.high[task.finish] - task.finish_base
    modes = 1
    if task.modes > 1:
        modes = 0
        for mode in range(task.modes):
            modes |= is_open(trail, task.first_mode + mode) << mode
    if part.begin < part.end and (begin, end, modes) != (part.begin, part.end, part.modes):
        _book(load, task, part, -1)
        part.end = part.begin
    if modes != part.modes:
        part.modes = modes
        for claim in load.claims[task.first : task.last]:
            claim.demand = _least_word(tasks, task, modes, claim.row)
    undecided = (first < begin) | (end < last) | (modes & (modes - 1) != 0)
    part.watched = (_span(trail, first, end) | _span(trail, begin, last)) * undecided


@inlined
def _narrow(tasks: Tasks, load: Load, trail: Trail, index: int) -> bool:
    """Move the start, and then the finish, past the periods without room. The task's own part is not among those."""
    task = tasks.tasks[index]
    while True:
        end = min(trail.high[task.start] - task.start_base, trail.low[task.finish] - task.finish_base)
        period, claim = _blocked(tasks, load, task, trail.low[task.start] - task.start_base, end, True)
        if period == ROOM:
            break
        reason = _reason(tasks, load, index, period, load.claims[claim].row, load.claims[claim].demand)
        raise_bound(trail, task.start, task.start_base + period + 1, reason)
    while True:
        begin = max(trail.high[task.start] - task.start_base, trail.low[task.finish] - task.finish_base)
        period, claim = _blocked(tasks, load, task, begin, trail.high[task.finish] - task.finish_base, False)
        if period == ROOM:
            return True
        reason = _reason(tasks, load, index, period, load.claims[claim].row, load.claims[claim].demand)
        raise_bound(trail, task.finish + 1, negation(trail, task.finish_base + period + 1), reason)


@inlined
def _rule_out_modes(tasks: Tasks, load: Load, trail: Trail, index: int) -> bool:
    task, part = tasks.tasks[index], load.parts[index]
    if part.modes & (part.modes - 1) and part.begin < part.end:
        for mode in range(task.modes):
            for claim in load.claims[task.first : task.last]:
                if is_open(trail, task.first_mode + mode):
                    extra = tasks.words[task.first_need + mode, claim.row] - claim.demand
                    period = _last_blocked(tasks, load, claim.row, extra, part.begin, part.end)
                    if period != ROOM:
                        reason = _reason(tasks, load, index, period, claim.row, extra)
                        if not rule_out(trail, task.first_mode + mode, reason):
                            return False
    return True


@inlined
def _blocked(tasks: Tasks, load: Load, task: Any, begin: int, end: int, last: bool) -> tuple[int, int]:
    """The last or the first period without room for some claim of a task, and that claim."""
    found, culprit = ROOM, task.first
    for index in range(task.first, task.last):
        claim = load.claims[index]
        if last:
            period = _last_blocked(tasks, load, claim.row, claim.demand, max(begin, found + 1), end)
        else:
            period = _first_blocked(tasks, load, claim.row, claim.demand, begin, end if found == ROOM else found)
        if period != ROOM:
            found, culprit = period, index
    return found, culprit


@inlined
def _last_blocked(tasks: Tasks, load: Load, row: int, demand: int, begin: int, end: int) -> int:
    while True:
        first = max(end - WINDOW, begin)
        blocked = _overloaded(load.words[unsigned(row)], first, demand, tasks.guards[unsigned(row)])
        blocked &= (1 << max(end - first, 0)) - 1
        if blocked:
            return first + highest_bit(blocked)
        if first == begin:
            return ROOM
        end = first


@inlined
def _first_blocked(tasks: Tasks, load: Load, row: int, demand: int, begin: int, end: int) -> int:
    while True:
        blocked = _overloaded(load.words[unsigned(row)], begin, demand, tasks.guards[unsigned(row)])
        blocked &= (1 << min(max(end - begin, 0), WINDOW)) - 1
        if blocked:
            return begin + lowest_bit(blocked)
        begin += WINDOW
        if begin >= end:
            return ROOM


@inlined
def _book(load: Load, task: Any, part: Any, sign: int) -> None:
    for claim in load.claims[task.first : task.last]:
        for first in range(part.begin, part.end, WINDOW):
            _add(load.words[unsigned(claim.row)], first, (1 << min(part.end - first, WINDOW)) - 1, sign * claim.demand)


@inlined
def _span(trail: Trail, begin: int, end: int) -> int:
    """A bit for each stretch of time that meets these periods."""
    coarse = trail.shift - SPAN_BITS
    return (2 << (max(end - 1, begin) >> coarse)) - (1 << (begin >> coarse))


@inlined
def _least_word(tasks: Tasks, task: Any, modes: int, row: int) -> int:
    word, guards, below = 0, tasks.guards[row], 1
    while guards:
        guard = guards & -guards
        least = guard
        for mode in range(task.modes):
            if modes >> mode & 1:
                least = min(least, tasks.words[task.first_need + mode, row] & (guard - below))
        word, guards, below = word + least, guards - guard, 2 * guard
    return word


@inlined
def _reason(tasks: Tasks, load: Load, index: int, period: int, row: int, demand: int) -> int:
    guard = lowest_bit((load.words[row, period] + demand) & tasks.guards[row]) & (BITS - 1)
    return reason_of(TIMETABLE, (index << FIELD | tasks.lane_at[row, guard]) << FIELD | period)


@inlined
def explain_tasks(
    tasks: Tasks, trail: Trail, needed: Array, detail: int, literal: int, step: int, causes: Array, culprits: Array
) -> int:
    """The task would have run in a period in which others, which had to run then, left no room for it."""
    mask = (1 << FIELD) - 1
    period, lane, index = detail & mask, unsigned(detail >> FIELD & mask), unsigned(detail >> 2 * FIELD)
    own, view = tasks.tasks[index], view_of(trail, literal)
    moved = view == own.start or view == own.finish + 1
    mode = 0 if moved else (view >> 1) - own.first_mode
    share = _least_amount(tasks, trail, own, lane, step) if moved else tasks.amounts[own.first_need + mode, lane]
    surplus, found = share - tasks.capacity[lane, period] - 1, 0
    for other in tasks.users[tasks.first_user[lane] : tasks.first_user[lane + 1]]:
        task = tasks.tasks[other]
        unfinished, unstarted = task.finish_base + period + 1, task.start_base + period + 1
        if (trail.low[task.finish] >= unfinished) & (trail.high[task.start] < unstarted) & (other != index):
            unfinished, started = _running(trail, task, period)
            since = max(step_of(trail, unfinished), step_of(trail, started))
            if since < step:
                culprit, free = culprits[found], granted(trail, needed, unfinished) and granted(trail, needed, started)
                culprit.task, culprit.since = other, 0 if free else since
                culprit.share = _least_amount(tasks, trail, task, lane, step)
                surplus += culprit.share
                found += culprit.share > 0
    found, surplus = _drop_surplus(culprits, found, surplus)

    unfinished, started = _running(trail, own, period)
    causes[0], causes[1] = started if view == own.finish + 1 else unfinished, started
    count = 1 if moved else 2
    if moved:
        count, surplus = _explain_amount(tasks, trail, needed, own, lane, share, surplus, causes, count)
    for culprit in culprits[:found]:
        task = tasks.tasks[culprit.task]
        causes[count], causes[count + 1] = _running(trail, task, period)
        count, surplus = _explain_amount(tasks, trail, needed, task, lane, culprit.share, surplus, causes, count + 2)
    return count


@inlined
def _running(trail: Trail, task: Any, period: int) -> tuple[int, int]:
    """The literals that say that a task finishes after a period, and starts by then."""
    unfinished = max(task.finish_base + period + 1, first_literal(trail, task.finish))
    return unfinished, negation(trail, task.start_base + period + 1)


@inlined
def _least_amount(tasks: Tasks, trail: Trail, task: Any, lane: int, step: int) -> int:
    """Of the modes that were open before this step."""
    if task.modes == 1:
        return tasks.amounts[task.first_need, lane]
    least = 1 << BITS
    for mode in range(task.modes):
        if was_open(trail, task.first_mode + mode, step):
            least = min(least, tasks.amounts[task.first_need + mode, lane])
    return least


@inlined
def _explain_amount(
    tasks: Tasks, trail: Trail, needed: Array, task: Any, lane: int, share: int, surplus: int, causes: Array, count: int
) -> tuple[int, int]:
    """Add that the modes which need less than its share are ruled out, but for those that the surplus can spare."""
    if task.modes > 1:
        for mode in range(task.modes):
            saving, literal = (
                share - tasks.amounts[task.first_need + mode, lane],
                exclusion(trail, task.first_mode + mode),
            )
            if saving > surplus or (saving > 0 and granted(trail, needed, literal)):
                causes[count] = literal
                count += 1
            elif saving > 0:
                share, surplus = share - saving, surplus - saving
    return count, surplus


@inlined
def _drop_surplus(culprits: Array, count: int, surplus: int) -> tuple[int, int]:
    """Leave out the tasks that an explanation can do without, the latest first."""
    while surplus > 0:
        chosen, latest = -1, 0
        for index in range(count):
            if culprits[index].share <= surplus and culprits[index].since > latest:
                chosen, latest = index, culprits[index].since
        if chosen < 0:
            break
        count, surplus = count - 1, surplus - culprits[chosen].share
        culprits[chosen] = culprits[count]
    return count, surplus
