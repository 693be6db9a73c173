"""Runs on a Dask cluster. Tasks carry their projects and results come back, so no disk is shared."""

import functools
import itertools
import secrets
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager

import distributed

from rcpsp.bench.journal import Record
from rcpsp.bench.provenance import machine
from rcpsp.bench.runs import Executor, Task, execute, failure
from rcpsp.core.errors import InputError, require_whole

CONNECT_SECONDS, WORKER_SECONDS = 10, 60
TASKS_A_THREAD = 2  # one at work and one waiting


@contextmanager
def cluster_executor(address: str, jobs: int | None) -> Iterator[tuple[Executor, dict[str, object]]]:
    if jobs is not None:
        require_whole(jobs, "the number of jobs", 1)
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        machines = _machines(client, address)
        yield (lambda tasks: _distribute(client, tasks, jobs)), {"scheduler": address, "cluster": machines}


def _machines(client: distributed.Client, address: str) -> dict[str, object]:
    """Each worker's hardware and versions. Results of another rcpsp would be filed under this one's name."""
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except TimeoutError:
        raise InputError(f"the scheduler has no workers; start one with: dask worker {address} --nthreads 1") from None
    ours = machine()["versions"]["rcpsp"]
    try:
        machines = client.run(machine)
    except ImportError:
        raise InputError(f"every worker needs rcpsp {ours} installed") from None
    for worker, facts in machines.items():
        if (theirs := facts["versions"].get("rcpsp")) != ours:
            raise InputError(f"the worker {worker} has rcpsp {theirs}, but this is {ours}")
    return dict(machines)


def _distribute(client: distributed.Client, tasks: Iterable[Task], jobs: int | None) -> Iterator[Record]:
    """Only a few tasks are out at a time. The scheduler itself repeats those of a worker that is lost."""
    waiting, out = iter(tasks), dict[str, Task]()
    finished = distributed.as_completed(loop=client.loop)

    def top_up() -> None:
        room = jobs or TASKS_A_THREAD * max(sum(client.nthreads().values()), 1)
        for task in itertools.islice(waiting, max(room - len(out), 0)):
            key = f"rcpsp-{secrets.token_hex(16)}"
            out[key] = task
            finished.add(client.submit(functools.partial(execute, task), key=key))

    try:
        top_up()
        for future in finished:
            task = out.pop(future.key)
            try:
                record = future.result()
            except distributed.KilledWorker:
                record = failure(task, "every worker that took this run died")
            yield record
            top_up()
    except (OSError, CancelledError) as error:
        raise InputError(f"the cluster was lost; repeat the command to resume: {error}") from None
