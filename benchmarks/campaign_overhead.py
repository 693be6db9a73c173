"""What a campaign costs beyond its searches: time a run, and memory as the runs add up.

Overhead is the wall time of the whole command with one job, less the seconds that the results report.
So it includes starting, reading, hashing, preparing each problem, the journal, grading and the tables.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from rcpsp.formats.projects import write_project
from rcpsp.instances.generator import generate
from rcpsp.reports.columns import table

INSTANCES = 100
POLL_SECONDS = 0.1


def measure(folder: Path, instances: int, seeds: int) -> tuple[int, int, float, float, float]:
    """Instances, runs, milliseconds of overhead a run, and the peak megabytes of the campaign and of its worker."""
    (folder / "set").mkdir(parents=True)
    for seed in range(instances):
        write_project(generate(30, seed=seed), folder / "set" / f"{seed}.json")
    arguments = f"-m rcpsp bench set --method rule --jobs 1 --workers 1 --seeds {seeds} --out out".split()
    environment = os.environ | {"RCPSP_CACHE": str(folder / "cache")}
    began = time.perf_counter()
    campaign = psutil.Popen([sys.executable, *arguments], cwd=folder, env=environment, stdout=subprocess.DEVNULL)
    own, worker = peak_megabytes(campaign)
    wall = time.perf_counter() - began
    if campaign.returncode:
        sys.exit("the campaign failed")
    with (folder / "out" / "results.jsonl").open() as lines:
        seconds = [json.loads(line)["seconds"] for line in lines]
    return instances, len(seconds), round(1000 * (wall - sum(seconds)) / len(seconds), 2), own, worker


def peak_megabytes(campaign: psutil.Popen) -> tuple[float, float]:
    own = worker = 0
    while campaign.poll() is None:
        with suppress(psutil.NoSuchProcess):
            own = max(own, campaign.memory_info().rss)
            worker = max([worker, *(child.memory_info().rss for child in campaign.children())])
        time.sleep(POLL_SECONDS)
    return round(own / 2**20, 1), round(worker / 2**20, 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=20_000, help="of the largest campaign; the others have a tenth")
    seeds = max(parser.parse_args().runs // INSTANCES // 10, 1)
    shapes = [(INSTANCES, seeds), (INSTANCES, 10 * seeds), (INSTANCES * seeds, 1)]
    with tempfile.TemporaryDirectory() as scratch:
        rows = [measure(Path(scratch, str(number)), *shape) for number, shape in enumerate(shapes)]
    print(table([("Instances", "Runs", "Overhead, ms a run", "Campaign, MB", "Worker, MB"), *rows]))


if __name__ == "__main__":
    main()
