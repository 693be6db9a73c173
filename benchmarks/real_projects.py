"""Schedule the real projects, and compare our dates with those that their files store.

    python benchmarks/real_projects.py DATA [--verbose]

DATA holds `real/dslib/*.xlsx`, `real/mspdi/*.xml` and other tools' files in `real/other`.
The stored dates are read here, apart from the product's readers.
"""

import argparse
import logging
import warnings
from collections import Counter
from datetime import datetime, time
from pathlib import Path

from defusedxml import ElementTree
from openpyxl import load_workbook

import rcpsp
from rcpsp.core.calendar import Calendar
from rcpsp.formats.projects import read_project
from rcpsp.formats.read_options import ReadOptions

Dates = dict[str, tuple[datetime, datetime | None]]

COLUMNS = ("File", "Tasks", "Period", "Our end", "Stored end", "Binding", "Equal", "Later", "Earlier", "Span")
REMEDIES = ReadOptions(repeated_ids="nearest", column={"Predecessors": "ignore"}, excess_demand="raise-capacity")


def stored_in_workbook(path: Path) -> Dates:
    with warnings.catch_warnings(action="ignore"):
        sheet = load_workbook(path, read_only=True, data_only=True).worksheets[0]
        rows = list(sheet.iter_rows(min_row=3, max_col=7, values_only=True))
    ids = [str(row[0]) for row in rows]
    return {
        id: (moment(row[5], time()), row[6] and moment(row[6], time.max))
        for id, row in zip(ids, rows, strict=True)
        if row[5] and ids.count(id) == 1
    }


def moment(cell: datetime | str, time_of_day: time) -> datetime:
    """One workbook has its dates as text, such as `Mon 4/06/15`."""
    if isinstance(cell, datetime):
        return cell
    return datetime.combine(datetime.strptime(cell.split()[-1], "%m/%d/%y"), time_of_day)


def stored_in_xml(project: rcpsp.Project) -> Dates:
    """For another tool's file, the XML is what MPXJ made of it."""
    assert project.source is not None
    tasks = ElementTree.fromstring(project.source.data).findall("{*}Tasks/{*}Task")
    fields = ([task.findtext(f"{{*}}{tag}") for tag in ("UID", "Start", "Finish")] for task in tasks)
    ends = {uid: (datetime.fromisoformat(a), datetime.fromisoformat(b)) for uid, a, b in fields if a and b}
    return {id: ends[uid] for id, uid in project.source.places.items() if uid in ends}


def scheduled(path: Path, options: ReadOptions) -> rcpsp.Project:
    """The project, once it has given a checked schedule."""
    project = read_project(path, options)
    result = rcpsp.solve(project, method="memetic", max_schedules=200, workers=1)
    if result.schedule is None or rcpsp.check(project, result.schedule):
        raise rcpsp.InputError(f"{path}: {result.reason}")
    return project


def earliest_schedule(project: rcpsp.Project) -> rcpsp.Schedule:
    windows = rcpsp.critical_path(project).windows
    return rcpsp.Schedule([rcpsp.Placement(id, 1, w.earliest_start, w.earliest_finish) for id, w in windows.items()])


def compare(project: rcpsp.Project, calendar: Calendar, stored: Dates) -> Counter[str]:
    """Count the tasks whose stored start equals our earliest, and the causes of the other differences.

    For the causes, a task is judged with its predecessors at their stored dates, so that a delay counts once.
    Later: the file holds it back. Earlier: the file breaks a link. Span: its dates do not span its duration.
    """
    period, ours, counts = calendar.period_minutes, earliest_schedule(project), Counter[str]()
    durations = {id: project.activity(id).modes[0].duration * period for id in stored}
    times = {}
    for id, (start, end) in stored.items():
        begin = calendar.minutes_until(start)
        times[id] = begin, calendar.minutes_until(end) if end and durations[id] else begin + durations[id]
    for id, (begin, finish) in times.items():
        limits = [
            times[k.predecessor][k.type[0] == "F"] + k.lag * period - durations[id] * (k.type[1] == "F")
            for k in project.links
            if k.successor == id and k.predecessor in times
        ]
        delay = begin - max([project.activity(id).release * period, *limits])
        causes = {"Later": delay > 0, "Earlier": delay < 0, "Span": finish - begin != durations[id]}
        counts["Equal"] += begin == ours[id].start * period
        for cause in (cause for cause, holds in causes.items() if holds):
            counts[cause] += 1
            facts = (
                f"{float(delay / 60):+g} h; spans {float((finish - begin) / 60):g} h of {float(durations[id] / 60):g}"
            )
            logging.warning("%s: %s, stored %s: %s", cause, project.activity(id).label, stored[id][0], facts)
    return counts


def equal_starts(project: rcpsp.Project, calendar: Calendar, stored: Dates) -> Counter[str]:
    ours, counts = earliest_schedule(project), Counter[str]()
    for id, (start, _) in stored.items():
        first, last = sorted([calendar.minutes_until(start) // calendar.period_minutes, ours[id].start])
        activity = project.activity(id)
        if project.timing.pace(activity, activity.modes[0]).start_from(first) >= last:
            counts["Equal"] += 1
        else:
            logging.warning("%s: stored %s, ours %s", activity.label, start, calendar.moment(ours[id].start))
    return counts


def report(path: Path, options: ReadOptions) -> list[object]:
    project, workbook = scheduled(path, options), path.suffix == ".xlsx"
    assert project.dates is not None
    stored = stored_in_workbook(path) if workbook else stored_in_xml(project)
    stored = {id: ends for id, ends in stored.items() if id in project.position}
    counts = (compare if workbook else equal_starts)(project, project.dates, stored)
    earliest = earliest_schedule(project)
    return [
        path.stem.split()[0] if workbook else path.name,
        len(project.activities),
        project.describe(1),
        project.dates.moment(earliest.makespan, finish=True).date() if project.activities else "",
        max((end.date() for _, end in stored.values() if end), default=""),
        "yes" if rcpsp.check(project, earliest) else "no",
        counts["Equal"],
        *(counts[name] if workbook else "" for name in COLUMNS[-3:]),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--verbose", action="store_true", help="show the warnings, and every task that differs")
    options = parser.parse_args()
    logging.basicConfig(format="    %(message)s", level=logging.WARNING if options.verbose else logging.ERROR)
    for pattern in ("real/dslib/*.xlsx", "real/mspdi/*.xml", "real/other/*"):
        print(f"| {' | '.join(COLUMNS)} |\n{'|---' * len(COLUMNS)}|")
        paths, refusals = sorted(options.data.glob(pattern)), []
        for path in paths:
            try:
                cells = report(path, ReadOptions())
            except rcpsp.InputError as refusal:
                refusals.append(refusal)
                cells = report(path, REMEDIES)
            print(f"| {' | '.join(map(str, cells))} |", flush=True)
        print(f"\n{len(paths) - len(refusals)} of {len(paths)} give a checked schedule as they are.")
        print(*(f"With options only: {refusal}\n" for refusal in refusals), sep="")


if __name__ == "__main__":
    main()
