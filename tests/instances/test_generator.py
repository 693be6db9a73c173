import networkx as nx
import pytest

from rcpsp.core.checker import violations
from rcpsp.core.errors import InputError
from rcpsp.core.network import critical_path
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.formats.projects import read_project
from rcpsp.instances.generator import generate


@pytest.mark.parametrize("size", [30, 120])
@pytest.mark.parametrize("complexity", [1, 1.5, 2.1])
@pytest.mark.parametrize("seed", range(3))
def test_the_network_has_the_complexity_asked_for_and_no_redundant_link(size, complexity, seed):
    graph = generate(size, complexity=complexity, seed=seed).graph
    assert len(nx.transitive_reduction(graph).edges) == len(graph.edges) == round(complexity * (size + 2))
    assert len(nx.descendants(graph, 0)) == len(nx.ancestors(graph, size + 1)) == size + 1


@pytest.mark.parametrize("size", range(1, 7))
def test_a_complexity_out_of_reach_is_reported(size, caplog):
    assert len(generate(size, complexity=5).activities) == size + 2
    assert "a complexity of only" in caplog.text


@pytest.mark.parametrize("factor", [0, 0.25, 0.6, 1])
def test_the_resource_factor_is_exact(factor):
    used = [len(activity.modes[0].demands) for activity in generate(30, resource_factor=factor).activities[1:-1]]
    assert sum(used) == 120 * factor and min(used) >= (factor > 0)


def test_strength_runs_from_the_largest_demand_to_no_shortage():
    weak, middle, strong = (generate(resource_strength=strength) for strength in (0, 0.5, 1))
    for least, half, most in zip(weak.resources, middle.resources, strong.resources, strict=True):
        assert least.capacity == max(activity.modes[0].demands.get(least.id, 0) for activity in weak.activities)
        assert abs(2 * half.capacity - least.capacity - most.capacity) <= 1
    windows = critical_path(strong).windows
    earliest = Schedule([Placement(id, 1, w.earliest_start, w.earliest_finish) for id, w in windows.items()])
    assert not violations(strong, earliest)
    assert violations(generate(resource_strength=0.9), earliest)


def test_modes_trade_time_for_resources_within_budgets():
    project = generate(modes=3, resource_strength=0)
    for activity in project.activities[1:-1]:
        fast, _, slow = activity.modes
        assert fast.duration < slow.duration and all(fast.demands[r] > slow.demands[r] for r in fast.demands)
    frugal = {r: sum(activity.modes[-1].demands.get(r, 0) for activity in project.activities) for r in ("N1", "N2")}
    assert {r.id: r.capacity for r in project.resources if not r.renewable} == frugal


@pytest.mark.parametrize(
    "wrong", [{"size": 0}, {"size": 10**6}, {"modes": 11}, {"complexity": float("nan")}, {"resource_factor": 2}]
)
def test_measures_out_of_range_are_refused(wrong):
    with pytest.raises(InputError, match=next(iter(wrong)).replace("_", " ")):
        generate(**wrong)


def test_the_command_writes_one_project_a_seed(command, tmp_path):
    assert command("instances", "generate", "--size", 20, "--seed", 4, "--count", 2, "-o", tmp_path / "new")[0] == 0
    first, second = (read_project(tmp_path / "new" / f"g20_{seed}.json") for seed in (4, 5))
    assert first == generate(20, seed=4) and first.links != second.links
    assert command("instances", "generate", "--size", 20, "--seed", 4)[1] == (tmp_path / "new/g20_4.json").read_text()
