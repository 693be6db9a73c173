"""Random Project files with calendars, constraints, elapsed time and summaries, in which no resource binds."""

import random
from datetime import datetime, time, timedelta
from typing import NamedTuple

from project_xml import (
    ALAP,
    DAYS,
    ELAPSED_DAYS,
    FF,
    FNET,
    FNLT,
    FS,
    MFO,
    MSO,
    PERCENT,
    SF,
    SNET,
    SNLT,
    SS,
    START,
    calendar,
    document,
    exception,
    hours,
    link,
    week_of,
    work_week,
)

FIXED_DURATION = 1
WEEKS = [
    week_of(range(5)),
    week_of(range(5)) | {4: ((8, 12),)},
    week_of(range(6)),
    week_of(range(4), ((7, 12), (13, 18))),
    week_of((6, 0, 1, 2, 3), ((9, 12.5), (13, 17))),
    week_of(range(7), ((0, 24),)),
    week_of(range(1, 5), ((0, 3), (4, 8), (23, 24))) | {0: ((23, 24),), 5: ((0, 3), (4, 8))},  # Project's night shift
]


class Plan(NamedTuple):
    """The elements of a file. A task's UID and its name are its row number."""

    tasks: list
    calendars: list
    resources: list
    assignments: list
    start: datetime

    @property
    def xml(self):
        return document(self.tasks, self.calendars, self.resources, self.assignments, StartDate=self.start)

    def above(self, uid):
        """The summaries that a task is in."""
        found, level = [], self.tasks[uid - 1]["OutlineLevel"]
        for task in reversed(self.tasks[: uid - 1]):
            if task["OutlineLevel"] < level:
                found.append(task)
                level = task["OutlineLevel"]
        return found


def random_plan(seed):
    rng = random.Random(seed)
    calendars = [_calendar(rng, 1, rng.choice([WEEKS[0], *WEEKS[:5]]))]
    calendars += [_calendar(rng, uid, rng.choice(WEEKS)) for uid in (2, 3)]
    for uid in (4, 5, 6):
        own = rng.choice([None, None, {rng.randrange(5): ()}])
        calendars.append(_calendar(rng, uid, own, base=rng.choice([1, 1, 1, 2])))
    resources = [{"Name": f"R{uid}", "Type": 1, "MaxUnits": 99, "CalendarUID": uid} for uid in (4, 5, 6)]
    plan = Plan([], calendars, resources, [], START + timedelta(rng.randrange(7), hours=rng.choice([0, 0, 0, 2])))
    level, size = 1, rng.randint(8, 16)
    for uid in range(1, size + 1):
        summary = uid < size and level < 3 and rng.random() < 0.18
        task = {"UID": uid, "Name": uid, "OutlineLevel": level, "Summary": int(summary), "Active": 1}
        plan.tasks.append(task)
        if not summary:
            _add_work(rng, plan, task)
        _add_dates(rng, task)
        others = [other for other in plan.tasks[:-1] if other not in plan.above(uid)]
        chosen = rng.sample(others[-5:], min(len(others), rng.choice([0, 1] if summary else [0, 1, 1, 1, 2])))
        task["PredecessorLink"] = [_link(rng, other) for other in chosen]
        level = level + 1 if summary else max(level - (rng.random() < 0.3), 1)
    return plan


def _day(rng, first=0, last=40):
    return START.date() + timedelta(rng.randint(first, last))


def _calendar(rng, uid, week, base=-1):
    """Each plain exception has ten days to itself, as Project allows no overlap of two of a kind."""
    exceptions = []
    for tens in rng.sample(range(5), rng.randrange(3)):
        first, shifts = _day(rng, 10 * tens, 10 * tens + 5), rng.choice([(), (), ((9, 13),)])
        exceptions.append(exception(first, first + timedelta(rng.choice([0, 0, 1, 4])), shifts))
    if rng.random() < 0.3:
        position = {"MonthItem": rng.randint(3, 9), "MonthPosition": rng.randrange(5)}
        recurrences = [
            {"Type": 2, "Month": rng.choice([2, 3]), "MonthDay": rng.randint(1, 30)},
            {"Type": 3, "Month": rng.choice([2, 3]), **position},
            {"Type": 4, "Period": rng.randint(1, 2), "MonthDay": rng.randint(1, 31)},
            {"Type": 5, "Period": rng.randint(1, 2), **position},
            {"Type": 6, "Period": rng.randint(1, 3), "DaysOfWeek": 1 << rng.randrange(7) | 1 << rng.randrange(7)},
            {"Type": 7, "Period": rng.randint(3, 12)},
        ]
        exceptions.append(exception(_day(rng, -30, 10), _day(rng, 400, 800), **rng.choice(recurrences)))
    first = _day(rng)
    weeks = [work_week(first, first + timedelta(13), rng.choice([*WEEKS[:5], {4: ((8, 12),)}]))] * (rng.random() < 0.15)
    return calendar(uid, week, exceptions, weeks, base)


def _add_work(rng, plan, task):
    length, elapsed = rng.choice([0, 2, 4, 8, 8, 12, 16, 24, 40]), rng.random() < 0.06
    length *= 3 if elapsed else 1
    task |= {"Duration": hours(length), "RemainingDuration": hours(length), "ActualDuration": hours(0)}
    task |= {"DurationFormat": ELAPSED_DAYS if elapsed else DAYS, "Milestone": int(not length)}
    task["Type"] = rng.choice([0] * 8 + [FIXED_DURATION, 2])
    if rng.random() < 0.15:
        task |= {"CalendarUID": rng.randint(1, 3), "IgnoreResourceCalendar": int(rng.random() < 0.3)}
    for place, uid in enumerate(rng.sample((1, 2, 3), rng.choice([0, 0, 1, 1, 2]) if length else 0)):
        units, share = rng.choice([1, 1, 0.5, 2]), rng.choice([1, 1, 0.5]) if place else 1
        work = {"Work": hours(length * units * share), "RemainingWork": hours(length * units * share)}
        plan.assignments.append({"TaskUID": task["UID"], "ResourceUID": uid, "Units": units, **work})


def _add_dates(rng, task):
    """Latest dates lie further out in later rows, so that most can be met. Any date may fall in time off."""
    kinds = [SNET, FNLT] if task["Summary"] else [SNET, SNET, SNET, FNET, FNET, SNLT, FNLT, MSO, MFO, ALAP]
    kind = rng.choice(kinds) if rng.random() < (0.1 if task["Summary"] else 0.2) else 0
    day = _day(rng, 7, 25) if kind in (SNET, FNET) else _day(rng, 10 + 3 * task["UID"], 30 + 4 * task["UID"])
    moment = datetime.combine(day, time(17 if kind in (MFO, FNET, FNLT) else rng.choice([8, 8, 13])))
    task |= {"ConstraintType": kind, "ConstraintDate": moment if kind > ALAP else None}
    if rng.random() < 0.05:
        task["Deadline"] = datetime.combine(_day(rng), time(17))


def _link(rng, before):
    lags = [(0, DAYS)] * 6 + [(4, DAYS), (16, DAYS), (-4, DAYS), (24, ELAPSED_DAYS), (60, ELAPSED_DAYS)]
    lags += [(-24, ELAPSED_DAYS), *[(50, PERCENT)] * (not before["Summary"])]
    return link(before["UID"], rng.choice([FS] * 7 + [SS, SS, FF, FF, SF]), *rng.choice(lags))
