"""Live progress on a terminal."""

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.cells import cell_len, set_cell_size

from rcpsp.core.result import Progress, gap
from rcpsp.reports.wording import number

REFRESH_SECONDS = 0.1


@contextmanager
def live_line() -> Iterator[Callable[[str], None]]:
    """A callback that keeps one line on standard error up to date, if that is a terminal."""
    shown, width, live = -math.inf, 0, sys.stderr.isatty()

    def show(text: str) -> None:
        nonlocal shown, width
        if live and time.monotonic() - shown >= REFRESH_SECONDS:
            shown, width = time.monotonic(), max(width, cell_len(text))
            print(set_cell_size(text, width), end="\r", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if width:
            print(" " * (width + 2), end="\r", file=sys.stderr, flush=True)


@contextmanager
def live_progress() -> Iterator[Callable[[Progress], None] | None]:
    """A callback for a search, or None where nothing would be shown."""
    with live_line() as show:
        yield (lambda progress: show(_line(progress))) if sys.stderr.isatty() else None


def _line(progress: Progress) -> str:
    distance = gap(progress.objective, progress.lower_bound)
    return (
        f"{progress.seconds:5.1f} s  best {number(progress.objective) or '-'}  bound {number(progress.lower_bound)}  "
        f"gap {'-' if distance is None else f'{distance:.2f}%'}  {progress.schedules:,} schedules"
    )
