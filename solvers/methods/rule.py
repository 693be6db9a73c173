"""`rule`: a priority rule, in a single pass or sampled at random.

Sampling blurs the priorities with Gumbel noise, which is biased random sampling (Kolisch, EJOR 90, 1996) in one sort.
"""

import itertools
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from rcpsp.core.errors import require_amount, require_whole
from rcpsp.engine.search import Search
from rcpsp.engine.simd import Array
from rcpsp.solvers.decoding.evaluation import Evaluator, Genome, Scheme, Stopped
from rcpsp.solvers.decoding.priority import OwnRule, Precedence, RuleName, priorities

MODE_NOISE = 2  # times the noise on priorities, as a mode's preference has few levels to cross
KICKS = 200  # random mode changes, to leave a choice over budget that no single change improves


@dataclass(frozen=True)
class Parameters:
    rule: RuleName | OwnRule = "lft"
    decoder: Scheme = "serial"
    samples: int | Literal["auto"] | None = "auto"  # auto: one, or as many as a schedule budget allows
    noise: float = 0.3  # on the priorities of every sample but the first, in standard deviations
    forward_backward: bool = False

    def __post_init__(self) -> None:
        if isinstance(self.samples, int):
            require_whole(self.samples, "the number of samples", 1)
        require_amount(self.noise, "the noise")


def run(search: Search, parameters: Parameters) -> None:
    problem, rng = search.problem, np.random.default_rng(search.seed)
    evaluate = Evaluator(search, parameters.decoder, forward_backward=parameters.forward_backward)
    precedence = Precedence(problem.project)
    priority = np.array(priorities(problem, precedence, parameters.rule), float)
    spread = (priority.std() if problem.size else 0) or 1
    samples = parameters.samples
    if samples == "auto":
        samples = 1 if search.limits.max_schedules is None else None

    with suppress(Stopped):
        for sample in itertools.islice(itertools.count(), samples):
            noise = parameters.noise if sample else 0
            blur = 1 if parameters.rule == "random" else noise
            keys = -(priority + blur * spread * rng.gumbel(size=problem.size))
            order = precedence.listed(keys.tolist()) if parameters.decoder == "serial" else _ranked(keys)
            evaluate.share(evaluate(Genome(order, _choose_modes(evaluate, MODE_NOISE * noise, rng))))


def _ranked(keys: Array) -> list[int]:
    return np.argsort(keys, kind="stable").tolist()


def _choose_modes(evaluate: Evaluator, noise: float, rng: np.random.Generator) -> list[int]:
    """The shortest modes; then, while a budget is overrun, the change that saves most for the time that it adds."""
    if not evaluate.problem.multi_mode:
        return [0] * evaluate.problem.size
    modes = evaluate.decoder.modes
    first = modes.first[:-1].astype(int)
    owner = np.repeat(np.arange(len(first)), np.diff(modes.first))
    duration = modes.duration * rng.lognormal(0, noise, len(owner))
    chosen = np.lexsort((duration, owner))[first]
    kicks = 0
    while (over := evaluate.overspending(chosen - first)).max(initial=0) > 0 and kicks < KICKS:
        if evaluate.search.done:
            break
        saving = over.clip(0).sum() - (over + modes.spend - modes.spend[chosen[owner]]).clip(0).sum(axis=1)
        if saving.max() > 0:
            mode = np.argmax(saving / (1 + (duration - duration[chosen[owner]]).clip(0)))
        else:
            mode, kicks = np.argmax(saving + modes.spend.std() * rng.gumbel(size=len(owner))), kicks + 1
        chosen[owner[mode]] = mode
    return (chosen - first).tolist()
