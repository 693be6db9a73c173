"""Level projects, write them as Project XML, and count the tasks that MPXJ's MicrosoftScheduler then moves.

    python benchmarks/way_back.py [FILE ...] [--projects 500] [--keep FOLDER] [--verbose]

Random models become new files. Random files, and each FILE, are read, solved and written back.
It needs Java and the extra `mpxj`. The exit status is 1 if a task moves for no known reason.
"""

import argparse
import logging
import sys
import tempfile
from collections import Counter
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "support"))

from written_plans import CAUSES, Verdict, copied_plans, fresh_plans, judge, meaning, written

import rcpsp


def figures(verdicts: list[Verdict]) -> dict[str, int]:
    plans = [verdict.written for verdict in verdicts]
    causes = Counter(cause for verdict in verdicts for cause in verdict.causes.values())
    backs = (rcpsp.read(plan.path, excess_demand="raise-capacity") for plan in plans)
    return {
        "Plans": len(plans),
        "that read back as the same project": sum(
            meaning(b) == meaning(p.project) for p, b in zip(plans, backs, strict=True)
        ),
        "in which no task moves": sum(not verdict.moved and not verdict.failure for verdict in verdicts),
        "on which MPXJ fails": sum(bool(verdict.failure) for verdict in verdicts),
        "Tasks": sum(len(plan.schedule) for plan in plans),
        "that are held by a delay, a date or a link": sum(verdict.held for verdict in verdicts),
        "that move after another": sum(len(verdict.moved) - len(verdict.causes) for verdict in verdicts),
        **{f"that move as MPXJ {cause}": causes[cause] for cause in CAUSES},
        "that move for no known reason": causes[None],
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", type=Path, nargs="*", metavar="FILE")
    parser.add_argument("--projects", type=int, default=500, help="of each random kind")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leave the files here")
    parser.add_argument("--verbose", action="store_true", help="show every task that moves of its own accord")
    options = parser.parse_args()
    logging.disable()
    with tempfile.TemporaryDirectory() as scratch:
        (folder := options.keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
        given = (
            written(rcpsp.read(f, excess_demand="raise-capacity"), folder / f"{f.name}.xml") for f in options.files
        )
        seeds = range(options.projects)
        kinds = {
            "New": fresh_plans(seeds, folder),
            "Copies": copied_plans(seeds, folder),
            "Given": [*filter(None, given)],
        }
        verdicts = {v.written.path: v for v in judge([plan for plans in kinds.values() for plan in plans])}
        columns = [figures([verdicts[plan.path] for plan in plans]) for plans in kinds.values()]
    print(f"| | {' | '.join(kinds)} |\n|---|---|---|---|")
    for row in columns[0]:
        print(f"| {row} | {' | '.join(f'{column[row]:,}' for column in columns)} |")
    for path, verdict in verdicts.items():
        for task, cause in verdict.causes.items():
            if options.verbose or not cause:
                print(f"{path.name}, {task}: {cause or 'unexplained'}")
        if options.verbose and verdict.failure:
            print(f"{path.name}: {verdict.failure}")
    return any(None in verdict.causes.values() for verdict in verdicts.values())


if __name__ == "__main__":
    sys.exit(main())
