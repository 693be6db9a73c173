"""Writing a result to a file, in the format that its extension names. A writer loads its libraries when called."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from rcpsp.core.errors import InputError
from rcpsp.core.project import Project
from rcpsp.core.result import Result
from rcpsp.core.schedule import Schedule
from rcpsp.formats import result_json
from rcpsp.formats.json_fields import dumps
from rcpsp.formats.text import spare_inputs, write_text
from rcpsp.reports import tables
from rcpsp.reports.plan import Plan
from rcpsp.reports.summary import summary

TRADEOFF_EXTENSIONS = (".csv", ".xlsx", ".json", ".png", ".svg", ".pdf")


def _write_json(plan: Plan, path: Path) -> None:
    write_text(path, dumps(result_json.to_document(plan.result)))


def _write_csv(plan: Plan, path: Path) -> None:
    from rcpsp.formats.sheets import write_csv

    write_csv(tables.schedule_table(plan, periods=True), path)


def _write_workbook(plan: Plan, path: Path) -> None:
    from rcpsp.formats.sheets.way_back import write_plan

    sheets: dict[str, tables.Table] = {
        "Schedule": tables.schedule_table(plan, periods=True),
        "Summary": [("Fact", "Value"), *tables.facts(plan.project, plan.result).items()],
        "Dates missed": tables.misses_table(plan),
        "Outline": tables.outline_table(plan, whole=True),
        "Resource use": tables.resources_table(plan),
        "Workload": tables.people_table(plan),
        "Who does what": tables.duties_table(plan),
        "Alternatives": tables.alternatives_table(plan),
    }
    for rank, alternative in enumerate(plan.alternatives[1:], 2):
        sheets[f"Alternative {rank}"] = tables.schedule_table(alternative, periods=True)
    write_plan(plan.project, plan.schedule, {name: rows for name, rows in sheets.items() if rows}, path)


def _write_project_xml(plan: Plan, path: Path) -> None:
    from rcpsp.formats import mspdi

    mspdi.write(plan.project, path, plan.schedule)


def _write_picture(plan: Plan, path: Path) -> None:
    from rcpsp.reports.documents import write_picture

    write_picture(plan, path)


def _write_pdf(plan: Plan, path: Path) -> None:
    from rcpsp.reports.documents import write_pdf

    write_pdf(plan, path)


def _write_page(plan: Plan, path: Path) -> None:
    from rcpsp.reports.page import render

    write_text(path, render(plan))


WRITERS: dict[str, Callable[[Plan, Path], None]] = {
    ".csv": _write_csv,
    ".xlsx": _write_workbook,
    ".json": _write_json,
    ".xml": _write_project_xml,
    ".png": _write_picture,
    ".svg": _write_picture,
    ".pdf": _write_pdf,
    ".html": _write_page,
}


def check_outputs(outputs: Iterable[Path], inputs: Sequence[Path] = (), extensions: Collection[str] = WRITERS) -> None:
    """Refuse, before any work is done, an output that cannot be written or would replace an input."""
    for path in outputs:
        if path.suffix.lower() not in extensions:
            raise InputError(f"{path}: the extension must be one of {', '.join(extensions)}")
        if not path.parent.is_dir():
            raise InputError(f"{path}: the folder {path.parent} does not exist")
        if path.is_dir():
            raise InputError(f"{path}: this is a folder")
        spare_inputs(path, inputs)


def deliver(text: str, outputs: Iterable[Path], write: Callable[[Path], None]) -> None:
    """Print the text and write the files. A pipe that closes early costs no file, and a failed write not the text."""
    try:
        print(text, flush=True)
    finally:
        for path in outputs:
            write(path)


def report(project: Project, result: Result, path: str | Path, *, baseline: Schedule | None = None) -> None:
    """Write a result in the format that the extension names. Charts and tables compare it with any `baseline`."""
    path = Path(path)
    check_outputs([path])
    WRITERS[path.suffix.lower()](Plan.of(project, result, baseline), path)


def present(project: Project, result: Result, outputs: Iterable[Path], *, as_json: bool) -> None:
    """What a command does with a result. Files are written only of a schedule, or of the nearest one."""
    result = replace(result, project=project)
    text = dumps(result_json.to_document(result)).rstrip() if as_json else summary(project, result)
    deliver(text, outputs if result.schedule or result.nearest else (), partial(report, project, result))


def tradeoff_json(results: Sequence[Result]) -> str:
    return dumps({"format": result_json.FORMAT, "results": [result_json.to_document(result) for result in results]})


def write_tradeoff(project: Project, results: Sequence[Result], path: Path) -> None:
    from rcpsp.formats.sheets import write_csv, write_workbook

    check_outputs([path], extensions=TRADEOFF_EXTENSIONS)
    match path.suffix.lower():
        case ".json":
            write_text(path, tradeoff_json(results))
        case ".csv":
            write_csv(tables.tradeoff_table(project, results), path)
        case ".xlsx":
            write_workbook({"Trade-off": tables.tradeoff_table(project, results)}, path)
        case _:
            from rcpsp.reports.documents import write_tradeoff_chart

            write_tradeoff_chart(project, results, path)
