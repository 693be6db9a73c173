"""The renewable resources that can bind. Start times that keep the links and these resources keep all the others."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from rcpsp.core.activity import Mode
from rcpsp.core.network import Arc, Network
from rcpsp.core.resources import Resource
from rcpsp.engine.problem import Problem


@lru_cache(maxsize=1)
def binding_resources(problem: Problem) -> list[int]:
    """Indices into `problem.renewables`, in order. One that is listed need not bind, but no other can."""
    users: dict[str, list[Mode]] = defaultdict(list)
    for mode in (mode for modes in problem.modes for mode in modes if mode.duration):
        for id in mode.demands:
            users[id].append(mode)
    kept = {resource.id: resource for resource in problem.renewables if resource.id in users}
    for resource in reversed(list(kept.values())):
        modes = users[resource.id]
        others = (kept[id] for id in modes[0].demands if id in kept and id != resource.id)
        if any(_implies(other, resource, modes) for other in others):
            del kept[resource.id]
    scarce = {id: _least(r) for id, r in kept.items() if sum(mode.demands[id] for mode in users[id]) > _least(r)}
    contended = scarce.keys() - _ample(problem, scarce)
    return [index for index, resource in enumerate(problem.renewables) if resource.id in contended]


def _least(resource: Resource) -> int:
    return min(capacity for _, capacity in resource.steps) if resource.changes else resource.capacity


def _implies(tight: Resource, loose: Resource, modes: list[Mode]) -> bool:
    """Whether these modes, the users of `loose`, take as large a share of `tight` at the same times."""
    alike = (tight.capacity, tight.changes) == (loose.capacity, loose.changes)
    most, least = (1, 1) if alike else (tight.peak if tight.changes else tight.capacity, _least(loose))
    for mode in modes:
        if tight.id not in mode.demands or mode.demands[loose.id] * most > mode.demands[tight.id] * least:
            return False
        stint = mode.stints.get(loose.id)
        if stint != mode.stints.get(tight.id) or (stint and tight.calendar != loose.calendar):
            return False
    return True


class _Flow:
    """The units of one resource, handed on from activities that have finished. Sets of activities are bit masks."""

    def __init__(self, capacity: int) -> None:
        self.unused = capacity
        self.holders = 0
        self.held: dict[int, int] = {}  # by rank

    def supply(self, rank: int, demand: int, finished: int) -> bool:
        """Give an activity the units of those that have `finished`, the latest first, and then unused ones."""
        givers, wanted = self.holders & finished, demand
        while wanted and givers:
            giver = givers.bit_length() - 1
            given = min(wanted, self.held[giver])
            wanted -= given
            self.held[giver] -= given
            givers ^= 1 << giver
            if not self.held[giver]:
                self.holders ^= 1 << giver
        self.unused -= wanted
        self.held[rank] = demand
        self.holders |= 1 << rank
        return self.unused >= 0


def _ample(problem: Problem, capacities: dict[str, int]) -> set[str]:
    """The resources whose units can flow along the links to the largest demand of every activity."""
    flows = {id: _Flow(capacity) for id, capacity in capacities.items()}
    for rank, (activity, finished) in enumerate(_finished_before(problem.network)):
        if not flows:
            break
        demands: dict[str, int] = {}
        for mode in problem.modes[activity]:
            for id in flows.keys() & mode.demands.keys() if mode.duration else ():
                demands[id] = max(demands.get(id, 0), mode.demands[id])
        for id, demand in demands.items():
            if not flows[id].supply(rank, demand, finished):
                del flows[id]
    return set(flows)


def _finished_before(network: Network) -> Iterator[tuple[int, int]]:
    """Each activity in order, with those that the links make finish by its start: a bit for each rank in that order."""
    outgoing: dict[int, list[Arc]] = defaultdict(list)
    for arc in network.arcs:
        if not arc.to_finish:
            outgoing[arc.tail].append(arc)
    pending: dict[int, int] = defaultdict(int)
    for rank, activity in enumerate(network.order):
        finished = pending.pop(activity, 0)
        yield activity, finished
        for arc in outgoing[activity]:
            after_start = after_finish = arc.lag
            if arc.from_finish:
                after_start += 0 if network.paces else network.shortest[activity]
            else:
                after_finish = -1 if network.paces else arc.lag - network.longest[activity]
            if after_start >= 0:
                pending[arc.head] |= finished | (after_finish >= 0) << rank
