"""Show what a later deadline saves: in holding cost, cost, crews or tardiness."""

import argparse
import typing
from functools import partial

from rcpsp.core.objectives import OBJECTIVES
from rcpsp.engine.settings import Method
from rcpsp.options import TIME, add_limits, add_outputs, settings_from, times_from
from rcpsp.project_input import add_project, project_files, project_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--deadlines", nargs="+", default=(), metavar="T", help=f"the deadlines to try, each {TIME}")
    add(
        "--slacks",
        type=float,
        nargs="+",
        default=(),
        metavar="PERCENT",
        help="the same, in percent over the shortest makespan found (default 0 5 10 15 20 30 50)",
    )
    parser.add_argument("--method", choices=typing.get_args(Method), help="(default auto)")
    add_limits(parser)
    add_outputs(parser)
    objectives = [name for name, objective in OBJECTIVES.items() if not objective.is_makespan]
    parser.add_argument("--objective", choices=objectives, default="holding-cost", help="(default holding-cost)")
    parser.epilog = "The limits on effort hold for each deadline."


def run(options: argparse.Namespace) -> int:
    from rcpsp.reports.columns import table
    from rcpsp.reports.live import live_progress
    from rcpsp.reports.outputs import TRADEOFF_EXTENSIONS, check_outputs, deliver, tradeoff_json, write_tradeoff
    from rcpsp.reports.tables import tradeoff_table
    from rcpsp.solvers.pipeline.tradeoff import tradeoff

    project = project_from(options)
    settings = settings_from(options, project)
    deadlines = [times_from(options, project).deadline(deadline, "--deadlines") for deadline in options.deadlines]
    check_outputs(options.output, project_files(options), TRADEOFF_EXTENSIONS)
    with live_progress() as progress:
        results = tradeoff(project, settings, progress, deadlines=deadlines, slacks=options.slacks)
    text = tradeoff_json(results).rstrip() if options.json else table(tradeoff_table(project, results))
    found = any(result.schedule for result in results)
    deliver(text, options.output if found else (), partial(write_tradeoff, project, results))
    return 0 if found else 1
