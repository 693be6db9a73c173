"""The best repair by trying every mode and start of the work that is left. Only the checker judges them."""

from itertools import product

from rcpsp.core.checker import repair_violations
from rcpsp.core.schedule import Placement, Revision, Schedule


def deviation(before, after):
    kept = [old for old in before if any(new.id == old.id for new in after)]
    return sum(abs(after[old.id].start - old.start) + abs(after[old.id].finish - old.finish) for old in kept)


def candidates(activity, old, time, end):
    if old is None or old.start >= time:
        for number, mode in enumerate(activity.modes, 1):
            for start in range(max(time, activity.release), end - mode.duration + 1):
                yield Placement(activity.id, number, start, start + mode.duration)
        return
    worked = [period for start, finish in old.spans for period in range(start, min(finish, time))]
    left = activity.modes[old.mode - 1].duration - len(worked)
    for start in range(time, end - left + 1) if left else [time]:
        periods = [*worked, *range(start, start + left)]
        starts, finishes = (
            [p for p in periods if p - 1 not in periods],
            [p + 1 for p in periods if p + 1 not in periods],
        )
        spans = tuple(zip(starts, finishes, strict=True)) or old.spans
        yield Placement(old.id, old.mode, old.start, spans[-1][1], segments=spans if len(spans) > 1 else ())


def repairs(situation, disruption, before, end, fixed=()):
    """Every valid plan that ends by `end`, and has the `fixed` placements."""
    old, fixed = {p.id: p for p in before}, {p.id: [p] for p in fixed}
    options = [
        fixed.get(activity.id) or list(candidates(activity, old.get(activity.id), disruption.time, end))
        for activity in situation.project.activities
    ]
    plans = map(Schedule, product(*options))
    return [plan for plan in plans if not repair_violations(situation, Revision(disruption, before), plan)]
