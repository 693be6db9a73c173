"""How the time for a schedule grows with the activities, in the memetic search and in each form of its decoder.

The networks are shallow and the resources tight, so that nearly every activity has a long way to its first gap.
"""

import math
import random
import time
from itertools import product

from shapes import personal_calendars, ragged_durations

from rcpsp import Activity, Link, Project, Resource
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.stopping import Limits
from rcpsp.reports.columns import table
from rcpsp.solvers.methods.memetic.population import Parameters, Population

SIZES = 300, 3_000, 30_000
PLACEMENTS = 600_000  # timed for each size
MEMBERS = 4


def shallow(size: int, used: int) -> Project:
    """Chains of three activities, each of which uses so many of four resources, up to two thirds of each."""
    rng, resources = random.Random(size), [Resource(f"R{number}", 15) for number in range(4)]
    demands = ({r.id: rng.randint(1, 10) for r in rng.sample(resources, used)} for _ in range(size))
    activities = [Activity(str(j), duration=rng.randint(1, 10), demands=own) for j, own in enumerate(demands)]
    return Project(activities, resources, [Link(str(j - 1), str(j)) for j in range(size) if j % 3])


def microseconds(project: Project) -> float:
    """For a schedule, once the population has its first members."""
    search = Search(Problem(project), Limits())
    population = Population(search, Parameters(population=MEMBERS))
    population.next_offer = math.inf  # which leaves out the checker
    while population.initialising:
        population.advance(3 * MEMBERS, 0)
    began = time.perf_counter()
    passes = population.advance(PLACEMENTS // search.problem.size, 0)
    return 1e6 * (time.perf_counter() - began) / passes


def main() -> None:
    shapes = {"periods": lambda project, _: project, "steps": ragged_durations, "diary": personal_calendars}
    allowed = SIZES[-1] * math.log(SIZES[-1]) / (SIZES[0] * math.log(SIZES[0]))
    rows = []
    for (name, shape), used in product(shapes.items(), (1, 4)):
        times = [microseconds(shape(shallow(size, used), random.Random(0))) for size in SIZES]
        rows.append((name, used, *map(round, times), round(times[-1] / times[0])))
    sizes = (f"{size:,}, µs" for size in SIZES)
    print(table([("Form", "Resources a task", *sizes, f"Growth (n log n: {allowed:.0f})"), *rows]))


if __name__ == "__main__":
    main()
