"""Repair the plan of a running project."""

import argparse
from pathlib import Path

from rcpsp.event_flags import add_events, disruption_from
from rcpsp.options import add_limits, add_outputs, assignment
from rcpsp.project_input import add_project, project_files, project_from

EFFORT = ("time_limit", "max_schedules", "target", "patience", "seed", "workers")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("schedule", type=Path, metavar="SCHEDULE", help="the current plan, saved as JSON")
    parser.add_argument("events", type=Path, nargs="?", metavar="EVENTS", help="what happened, as JSON")
    add = parser.add_argument_group("method").add_argument
    add("--method", choices=["auto", "right-shift", "affected", "ga", "cpsat"], default="auto", help="(default auto)")
    add("--stability", type=float, default=0, metavar="W", help="minimise makespan + W * deviation")
    add("--max-deviation", type=int, metavar="D", help="a cap on the sum of the shifts of starts and finishes")
    add("--set", type=assignment, action="append", default=[], metavar="NAME=VALUE", help="a parameter of the method")
    add_events(parser)
    add_limits(parser)
    add_outputs(parser)


def run(options: argparse.Namespace) -> int:
    from rcpsp.core.settings import Settings
    from rcpsp.core.situation import revised_project
    from rcpsp.formats.json_fields import dumps
    from rcpsp.formats.result_json import read_schedule, to_document
    from rcpsp.reports.live import live_progress
    from rcpsp.reports.outputs import check_outputs, deliver, write_result
    from rcpsp.reports.repair_summary import repair_summary
    from rcpsp.solvers.reschedule.contest import Goal
    from rcpsp.solvers.reschedule.repair import reschedule

    project, baseline, disruption = project_from(options), read_schedule(options.schedule), disruption_from(options)
    goal = Goal(method=options.method, stability=options.stability, max_deviation=options.max_deviation)
    effort = {name: value for name in EFFORT if (value := getattr(options, name)) is not None}
    settings = Settings(**effort, parameters=dict(options.set))
    check_outputs(options.output, [*project_files(options), *filter(None, [options.schedule, options.events])])
    with live_progress() as progress:
        result = reschedule(project, baseline, disruption, goal, settings, progress)
    revised = project if result.schedule is None else revised_project(project, result.schedule)
    text = dumps(to_document(result)).rstrip() if options.json else repair_summary(revised, result)
    deliver(text, options.output if result.schedule else [], lambda path: write_result(revised, result, path, baseline))
    return 0 if result.schedule else 1
