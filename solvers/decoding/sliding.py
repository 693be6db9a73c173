"""Moving the activities of a valid schedule one at a time, each as far as the others leave it room."""

from collections.abc import Sequence

import numpy as np

from rcpsp.core.schedule import Schedule
from rcpsp.engine.problem import Problem
from rcpsp.solvers.decoding import schemes
from rcpsp.solvers.decoding.arrays import FORWARD
from rcpsp.solvers.decoding.decoder import Decoder
from rcpsp.solvers.decoding.diary import diary_of

MOST_PASSES = 100  # activities that hold each other back gain little in a pass


def slid(problem: Problem, schedule: Schedule, direction: int, movers: Sequence[int]) -> Schedule:
    """With these activities as early as they can be, or going backward as late as the schedule's end allows.

    The schedule must be within the horizon, and in modes that the problem has kept.
    """
    starts, choices, end = np.array(problem.starts(schedule), np.int64), problem.choices(schedule), schedule.makespan
    decoder = Decoder(problem, diary_of(problem)._replace(reserved=starts))
    plan = decoder.plan._replace(order=np.array(movers, np.uint32), mode=decoder.chosen_modes(choices))
    forward = direction == FORWARD
    plan.time[:-1:2] = starts if forward else [end - schedule[id].finish for id in problem.project.position]
    for _ in range(MOST_PASSES):
        plan.order[:] = plan.order[np.argsort(plan.time[2 * plan.order], kind="stable")]
        schemes.serial(decoder.links, decoder.modes, decoder.profile, plan, direction, end)
        moved = plan.time[:-1:2] if forward else end - plan.time[1::2]
        if (moved == starts).all():
            break
        starts[:] = moved
    return problem.placed(starts.tolist(), choices)
