"""Small campaigns for tests."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager

from rcpsp.core.activity import Activity, Mode
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.formats.projects import write_project
from rcpsp.instances.generator import generate

QUICK = ("--method", "rule")


def generated(folder, count=3, size=12):
    folder.mkdir(parents=True, exist_ok=True)
    for seed in range(count):
        write_project(generate(size, resource_strength=0.2, resource_factor=1, seed=seed), folder / f"p{seed}.json")
    return folder


def in_a_row(path, *durations):
    """Unlinked activities of which no two fit side by side: the optimum is their sum, the critical path their most."""
    path.parent.mkdir(parents=True, exist_ok=True)
    activities = [Activity(f"a{k}", [Mode(duration, {"R1": 2})]) for k, duration in enumerate(durations)]
    write_project(Project(activities, [Resource("R1", 3)]), path)
    return path


def records(folder, name="results"):
    return [json.loads(line) for line in (folder / f"{name}.jsonl").read_text().splitlines()]


def outcomes(folder):
    """The results without what depends on the clock."""
    keys = ("run", "status", "objective", "lower_bound", "schedules", "activities")
    return sorted([record[key] for key in keys] for record in records(folder))


def finished(folder):
    path = folder / "results.jsonl"
    return path.read_bytes().count(b"\n") if path.exists() else 0


def wait_until(condition, seconds=180):
    end = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < end, "waited in vain"
        time.sleep(0.01)
    return value


@contextmanager
def started(module, *arguments, **options):
    """A Python module in a process of its own, which does not outlive the test."""
    options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, **options}
    with subprocess.Popen([sys.executable, "-m", module, *map(str, arguments)], text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()
