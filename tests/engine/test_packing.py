import numpy as np

from rcpsp import Activity, Project, Resource
from rcpsp.engine.packing import Packing
from rcpsp.engine.problem import Problem


def crowded(capacities, lot=1):
    """Each resource has users of its own, which cannot all run at once."""
    resources = [Resource(f"R{number}", capacity) for number, capacity in enumerate(capacities)]
    work = [
        Activity(f"{resource.id} {number}", duration=1, demands={resource.id: demand * lot})
        for resource in resources
        for number, demand in enumerate([1, resource.capacity // lot])
    ]
    return Problem(Project(work, resources))


def test_sixteen_people_share_a_word():
    assert [len(row) for row in Packing(crowded([1] * 17), 32).rows] == [16, 1]


def test_amounts_in_percent_take_no_more_bits():
    assert [lane.width for lane in Packing(crowded([550], lot=100), 32).lanes] == [3]


def test_one_unit_too_many_reaches_its_own_guard_alone():
    packing = Packing(crowded([5, 8]), 32)
    ((_, idle),) = packing.idle_steps(0, 99)
    loads = idle + packing.words(np.array([[5, 8], [6, 8], [5, 9]]))[:, 0]
    assert (loads & packing.guards[0]).tolist() == [0, 1 << 3, 1 << 8]
