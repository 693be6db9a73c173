"""`cpsat`: the constraint model on its own."""

from dataclasses import dataclass

from rcpsp.core.search import Search
from rcpsp.models.cpsat.solving import improve


@dataclass(frozen=True)
class Parameters:
    pass


def run(search: Search, parameters: Parameters) -> None:
    improve(search, workers=search.workers)
