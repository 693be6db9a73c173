"""A small solved project with dates, people and names that look like markup, for the tests of reports."""

from datetime import date
from itertools import pairwise

from rcpsp.core.activity import Activity, Link, Mode
from rcpsp.core.calendar import Calendar
from rcpsp.core.checker import violations
from rcpsp.core.outline import Entry, Outline
from rcpsp.core.project import Project
from rcpsp.core.resources import Person, Resource
from rcpsp.core.result import Progress, Result
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.reports.plan import Plan

NAMES = ["<b>x</b>", "=1+1", "$5 & $6", "</script><img src=x>", r"$\frac{a$ {{ 1 }}"]
ROLE, FITTER_A, FITTER_B = "$R$ <i>", "$A$ <u>", "=B"

PROJECT = Project(
    [
        Activity("1", [Mode(2, {ROLE: 2})], name=NAMES[0]),
        Activity("2", [Mode(4, {ROLE: 1, "Crane": 1})], name=NAMES[1]),
        Activity("3", [Mode(1, {ROLE: 1})], name=NAMES[2]),
        Activity("4", [Mode(2, {"Crane": 1})], name=NAMES[3]),
        Activity("5", [Mode(0)], name=NAMES[4]),
    ],
    [Resource(ROLE, 2), Resource("Crane", 1)],
    [Link("1", "2"), Link("1", "3"), Link("4", "5")],
    name="$x$ & <y>",
    calendar=Calendar(date(2027, 3, 1), holidays=frozenset({date(2027, 3, 8)})),
    people=[Person(FITTER_A, ROLE, hours=60), Person(FITTER_B, ROLE)],
)
SCHEDULE = Schedule(
    [
        Placement("1", 1, 0, 2, people=(FITTER_A, FITTER_B)),
        Placement("2", 1, 2, 6, people=(FITTER_A,)),
        Placement("3", 1, 2, 3, people=(FITTER_B,)),
        Placement("4", 1, 6, 8),
        Placement("5", 1, 8, 8),
    ]
)
LATER = Schedule([*SCHEDULE.placements[:3], Placement("4", 1, 7, 9), Placement("5", 1, 9, 9)])
RESULT = Result(
    status="feasible",
    schedule=SCHEDULE,
    objective=8,
    lower_bound=6,
    method="rule",
    seconds=1,
    history=(Progress(0.1, 1, 9, 6), Progress(0.4, 2, 8, 6)),
    alternatives=(SCHEDULE, LATER),
)

# Activity 2 was paused, "gone" was cancelled, and 3 to 5 are new.
PAUSED = Schedule(
    [Placement("2", 1, 2, 9, segments=((2, 3), (6, 9)), people=(FITTER_A,)) if p.id == "2" else p for p in SCHEDULE]
)
BASELINE = Schedule([*SCHEDULE.placements[:2], Placement("gone", 1, 1, 3)])


def planned(project, *starts, **result):
    """Its plan with these starts, in the first modes."""
    placements = [project.timing.placed(a, 1, start) for a, start in zip(project.activities, starts, strict=True)]
    assert violations(project, Schedule(placements)) == []
    return Plan.of(project, Result(**{"status": "feasible", "schedule": Schedule(placements), **result}))


def flats(count):
    """A block of flats, each a summary of three tasks in a row, with one plan of it."""
    jobs = [(f"{flat}.{job}", job) for flat in range(1, count + 1) for job in ("Wire", "Board", "Paint")]
    entries = [
        entry
        for id, job in jobs
        for entry in [*[Entry(id[:-5], name=f"Flat {id[:-5]}")] * (job == "Wire"), Entry(id, 2)]
    ]
    project = Project(
        [Activity(id, duration=2, demands={"Crew": 1}, name=job) for id, job in jobs],
        [Resource("Crew", 1)],
        [Link(before, after) for (before, _), (after, job) in pairwise(jobs) if job != "Wire"],
        name="Flats",
        calendar=Calendar("2027-03-01"),
        outline=Outline(entries),
    )
    return planned(project, *range(0, 2 * len(jobs), 2))
