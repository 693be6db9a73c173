import pytest
from brute_force import shortest_makespan
from random_projects import random_project

import rcpsp


@pytest.mark.parametrize("seed", range(120))
def test_makespan_equals_brute_force(seed):
    project = random_project(seed, 4)
    optimum = shortest_makespan(project)
    result = rcpsp.solve(project, method="cpsat", workers=1 + seed % 2, parameters={"heuristic_schedules": 0})
    assert (result.status, result.makespan) == ("infeasible" if optimum is None else "optimal", optimum)
