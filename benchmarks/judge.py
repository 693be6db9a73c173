"""Compare our dates with those of MPXJ's MicrosoftScheduler on random projects, and sort the differences by kind.

    python benchmarks/judge.py [--projects 500] [--keep FOLDER] [--verbose]

It needs Java and the extra `mpxj`. The exit status is 1 if a difference is of no known kind.
"""

import argparse
import logging
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "support"))

from differences import KINDS, Case, Kind
from judging import judge


def spelt(seed: int, case: Case) -> str:
    ours, theirs = (" to ".join(f"{end:%a %m-%d %H:%M}" for end in ends) for ends in (case.ours, case.theirs))
    return f"project {seed}, task {case.id}: {ours}; MPXJ {theirs}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--projects", type=int, default=500)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leave the projects' files here")
    parser.add_argument("--verbose", action="store_true", help="show every task that differs")
    options = parser.parse_args()
    logging.disable()
    with tempfile.TemporaryDirectory() as scratch:
        (folder := options.keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
        verdicts = judge(range(options.projects), folder)
    found: dict[Kind | None, list[tuple[int, Case]]] = defaultdict(list)
    for verdict in verdicts:
        for kind, case in verdict.differences:
            found[kind].append((verdict.seed, case))
    tasks, equal = sum(verdict.tasks for verdict in verdicts), sum(verdict.equal for verdict in verdicts)
    print(f"{tasks - sum(map(len, found.values()))} of {tasks} tasks have equal dates, each judged on its own.")
    print(
        f"{equal} of {len(verdicts)} projects are equal throughout; {sum(v.same_end for v in verdicts)} end together."
    )
    print("\n| Difference | Whose | Tasks | Projects |\n|---|---|---|---|")
    for kind in KINDS:
        print(f"| {kind.what} | {kind.whose} | {len(found[kind])} | {len({seed for seed, _ in found[kind]})} |")
    for kind in KINDS if options.verbose else ():
        print(f"\n{kind.what}", *(spelt(*each) for each in found[kind]), sep="\n  ")
    unexplained = [spelt(*each) for each in found[None]]
    unexplained += [f"project {v.seed}, in no single task" for v in verdicts if not v.equal and not v.differences]
    unexplained += [
        f"project {v.seed}, calendar {uid} on {day}" for v in verdicts for uid, day, why in v.disputed if not why
    ]
    print(f"\nOf no known kind: {len(unexplained)}", *unexplained, sep="\n  ")
    return bool(unexplained)


if __name__ == "__main__":
    sys.exit(main())
