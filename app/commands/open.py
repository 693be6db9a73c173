"""Make and change a plan in the browser, on a page that only this computer can reach."""

import argparse

from rcpsp.project_input import add_project


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser, count="*")
    add = parser.add_argument_group("the page").add_argument
    add("--port", type=int, default=0, metavar="N", help="(default: any that is free)")
    add("--no-browser", action="store_true", help="only print the address")


def run(options: argparse.Namespace) -> int:
    from rcpsp.core.errors import InputError
    from rcpsp.project_input import files_from, read_options_from
    from rcpsp.workbench.server import serve
    from rcpsp.workbench.session import Session

    session = Session(read_options_from(options))
    for path in (files := files_from(options)):
        if not path.is_file():
            raise InputError(f"{path}: there is no such file")
    if files:
        session.open(*files)
    serve(session, options.port, browse=not options.no_browser)
    return 0
