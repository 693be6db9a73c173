"""What a pass has learnt of where there is no room. Load only rises, so no search need cover that ground again.

Modes are of one kind if they hold the same for as long. Each kind remembers one stretch of starts that have no room.
So many activities of a few kinds take linear time, even if all could start at once and must pass a full profile.
"""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np

from rcpsp.engine.jit import inlined
from rcpsp.engine.packing import record
from rcpsp.engine.simd import Array

STRETCH = record("begin end")


class Crowding(NamedTuple):
    kind: Array  # by mode
    full: Array  # by kind


def crowding_of(needs: Iterable[Hashable]) -> Crowding:
    """`needs` has what each mode holds."""
    kinds: dict[Hashable, int] = {}
    kind = np.array([kinds.setdefault(need, len(kinds)) for need in needs], np.uint32)
    return Crowding(kind, np.zeros(len(kinds), STRETCH))


def own_crowding(crowding: Crowding) -> Crowding:
    return crowding._replace(full=crowding.full.copy())


@inlined
def forget(crowding: Crowding) -> None:
    for full in crowding.full:
        full.begin = full.end = 0


@inlined
def skip(crowding: Crowding, mode: int, earliest: int) -> int:
    """The first start from `earliest` on that is not known to have no room."""
    full = crowding.full[crowding.kind[mode]]
    return full.end if full.begin <= earliest < full.end else earliest


@inlined
def remember(crowding: Crowding, mode: int, earliest: int, start: int) -> None:
    """No start from `earliest` up to `start` has room. Of two stretches that do not meet, the longer is kept."""
    full = crowding.full[crowding.kind[mode]]
    if earliest <= full.end and full.begin <= start:
        full.begin, full.end = min(full.begin, earliest), max(full.end, start)
    elif start - earliest > full.end - full.begin:
        full.begin, full.end = earliest, start
