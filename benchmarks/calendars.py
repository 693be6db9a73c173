"""A large plan in hours with personal calendars: the time and the memory to read, solve and write it."""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import rcpsp
from rcpsp import Activity, Calendar, Link, Project, Resource
from rcpsp.reports.columns import table

START, YEARS, PEOPLE = date(2027, 3, 1), 3, 50


def personal(rng: random.Random, holidays: list[date]) -> Calendar:
    """Five weeks of leave a year. A third work four days a week, and another third half of Friday."""
    firsts = (START + timedelta(365 * year + rng.randrange(365)) for year in range(YEARS + 1) for _ in range(5))
    leave = [first + timedelta(day) for first in firsts for day in range(7)]
    week = rng.choice([{}, {rng.randrange(5): ()}, {4: ((480, 720),)}])
    return Calendar(holidays=frozenset(holidays + leave), weekday_shifts=tuple(week.items()))


def large_plan(tasks: int, seed: int = 0) -> Project:
    """Each task has one or two people, and follows up to three of the eighty tasks before it."""
    rng = random.Random(seed)
    holidays = [date(year, month, day) for year in range(2027, 2032) for month, day in ((1, 1), (5, 1), (12, 25))]
    people = [f"Person {number}" for number in range(1, PEOPLE + 1)]
    activities = [
        Activity(str(n), duration=rng.randint(4, 70), demands=dict.fromkeys(rng.sample(people, rng.randint(1, 2)), 1))
        for n in range(1, tasks + 1)
    ]
    links = {(rng.randrange(max(n - 80, 1), n), n) for n in range(20, tasks + 1) for _ in range(rng.randint(1, 3))}
    return Project(
        activities,
        [Resource(name, 1, calendar=name) for name in people],
        [Link(str(before), str(after)) for before, after in sorted(links)],
        calendar=Calendar(START, 60, holidays=frozenset(holidays)),
        calendars={name: personal(rng, holidays) for name in people},
    )


def apart(project: Project) -> Project:
    """Two people on a task each work at their own times, as in Microsoft Project, and not only when both are there."""
    modes = (a.modes[0] for a in project.activities)
    paced = (replace(m, stints=dict.fromkeys(m.demands, (0, m.duration))) if len(m.demands) > 1 else m for m in modes)
    return replace(project, activities=[Activity(a.id, [m]) for a, m in zip(project.activities, paced, strict=True)])


def with_dates(project: Project) -> Project:
    """One task in twenty has a due date, and one in fifty a high priority."""
    hours = YEARS * 2000 // len(project.activities)
    return replace(
        project,
        activities=[
            replace(a, due=None if n % 20 else 100 + n * hours, priority=500 if n % 50 else 900)
            for n, a in enumerate(project.activities)
        ],
    )


def measure(project: Project, label: str, suffix: str) -> tuple[object, ...]:
    with tempfile.TemporaryDirectory() as folder:
        rcpsp.write(project, Path(folder, f"project{suffix}"))
        command = ["rcpsp", "solve", f"project{suffix}", "--time-limit", "5", "--json", "-o", f"plan{suffix}"]
        began = time.perf_counter()
        with subprocess.Popen([sys.executable, "-m", *command], cwd=folder, stdout=subprocess.PIPE) as run:
            result = json.loads(run.stdout.read() if run.stdout else b"")
            megabytes = os.wait4(run.pid, 0)[2].ru_maxrss // 1024
    wall = round(time.perf_counter() - began, 1)
    days = round(result["makespan"] * result["calendar"]["period_minutes"] / 480)
    return label, suffix, days, round(result["gap"], 1), result["schedules"], wall, megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tasks", type=int, default=2000)
    parser.add_argument("--formats", nargs="+", default=[".xml", ".xlsx", ".json"])
    options = parser.parse_args()
    project = large_plan(options.tasks)
    plans = {"apart": apart(project), "apart, with due dates": with_dates(apart(project)), "together": project}
    rows = [measure(plan, label, suffix) for label, plan in plans.items() for suffix in options.formats]
    print(table([("Plan", "Format", "Working days", "Gap %", "Schedules", "Process, s", "MB"), *rows]))


if __name__ == "__main__":
    main()
