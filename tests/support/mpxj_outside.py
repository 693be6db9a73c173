"""MPXJ as an outside party: it recalculates Project XML, and saves it as other tools do. Java gets its own process."""

import json
import shutil
import subprocess
import sys

import pytest

needs_java = pytest.mark.skipif(not shutil.which("java"), reason="MPXJ needs Java")


def recalculated(*paths):
    """For each file, each task's start and finish by its name, as MicrosoftScheduler works them out."""
    return _ask("recalculate", *paths)


def judged(days, *paths):
    """`recalculated`, and beside it each calendar's minutes of work by its UID, on so many days from the start."""
    return _ask("judge", str(days), *paths)


def recalculated_by_uid(*paths):
    """Likewise by UID. Where MPXJ gives up on a file, its message."""
    return _ask("recalculate by UID", *paths)


def save_as(source, *targets):
    _ask("save", source, *targets)


def _ask(*arguments):
    output = subprocess.check_output([sys.executable, __file__, *arguments], text=True)
    return json.loads(output.splitlines()[-1])


def _recalculate(*paths):
    for path in paths:
        yield _dates(path, "getName")


def _recalculate_by_uid(*paths):
    for path in paths:
        try:
            yield _dates(path, "getUniqueID")
        except jpype.JException as error:
            yield str(error)


def _dates(path, key):
    project = java("reader.UniversalProjectReader")().read(path)
    java("cpm.MicrosoftScheduler")().schedule(project, project.getProjectProperties().getStartDate())
    return {str(getattr(task, key)()): [str(task.getStart()), str(task.getFinish())] for task in project.getTasks()}


def _judge(days, *paths):
    minutes = java("TimeUnit").MINUTES
    for path, dates in zip(paths, _recalculate(*paths), strict=True):
        project = java("reader.UniversalProjectReader")().read(path)
        listed = [project.getProjectProperties().getStartDate().toLocalDate().plusDays(n) for n in range(int(days))]
        work = {
            str(c.getUniqueID()): [c.getWork(d, minutes).getDuration() for d in listed] for c in project.getCalendars()
        }
        yield dates, work


def _save(source, *targets):
    writers = {
        "xer": "primavera.PrimaveraXERFileWriter",
        "pmxml": "primavera.PrimaveraPMFileWriter",
        "mpx": "mpx.MPXWriter",
    }
    for target in targets:
        project = java("reader.UniversalProjectReader")().read(source)
        project.getProjectProperties().setPlannedStart(project.getProjectProperties().getStartDate())
        for task in project.getTasks():
            task.setActivityID(f"A{task.getID()}0")
            task.setPlannedDuration(task.getDuration())
            types = java("ActivityType")
            task.setActivityType(types.LEVEL_OF_EFFORT if str(task.getName()) == "Supervise" else types.TASK_DEPENDENT)
        java(writers[target.rpartition(".")[2]])().write(project, target)
        yield target


def java(name):
    return jpype.JClass(f"org.mpxj.{name}")


if __name__ == "__main__":
    import jpype
    import mpxj  # noqa: F401

    jpype.startJVM()
    actions = {"recalculate": _recalculate, "recalculate by UID": _recalculate_by_uid, "judge": _judge, "save": _save}
    print(json.dumps(list(actions[sys.argv[1]](*sys.argv[2:]))))
