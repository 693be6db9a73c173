"""Random projects, steered by the measures of Kolisch, Sprecher and Drexl's ProGen, on which PSPLIB is built."""

import functools
import itertools
import logging
import operator
import random
from collections import Counter, defaultdict
from collections.abc import Sequence

from rcpsp.core.activity import Activity, Link, Mode
from rcpsp.core.errors import InputError
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.core.values import amount, whole

MAX_SIZE, MAX_COMPLEXITY, MAX_KINDS = 20_000, 20, 100
LARGEST = 10  # duration, and demand
ENDS = 3  # activities at each end of the network
ATTEMPTS = 10  # at a network with all the links asked for

Arcs = list[tuple[int, int]]


def generate(
    size: int = 30,
    *,
    complexity: float = 1.5,
    resource_factor: float = 0.5,
    resource_strength: float = 0.5,
    modes: int = 1,
    resources: int = 4,
    budgets: int | None = None,
    seed: int = 0,
) -> Project:
    """A project of `size` activities between a dummy start and a dummy end.

    `complexity` is the number of links a node, none implied by others. `resource_factor` is the share of the
    resources that an activity uses. `resource_strength` runs from 0, the least capacity that any schedule needs,
    to 1, at which resources hold nothing up. With several modes there are two `budgets` unless stated.
    """
    size = _count(size, "the size", 1, MAX_SIZE)
    modes = _count(modes, "the number of modes", 1, LARGEST)
    resources = _count(resources, "the number of resources", 0, MAX_KINDS)
    budgets = (2 if modes > 1 else 0) if budgets is None else _count(budgets, "the number of budgets", 0, MAX_KINDS)
    complexity = _between(complexity, "the complexity", 1, MAX_COMPLEXITY)
    resource_factor = _between(resource_factor, "the resource factor", 0, 1)
    resource_strength = _between(resource_strength, "the resource strength", 0, 1)
    seed = whole(seed, "the seed")

    rng = random.Random(seed)
    arcs = _network(size, round(complexity * (size + 2)), rng)
    renewable, spent = [f"R{k + 1}" for k in range(resources)], [f"N{k + 1}" for k in range(budgets)]
    needs = zip(*(_needs(size, names, resource_factor, rng) for names in (renewable, spent)), strict=True)
    work = [[Mode(0)], *(_modes(modes, [*first, *second], rng) for first, second in needs), [Mode(0)]]
    return Project(
        [Activity(str(index + 1), ways) for index, ways in enumerate(work)],
        [
            *(_renewable(name, work, arcs, resource_strength) for name in renewable),
            *(_budget(name, work, resource_strength) for name in spent),
        ],
        [Link(str(tail + 1), str(head + 1)) for tail, head in arcs],
        name=f"g{size}_{seed}",
    )


def _count(value: object, what: str, least: int, most: int) -> int:
    return int(_between(whole(value, what, least), what, least, most))


def _between(value: object, what: str, least: float, most: float) -> float:
    number = amount(value, what)
    if not least <= number <= most:
        raise InputError(f"{what} must lie between {least} and {most:,}, but is {number}")
    return number


def _network(size: int, wanted: int, rng: random.Random) -> Arcs:
    """Node 0 is the start and `size` + 1 the end. Arcs point from lower to higher numbers, and come sorted."""
    best: Arcs = []
    for _ in range(ATTEMPTS):
        best = max(best, _grow(size, wanted, rng), key=len)
        if len(best) == wanted:
            return sorted(best)
    logging.getLogger("rcpsp").warning(
        "The network has a complexity of only %.2f: no more links were found that others do not imply.",
        len(best) / (size + 2),
    )
    return sorted(best)


