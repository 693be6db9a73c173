"""Reading and writing a project, in the format that the file's extension names."""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import replace
from pathlib import Path

from rcpsp.core.errors import InputError, located
from rcpsp.core.project import Project
from rcpsp.core.values import store
from rcpsp.formats import (
    mplib,
    mspdi,
    mspsp,
    other_tools,
    patterson,
    progen_max,
    project_json,
    psplib,
    sheets,
    two_files,
)
from rcpsp.formats.adjustments import with_calendar, with_capacities, with_overhead
from rcpsp.formats.notation.words import folded
from rcpsp.formats.plans.plan import Plan
from rcpsp.formats.plans.scaling import to_project
from rcpsp.formats.portfolio import portfolio_of, with_terms
from rcpsp.formats.read_options import ReadOptions, flag
from rcpsp.formats.remarks import Remarks
from rcpsp.formats.text import Buffer, File

# Formats that count in whole periods, and those in real units.
READERS: dict[str, Callable[[File], Project]] = {
    ".json": project_json.read,
    ".sm": psplib.read,
    ".mm": psplib.read,
    ".rcp": patterson.read,
    ".sch": progen_max.read,
    ".dzn": mspsp.read,
}
PLAN_READERS: dict[str, Callable[[File, ReadOptions, Remarks], Plan]] = {
    **dict.fromkeys((".csv", ".tsv", ".txt", ".xlsx", ".xlsm"), sheets.read),
    ".xml": mspdi.read,
    **dict.fromkeys(other_tools.EXTENSIONS, other_tools.read),
}
WRITERS: dict[str, Callable[[Project, Path], None]] = {
    ".json": project_json.write,
    ".csv": sheets.write,
    ".xlsx": sheets.write,
    ".xml": mspdi.write,
    ".sm": psplib.write,
    ".mm": psplib.write,
    ".rcp": patterson.write,
    ".sch": progen_max.write,
}

_PORTFOLIO = "the portfolio"
_SAVE_AS = {".xls": ".xlsx", ".xlsb": ".xlsx", ".ods": ".xlsx", ".numbers": ".xlsx"}
_FOR_SHEETS = (
    *("resources", "people", "sheet", "column", "repeated_ids", "duration_unit", "decimal"),
    *("numbering", "summaries", "hidden_rows", "comma", "missing_duration"),
)


def read_project(path: File, options: ReadOptions | None = None, remarks: Remarks | None = None) -> Project:
    """Whatever reading assumes or leaves out is logged as a warning, and recorded in `remarks`."""
    options, remarks = options or ReadOptions(), remarks or Remarks()
    with located(path):
        project = _adjusted(_read(path, _for(path, options), remarks), options, remarks)
    remarks.report(path)
    return project


def read_portfolio(
    sources: Sequence[File | Project], options: ReadOptions | None = None, remarks: Remarks | None = None
) -> Project:
    """Several projects as one. The options for reading hold for each file, and the others for the whole."""
    options, remarks, projects = options or ReadOptions(), remarks or Remarks(), []
    if not sources:
        raise InputError("a portfolio needs at least one project")
    for source in sources:
        if isinstance(source, Project):
            projects.append(source)
            continue
        own = Remarks()
        with located(source):
            projects.append(_read(source, _for(source, options), own))
            if options.strict:
                own.refuse_doubts()
        own.report(source)
    with located(_PORTFOLIO):
        project = _adjusted(portfolio_of(projects, remarks), options, remarks)
    remarks.report(_PORTFOLIO)
    return project


def write_project(project: Project, path: str | Path) -> None:
    """Write a project in the format that the extension names. What the format cannot hold is logged as a warning."""
    path = Path(path)
    if path.suffix.lower() not in WRITERS:
        raise InputError(f"{path}: the extension must be one of {', '.join(WRITERS)}")
    WRITERS[path.suffix.lower()](project, path)


def _for(path: File, options: ReadOptions) -> ReadOptions:
    is_text = isinstance(path, Buffer) and path.is_text and path.suffix in PLAN_READERS.keys() - other_tools.EXTENSIONS
    return replace(options, encoding="utf-8") if is_text else options


def _adjusted(project: Project, options: ReadOptions, remarks: Remarks) -> Project:
    project = with_overhead(with_capacities(project, options, remarks), options)
    project = with_terms(project, options.due, options.weights, options.date_order)
    if options.strict:
        remarks.refuse_doubts()
    return project


def _read(path: File, options: ReadOptions, remarks: Remarks) -> Project:
    suffix = path.suffix.lower()
    if suffix in READERS:
        _refuse(options, (*_FOR_SHEETS, "encoding"))
        return with_calendar(READERS[suffix](path), options)
    if suffix not in PLAN_READERS:
        advice = f"; save this file as {_SAVE_AS[suffix]} first" if suffix in _SAVE_AS else ""
        raise InputError(f"the extension must be one of {', '.join(READERS | PLAN_READERS)}{advice}")
    if suffix == ".txt" and mplib.holds_portfolio(path, options.encoding):
        _refuse(options, _FOR_SHEETS)
        return with_calendar(mplib.read(path, options.encoding), options)
    if suffix == ".txt" and two_files.holds_activities(path, options.encoding):
        _refuse(options, _FOR_SHEETS[1:])
        capacities = Path(options.resources) if options.resources else None
        return with_calendar(two_files.read(path, capacities, options.encoding), options)
    if suffix == ".xml" and other_tools.is_primavera(path):
        suffix = ".pmxml"
    if suffix == ".xml":
        _refuse(options, _FOR_SHEETS)
    elif suffix in other_tools.EXTENSIONS:
        _refuse(options, (*_FOR_SHEETS, "encoding"))
    plan = PLAN_READERS[suffix](path, options, remarks)
    stated = {folded(name): capacity for name, capacity in options.capacities.items()}
    for supply in (supply for supply in plan.supplies if supply.capacity is None):
        supply.capacity = stated.get(folded(supply.id))
    if (status := options.status_moment(plan.calendar)) is not None:
        plan.status = status
    project = to_project(plan)
    first_calendar = plan.source.first_calendar or plan.calendar
    store(project, "source", replace(plan.source, project=copy(project), first_calendar=first_calendar))
    return project


def _refuse(options: ReadOptions, names: Iterable[str]) -> None:
    for name in names:
        if getattr(options, name):
            raise InputError(f"{flag(name)} is for spreadsheets, and does not apply to this format")
