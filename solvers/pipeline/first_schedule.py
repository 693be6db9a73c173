"""A schedule for a search whose time ran out before it had one."""

import numpy as np

from rcpsp.engine.search import Search
from rcpsp.engine.simd import Array
from rcpsp.engine.stopping import Limits
from rcpsp.engine.threads import Report, supervise
from rcpsp.solvers.decoding.arrays import Modes
from rcpsp.solvers.decoding.decoder import Decoder
from rcpsp.solvers.decoding.priority import Precedence, priorities

PRICE_ROUNDS = 300
PRICE_RISE, DAMPING = 0.2, 0.985  # the price of a budget that is overrun rises by this share, and less each round


def offer_first_schedule(search: Search, progress: Report) -> None:
    """One serial pass by latest finish, however long it takes. Only Ctrl-C, or a late offer, ends the wait."""
    overtime = Search(search.problem, Limits())

    def watch(_: object) -> None:
        if search.incumbent is not None:
            overtime.stop("completion")
        if progress is not None:
            progress(search.progress)

    supervise(overtime, lambda: _decode(search), watch)
    if overtime.stopped_by == "interrupt":
        search.stopped_by = "interrupt"


def _decode(search: Search) -> None:
    problem, decoder = search.problem, Decoder(search.problem)
    if (choices := _affordable_choices(decoder.modes)) is None:
        return
    precedence = Precedence(problem.project)
    decoded = decoder.serial(precedence.listed([-value for value in priorities(problem, precedence, "lft")]), choices)
    if search.incumbent is None and search.schedules_left >= 1 and not decoded.missed:
        search.count(1)
        schedule = problem.schedule(decoded.starts, choices)
        search.shifted = None if problem.irregular else schedule
        search.offer(schedule)


def _affordable_choices(modes: Modes) -> Array | None:
    """The modes that cost least in time and spending together, at prices that rise until the budgets are kept."""
    first = modes.first[:-1].astype(int)
    owner = np.repeat(np.arange(len(first)), np.diff(modes.first))
    # Activities that are alike must not all change their mode at the same price.
    spend = modes.spend * np.random.default_rng(0).uniform(0.95, 1.05, modes.spend.shape)
    prices = 0.01 * (modes.duration.sum() + 1) / np.maximum(spend.sum(axis=0), 1)
    for turn in range(PRICE_ROUNDS):
        cost = modes.duration + spend @ prices
        cheapest = np.flatnonzero(cost == np.minimum.reduceat(cost, first)[owner])
        chosen = cheapest[np.searchsorted(cheapest, first)]
        overrun = modes.spend[chosen].sum(axis=0) > modes.budget
        if not overrun.any():
            return chosen - first
        prices[overrun] *= 1 + PRICE_RISE * DAMPING**turn
    return None
