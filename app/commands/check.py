"""Verify a saved schedule against its project."""

import argparse
from pathlib import Path

from rcpsp.project_input import add_project, project_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("schedule", type=Path, metavar="SCHEDULE", help="a result saved as JSON")


def run(options: argparse.Namespace) -> int:
    from rcpsp.core.checker import violations
    from rcpsp.formats.result_json import read_schedule

    project, schedule = project_from(options), read_schedule(options.schedule)
    faults = violations(project, schedule)
    print("\n  ".join(["Invalid:", *faults]) if faults else f"Valid. Makespan {schedule.makespan}.")
    return 1 if faults else 0
