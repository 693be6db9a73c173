"""Write the reports of a saved result, without solving again."""

import argparse
from dataclasses import replace
from functools import partial
from pathlib import Path

from rcpsp.options import add_outputs
from rcpsp.project_input import add_project, project_files, project_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("schedule", type=Path, metavar="SCHEDULE", help="a result saved as JSON")
    add_outputs(parser)


def run(options: argparse.Namespace) -> int:
    from rcpsp.core.checker import violations
    from rcpsp.core.situation import revised_project
    from rcpsp.formats.json_fields import dumps
    from rcpsp.formats.result_json import read_result, to_document
    from rcpsp.reports.outputs import check_outputs, deliver, write_result
    from rcpsp.reports.repair_summary import repair_summary

    project, result = project_from(options), read_result(options.schedule)
    check_outputs(options.output, [*project_files(options), options.schedule])
    if result.deadline is not None:
        project = replace(project, deadline=result.deadline)
    for schedule in filter(None, [result.schedule, *result.alternatives]):
        if faults := violations(project, schedule):
            print("\n  ".join(["Invalid:", *faults]))
            return 1
    project = revised_project(project, result.schedule) if result.schedule else project
    text = dumps(to_document(result)).rstrip() if options.json else repair_summary(project, result)
    deliver(text, options.output, partial(write_result, project, result))
    return 0
