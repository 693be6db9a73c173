"""The `.sch` format of ProGen/max: lags from start to start, of which a negative one is a maximum lag the other way.

After the counts comes a line of successors and lags for each activity, then one of its duration and demands, and last
the capacities. Activities count from 0, a source, and end with a sink.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import networkx as nx

from rcpsp.core.activity import Activity, Link, MaxLag, Mode
from rcpsp.core.errors import InputError
from rcpsp.core.network import network_of
from rcpsp.core.project import Project, require_size
from rcpsp.core.resources import Resource
from rcpsp.formats.losses import warn, warn_of_losses
from rcpsp.formats.numbered import ALL_LACK, warn_of_names
from rcpsp.formats.numbers import Line, Numbers, numbered_lines
from rcpsp.formats.text import File, read_text, write_text

Lags = dict[tuple[int, int], int]  # the least time from the start of one activity to that of another


def read(path: File) -> Project:
    lines = numbered_lines(re.sub(r"[\[\]]", " ", read_text(path)))
    size, renewables, budgets = _counts(lines[:1])
    numbers = Numbers(lines[1:])
    lags: Lags = {}
    for activity in range(size):
        _take_lags(numbers, activity, size, lags)
    if renewables + budgets > len(numbers):
        raise InputError(f"the file ends before the demands for its {renewables + budgets} resources; is it cut short?")
    ids = [f"{letter}{k}" for letter, count in (("R", renewables), ("N", budgets)) for k in range(1, count + 1)]
    activities = [_take_activity(numbers, activity, ids) for activity in range(size)]
    resources = [Resource(id, numbers.take(f"the capacity of {id}"), renewable=id[0] == "R") for id in ids]
    numbers.finish("the capacities")
    links, max_lags = _links_and_max_lags(lags)
    return Project(activities, resources, links, max_lags=max_lags, name=path.stem)


def write(project: Project, path: Path) -> None:
    warn_of_losses(project, path, (*ALL_LACK, "alternative modes"))
    resources = sorted(project.resources, key=lambda resource: not resource.renewable)
    warn_of_names(resources, path)
    modes, lags = [activity.modes[0] for activity in project.activities], _start_to_start(project)
    if not _is_framed(project, lags):
        warn(path, "activities are renumbered in their order, between a source and a sink of no duration")
        modes, lags = [Mode(0), *modes, Mode(0)], _framed(project, lags)
    leaving: list[dict[int, int]] = [{} for _ in modes]
    for (tail, head), lag in lags.items():
        leaving[tail][head] = lag
    renewables = sum(resource.renewable for resource in resources)
    rows: list[Sequence[object]] = [[len(modes) - 2, renewables, len(resources) - renewables, 0]]
    rows += [[n, 1, len(own), *own, *(f"[{lag}]" for lag in own.values())] for n, own in enumerate(leaving)]
    rows += [[n, 1, mode.duration, *(mode.demands.get(r.id, 0) for r in resources)] for n, mode in enumerate(modes)]
    rows.append([resource.peak for resource in resources])
    write_text(path, "".join("\t".join(map(str, row)) + "\n" for row in rows))


def _counts(first: list[Line]) -> tuple[int, int, int]:
    """Of the activities with the source and the sink, of renewable resources, and of budgets."""
    numbers = Numbers(first, "the first line" if first else "the file")
    size, renewables = numbers.take("the number of activities") + 2, numbers.take("the number of resources")
    budgets = numbers.take("the number of non-renewable resources") if numbers else 0
    if numbers and numbers.take("the number of doubly constrained resources"):
        raise InputError(f"line {numbers.line}: doubly constrained resources are not supported")
    numbers.finish("the counts")
    require_size(size)
    return size, renewables, budgets


def _take_number(numbers: Numbers, activity: int, part: str) -> None:
    if (found := numbers.take(f"the {part} of activity {activity}")) != activity:
        raise InputError(f"line {numbers.line}: expected the {part} of activity {activity}, but found {found}")


def _take_lags(numbers: Numbers, activity: int, size: int, lags: Lags) -> None:
    _take_number(numbers, activity, "successors")
    if (modes := numbers.take(f"the number of modes of activity {activity}")) != 1:
        raise InputError(
            f"line {numbers.line}: activity {activity} has {modes} modes; .sch files are read with one mode only, "
            "as their lags would depend on the modes"
        )
    count = numbers.take(f"the number of successors of activity {activity}")
    for successor in [numbers.take(f"a successor of activity {activity}") for _ in range(count)]:
        lag = numbers.take(f"the lag from activity {activity} to {successor}", signed=True)
        if successor >= size or successor == activity:
            raise InputError(f"line {numbers.line}: activity {activity} cannot have the successor {successor}")
        _tighten(lags, activity, successor, lag)


def _take_activity(numbers: Numbers, activity: int, resources: Sequence[str]) -> Activity:
    _take_number(numbers, activity, "duration")
    numbers.take(f"the mode of activity {activity}")
    duration = numbers.take(f"the duration of activity {activity}")
    demands = {id: numbers.take(f"the demand of activity {activity} for {id}") for id in resources}
    return Activity(str(activity), [Mode(duration, demands)])


def _tighten(lags: Lags, tail: int, head: int, lag: int) -> None:
    lags[tail, head] = max(lag, lags.get((tail, head), lag))


def _links_and_max_lags(lags: Lags) -> tuple[list[Link], list[MaxLag]]:
    """Of the lags on a cycle that has no negative one, those that lead to a lower number are turned round too."""
    graph = nx.DiGraph(pair for pair, lag in lags.items() if lag >= 0)
    component = {member: n for n, members in enumerate(nx.strongly_connected_components(graph)) for member in members}
    links, max_lags = [], []
    for (tail, head), lag in lags.items():
        if lag < 0 or (head < tail and component[head] == component[tail]):
            max_lags.append(MaxLag(str(head), str(tail), "SS", -lag))
        else:
            links.append(Link(str(tail), str(head), "SS", lag))
    return links, max_lags


def _start_to_start(project: Project) -> Lags:
    lags: Lags = {}
    durations = [activity.modes[0].duration for activity in project.activities]
    for link in (*project.links, *(lag.turned for lag in project.max_lags)):
        tail, head = project.position[link.predecessor], project.position[link.successor]
        lag = link.lag + durations[tail] * (link.type[0] == "F") - durations[head] * (link.type[1] == "F")
        _tighten(lags, tail, head, lag)
    return lags


def _is_framed(project: Project, lags: Lags) -> bool:
    """Whether it is numbered as the format has it, from a source before every start to a sink after every finish."""
    activities, sink = project.activities, len(project.activities) - 1
    if sink < 1 or any(activity.id != str(index) or activity.release for index, activity in enumerate(activities)):
        return False
    work = [Activity(activity.id, duration=activity.modes[0].duration) for activity in activities]
    links, max_lags = _links_and_max_lags(lags)
    bare = Project(work, links=links, max_lags=max_lags)
    late = bare.horizon + 1  # so late that only the source can push an activity there, and only the sink hold it
    network = network_of(replace(bare, activities=[replace(work[0], release=late), *work[1:]]))
    windows = network.windows(3 * late, {sink: (2 * late, 2 * late)})
    inside = all(window.earliest_start >= late and window.latest_finish <= 2 * late for window in windows)
    return inside and not work[0].modes[0].duration and not work[sink].modes[0].duration


def _framed(project: Project, lags: Lags) -> Lags:
    """With a source, from which the release dates count, and a sink."""
    sink = len(project.activities) + 1
    framed = {(tail + 1, head + 1): lag for (tail, head), lag in lags.items()}
    for number, activity in enumerate(project.activities, 1):
        framed[0, number], framed[number, sink] = activity.release, activity.modes[0].duration
    return framed or {(0, sink): 0}
