"""The checker. Plain Python on the project as it was read: it shares no code with any solver."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from rcpsp.core.errors import InputError
from rcpsp.core.project import Activity, Project, Resource
from rcpsp.core.schedule import Placement, Revision, Schedule
from rcpsp.core.situation import Situation
from rcpsp.core.staff_checker import staff_violations


def violations(project: Project, schedule: Schedule) -> list[str]:
    """Every way in which the schedule breaks the project's rules. Empty for a valid schedule.

    A repaired schedule is checked against the original project, by going through its history.
    """
    situation, found = replay(project, schedule)
    deadline = situation.project.deadline
    if deadline is not None and schedule.makespan > deadline:
        found.append(f"the project ends at {schedule.makespan}, after its deadline of {deadline}")
    return found


def replay(project: Project, schedule: Schedule) -> tuple[Situation, list[str]]:
    """Where a schedule's history leads, and the faults of the first plan in it that has any, the deadline aside."""
    plans = [*(revision.before for revision in schedule.revisions), schedule]
    situation = Situation(project)
    found = _plan_violations(project, plans[0])
    for revision, plan in zip(schedule.revisions, plans[1:], strict=True):
        if found:
            return situation, [f"before the events at {revision.disruption.time}: {text}" for text in found]
        try:
            situation = situation.after(revision.disruption, revision.before)
        except InputError as error:
            return situation, [f"the events at {revision.disruption.time} do not fit the project: {error}"]
        found = repair_violations(situation, revision, plan)
    return situation, found


def repair_violations(situation: Situation, revision: Revision, plan: Schedule) -> list[str]:
    """The faults of `plan` as the outcome of one revision, which has led to `situation`. The deadline is left aside."""
    found = _plan_violations(situation.project, plan, revision)
    planned = {placement.id: placement for placement in revision.before}
    for placement in plan:
        for fault in _check_repair(situation, planned.get(placement.id), placement):
            found.append(f"activity {placement.id} {fault}")
    return found


def _plan_violations(project: Project, schedule: Schedule, revision: Revision | None = None) -> list[str]:
    if mismatches := list(_check_coverage(project, schedule)):
        return mismatches
    found = [text for activity in project.activities for text in _check_times(activity, schedule[activity.id])]
    if revision is None:
        found += [f"activity {p.id} is paused, but no event allows a pause" for p in schedule if p.segments]
    found += _check_links(project, schedule)
    modes = [(placement, project.activity(placement.id).modes[placement.mode - 1]) for placement in schedule]
    for resource in project.resources:
        demands = [(placement, mode.demands[resource.id]) for placement, mode in modes if resource.id in mode.demands]
        if resource.renewable:
            found += _check_capacity(resource, demands)
        else:
            found += _check_budget(resource, demands, revision.overruns.get(resource.id, 0) if revision else 0)
    if project.people or any(placement.people for placement in schedule):
        found += staff_violations(project, schedule)
    return found


def _check_repair(situation: Situation, before: Placement | None, after: Placement) -> Iterator[str]:
    time = situation.time
    past = before.spans_before(time) if before else ()
    if after.spans_before(time) != past or (before and past and _means(after) != _means(before)):
        yield f"changes what happened before {time}"
    if len(after.segments) > 1 and after.segments[-2][1] > time:
        yield f"is paused at {after.segments[-2][1]}, when nothing happens to pause it"
    if (after.id, after.mode) in situation.lost_modes:
        yield f"is in mode {after.mode}, which is no longer available"
    if before and after.id in situation.unpausable and len(after.spans) > len(before.spans):
        yield "is paused, but is marked as not pausable"
    if before and after.id in situation.pinned and after.finish > time:
        resumes = max(before.spans[-1][0], time), max(after.spans[-1][0], time)
        if resumes[0] != resumes[1] or after.mode != before.mode:
            yield f"is pinned to period {resumes[0]} and mode {before.mode}, but has moved"


def _means(placement: Placement) -> tuple[int, set[str]]:
    return placement.mode, set(placement.people)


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
    worked = placement.finish - placement.start
    if placement.segments:
        times = [time for segment in placement.segments for time in segment]
        if (times[0], times[-1]) != (placement.start, placement.finish) or times != sorted(set(times)):
            yield f"activity {activity.label} has segments that do not lead in order from its start to its finish"
        worked = sum(finish - start for start, finish in placement.segments)
    duration = activity.modes[placement.mode - 1].duration
    if worked != duration:
        yield (
            f"activity {activity.label} runs {' and '.join(f'from {a} to {b}' for a, b in placement.spans)}, "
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


def _check_budget(resource: Resource, demands: list[tuple[Placement, int]], reported_overrun: int) -> Iterator[str]:
    spent = sum(amount for _, amount in demands)
    if spent > resource.capacity + reported_overrun:
        yield (
            f"budget {resource.id} is overrun: {spent / resource.scale:.12g} spent, "
            f"{resource.capacity / resource.scale:.12g} available"
        )
