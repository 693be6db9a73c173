"""Whether the links alone let every maximum lag and hard date be kept, and if not, what stands in the way."""

from rcpsp.core.errors import Infeasible, first_few
from rcpsp.core.impossible_cycles import spelt_cycle
from rcpsp.core.network import Arc, Network, by_head
from rcpsp.core.project import Project
from rcpsp.core.targets import Target, hard_targets

CLASHES_NAMED, MEMBERS_NAMED = 3, 10


def require_possible_cycles(project: Project, network: Network) -> None:
    if network.impossible:
        raise Infeasible(spelt_cycle(project, network.impossible))
    for cycle in network.cycles if network.length > project.horizon else ():
        if any(network.heads[activity][1] > project.horizon for activity in cycle):
            members = ", ".join(first_few(cycle, MEMBERS_NAMED, lambda activity: project.activities[activity].label))
            raise Infeasible(f"the cycles of links and maximum lags among activities {members} have no day in common")


def require_reachable_dates(project: Project, network: Network) -> None:
    clashes = []
    for target in hard_targets(project) if network.latest else ():
        if network.heads[project.position[target.id]][target.kind == "latest_finish"] > target.time:
            clashes.append(target)
    if clashes:
        raise Infeasible("; ".join(first_few(clashes, CLASHES_NAMED, lambda target: _clash(project, network, target))))


def _clash(project: Project, network: Network, target: Target) -> str:
    activity, finish = project.position[target.id], target.kind == "latest_finish"
    earliest = project.when(network.heads[activity][finish], finish=finish)
    return f"{target.spelt(project)}, but cannot before {earliest}{_cause(project, network, activity)}"


def _cause(project: Project, network: Network, activity: int) -> str:
    """Where the chain of links begins that holds an activity back."""
    first, incoming = activity, by_head(network.arcs, len(network.heads))
    tied = {arc.head for arc in network.max_arcs}
    while first not in tied and (driver := _driver(network, first, incoming[first])) is not None:
        first = driver
    if first == activity:
        return ", by its links and maximum lags" * (activity in tied)
    start = project.when(network.heads[first][0])
    return f", as it follows activity {project.activities[first].label}, which cannot start before {start}"


def _driver(network: Network, activity: int, arcs: list[Arc]) -> int | None:
    def start_for(time: int, finish: bool) -> int:
        if finish and network.paces:
            return min(pace.start_reaching(time) for pace in network.paces[activity])
        return time - network.longest[activity] * finish

    pushes = (
        (start_for(arc.periods.after(network.heads[arc.tail][arc.from_finish], arc.lag), arc.to_finish), arc.tail)
        for arc in arcs
    )
    start, driver = max(pushes, default=(0, None))
    return driver if start > max(map(start_for, network.earliest[activity], (False, True))) else None
