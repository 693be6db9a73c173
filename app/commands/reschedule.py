"""Repair the plan of a running project, after events or after changes to its file."""

import argparse
from pathlib import Path

from rcpsp.engine.settings import Effort
from rcpsp.event_flags import add_events, disruption_from, states_events
from rcpsp.options import add_limits, add_outputs, assignment, settings_from, times_from
from rcpsp.project_input import add_project, project_files, project_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser, count=1)
    parser.add_argument("schedule", type=Path, metavar="SCHEDULE", help="the current plan, saved as JSON")
    parser.add_argument("events", type=Path, nargs="?", metavar="EVENTS", help="what happened, as JSON")
    add = parser.add_argument_group("method").add_argument
    add("--method", choices=["auto", "right-shift", "affected", "ga", "cpsat"], default="auto", help="(default auto)")
    add("--stability", type=float, default=0, metavar="W", help="minimise makespan + W * deviation")
    add("--max-deviation", metavar="LENGTH", help="a cap on the sum of the shifts of starts and finishes")
    add("--shorten", action="store_true", help="without events: end before the old plan, if the changed file allows")
    add("--set", type=assignment, action="append", default=[], metavar="NAME=VALUE", help="a parameter of the method")
    add_events(parser)
    add_limits(parser)
    add_outputs(parser)


def run(options: argparse.Namespace) -> int:
    from rcpsp.arguments import as_outdated_plan, as_schedule
    from rcpsp.reports.live import live_progress
    from rcpsp.reports.outputs import check_reports, present
    from rcpsp.solvers.reschedule.goal import Goal
    from rcpsp.solvers.reschedule.repair import reschedule

    project = project_from(options)
    if not states_events(options):
        baseline, disruption = as_outdated_plan(options.schedule, project), None
    else:
        baseline = as_schedule(options.schedule, project)
        disruption = disruption_from(options, project, baseline)
    cap = times_from(options, project).cap(options.max_deviation, "--max-deviation")
    goal = Goal(method=options.method, stability=options.stability, max_deviation=cap, shorten=options.shorten)
    settings = settings_from(options, project, Effort.__annotations__)  # --method and --deadline differ here
    check_reports(project, options.output, [*project_files(options), *filter(None, [options.schedule, options.events])])
    with live_progress() as progress:
        result = reschedule(project, baseline, disruption, goal, settings, progress)
    present(project, result, options.output, as_json=options.json)
    return 0 if result.schedule else 1
