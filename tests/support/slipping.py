"""Moving the activities of a schedule for real, a period at a time, as a reference for floats and early starts."""

from collections import Counter
from dataclasses import replace

from rcpsp.core.checker import violations
from rcpsp.core.schedule import Schedule
from rcpsp.core.staff_checker import duties


def moved(schedule, shifts):
    return Schedule([replace(p, start=p.start + by, finish=p.finish + by) for p in schedule for by in [shifts[p.id]]])


def could_start_earlier(project, schedule):
    """The activities for which the checker accepts an earlier start, with all others kept where they are."""
    return [
        p.id
        for p in schedule
        if any(not violations(project, moved(schedule, Counter({p.id: -by}))) for by in range(1, p.start + 1))
    ]


def slips(project, schedule, id, floats):
    """The schedule after each further period by which the activity slips, for as long as the rules of float allow."""
    order = sorted((project.activities[index].id for index in project.order), key=lambda other: schedule[other].start)
    known = {other: floats[other] for other in order[order.index(id) + 1 :]}
    shifts = Counter({id: 0})
    while True:
        shifts.update(list(shifts))
        while (ways := _in_the_way(project, plan := moved(schedule, shifts), shifts)) is not None:
            if not ways:
                return
            shifts[max(ways, key=lambda other: (known.get(other, 0), order.index(other)))] = 1
        if plan.makespan > schedule.makespan or any(shifts[other] > known[other] for other in known):
            return
        yield plan


def _in_the_way(project, plan, moving):
    """The activities of which one must move to mend the first clash. None if there is no clash."""
    for link in (*project.links, *(lag.turned for lag in project.max_lags)):
        before, after = plan[link.predecessor], plan[link.successor]
        source = before.finish if link.type[0] == "F" else before.start
        if (after.finish if link.type[1] == "F" else after.start) < source + link.lag:
            return [after.id]
    demands = {p.id: project.activity(p.id).modes[p.mode - 1].demands for p in plan}
    pools = [(r.capacity_at, [(p, demands[p.id].get(r.id, 0)) for p in plan]) for r in project.resources if r.renewable]
    pools += [(lambda _: 1, [duty[:2] for duty in work]) for work in duties(project, plan).values()]
    for period in range(plan.makespan):
        for capacity, work in pools:
            running = [(p, units) for p, units in work if units and p.start <= period < p.finish]
            if sum(units for _, units in running) > capacity(period):
                return [p.id for p, _ in running if p.start == period and p.id not in moving]
    return None
