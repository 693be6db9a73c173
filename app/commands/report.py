"""Write the reports of a saved result, without solving again."""

import argparse
from dataclasses import replace
from pathlib import Path

from rcpsp.options import add_outputs
from rcpsp.project_input import add_project, project_files, project_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("schedule", type=Path, metavar="SCHEDULE", help="a result saved as JSON")
    parser.add_argument("--only", metavar="NAME", help="write the work of this person or trade, as .pdf or .ics")
    add_outputs(parser)


def run(options: argparse.Namespace) -> int:
    from rcpsp.core.checker import replay, violations
    from rcpsp.formats.result_json import read_saved
    from rcpsp.formats.saved_results import to_show
    from rcpsp.reports.outputs import check_reports, present

    stated = project_from(options)
    project, result = to_show(read_saved(options.schedule), stated)
    check_reports(project, options.output, [*project_files(options), options.schedule], options.only)
    as_saved = project is not stated
    if result.deadline is not None:
        project = replace(project, deadline=result.deadline)
    for schedule in () if as_saved else filter(None, [result.schedule, result.nearest, *result.alternatives]):
        if faults := replay(project, schedule)[1] if schedule is result.nearest else violations(project, schedule):
            print("\n  ".join(["Invalid:", *faults]))
            return 1
    present(project, result, options.output, as_json=options.json, only=options.only)
    return 0
