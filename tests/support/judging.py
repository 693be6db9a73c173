"""Our dates against those of MPXJ's MicrosoftScheduler, task by task.

MPXJ recalculates each file twice: as it is, and with every task linked to manual twins that stand at our dates.
In the second a difference cannot spread, so each shows at the task where it arises.
"""

from datetime import datetime, timedelta
from itertools import count
from typing import NamedTuple

from differences import Case, dispute, kind_of
from mpxj_outside import judged
from project_xml import MFO, document
from random_plans import random_plan

import rcpsp
from rcpsp.formats import mspdi
from rcpsp.formats.read_options import ReadOptions
from rcpsp.formats.remarks import Remarks
from rcpsp.formats.text import Buffer

DAYS = 90  # on which the calendars are compared


class Verdict(NamedTuple):
    seed: int
    tasks: int
    equal: bool  # every task and summary, in the file as it is
    same_end: bool
    differences: list  # of (kind, case)
    disputed: list  # the days on which MPXJ reads a calendar otherwise


def judge(seeds, folder):
    trials = [_Trial(seed, folder) for seed in seeds]
    answers = judged(DAYS, *(path for trial in trials for path in trial.paths))
    dates = [{id: tuple(map(datetime.fromisoformat, ends)) for id, ends in each.items()} for each, _ in answers]
    return list(map(_Trial.verdict, trials, dates[::2], dates[1::2], (work for _, work in answers[::2])))


class _Trial:
    def __init__(self, seed, folder):
        self.seed, self.plan = seed, random_plan(seed)
        self.paths = path, twinned = folder / f"{seed}.xml", folder / f"{seed}-twins.xml"
        path.write_text(self.plan.xml)
        self.project, self.calendars = rcpsp.read(path), _calendars(self.plan)
        schedule, self.feasible = _solved(self.project)
        self.ours = {id: _moments(self.project, *span) for id, span in self.project.listing.spans(schedule).items()}
        twinned.write_text(_with_twins(self.plan, self.ours).xml)

    def verdict(self, whole, local, work):
        ours, ids = self.ours, self.project.position
        disputed = [
            dispute(self.plan, uid, day)
            for uid, calendar in self.calendars.items()
            for day, minutes in zip(
                (self.plan.start.date() + timedelta(n) for n in count()), work[str(uid)], strict=False
            )
            if minutes != sum(end - begin for begin, end in calendar.hours_on(day))
        ]
        facts = self.plan, self.calendars, disputed, self.project, self.feasible
        equal = all(ours[id] == whole[id] for id in ours)
        if not equal and all(ours[id] == local[id] for id in ids):  # it arises in a backward pass over several tasks
            local |= {id: whole[id] for id in ids if self.project.activity(id).as_late_as_possible}
        cases = [Case(*facts, id, ours, local) for id in ids]
        differences = [(kind_of(case), case) for case in cases if case.ours != case.theirs]
        same_end = max(ours[id][1] for id in ids) == max(whole[id][1] for id in ids)
        return Verdict(self.seed, len(ids), equal, same_end, differences, disputed)


def _calendars(plan):
    """As we read them, by UID, be it in use or not."""
    text = document([], plan.calendars, [{"CalendarUID": each["UID"]} for each in plan.calendars])
    read = mspdi.read(Buffer("calendars", ".xml", text.encode()), ReadOptions(), Remarks())
    return {uid: read.calendars.get(each.calendar, read.calendar) for uid, each in enumerate(read.supplies, 1)}


def _solved(project):
    result = rcpsp.solve(project, max_schedules=200, workers=1)
    return result.schedule or result.nearest, result.schedule is not None


def _moments(project, start, finish):
    return project.dates.moment(start, finish=start == finish), project.dates.moment(finish, finish=True)


def _with_twins(plan, dates):
    """Must Finish On holds a twin in the backward pass too, which places what is as late as possible."""
    size, tasks, twins = len(plan.tasks), [], []
    for task in plan.tasks:
        links = [link | {"PredecessorUID": link["PredecessorUID"] + size} for link in task["PredecessorLink"]]
        tasks.append(task | {"PredecessorLink": links})
        start, finish = dates[str(task["UID"])]
        held = {"Manual": 1, "Start": start, "Finish": finish, "ConstraintType": MFO, "ConstraintDate": finish}
        twin = {"UID": task["UID"] + size, "Name": task["UID"] + size, "Deadline": None}
        twins.append(task | twin | ({} if task["Summary"] else held))
    assignments = [each | {"TaskUID": each["TaskUID"] + size} for each in plan.assignments]
    return plan._replace(tasks=tasks + twins, assignments=plan.assignments + assignments)
