"""Seeded disruptions of a plan."""

import math
import random
from collections.abc import Iterator

from rcpsp.core import events
from rcpsp.core.activity import Link
from rcpsp.core.events import Disruption, Event
from rcpsp.core.project import Project
from rcpsp.core.schedule import Schedule

Span = tuple[float, float]  # the least and the most, as shares of the makespan


def urgent_arrival(
    project: Project,
    plan: Schedule,
    seed: int | str,
    *,
    arrival: Span = (0.05, 0.9),
    length: Span = (0.1, 0.35),
    demand: float = 0.5,
) -> Disruption:
    """One urgent activity, which asks for the share `demand` of every renewable resource, rounded up."""
    rng = random.Random(seed)
    time, duration = (max(round(rng.uniform(*span) * plan.makespan), 1) for span in (arrival, length))
    work = events.Work(duration, _demands(project, demand))
    return Disruption(time, (events.Urgent(_unused_id(project, "urgent"), (work,)),))


def random_disruption(project: Project, plan: Schedule, seed: int | str, count: int = 2) -> Disruption:
    """Up to `count` events of any kind, each about another activity or resource. They may leave no repair.

    `project` is the revised one where `plan` has been repaired before.
    """
    rng = random.Random(seed)
    earliest = plan.revisions[-1].disruption.time if plan.revisions else 0
    time = rng.randint(earliest, max(earliest, (earliest + plan.makespan) // 2))
    possible = list(_possible_events(project, plan, time, rng))
    chosen: dict[str, Event] = {}
    for _ in range(count):
        kind = rng.choice(list(dict.fromkeys(type(event) for _, event in possible)))
        subject, event = rng.choice([candidate for candidate in possible if type(candidate[1]) is kind])
        chosen[subject] = event
    # Cancellations come last, as new work may be linked to what they remove.
    return Disruption(time, tuple(sorted(chosen.values(), key=lambda event: isinstance(event, events.Cancellation))))


def _possible_events(project: Project, plan: Schedule, time: int, rng: random.Random) -> Iterator[tuple[str, Event]]:
    """Each with the activity or resource that it is about."""

    def periods() -> int:
        return rng.randint(1, max(plan.makespan // 4, 1))

    history = [event for revision in plan.revisions for event in revision.disruption.events]
    lost_a_mode = {event.id for event in history if isinstance(event, events.ModeLoss)}
    waiting = [placement.id for placement in plan if placement.start >= time]
    for kind, name in ((events.Urgent, "urgent"), (events.NewActivity, "new")):
        id = _unused_id(project, f"{name}-{len(plan.revisions) + 1}")
        other = rng.choice(waiting) if waiting and rng.random() < 0.5 else None
        links = () if other is None else (Link(id, other) if kind is events.Urgent else Link(other, id),)
        yield id, kind(id, (events.Work(periods(), _demands(project, rng.random())),), links=links)
    for placement in (placement for placement in plan if placement.finish > time):
        id, modes = placement.id, project.activity(placement.id).modes
        left = max(modes[placement.mode - 1].duration - placement.work_before(time), 0)  # time off counts as work
        about: list[Event] = [events.Overrun(id, periods()), events.EarlyFinish(id, rng.randint(0, left))]
        about += [events.Cancellation(id), events.Pin(id), events.NoPause(id)]
        if placement.start >= time:
            about.append(events.Delay(id, periods()))
            if len(modes) > 1 and id not in lost_a_mode:
                about.append(events.ModeLoss(id, placement.mode))
        yield from ((id, event) for event in about)
    for resource in project.resources:
        if amount := (rng.randint(0, resource.peak) if resource.renewable else resource.peak // 10) // resource.scale:
            start = time + rng.choice([0, periods()])
            loss = events.CapacityLoss(resource.id, amount, start, start + periods())
            yield f"resource {resource.id}", loss if resource.renewable else events.BudgetCut(resource.id, amount)


def _demands(project: Project, share: float) -> dict[str, float]:
    """A share of what each renewable resource has in the end, in whole real units."""
    final = {r.id: r.steps[-1][1] // r.scale for r in project.resources if r.renewable}
    return {id: math.ceil(share * capacity) for id, capacity in final.items() if capacity}


def _unused_id(project: Project, id: str) -> str:
    while id in project.position:
        id += "+"
    return id
