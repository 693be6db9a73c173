"""The FILE argument, and the flags that say how to read it."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rcpsp.core.project import Project


def add_project(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a project file, or the name of an example")


def project_from(options: argparse.Namespace) -> "Project":
    from rcpsp.formats.projects import read_project
    from rcpsp.instances.shipped import locate

    return read_project(locate(options.file))


def project_files(options: argparse.Namespace) -> list[Path]:
    """The files that the project is read from, which no output may replace."""
    from rcpsp.instances.shipped import locate

    return [locate(options.file)]
