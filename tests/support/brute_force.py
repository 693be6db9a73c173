"""Optima by trying every mode and start. It shares nothing with the solvers, the mode reduction included."""

from collections import Counter

from rcpsp.core.objectives import HOLDING_COST
from rcpsp.core.schedule import Placement, Schedule


def end_of(placement, letter):
    return placement.finish if letter == "F" else placement.start


def schedules(project, end):
    """Every valid schedule that ends by `end`."""
    placed, used = {}, Counter()
    activities = [project.activities[index] for index in project.order]

    rank = {activity.id: depth for depth, activity in enumerate(activities)}

    def linked(placement):
        return all(
            (placement.start, placement.finish)[link.type[1] == "F"]
            >= (placed[link.predecessor].start, placed[link.predecessor].finish)[link.type[0] == "F"] + link.lag
            for link in project.links
            if link.successor == placement.id
        )

    def near_enough(placement):
        """For the maximum lags of which it is the later to be placed."""
        known = {a.id: placed[a.id] for a in activities[: rank[placement.id]]} | {placement.id: placement}
        return all(
            end_of(known[lag.successor], lag.type[1]) - end_of(known[lag.predecessor], lag.type[0]) <= lag.lag
            for lag in project.max_lags
            if {lag.predecessor, lag.successor} <= known.keys()
        )

    def claims(mode, start):
        for resource in project.resources:
            for period in range(start, start + mode.duration) if resource.renewable else [0]:
                yield (resource.id, period), mode.demands.get(resource.id, 0), resource.capacity_at(period)

    def extend(depth):
        if depth == len(activities):
            yield Schedule(placed.values())
            return
        activity = activities[depth]
        for number, mode in enumerate(activity.modes, 1):
            for start in range(activity.release, end - mode.duration + 1):
                placement = Placement(activity.id, number, start, start + mode.duration)
                kept = linked(placement) and near_enough(placement)
                if kept and all(used[key] + need <= have for key, need, have in claims(mode, start)):
                    taken = {key: need for key, need, _ in claims(mode, start)}
                    used.update(taken)
                    placed[activity.id] = placement
                    yield from extend(depth + 1)
                    used.subtract(taken)

    return extend(0)


def shortest_makespan(project):
    """None if the project is infeasible."""
    limit = project.horizon + 1 if project.deadline is None else project.deadline
    return next((end for end in range(limit + 1) if next(schedules(project, end), None) is not None), None)


def least_holding_cost(project):
    """For a project with a deadline. None if it is infeasible."""
    return min(
        (HOLDING_COST.value(project, schedule) for schedule in schedules(project, project.deadline)), default=None
    )
