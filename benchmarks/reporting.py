"""How long reports take to write, and the local page to repair a plan, by the size of the project."""

import json
import random
import time
from dataclasses import replace
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import rcpsp
from rcpsp.formats.read_options import ReadOptions
from rcpsp.reports.columns import table
from rcpsp.workbench import views
from rcpsp.workbench.session import Session

SIZES, FORMATS, CHANGES = (30, 150, 3000), ("html", "pdf", "png", "ics"), 5


def project_of(size: int) -> rcpsp.Project:
    project = rcpsp.generate(size, seed=1)
    named = [replace(activity, name=f"Work on part {activity.id}") for activity in project.activities]
    return replace(project, activities=named, calendar=rcpsp.Calendar("2027-03-01"))


def settled(session: Session) -> None:
    while session.doing:
        time.sleep(0.005)
    assert not session.error, session.error
    json.dumps(views.view(session))


def row(size: int, folder: Path) -> list[object]:
    project, session, rng = project_of(size), Session(ReadOptions()), random.Random(0)
    rcpsp.write(project, folder / "project.json")
    session.open(folder / "project.json")
    settled(session)
    session.solve("2")
    settled(session)
    assert session.step and session.step.result
    writing, repairing, result = [], [], session.step.result
    for extension in FORMATS:
        began = time.perf_counter()
        rcpsp.report(project, replace(result), folder / f"plan.{extension}")
        writing.append(round(time.perf_counter() - began, 1))
    for activity in rng.sample(list(project.activities), CHANGES):
        began = time.perf_counter()
        session.ask({"kind": "duration", "task": activity.id, "duration": str(activity.modes[0].duration + 5)})
        settled(session)
        repairing.append(time.perf_counter() - began)
    return [size, *writing, round(median(repairing), 1)]


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        row(SIZES[0], Path(name))  # loads the libraries
        print(table([("Tasks", *FORMATS, "A change"), *(row(size, Path(name)) for size in SIZES)]))
