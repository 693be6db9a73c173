"""Large generated projects: the time and memory of one schedule, and how punctually each method stops."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import rcpsp
from rcpsp.reports.columns import table

LIMIT = 2  # seconds


def measure(project: rcpsp.Project, label: str, flags: str) -> tuple[object, ...]:
    with tempfile.TemporaryDirectory() as folder:
        rcpsp.write(project, Path(folder, "project.json"))
        command = [sys.executable, "-m", "rcpsp", "solve", "project.json", "--json", *flags.split()]
        began = time.perf_counter()
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as run:
            output = run.stdout.read() if run.stdout else b""
            megabytes = os.wait4(run.pid, 0)[2].ru_maxrss // 1024
    result = json.loads(output or '{"status": "refused", "seconds": 0, "schedules": 0}')
    wall = round(time.perf_counter() - began, 2)
    return label, flags, result["status"], result["schedules"], result["seconds"], wall, megabytes


def stretched(project: rcpsp.Project) -> rcpsp.Project:
    """Durations in the millions, with no common factor."""
    activities = [
        replace(activity, modes=[replace(mode, duration=mode.duration * (10**6 + number)) for mode in activity.modes])
        for number, activity in enumerate(project.activities)
    ]
    return replace(project, activities=activities)


def main() -> None:
    rows = []
    for size in (300, 1000, 3000):
        project = rcpsp.generate(size, resource_strength=0.2)
        rows.append(measure(project, f"{size}", "--method memetic --workers 1 --max-schedules 10000"))
        rows.append(
            measure(stretched(project), f"{size}, millions", "--method memetic --workers 1 --max-schedules 1000")
        )
    rows.append(measure(project, f"{size}", "--max-schedules 1 --method rule"))
    rows.append(measure(stretched(project), f"{size}, millions", f"--time-limit {LIMIT}"))
    for size in (120, 3000):
        project = rcpsp.generate(size, resource_strength=0.2)
        for method in ("auto", "cpsat", "milp", "memetic", "ga --set generations=none", "rule --set samples=none"):
            rows.append(measure(project, f"{size}", f"--time-limit {LIMIT} --method {method}"))
    print(table([("Activities", "Flags", "Status", "Schedules", "Search, s", "Process, s", "MB"), *rows]))


if __name__ == "__main__":
    main()
