"""`auto` beside a peer on another objective: one single-mode instance at a time, each tool on all cores in turn.

Tardiness is compared with PyJobShop. Every activity is due at its earliest finish by the links alone, plus up to a
fifth of the critical path, and weighs from 1 to 5. Both are drawn evenly, with the instance's name as the seed.
Levelling is compared with the method `cpsat`. The deadline is the best known makespan and a fifth, rounded down.
"""

import math
import random
import time
from dataclasses import replace
from functools import partial
from statistics import fmean
from typing import NamedTuple

from common import instances, set_parser

import rcpsp
from rcpsp.core.objectives import ObjectiveName
from rcpsp.engine.settings import Method, available_cores
from rcpsp.instances.known import Known
from rcpsp.reports.columns import table


class Outcome(NamedTuple):
    value: float  # infinite without a schedule
    bound: float


def with_dues(project: rcpsp.Project, _: Known) -> rcpsp.Project:
    rng, path = random.Random(project.name), rcpsp.critical_path(project)

    def dated(activity: rcpsp.Activity) -> rcpsp.Activity:
        due = path.windows[activity.id].earliest_finish + rng.randint(0, path.length // 5)
        return replace(activity, due=due, penalty=rng.randint(1, 5))

    return replace(project, activities=[dated(a) if a.modes[0].duration else a for a in project.activities])


def with_slack(project: rcpsp.Project, known: Known) -> rcpsp.Project:
    return replace(project, deadline=int(known.upper) * 6 // 5)


def ours(objective: ObjectiveName, method: Method, project: rcpsp.Project, seconds: float) -> Outcome:
    result = rcpsp.solve(project, objective=objective, method=method, time_limit=seconds)
    return Outcome(math.inf if result.objective is None else result.objective, result.lower_bound or 0)


def pyjobshop(project: rcpsp.Project, seconds: float) -> Outcome:
    import pyjobshop as peer

    model, tasks = peer.Model(), {}
    resources = {resource.id: model.add_renewable(resource.capacity) for resource in project.resources}
    for activity in project.activities:
        job = None if activity.due is None else model.add_job(int(activity.penalty or 1), due_date=activity.due)
        tasks[activity.id], mode = model.add_task(job), activity.modes[0]
        demands = [mode.demands.get(id, 0) for id in resources]
        model.add_mode(tasks[activity.id], list(resources.values()), mode.duration, demands)
    for link in project.links:
        model.add_end_before_start(tasks[link.predecessor], tasks[link.successor])
    model.set_objective(weight_total_tardiness=1)
    result = model.solve(time_limit=seconds, display=False, num_workers=available_cores())
    return Outcome(result.objective, result.lower_bound)


TRIALS = {
    "tardiness": (with_dues, {"auto": partial(ours, "tardiness", "auto"), "pyjobshop": pyjobshop}),
    "levelling": (with_slack, {method: partial(ours, "levelling", method) for method in ("auto", "cpsat")}),
}


def totals(own: list[Outcome], other: list[Outcome]) -> dict[str, object]:
    """The excess is over the better of the two, where this tool has a schedule."""
    pairs = list(zip(own, other, strict=True))
    found = [(mine.value, min(mine.value, theirs.value)) for mine, theirs in pairs if mine.value < math.inf]
    return {
        "Instances": len(own),
        "Schedules": len(found),
        "Proved": sum(mine.value == mine.bound for mine in own),
        "Better": sum(mine.value < theirs.value for mine, theirs in pairs),
        "Contradictions": sum(mine.bound > theirs.value for mine, theirs in pairs),
        "% above best found": round(fmean(100 * (value - best) / max(best, 1) for value, best in found), 2),
    }


def main() -> None:
    parser = set_parser(__doc__)
    parser.add_argument("objective", choices=TRIALS)
    parser.add_argument("--time-limit", type=float, default=10, metavar="S")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth instance")
    options = parser.parse_args()
    prepared, tools = TRIALS[options.objective]
    chosen = list(instances(options).items())[:: options.every]
    projects = [prepared(rcpsp.read(source.path), known) for source, known in chosen]
    for tool in tools.values():
        tool(projects[-1], 0.1)  # loads its code

    outcomes: dict[str, list[Outcome]] = {name: [] for name in tools}
    seconds = dict.fromkeys(tools, 0.0)
    for project in projects:
        for name, tool in tools.items():
            began = time.perf_counter()
            outcomes[name].append(tool(project, options.time_limit))
            seconds[name] += time.perf_counter() - began
        print(project.name, *(f"{name} {own[-1]}" for name, own in outcomes.items()), sep="  ", flush=True)

    rows = [
        {"Tool": name, **totals(own, other), "Seconds": round(seconds[name], 1)}
        for (name, own), other in zip(outcomes.items(), reversed(outcomes.values()), strict=True)
    ]
    print(table([list(rows[0]), *(list(row.values()) for row in rows)]))


if __name__ == "__main__":
    main()
