"""`auto` beside PyJobShop or a plain CP-SAT model: one instance at a time, each tool on all cores in turn."""

import math
import time
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from common import instances, set_parser
from ortools.sat.python import cp_model

import rcpsp
from rcpsp.engine.settings import available_cores
from rcpsp.instances.known import Known
from rcpsp.reports.columns import table


class Outcome(NamedTuple):
    makespan: float | None
    proved: bool  # that the makespan is the least, or without one that there is no schedule

    @property
    def claim(self) -> Known:
        infeasible = self.proved and self.makespan is None
        return Known.between(self.makespan if self.proved else None, self.makespan, infeasible=infeasible)


def auto(path: Path, seconds: float) -> Outcome:
    result = rcpsp.solve(rcpsp.read(path), time_limit=seconds)
    return Outcome(result.makespan, result.status in ("optimal", "infeasible"))


def all_links(project: rcpsp.Project) -> list[rcpsp.Link]:
    """With each maximum lag as a link the other way."""
    return [*project.links, *(lag.turned for lag in project.max_lags)]


def pyjobshop(path: Path, seconds: float) -> Outcome:
    import pyjobshop as peer

    project, model = rcpsp.read(path), peer.Model()
    resources = {
        r.id: (model.add_renewable if r.renewable else model.add_consumable)(r.capacity) for r in project.resources
    }
    tasks = {activity.id: model.add_task() for activity in project.activities}
    for activity in project.activities:
        for mode in activity.modes:
            demands = [mode.demands.get(id, 0) for id in resources]
            model.add_mode(tasks[activity.id], list(resources.values()), mode.duration, demands)
    add_link = {
        "FS": model.add_end_before_start,
        "SS": model.add_start_before_start,
        "FF": model.add_end_before_end,
        "SF": model.add_start_before_end,
    }
    for link in all_links(project):
        add_link[link.type](tasks[link.predecessor], tasks[link.successor], link.lag)
    result = model.solve(time_limit=seconds, display=False, num_workers=available_cores())
    status = result.status.name
    return Outcome(result.objective if status in ("OPTIMAL", "FEASIBLE") else None, status in ("OPTIMAL", "INFEASIBLE"))


def plain_cpsat(path: Path, seconds: float) -> Outcome:
    """The textbook single-mode model, with CP-SAT's default settings."""
    project, model = rcpsp.read(path), cp_model.CpModel()
    modes = {activity.id: activity.modes[0] for activity in project.activities}
    starts = {id: model.new_int_var(0, project.horizon, id) for id in modes}
    intervals = [model.new_fixed_size_interval_var(starts[id], mode.duration, id) for id, mode in modes.items()]
    ends = {"S": starts, "F": {id: starts[id] + mode.duration for id, mode in modes.items()}}
    for link in all_links(project):
        model.add(ends[link.type[1]][link.successor] >= ends[link.type[0]][link.predecessor] + link.lag)
    for resource in project.resources:
        model.add_cumulative(
            intervals, [mode.demands.get(resource.id, 0) for mode in modes.values()], resource.capacity
        )
    makespan = model.new_int_var(0, project.horizon, "makespan")
    model.add_max_equality(makespan, [interval.end_expr() for interval in intervals])
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, available_cores()
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Outcome(solver.value(makespan) if found else None, status in (cp_model.OPTIMAL, cp_model.INFEASIBLE))


PEERS = {"pyjobshop": pyjobshop, "plain-cpsat": plain_cpsat}


def totals(outcomes: list[Outcome], known: list[Known]) -> dict[str, object]:
    """The excess is over the instances for which both the tool and the table have a schedule."""
    pairs = list(zip(outcomes, known, strict=True))
    excess = [100 * (o.makespan / best.upper - 1) for o, best in pairs if o.makespan and best.upper < math.inf]
    return {
        "Instances": len(outcomes),
        "Schedules": sum(outcome.makespan is not None for outcome in outcomes),
        "Infeasible": outcomes.count(Outcome(None, True)),
        "No answer": outcomes.count(Outcome(None, False)),
        "Proved": sum(outcome.proved for outcome in outcomes),
        "Contradictions": sum(outcome.claim.merged(best).contradictory for outcome, best in pairs),
        "Below the table": sum(percent < 0 for percent in excess),
        "% above best known": round(fmean(excess), 3) if excess else None,
    }


def main() -> None:
    parser = set_parser(__doc__)
    parser.add_argument("--peer", choices=PEERS, default="pyjobshop")
    parser.add_argument("--time-limit", type=float, default=10, metavar="S")
    options = parser.parse_args()
    known = instances(options)
    tools = {"auto": auto, options.peer: PEERS[options.peer]}
    for tool in tools.values():
        tool(next(iter(known)).path, 0.1)  # loads its code

    outcomes: dict[str, list[Outcome]] = {name: [] for name in tools}
    seconds = dict.fromkeys(tools, 0.0)
    for source, best in known.items():
        for name, tool in tools.items():
            began = time.perf_counter()
            outcomes[name].append(tool(source.path, options.time_limit))
            seconds[name] += time.perf_counter() - began
        print(
            source.name,
            f"known: {best}",
            *(f"{n} {o[-1]}" for n, o in outcomes.items()),
            sep="  ",
            flush=True,
        )

    rows = [
        {"Tool": name, **totals(results, list(known.values())), "Seconds": round(seconds[name], 1)}
        for name, results in outcomes.items()
    ]
    print(table([list(rows[0]), *(list(row.values()) for row in rows)]))


if __name__ == "__main__":
    main()
