"""Live progress on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rcpsp.core.result import Progress, gap
from rcpsp.reports.wording import number

REFRESH_SECONDS = 0.1


@contextmanager
def live_progress() -> Iterator[Callable[[Progress], None] | None]:
    """A callback that keeps one line on standard error up to date, or None where that is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    shown, width = 0.0, 0

    def show(progress: Progress) -> None:
        nonlocal shown, width
        if abs(progress.seconds - shown) >= REFRESH_SECONDS:
            line = _line(progress).ljust(width)
            shown, width = progress.seconds, len(line)
            print(line, end="\r", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print(" " * (width + 2), end="\r", file=sys.stderr, flush=True)


def _line(progress: Progress) -> str:
    distance = gap(progress.objective, progress.lower_bound)
    return (
        f"{progress.seconds:5.1f} s  best {number(progress.objective) or '-'}  bound {number(progress.lower_bound)}  "
        f"gap {'-' if distance is None else f'{distance:.2f}%'}  {progress.schedules:,} schedules"
    )
