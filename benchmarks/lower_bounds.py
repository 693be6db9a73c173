"""How far `bound` stays below the best-known lower bounds, and which of its bounds are the strongest."""

import sys
from collections import Counter
from statistics import fmean

from common import instances, set_parser

import rcpsp
from rcpsp.reports.columns import table


def main() -> None:
    parser = set_parser(__doc__)
    parser.add_argument("--time-limit", type=float, default=10, metavar="S")
    options = parser.parse_args()
    shortfalls, strongest = [], Counter[str]()
    for source, known in instances(options).items():
        result = rcpsp.bound(rcpsp.read(source.path), time_limit=options.time_limit)
        if result.lower_bound is None or result.lower_bound > known.upper:
            sys.exit(f"{source.name}: the bound {result.lower_bound} contradicts a known schedule of {known.upper}")
        shortfalls.append(100 * (1 - result.lower_bound / known.lower))
        strongest.update(bound.name for bound in result.bounds if bound.value == result.lower_bound)
        print(source.name, result.lower_bound, f"best known {known.lower}", sep="  ", flush=True)
    print(table([("Bound", "Instances where it reaches the result"), *strongest.most_common()]))
    print(f"{len(shortfalls)} instances: mean {fmean(shortfalls):.2f}%, worst {max(shortfalls):.2f}% below best known")


if __name__ == "__main__":
    main()
