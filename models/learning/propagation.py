"""Drawing every consequence of the new steps: by arcs, ties and nogoods first, as budgets and tasks cost more."""

from rcpsp.engine.jit import inlined
from rcpsp.engine.simd import lowest_bit, overload_test, unsigned
from rcpsp.models.learning.budgets import propagate_budgets
from rcpsp.models.learning.state import WINDOW, Nogoods, Rules
from rcpsp.models.learning.ties import propagate_tie
from rcpsp.models.learning.timetable import propagate_tasks
from rcpsp.models.learning.trail import ARC, HEAD, NOGOOD, TOP, Trail, negation, raise_bound, reason_of, view_of

_overloaded = overload_test(WINDOW)


@inlined
def propagate(rules: Rules, trail: Trail, nogoods: Nogoods) -> bool:
    """Returns False on a conflict."""
    counter, graph, budgets = trail.counter, rules.graph, rules.budgets
    fewer_modes = False
    while counter[HEAD] < counter[TOP]:
        while counter[HEAD] < counter[TOP]:
            step = trail.steps[unsigned(counter[HEAD])]
            counter[HEAD] += 1
            view = view_of(trail, step.literal)
            trail.stale[rules.tasks.owner[view]] = True
            fewer_modes |= budgets.choice_of[view >> 1] < len(budgets.choices)
            for number in range(graph.first_arc[view], graph.first_arc[view + 1]):
                arc = graph.arcs[number]
                implied = trail.low[view] + arc.step
                if implied > trail.low[arc.head] and not raise_bound(trail, arc.head, implied, reason_of(ARC, number)):
                    return False
            for index in range(graph.first_waiting[view], graph.first_waiting[view + 1]):
                if not propagate_tie(graph, trail, graph.waiting[index]):
                    return False
            for first in range(step.before + 1, step.literal + 1, WINDOW):
                watched = _overloaded(nogoods.watching, first, 0, -1) & (2 << min(step.literal - first, WINDOW)) - 1
                while watched:
                    if not _visit_watches(trail, nogoods, unsigned(first + lowest_bit(watched))):
                        return False
                    watched &= watched - 1
        if fewer_modes:
            if not propagate_budgets(budgets, trail):
                return False
            fewer_modes = False
        if counter[HEAD] == counter[TOP] and not propagate_tasks(rules.tasks, rules.load, trail):
            return False
    return True


@inlined
def watch(nogoods: Nogoods, literal: int, number: int, blocker: int) -> None:
    nogoods.next_watch[number], nogoods.blocker[number] = nogoods.watching[literal], blocker
    nogoods.watching[literal] = number


@inlined
def _visit_watches(trail: Trail, nogoods: Nogoods, literal: int) -> bool:
    """`literal` has come true: its nogoods watch another literal, or make their last one false."""
    literals, consistent = nogoods.literals, True
    number = nogoods.watching[literal]
    previous = unsigned(0)
    while number and consistent:
        following, blocker = nogoods.next_watch[number], nogoods.blocker[number]
        if blocker <= trail.high[view_of(trail, blocker)]:
            first = nogoods.first[number >> 1]
            other = nogoods.blocker[number] = literals[first + ((number & 1) ^ 1)]
            if other <= trail.high[view_of(trail, other)]:
                index, end = unsigned(first + 2), nogoods.first[(number >> 1) + 1]
                while index < end and literals[index] <= trail.low[view_of(trail, literals[index])]:
                    index = unsigned(index + 1)
                if index == end:
                    denial = negation(trail, other)
                    consistent = raise_bound(trail, view_of(trail, denial), denial, reason_of(NOGOOD, number >> 1))
                elif literals[index] > trail.high[view_of(trail, literals[index])]:
                    nogoods.blocker[number] = literals[index]
                else:
                    if previous:
                        nogoods.next_watch[previous] = following
                    else:
                        nogoods.watching[literal] = following
                    watch(nogoods, literals[index], number, other)
                    literals[first + (number & 1)], literals[index] = literals[index], literal
                    number = previous
        previous, number = number, following
    return consistent
