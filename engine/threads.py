"""Running a search on threads, while the caller stays free to answer Ctrl-C and the time limit."""

import threading
import time
from collections.abc import Callable

from rcpsp.core.result import Progress
from rcpsp.engine.search import Search

Report = Callable[[Progress], object] | None

POLL_SECONDS = 0.02
GRACE_SECONDS = 0.6  # how long stopped work may take to hand in its last schedule


class _Task(threading.Thread):
    """Work on a thread. If it fails it stops the search, and `rethrow` raises its error."""

    def __init__(self, search: Search, work: Callable[[], object]) -> None:
        super().__init__(daemon=True, name="rcpsp")
        self.search, self.work = search, work
        self.error: BaseException | None = None
        self.ended = threading.Event()
        self.start()

    def run(self) -> None:
        try:
            self.work()
        except BaseException as error:
            self.error = error
            self.search.stop("error")
        finally:
            self.ended.set()

    def rethrow(self) -> None:
        if self.error is not None:
            raise self.error


def in_parallel(search: Search, *works: Callable[[], object]) -> None:
    """Run each piece of work on a thread of its own, and wait for them all."""
    tasks = [_Task(search, work) for work in works]
    for task in tasks:
        task.join()
    for task in tasks:
        task.rethrow()


def supervise(search: Search, work: Callable[[], object], report: Report = None) -> None:
    """Run `work` until it ends or the search stops. Ctrl-C stops the search, and is not raised.

    `report` is called on this thread, about fifty times per second and once at the end.
    """
    task = _Task(search, work)
    try:
        while not task.ended.wait(POLL_SECONDS) and not search.done:
            if report is not None:
                report(search.progress)
    except KeyboardInterrupt:
        search.stop("interrupt")
    except BaseException:
        search.stop("error")
        raise
    give_up = time.perf_counter() + GRACE_SECONDS
    while not task.ended.wait(POLL_SECONDS / 10) and time.perf_counter() < give_up:
        search.stop(search.stopped_by or "")  # again: a native solver misses a stop sent just before it starts
    task.rethrow()
    if not search.done:
        search.stop("completion")
    try:
        if report is not None:
            report(search.progress)
    except KeyboardInterrupt:
        search.stop("interrupt")


def work_is_running() -> bool:
    """Whether a native solver that would not stop in time is still at work."""
    return any(isinstance(thread, _Task) and not thread.ended.is_set() for thread in threading.enumerate())
