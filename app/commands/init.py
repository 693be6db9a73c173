"""Write a small project to fill in with your own tasks."""

import argparse
import shlex
from pathlib import Path

from rcpsp.core.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "out",
        type=Path,
        nargs="?",
        default=Path("project.xlsx"),
        metavar="OUT",
        help="a .xlsx, .csv or .json file (default project.xlsx)",
    )


def run(options: argparse.Namespace) -> int:
    from rcpsp.formats.projects import write_project
    from rcpsp.instances.shipped import template

    if options.out.exists():
        raise InputError(f"{options.out}: this file exists, and is left as it is; choose another name")
    write_project(template(), options.out)
    print(f"Wrote {options.out}. Put your tasks in it, then run: rcpsp solve {shlex.quote(str(options.out))}")
    return 0
