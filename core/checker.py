"""The checker. Plain Python on the project as it was read: it shares no code with any solver."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from rcpsp.core.activity import Activity
from rcpsp.core.errors import InputError
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.core.schedule import Placement, Revision, Schedule
from rcpsp.core.situation import Situation
from rcpsp.core.staff_checker import staff_violations
from rcpsp.core.targets import hard_targets

Claim = tuple[str, int, int, int]  # on one resource: by whom, from, until, and how much


def violations(project: Project, schedule: Schedule) -> list[str]:
    """Every way in which the schedule breaks the project's rules. Empty for a valid schedule.

    A repaired schedule is checked against the original project, by going through its history.
    """
    situation, found = replay(project, schedule)
    deadline = situation.project.deadline
    if deadline is not None and schedule.makespan > deadline:
        found.append(f"the project ends at {schedule.makespan}, after its deadline of {deadline}")
    for target in hard_targets(situation.project, situation.time):
        if target.id in schedule and target.lateness(schedule):
            found.append(f"{target.spelt(situation.project)}, but does at {target.reached(schedule)}")
    return found


def replay(project: Project, schedule: Schedule) -> tuple[Situation, list[str]]:
    """Where a schedule's history leads, and the faults of the first plan in it that has any, lateness aside."""
    plans = [*(revision.before for revision in schedule.revisions), schedule]
    situation = Situation.of(project)
    found = plan_violations(project, plans[0])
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
    """The faults of `plan` as the outcome of one revision, which has led to `situation`. Lateness is left aside."""
    found = plan_violations(situation.project, plan, revision)
    planned = {placement.id: placement for placement in revision.before}
    for placement in plan:
        for fault in _check_repair(situation, planned.get(placement.id), placement):
            found.append(f"activity {placement.id} {fault}")
    return found


def plan_violations(project: Project, schedule: Schedule, revision: Revision | None = None) -> list[str]:
    """The faults of one plan, but for missing the deadline or a latest time. Loads count from its events on."""
    if mismatches := list(_check_coverage(project, schedule)):
        return mismatches
    now = revision.disruption.time if revision else project.now
    found = [
        f"activity {activity.label} {fault}"
        for activity in project.activities
        for fault in _check_times(project, activity, schedule[activity.id], now)
    ]
    if revision is None:
        paused = (p for p in schedule if p.segments and [end for _, end in p.segments[:-1]] != [project.status])
        found += [f"activity {p.id} is paused, but no event allows a pause" for p in paused]
    found += _check_links(project, schedule, now)
    found += _check_max_lags(project, schedule)
    claims: dict[str, list[Claim]] = defaultdict(list)
    for placement in schedule:
        for start, finish, demands in project.timing.claims(placement, now):
            for id, amount in demands.items():
                claims[id].append((placement.id, start, finish, amount))
    for resource in project.resources:
        if resource.renewable:
            found += _check_capacity(resource, claims[resource.id])
        else:
            spent = sum(project.activity(p.id).modes[p.mode - 1].demands.get(resource.id, 0) for p in schedule)
            found += _check_budget(resource, spent, revision.overruns.get(resource.id, 0) if revision else 0)
    if project.people or any(placement.people for placement in schedule):
        found += staff_violations(project, schedule, now)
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
        elif activity.actual and schedule[activity.id].mode != activity.actual.mode:
            yield f"activity {activity.label} has begun in mode {activity.actual.mode}, and cannot change it"


