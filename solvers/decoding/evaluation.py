"""Turning activity lists and modes into scored schedules, within a search's limits."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from rcpsp.engine.search import Search
from rcpsp.engine.simd import Array
from rcpsp.solvers.decoding.decoder import Decoded, Decoder

Scheme = Literal["serial", "parallel"]


class Genome(NamedTuple):
    order: list[int]  # activity indices, each after its predecessors
    choices: list[int]  # by activity, an index into its options


class Member(NamedTuple):
    """A genome and the schedule that it decodes to."""

    genome: Genome
    starts: Array
    makespan: int
    score: float
    excess: int  # over all budgets, hard dates and maximum lags
    lateness: int

    @property
    def feasible(self) -> bool:
        return not self.excess and not self.lateness


class Stopped(Exception):
    """The search is over, so no more schedules may be decoded."""


class Evaluator:
    """Counts every decoder pass, and offers every improvement to the search."""

    def __init__(self, search: Search, scheme: Scheme = "serial", *, forward_backward: bool = False) -> None:
        self.search, self.problem = search, search.problem
        self.decoder = Decoder(search.problem)
        self.scheme, self.forward_backward = scheme, forward_backward
        self._release = np.array(self.problem.release, np.int64)
        self._shared: set[int] = set()

    def __call__(self, genome: Genome) -> Member:
        """Raises `Stopped` once the search is done. A time limit, however short, allows for one schedule."""
        passes = self.decoder.passes
        if self.search.done and (passes or self.search.schedules_left < 1):
            raise Stopped
        decoded = self._decode(genome)
        self.search.count(self.decoder.passes - passes)
        member = self.judge(genome, decoded)
        self.publish(member)
        return member

    def overspending(self, choices: Sequence[int]) -> Array:
        """By budget, what the modes spend beyond it: negative where some is left."""
        return self.decoder.modes.spend[self.decoder.chosen_modes(choices)].sum(axis=0) - self.decoder.modes.budget

    def excess(self, choices: Sequence[int]) -> int:
        return int(self.overspending(choices).clip(0).sum()) if self.problem.budgets else 0

    def judge(self, genome: Genome, decoded: Decoded) -> Member:
        score, makespan = self.decoder.score(genome.choices, decoded), decoded.makespan
        if self.problem.ends_at_horizon:  # the schedule will move as a whole as early as it can go
            makespan -= int((decoded.starts - self._release).min(initial=makespan))
        lateness = max(makespan - self.problem.horizon, 0)
        excess = self.excess(genome.choices) + decoded.missed
        return Member(genome, decoded.starts, makespan, score, excess, lateness)

    def publish(self, member: Member) -> None:
        search = self.search
        if member.feasible:
            news = search.upper is None or member.score < search.upper
        else:
            nearer = search.shortest_late is None or member.makespan < search.shortest_late
            news = nearer and not member.excess and search.incumbent is None
        if news:
            self._offer(member)

    def share(self, member: Member) -> bool:
        """Offer a schedule that need not be the best, if the search collects those and has not seen this one."""
        return self.search.on_offer is not None and member.feasible and self._offer(member)

    def _offer(self, member: Member) -> bool:
        identity = hash((member.starts.tobytes(), *member.genome.choices))
        if identity in self._shared:
            return False
        self._shared.add(identity)
        self.search.offer(self.problem.schedule(member.starts, member.genome.choices))
        return True

    def _decode(self, genome: Genome) -> Decoded:
        spare, backward = self.search.schedules_left - 1, self.problem.objective.backward
        decoded = (self.decoder.serial if self.scheme == "serial" else self.decoder.parallel)(*genome)
        if self.forward_backward and spare >= 2 + backward:
            improved = self.decoder.improve(decoded)
            if improved is decoded:  # the decoder holds a worse schedule now, so there is none to shift
                return decoded
            decoded = improved
        return self.decoder.shift_late(decoded) if backward and spare >= 1 else decoded
