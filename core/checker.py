"""The checker. Plain Python on the project as it was read: it shares no code with any solver."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from rcpsp.core.project import Activity, Project, Resource
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.staff_checker import staff_violations


def violations(project: Project, schedule: Schedule) -> list[str]:
    """Every way in which the schedule breaks the project's rules. Empty for a valid schedule."""
    if mismatches := list(_check_coverage(project, schedule)):
        return mismatches
    found = [text for activity in project.activities for text in _check_times(activity, schedule[activity.id])]
    found += _check_links(project, schedule)
    for resource in project.resources:
        check = _check_capacity if resource.renewable else _check_budget
        found += check(resource, _demands(project, schedule, resource))
    if project.deadline is not None and schedule.makespan > project.deadline:
        found.append(f"the project ends at {schedule.makespan}, after its deadline of {project.deadline}")
    return [*found, *staff_violations(project, schedule)]


def _check_coverage(project: Project, schedule: Schedule) -> Iterator[str]:
    times = Counter(placement.id for placement in schedule)
    for id in times:
        if id not in project.position:
            yield f"activity {id} is not in the project"
    for activity in project.activities:
        if times[activity.id] == 0:
            yield f"activity {activity.label} is missing"
        elif times[activity.id] > 1:
            yield f"activity {activity.label} appears {times[activity.id]} times"
        elif not 1 <= schedule[activity.id].mode <= len(activity.modes):
            yield f"activity {activity.label} has no mode {schedule[activity.id].mode}"


def _check_times(activity: Activity, placement: Placement) -> Iterator[str]:
    if placement.start < activity.release:
        yield f"activity {activity.label} starts at {placement.start}, before its release at {activity.release}"
    if placement.segments:
        yield f"activity {activity.label} is paused, but nothing in the project allows a pause"
    duration = activity.modes[placement.mode - 1].duration
    if placement.finish - placement.start != duration:
        yield (
            f"activity {activity.label} runs from {placement.start} to {placement.finish}, "
            f"but takes {duration} periods in mode {placement.mode}"
        )


def _check_links(project: Project, schedule: Schedule) -> Iterator[str]:
    for link in project.links:
        before, after = schedule[link.predecessor], schedule[link.successor]
        earliest = (before.finish if link.type[0] == "F" else before.start) + link.lag
        verb, actual = ("finishes", after.finish) if link.type[1] == "F" else ("starts", after.start)
        if actual < earliest:
            yield (
                f"activity {project.activity(after.id).label} {verb} at {actual}, but its {link.type} link "
                f"from {project.activity(before.id).label} allows {earliest} at the earliest"
            )


def _demands(project: Project, schedule: Schedule, resource: Resource) -> list[tuple[Placement, int]]:
    modes = ((placement, project.activity(placement.id).modes[placement.mode - 1]) for placement in schedule)
    return [(placement, mode.demands[resource.id]) for placement, mode in modes if resource.id in mode.demands]


def _check_capacity(resource: Resource, demands: list[tuple[Placement, int]]) -> Iterator[str]:
    change: dict[int, int] = defaultdict(int)
    for placement, amount in demands:
        for start, finish in placement.spans:
            change[start] += amount
            change[finish] -= amount
    new_capacity = dict(resource.changes)
    used, capacity, was_over = 0, resource.capacity, False
    for time in sorted({*change, *new_capacity}):
        used += change[time]
        capacity = new_capacity.get(time, capacity)
        if used > capacity and not was_over:
            running = [p.id for p, _ in demands if any(start <= time < finish for start, finish in p.spans)]
            yield (
                f"resource {resource.id} is overloaded at {time}: {used / resource.scale:.12g} needed "
                f"by {', '.join(running)}, {capacity / resource.scale:.12g} available"
            )
        was_over = used > capacity


def _check_budget(resource: Resource, demands: list[tuple[Placement, int]]) -> Iterator[str]:
    spent = sum(amount for _, amount in demands)
    if spent > resource.capacity:
        yield (
            f"budget {resource.id} is overrun: {spent / resource.scale:.12g} spent, "
            f"{resource.capacity / resource.scale:.12g} available"
        )
