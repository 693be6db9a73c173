"""Find a schedule, with its gap to the optimum."""

import argparse
from functools import partial
from pathlib import Path

from rcpsp.options import add_limits, add_method, add_objective, add_outputs, settings_from
from rcpsp.project_input import add_project, project_files, project_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    add_method(parser)
    add_objective(parser)
    add_limits(parser)
    add_outputs(parser)


def run(options: argparse.Namespace) -> int:
    from rcpsp.formats.json_fields import dumps
    from rcpsp.formats.result_json import to_document
    from rcpsp.reports.live import live_progress
    from rcpsp.reports.outputs import check_outputs, deliver, write_result
    from rcpsp.reports.summary import summary
    from rcpsp.solvers.solve import solve

    project, settings = project_from(options), settings_from(options)
    check_outputs(options.output, [*project_files(options), Path(options.warm_start or "")])
    with live_progress() as progress:
        result = solve(project, settings, progress)
    text = dumps(to_document(result)).rstrip() if options.json else summary(project, result)
    deliver(text, options.output if result.schedule else (), partial(write_result, project, result))
    return 0 if result.schedule else 1
