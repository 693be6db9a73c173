"""Find a schedule, with its gap to the optimum."""

import argparse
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
    from rcpsp.reports.live import live_progress
    from rcpsp.reports.outputs import check_reports, present
    from rcpsp.solvers.pipeline.solve import solve

    project = project_from(options)
    settings = settings_from(options, project)
    check_reports(project, options.output, [*project_files(options), Path(options.warm_start or "")])
    with live_progress() as progress:
        result = solve(project, settings, progress)
    present(project, result, options.output, as_json=options.json)
    return 0 if result.schedule else 1
