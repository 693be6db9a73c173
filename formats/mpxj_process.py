"""Have MPXJ convert a file to Project XML. This runs as a script, so that Java stays out of the caller's process.

    python mpxj_process.py SOURCE TARGET REPORT ALIAS

REPORT gets a JSON object: `missing` Java, an `error`, or `left_out`, the places by remark, and the `lags`' calendar.
ALIAS is the title for the field Text1, where that is given the activities' own IDs.
"""

import json
import sys
from pathlib import Path
from typing import Any

import jpype
import mpxj  # noqa: F401  # puts its jars on the class path

MEMORY = "-Xmx2g"
SPANNING = ("LEVEL_OF_EFFORT", "WBS_SUMMARY", "HAMMOCK")  # activities that take their dates from others
LAGS = {"SUCCESSOR": "successor", "PROJECT_DEFAULT": "project", "TWENTY_FOUR_HOUR": "elapsed"}


def convert(source: str, target: str, alias: str) -> dict[str, Any]:
    projects = list(jpype.JClass("org.mpxj.reader.UniversalProjectReader")().readAll(source))
    if not projects:
        return {"error": "its content is in no format that MPXJ knows"}
    projects.sort(key=lambda project: not project.getProjectProperties().getExportFlag())  # others are only linked to
    project, *others = projects
    left_out = {
        "only the file's first project is read, and these are left out": list(map(_title, others)),
        "activities that only span others, such as a level of effort, are left out": _drop_spanning(project),
        "secondary constraints are left out": [_label(t) for t in project.getTasks() if t.getSecondaryConstraintType()],
    }
    project.getProjectProperties().setProjectTitle(_title(project))
    activities = [task for task in project.getTasks() if task.getActivityType() is not None]
    lags = _from_primavera(project, activities) if activities else "successor"
    _keep_ids(project, activities, alias)
    writer = jpype.JClass("org.mpxj.mspdi.MSPDIWriter")()
    writer.setWriteTimephasedData(not activities)  # which shows the splits
    writer.write(project, target)
    return {"left_out": left_out, "lags": lags}


def _title(project: Any) -> str:
    properties = project.getProjectProperties()
    return str(properties.getProjectTitle() or properties.getName() or "")


def _label(task: Any) -> str:
    return f"{task.getActivityID()} ({task.getName()})"


def _from_primavera(project: Any, activities: list[Any]) -> str:
    """Returns the calendar of its lags. Its data date is already the status date."""
    properties = project.getProjectProperties()
    properties.setStartDate(properties.getPlannedStart() or properties.getStartDate())
    for task in activities:
        by_resources = str(task.getActivityType()) == "RESOURCE_DEPENDENT"
        task.setIgnoreResourceCalendar(not by_resources)
        if by_resources:
            task.setType(jpype.JClass("org.mpxj.TaskType").FIXED_UNITS)
        if task.getActualStart():
            if not task.getActualFinish():
                task.setPercentageComplete(jpype.JDouble(0))  # it may be of units or by hand: the durations tell
        elif not (task.getDuration() and task.getDuration().getDuration()):  # until Primavera has set the dates
            task.setDuration(task.getPlannedDuration() or task.getDuration())
    return LAGS.get(str(properties.getRelationshipLagCalendar()), "predecessor")


def _drop_spanning(project: Any) -> list[str]:
    spanning = [task for task in project.getTasks() if str(task.getActivityType()) in SPANNING]
    for task in spanning:
        task.remove()
    return list(map(_label, spanning))


def _keep_ids(project: Any, activities: list[Any], alias: str) -> None:
    """Primavera's IDs have no place in Project XML. Its WBS nodes have no type, and an empty one is no task."""
    ids = {str(task.getActivityID()) for task in activities if task.getActivityID()}
    if not ids or len(ids) < len(activities):
        return
    project.getCustomFields().getOrCreate(jpype.JClass("org.mpxj.TaskField").TEXT1).setAlias(alias)
    for task in reversed(list(project.getTasks())):
        if task.getActivityType() is not None:
            task.setText(1, task.getActivityID())
        elif task.getChildTasks():
            task.setText(1, f"WBS {task.getUniqueID()}")
        else:
            task.remove()


def main(source: str, target: str, alias: str) -> dict[str, Any]:
    try:
        jpype.startJVM(MEMORY, "-Djava.awt.headless=true", "-Dlog4j2.statusLoggerLevel=OFF")
    except (OSError, RuntimeError, ValueError):
        return {"missing": "Java"}
    try:
        return convert(source, target, alias)
    except jpype.JException as error:
        return {"error": str(error.getMessage() or error.getClass().getSimpleName())}


if __name__ == "__main__":
    source, target, report, alias = sys.argv[1:]
    Path(report).write_text(json.dumps(main(source, target, alias)), encoding="utf-8")
