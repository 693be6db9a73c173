"""Write the reports of a saved result, without solving again."""

import argparse
from dataclasses import replace
from pathlib import Path

from rcpsp.options import add_outputs
from rcpsp.project_input import add_project, project_files, project_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("schedule", type=Path, metavar="SCHEDULE", help="a result saved as JSON")
    add_outputs(parser)


def run(options: argparse.Namespace) -> int:
    from rcpsp.core.checker import violations
    from rcpsp.formats.result_json import read_result
    from rcpsp.reports.outputs import check_outputs, present

    project, result = project_from(options), read_result(options.schedule)
    check_outputs(options.output, [*project_files(options), options.schedule])
    if result.deadline is not None:
        project = replace(project, deadline=result.deadline)
    for schedule in filter(None, [result.schedule, *result.alternatives]):
        if faults := violations(project, schedule):
            print("\n  ".join(["Invalid:", *faults]))
            return 1
    present(project, result, options.output, as_json=options.json)
    return 0