def _check_times(project: Project, activity: Activity, placement: Placement, now: int) -> Iterator[str]:
    if (actual := activity.actual) is not None:
        if placement.start != actual.start or (actual.finish is None and placement.spans[0][1] < project.now):
            yield f"began at {actual.start} and has had no pause, but the schedule says otherwise"
        if actual.finish is not None:
            if placement.spans != ((actual.start, actual.finish),):
                yield f"finished at {actual.finish}, but the schedule says otherwise"
            return
    elif placement.start < activity.release:
        yield f"starts at {placement.start}, before its release at {activity.release}"
    elif placement.start < project.now:
        yield f"starts at {placement.start}, but had not begun by the status date, {project.now}"
    if placement.segments:
        times = [time for segment in placement.segments for time in segment]
        if (times[0], times[-1]) != (placement.start, placement.finish) or times != sorted(set(times)):
            yield "has segments that do not lead in order from its start to its finish"
    over = placement.start < now >= placement.finish
    if activity.earliest_finish and not over and project.timing.reach(placement, now) < activity.earliest_finish:
        yield f"finishes at {placement.finish}, but must not before {activity.earliest_finish}"
    if project.timing.paced or actual:
        yield from _check_pace(project, activity, placement, now)
    elif _worked(placement) != (duration := activity.modes[placement.mode - 1].duration):
        runs = " and ".join(f"from {a} to {b}" for a, b in placement.spans)
        yield f"runs {runs}, but takes {duration} periods in mode {placement.mode}"


def _worked(placement: Placement) -> int:
    if placement.segments:
        return sum(finish - start for start, finish in placement.segments)
    return placement.finish - placement.start


def _check_pace(project: Project, activity: Activity, placement: Placement, now: int) -> Iterator[str]:
    """Work that events have cut short may have ended in its time off."""
    pace, start = project.timing.last_leg(placement)
    finish = pace.finish(start)
    if finish > placement.finish or (finish < placement.finish > now):
        yield f"finishes at {placement.finish}, but its work in mode {placement.mode} is done at {finish}"
    if now <= placement.start == start != pace.start_from(start):
        yield f"starts at {start}, in its time off"


def _check_links(project: Project, schedule: Schedule, now: int) -> Iterator[str]:
    timing = project.timing
    for link in project.open_links:
        before, after = schedule[link.predecessor], schedule[link.successor]
        earliest = timing.after(link, before.finish if link.type[0] == "F" else before.start)
        verb, actual = ("finishes", after.finish) if link.type[1] == "F" else ("starts", after.start)
        if actual < earliest and (link.type[1] == "S" or timing.reach(after, now) < earliest):
            yield (
                f"activity {project.activity(after.id).label} {verb} at {actual}, but its {link.type} link "
                f"from {project.activity(before.id).label} allows {earliest} at the earliest"
            )


def _check_max_lags(project: Project, schedule: Schedule) -> Iterator[str]:
    """One to an end that has happened holds the other back as a date does."""
    for lag in project.open_max_lags:
        before, after, periods = schedule[lag.predecessor], schedule[lag.successor], project.timing.lag_periods(lag)
        first = before.finish if lag.type[0] == "F" else before.start
        verb, second = ("finishes", after.finish) if lag.type[1] == "F" else ("starts", after.start)
        if lag.type[0] == "F" and project.happened(lag.successor, lag.type[1]) is not None:
            first = project.timing.reach(before)
        if periods.worked(second) - periods.worked(first) > lag.lag:
            yield (
                f"activity {project.activity(after.id).label} {verb} at {second}, but its maximum {lag.type} lag "
                f"from {project.activity(before.id).label} allows {project.timing.until(lag, first)} at the latest"
            )


def _check_capacity(resource: Resource, claims: list[Claim]) -> Iterator[str]:
    change: dict[int, int] = defaultdict(int)
    for _, start, finish, amount in claims:
        change[start] += amount
        change[finish] -= amount
    new_capacity = dict(resource.changes)
    used, capacity, was_over = 0, resource.capacity, False
    for time in sorted({*change, *new_capacity}):
        used += change[time]
        capacity = new_capacity.get(time, capacity)
        if used > capacity and not was_over:
            running = [id for id, start, finish, _ in claims if start <= time < finish]
            yield (
                f"resource {resource.id} is overloaded at {time}: {used / resource.scale:.12g} needed "
                f"by {', '.join(running)}, {capacity / resource.scale:.12g} available"
            )
        was_over = used > capacity


def _check_budget(resource: Resource, spent: int, reported_overrun: int) -> Iterator[str]:
    if spent > resource.capacity + reported_overrun:
        yield (
            f"budget {resource.id} is overrun: {spent / resource.scale:.12g} spent, "
            f"{resource.capacity / resource.scale:.12g} available"
        )
