"""Drawing the activities of a short repair back towards their planned times, where CP-SAT is too slow to."""

from dataclasses import replace

from rcpsp.core.targets import Target, hard_targets, with_hard_targets
from rcpsp.engine.problem import Problem
from rcpsp.solvers.decoding.arrays import BACKWARD, FORWARD
from rcpsp.solvers.decoding.left_shift import as_pinned, pinned
from rcpsp.solvers.decoding.sliding import slid
from rcpsp.solvers.reschedule.search import RepairSearch
from rcpsp.solvers.reschedule.transformed import Transformed


def offer_drawn_back(transformed: Transformed, repair: RepairSearch) -> None:
    """What is early moves later, and then what is late moves earlier, none of it past its planned start."""
    if repair.incumbent is None or not repair.acceptable:
        return
    schedule, pieces = transformed.schedule(repair.incumbent), transformed.remaining.pieces
    project, times = pinned(transformed.project, schedule), as_pinned(schedule)
    wanted = {id: piece.wanted - transformed.offset for id, piece in pieces.items()}
    limits = [Target(id, "latest_start", max(time, times[id].start), True) for id, time in wanted.items()]
    bounded = Problem(with_hard_targets(project, [*hard_targets(project), *limits]))
    if times.makespan > bounded.horizon:
        return
    movers = [index for index in project.order if project.activities[index].id in wanted]
    times = slid(bounded, times, BACKWARD, movers[::-1])
    held = [replace(a, release=max(a.release, min(wanted.get(a.id, 0), times[a.id].start))) for a in project.activities]
    times = slid(Problem(replace(project, activities=held)), times, FORWARD, movers)
    placements = [replace(times[placement.id], mode=placement.mode) for placement in schedule]
    repair.offer(transformed.plan(replace(schedule, placements=placements)), vouched=not project.max_lags)
