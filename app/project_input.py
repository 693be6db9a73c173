"""The FILE argument, and the flags that say how to read it."""

import argparse
import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING

from rcpsp.options import assignment

if TYPE_CHECKING:
    from rcpsp.core.project import Project
    from rcpsp.formats.read_options import ReadOptions
    from rcpsp.formats.remarks import Remarks


def add_project(parser: argparse.ArgumentParser, count: str | int = "+") -> None:
    """`count` is how many files the command takes."""
    what = "a project file, or the name of an example" + "; several make a portfolio" * (count in ("+", "*"))
    parser.add_argument("file", nargs=count, metavar="FILE", help=what)
    if count == 1:
        what = "another project of the portfolio"
        parser.add_argument("--with", dest="others", action="append", default=[], metavar="FILE", help=what)
    add = parser.add_argument_group("reading the project").add_argument
    add("--resources", type=Path, metavar="FILE", help="a table of resources, or the two-file format's capacities")
    add("--people", type=Path, metavar="FILE", help="a table of people and their roles")
    add("--sheet", action="append", metavar="NAME", help="a sheet that holds tasks")
    add(
        "--column",
        type=assignment,
        action="append",
        metavar="HEADING=MEANING",
        help="such as Effort=duration, or =ignore",
    )
    add("--repeated-ids", metavar="nearest", help="accept an ID twice; a link means the nearest row that has it")
    add("--numbering", metavar="tasks|rows|from-0|sheet", help="how links count the rows, where there are no IDs")
    add("--summaries", metavar="all|none", help="which rows above others are summaries (default: those that add up)")
    add("--hidden-rows", metavar="read|skip", help="what to do with hidden and struck-through rows (default read)")
    add("--comma", metavar="list|name", help="whether a comma parts two owners, or a surname from a first name")
    add("--missing-duration", metavar="LENGTH", help="of the tasks that have none, such as 1d")
    add("--capacity", type=assignment, action="append", metavar="NAME=N", help="how much of a resource there is")
    add("--excess-demand", metavar="raise-capacity|cap-demand", help="what to do with a demand above availability")
    add("--duration-unit", metavar="UNIT", help="of a bare number: minutes, hours, days (default), weeks or months")
    add("--date-order", metavar="dmy|mdy", help="how to read 03/04/2027")
    add("--decimal", metavar="point|comma", help="the decimal mark, where 1,234 leaves it open")
    add("--encoding", metavar="NAME", help="of a text file that is not in UTF-8, UTF-16 or Windows-1252")
    add("--strict", action="store_true", help="stop at any doubt about what the file means")
    add = parser.add_argument_group("costs and portfolios").add_argument
    add("--overhead", metavar="COST", help="of each working day until the end, for the objective cost")
    add("--due", type=assignment, action="append", metavar="PROJECT=T", help="when a project of a portfolio is due")
    add("--weight", type=assignment, action="append", metavar="PROJECT=W", help="of each period that it is late")
    add = parser.add_argument_group("calendar").add_argument
    add("--start", metavar="DATE", help="the first day, such as 2027-03-01; with it, outputs show dates")
    add("--status-date", metavar="DATE", help="the last day that progress covers; the rest is planned from after it")
    add("--hours-per-day", metavar="H", help="(default 8)")
    add("--working-hours", metavar="HOURS", help="(default 8:00-12:00,13:00-17:00)")
    add("--working-days", metavar="DAYS", help="(default Mon-Fri)")
    add("--holidays", action="append", metavar="DATES", help="such as 2027-05-03,2027-08-02..2027-08-13")
    add("--period", metavar="LENGTH", help="of one period, such as 1h (default: a day, or less if the data needs it)")


def read_options_from(options: argparse.Namespace) -> "ReadOptions":
    from rcpsp.formats.read_options import ReadOptions

    flags = vars(options)
    return ReadOptions(**{f.name: flags[f.name] for f in dataclasses.fields(ReadOptions) if flags[f.name] is not None})


def project_from(options: argparse.Namespace, remarks: "Remarks | None" = None) -> "Project":
    from rcpsp.formats.projects import read_portfolio, read_project

    first, *others = files = files_from(options)
    if others:
        return read_portfolio(files, read_options_from(options), remarks)
    return read_project(first, read_options_from(options), remarks)


def files_from(options: argparse.Namespace) -> list[Path]:
    from rcpsp.instances.shipped import locate

    return [locate(name) for name in (*options.file, *getattr(options, "others", ()))]


def project_files(options: argparse.Namespace) -> list[Path]:
    """The files that the project is read from, which no output may replace."""
    return [*files_from(options), *filter(None, [options.resources, options.people])]
