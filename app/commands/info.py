"""Describe a project: size, critical path, slack and the tightest resources."""

import argparse

from rcpsp.project_input import add_project, project_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(options: argparse.Namespace) -> int:
    from rcpsp.formats.json_fields import dumps
    from rcpsp.reports.info import describe, info_text

    project = project_from(options)
    print(dumps(describe(project)).rstrip() if options.json else info_text(project))
    return 0
