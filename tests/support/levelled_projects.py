"""Seeded projects in which resources bind, with every feature of Project XML: as models, and as users' files."""

import random
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import reduce
from itertools import combinations
from operator import or_

from project_xml import SNET, document, hours
from random_plans import random_plan

from rcpsp import Activity, Actual, Calendar, Link, Mode, Project, Resource
from rcpsp.core.calendar import ROUND_THE_CLOCK
from rcpsp.core.outline import Entry, Outline

START = date(2027, 3, 1)
OTHERS = {
    "Four days": Calendar(working_days=range(4)),
    "Six days": Calendar(working_days=range(6)),
    "Early": Calendar(shifts=[(360, 840)]),
    "On leave": Calendar(holidays=[START + timedelta(day) for day in range(2, 9)]),
}


def random_model(seed):
    """Its periods are hours."""
    rng = random.Random(seed)
    own = Calendar(
        START,
        60,
        holidays=[START + timedelta(rng.randrange(1, 20)) for _ in range(rng.randrange(3))],
        weekday_shifts=rng.choice([[], [(4, [(480, 720)])]]),
        exceptions=rng.choice([[], [(START + timedelta(5), [(540, 780)])]]),
    )
    named = {name: OTHERS[name] for name in rng.sample(sorted(OTHERS), rng.randrange(4))}
    resources = [Resource(f"R{n}", rng.randint(1, 2), calendar=rng.choice([None, None, *named])) for n in range(3)]
    elapsed = rng.random() < 0.3
    axis = reduce(or_, [*named.values(), *[ROUND_THE_CLOCK] * elapsed], own)

    def at(day, hour):
        return axis.minutes_until(datetime.combine(START + timedelta(day), time(hour))) // 60

    status = at(rng.choice([3, 4, 8]), 17) if rng.random() < 0.3 else None
    activities = [_activity(rng, f"t{n}", list(named), elapsed, at) for n in range(rng.randint(8, 14))]
    if status:
        activities[0] = replace(activities[0], actual=Actual(at(0, 8), at(rng.randint(0, 3), 12)), release=0)
        done = Actual(at(0, 10), done=rng.randint(0, 6))
        activities[1] = Activity("t1", duration=rng.choice([8, 40]), demands={"R0": 1}, actual=done)
    pairs = [pair for pair in combinations(activities, 2) if rng.random() < 0.15]
    return Project(
        activities,
        resources,
        [_link(rng, before, after, elapsed) for before, after in pairs],
        calendar=axis,
        calendars=named | {"project": own} | ({"elapsed": ROUND_THE_CLOCK} if elapsed else {}),
        status=status,
        outline=Outline([Entry("S", name="Stage"), *(Entry(a.id, 1 + (n < 4)) for n, a in enumerate(activities))]),
    )


def _activity(rng, id, calendars, elapsed, at):
    duration = rng.choice([0, 2, 4, 8, 8, 12, 16, 24])
    names = rng.sample(["R0", "R1", "R2"], rng.choice([0, 1, 1, 1, 2]) if duration else 0)
    stints = {names[1]: (rng.choice([0, duration // 2]), duration // 2)} if names[1:] and rng.random() < 0.5 else {}
    soon, late = rng.randint(1, 12), rng.randint(25, 60)
    terms = [
        {"release": at(soon, 8)},
        {"earliest_finish": at(soon, 17)},
        {"latest_start": at(late, 8)},
        {"latest_finish": at(late, 17)},
        {"release": at(7 * (late // 7), 9), "latest_start": at(7 * (late // 7), 9)},
        {"due": at(soon, 17)},
        {"priority": rng.choice([100, 900])},
        {"as_late_as_possible": True},
    ]
    terms = rng.choice(terms) if rng.random() < 0.4 else {}
    if duration and elapsed and rng.random() < 0.15:
        return Activity(id, duration=3 * duration, calendar="elapsed", calendar_alone=True, **terms)
    if duration and calendars and rng.random() < 0.15:
        terms |= {"calendar": rng.choice(calendars), "calendar_alone": rng.random() < 0.3}
    return Activity(id, Mode(duration, dict.fromkeys(names, 1), stints=stints), **terms)


def _link(rng, before, after, elapsed):
    kind, lag = rng.choice(["FS"] * 6 + ["SS", "SS", "FF", "SF"]), rng.choice([0, 0, 0, 4, 16, -4])
    calendar = None if after.calendar == "elapsed" else after.calendar
    calendar = "elapsed" if elapsed and rng.random() < 0.3 else calendar
    return Link(before.id, after.id, kind, lag, calendar=calendar if lag else None)


def random_file(seed):
    """The text of a file, with progress, manual and inactive tasks and old levelling delays now and then."""
    rng, plan = random.Random(seed), random_plan(seed)
    for calendar in plan.calendars:  # MPXJ reads these otherwise, which is a matter of reading
        del calendar["WorkWeeks"], calendar["Exceptions"]["Exception"][:-1]
    work = [task for task in plan.tasks if not task["Summary"]]
    for task in work:
        task |= rng.choice([{}] * 20 + [{"Active": 0}, {"LevelingDelay": 28800, "LevelingDelayFormat": 8}])
    if rng.random() < 0.1:
        work[-1] |= {"ConstraintType": SNET, "ConstraintDate": plan.start - timedelta(7)}
    for uid in {task["UID"] for task in work} - {each["TaskUID"] for each in plan.assignments}:
        if (task := plan.tasks[uid - 1])["DurationFormat"] == 7 and not task["Milestone"] and rng.random() < 0.7:
            amounts = {"Units": 1, "Work": task["Duration"], "RemainingWork": task["Duration"]}
            plan.assignments.append({"TaskUID": uid, "ResourceUID": rng.randint(1, 3), **amounts})
    if rng.random() < 0.15 and not (task := rng.choice(work))["PredecessorLink"]:
        task |= {"Manual": 1, "Start": plan.start + timedelta(rng.randint(10, 30))}
    status = plan.start + timedelta(4, hours=9) if rng.random() < 0.25 else None
    if status and "Manual" not in work[0] and work[0]["Duration"] not in (hours(0), hours(2)):
        work[0] |= {"ActualStart": plan.start, "ActualDuration": hours(2), "RemainingDuration": None}
    peaks = [max([1, *(a["Units"] for a in plan.assignments if a["ResourceUID"] == uid)]) for uid in (1, 2, 3)]
    resources = [each | {"MaxUnits": peak} for each, peak in zip(plan.resources, peaks, strict=True)]
    return document(plan.tasks, plan.calendars, resources, plan.assignments, StartDate=plan.start, StatusDate=status)
