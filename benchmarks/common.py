"""What the benchmark scripts share: choosing instances, and their best-known values."""

import argparse

from rcpsp.instances.known import Known
from rcpsp.instances.references import references
from rcpsp.instances.sets import Source, sources, tables_of


def set_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("set", help="a benchmark set, such as j120")
    parser.add_argument("--match", action="append", default=[], metavar="GLOB", help="only instances with such a name")
    return parser


def instances(options: argparse.Namespace) -> dict[Source, Known]:
    chosen = sources([options.set], options.match)
    known = references(tables_of(options.set), chosen)
    return {source: known.get(source, Known()) for source in chosen}