def _grow(size: int, wanted: int, rng: random.Random) -> Arcs:
    """Add nodes in order. If none of a new node's predecessors precedes another, no arc is ever redundant.

    A loose node is one without a successor yet. It will have exactly one arc for being loose, if only to the end,
    so the count of arcs is steered by those from the other nodes alone.
    """
    starts = min(ENDS, size, wanted - size)
    arcs = [(0, node) for node in range(1, starts + 1)]
    extra = Counter(rng.randint(min(starts + 1, size), size) for _ in range(wanted - size - starts))
    lineage = [0] * (size + 1)  # as bits: a node and its ancestors
    loose: set[int] = set()
    tied: list[int] = []
    due: dict[int, list[int]] = defaultdict(list)
    owed = 0
    for node in range(1, size + 1):
        chosen = []
        if node > starts:
            owed += extra[node]
            chosen = [tail for tail in due.pop(node, ()) if tail in loose]
            owed -= _add_unrelated(chosen, rng.sample(tied, min(len(tied), 30 * owed, 200)), lineage, owed)
            chosen = chosen or [rng.choice(sorted(loose))]
        lineage[node] = _union(lineage, chosen) | 1 << node
        arcs += [(tail, node) for tail in chosen]
        tied += [tail for tail in chosen if tail in loose]
        loose.difference_update(chosen)
        loose.add(node)
        if max(node, starts) < size and node <= size - ENDS:
            due[rng.randint(max(node, starts) + 1, size)].append(node)
    return arcs + [(tail, size + 1) for tail in loose]


def _add_unrelated(chosen: list[int], candidates: list[int], lineage: list[int], most: int) -> int:
    """Add candidates that neither precede nor follow any chosen node. Returns how many."""
    before, members, ancestors = len(chosen), sum(1 << node for node in chosen), _union(lineage, chosen)
    for node in candidates:
        if len(chosen) - before < most and not ancestors >> node & 1 and not lineage[node] & members:
            chosen.append(node)
            members, ancestors = members | 1 << node, ancestors | lineage[node]
    return len(chosen) - before


def _union(lineage: list[int], nodes: list[int]) -> int:
    return functools.reduce(operator.or_, map(lineage.__getitem__, nodes), 0)


def _needs(size: int, names: Sequence[str], factor: float, rng: random.Random) -> list[list[str]]:
    """The resources that each activity uses. Every activity gets one before any gets a second."""
    shuffled = [rng.sample(names, len(names)) for _ in range(size)]
    first = rng.sample(range(size), size)
    further = list(range(size)) * (len(names) - 1)
    rng.shuffle(further)
    counts = Counter([*first, *further][: round(factor * size * len(names))])
    return [own[: counts[activity]] for activity, own in enumerate(shuffled)]


def _modes(count: int, names: Sequence[str], rng: random.Random) -> list[Mode]:
    """The longer a mode, the less it asks for."""
    durations = sorted(rng.sample(range(1, LARGEST + 1), count))
    demands = {name: sorted(rng.sample(range(1, LARGEST + 1), count), reverse=True) for name in names}
    return [Mode(duration, {name: demands[name][k] for name in names}) for k, duration in enumerate(durations)]


def _renewable(name: str, work: list[list[Mode]], arcs: Arcs, strength: float) -> Resource:
    """At strength 1 there is room for the earliest-start schedule with every activity in its first mode."""
    starts = [0] * len(work)
    for tail, head in arcs:
        starts[head] = max(starts[head], starts[tail] + work[tail][0].duration)
    change: Counter[int] = Counter()
    for start, (mode, *_) in zip(starts, work, strict=True):
        change[start] += mode.demands.get(name, 0)
        change[start + mode.duration] -= mode.demands.get(name, 0)
    peak = max(itertools.accumulate(change[time] for time in sorted(change)))
    least = max(ways[-1].demands.get(name, 0) for ways in work)
    return Resource(name, least + round(strength * (peak - least)))


def _budget(name: str, work: list[list[Mode]], strength: float) -> Resource:
    most, least = (sum(ways[end].demands.get(name, 0) for ways in work) for end in (0, -1))
    return Resource(name, least + round(strength * (most - least)), renewable=False)
