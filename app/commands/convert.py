"""Write a project in another format, and say what that format cannot hold."""

import argparse
from pathlib import Path

from rcpsp.project_input import add_project, project_files, project_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("out", type=Path, metavar="OUT", help="a .json, .csv, .xlsx, .xml, .sm, .mm, .rcp or .sch file")


def run(options: argparse.Namespace) -> int:
    from rcpsp.formats.projects import write_project
    from rcpsp.formats.text import spare_inputs

    project = project_from(options)
    spare_inputs(options.out, project_files(options))
    write_project(project, options.out)
    print(f"Wrote {options.out}: {len(project.activities):,} activities, {len(project.resources):,} resources.")
    return 0
