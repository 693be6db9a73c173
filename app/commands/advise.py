"""Show what would shorten the project: one more of a resource, a task in half its time, or a link dropped."""

import argparse
from pathlib import Path

from rcpsp.options import add_limits, settings_from
from rcpsp.project_input import add_project, project_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    add_limits(parser)
    parser.add_argument("--warm-start", type=Path, metavar="SCHEDULE", help="a saved plan to start from")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.epilog = "The limits on effort are for all of it."


def run(options: argparse.Namespace) -> int:
    from rcpsp.formats.json_fields import dumps
    from rcpsp.reports.advice import advice_document, advice_text
    from rcpsp.reports.live import live_progress
    from rcpsp.solvers.pipeline.advice import advise

    project = project_from(options)
    with live_progress() as progress:
        advice = advise(project, settings_from(options, project), progress)
    print(dumps(advice_document(advice)).rstrip() if options.json else advice_text(project, advice))
    return 0 if advice.makespan is not None else 1
