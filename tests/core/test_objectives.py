from dataclasses import replace

import numpy as np
import pytest
from random_projects import random_project

import rcpsp
from rcpsp.core.objectives import OBJECTIVES
from rcpsp.engine.problem import Problem


@pytest.mark.parametrize("name", [name for name, objective in OBJECTIVES.items() if not objective.levels])
@pytest.mark.parametrize("seed", range(10))
def test_the_score_of_a_decoded_schedule_is_its_value(name, seed):
    project = random_project(seed, 6, changes=False, deadline=False)
    project = replace(project, resources=[r if r.renewable else replace(r, capacity=99) for r in project.resources])
    schedule = rcpsp.solve(project, method="memetic", objective=name, max_schedules=50, workers=1).schedule
    problem = Problem(project, OBJECTIVES[name])
    weights = [
        options[choice].weight for options, choice in zip(problem.options, problem.choices(schedule), strict=True)
    ]
    finishes = [schedule[activity.id].finish for activity in project.activities]
    score = problem.objective.score(np.array(weights), np.array(finishes), schedule.makespan)
    assert score * problem.unit == problem.value(schedule)


@pytest.mark.parametrize("name", ["lateness", None, ["makespan"]])
def test_an_unknown_objective_is_refused(name):
    with pytest.raises(rcpsp.InputError, match="the objective must be one of makespan, holding-cost, tardiness, "):
        rcpsp.solve("house", objective=name, target=5)
