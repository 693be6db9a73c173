"""The work that is left for each person and each trade."""

from collections import defaultdict
from typing import NamedTuple

from rcpsp.core.errors import InputError
from rcpsp.core.schedule import Placement
from rcpsp.formats.notation.words import folded, suggestion
from rcpsp.reports.gantt import Gantt
from rcpsp.reports.phrases import counted
from rcpsp.reports.plan import Plan
from rcpsp.reports.tables import Table


class Job(NamedTuple):
    placement: Placement
    spans: list[tuple[int, int]]  # in which it needs them


class Roster(NamedTuple):
    name: str
    role: str  # of a person
    jobs: list[Job]  # in order of time

    @property
    def title(self) -> str:
        return f"{self.name} ({self.role})" if self.role not in ("", self.name) else self.name


def rosters(plan: Plan) -> list[Roster]:
    """The people, and then the trades. Those without work have none, and nor has a trade that is one named person."""
    heads = [role for person in plan.project.people for role in person.roles]
    return [each for each in _all(plan) if each.jobs and (each.role or heads.count(each.name) != 1)]


def roster_of(plan: Plan, name: str) -> Roster:
    known = _all(plan)
    for found in [each for each in known if each.name == name] or [r for r in known if folded(r.name) == folded(name)]:
        return found
    raise InputError(f"there is no person or resource {name}{suggestion(name, [each.name for each in known])}")


def roster_note(plan: Plan, roster: Roster) -> str:
    if not roster.jobs:
        return "No work is left."
    first, last = roster.jobs[0].spans[0][0], max(job.spans[-1][1] for job in roster.jobs)
    return f"{counted(len(roster.jobs), 'task')}, from {plan.moment(first)} to {plan.moment(last, finish=True)}"


def roster_table(gantt: Gantt, roster: Roster) -> Table:
    plan = gantt.plan

    def cells(job: Job) -> tuple[str, ...]:
        (placement, spans), id = job, job.placement.id
        breaks = [f"Goes on again on {plan.moment(start)}." for start, _ in spans[1:4] if start > plan.now]
        return (
            plan.moment(spans[0][0]),
            plan.moment(spans[-1][1], finish=True),
            id,
            plan.name(id),
            " / ".join(plan.summaries_above(id)[-2:]),
            gantt.who(placement),
            gantt.slack(placement),
            " ".join([gantt.holds[id].text, *(breaks if not placement.segments else [])]),
        )

    header, rows = (
        ("Start", "Finish", "ID", "Task", "Part of", "Who", "Float", "Why then"),
        list(map(cells, roster.jobs)),
    )
    kept = [index for index, name in enumerate(header) if any(row[index] for row in rows)]
    kept = [index for index in kept if header[index] != "ID" or "ID" in gantt.columns]
    return [[row[index] for index in kept] for row in [header, *rows]] if rows else []


def _all(plan: Plan) -> list[Roster]:
    by_person, by_resource = defaultdict[str, list[Job]](list), defaultdict[str, list[Job]](list)
    for placement in plan.schedule:
        if placement.finish <= max(plan.now, placement.start):
            continue
        job, mode = (
            Job(placement, plan.at_work(placement)),
            plan.project.activity(placement.id).modes[placement.mode - 1],
        )
        for name in placement.people:
            by_person[name].append(job)
        for id in mode.demands:
            if id not in mode.stints:
                by_resource[id].append(job)
            elif spans := [claim[:2] for claim in plan.project.timing.claims(placement, plan.now) if id in claim[2]]:
                by_resource[id].append(Job(placement, spans))

    def in_order(jobs: list[Job]) -> list[Job]:
        return sorted(jobs, key=lambda job: job.spans)

    people = [
        Roster(person.name, ", ".join(person.roles), in_order(by_person[person.name])) for person in plan.project.people
    ]
    return people + [Roster(r.id, "", in_order(by_resource[r.id])) for r in plan.project.resources if r.renewable]
