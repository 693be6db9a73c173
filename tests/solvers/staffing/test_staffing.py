import math
from dataclasses import replace
from itertools import permutations, product

import brute_force
import pytest
from staffed_projects import random_staffed_project, team_project

from rcpsp.core.activity import Link
from rcpsp.core.checker import violations
from rcpsp.core.objectives import HOLDING_COST
from rcpsp.core.resources import Person, Resource
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.staff_checker import staff_violations
from rcpsp.engine.settings import Settings
from rcpsp.solvers.pipeline.solve import solve
from rcpsp.solvers.staffing.assignment import assign_people

EXACT = Settings(method="cpsat", workers=1, time_limit=60)


def chain(count):
    return [Link(str(number), str(number + 1)) for number in range(1, count)]


def crews(schedule):
    return ["".join(placement.people) for placement in schedule]


def test_work_goes_to_whoever_has_been_idle_longest():
    project = team_project([(2, 1)] * 6, [None] * 3, chain(6))
    assert crews(solve(project, EXACT).schedule) == list("ABCABC")


def test_the_rating_breaks_ties():
    project = replace(team_project([(2, 1)], [None] * 2), people=[Person("A", "Dev"), Person("B", "Dev", rating=2)])
    assert crews(solve(project, EXACT).schedule) == ["B"]


def test_the_load_is_balanced_where_taking_turns_would_not_be():
    schedule = solve(team_project([(10, 1), (1, 1), (10, 1), (1, 1)], [None] * 2, chain(4)), EXACT).schedule
    assert sum(p.finish - p.start for p in schedule if p.people == ("A",)) == 11


def test_a_schedule_that_the_rule_cannot_staff_keeps_its_times():
    result = solve(team_project([(3, 1), (3, 1), (4, 1)], [6, 4], chain(3)), EXACT)
    assert (result.status, result.makespan, crews(result.schedule)) == ("optimal", 10, list("AAB"))


@pytest.mark.parametrize("method", ["auto", "cpsat", "memetic"])
def test_hours_can_lengthen_the_plan(method):
    project = team_project([(4, 1)] * 4, [None, 4])
    result = solve(project, Settings(method=method, workers=1, max_schedules=2000))
    assert (result.status, result.makespan, result.lower_bound) == ("optimal", 12, 12)
    assert violations(project, result.schedule) == []
    assert all(point.objective is None or point.objective >= 12 for point in result.history)


def test_parts_of_people_must_pack():
    result = solve(team_project([(1, 3)] * 3, [None] * 2, scale=5), EXACT)
    assert (result.status, result.makespan) == ("optimal", 2)


@pytest.mark.parametrize(
    ("project", "reason"),
    [
        (team_project([(5, 1)] * 2, [4, 4]), "10 hours of work, which do not fit into the 8 hours"),
        (team_project([(5, 1)], [4, 4]), "the named people cannot do all the work within their hours"),
        (replace(team_project([(1, 2)], [None]), resources=[Resource("Dev", 3)]), "the project names only 1"),
    ],
)
def test_too_few_people_or_hours_is_proved_and_explained(project, reason):
    result = solve(project, EXACT)
    assert result.status == "infeasible"
    assert reason in result.reason


def test_a_deadline_that_only_the_hours_rule_out():
    result = solve(team_project([(4, 1)] * 4, [None, 4], deadline=8), replace(EXACT, time_limit=None, max_schedules=99))
    assert (result.status, result.shortest_makespan) == ("infeasible", 12)


def test_running_out_of_time_is_unknown(monkeypatch):
    monkeypatch.setattr("rcpsp.solvers.pipeline.staffed.remainder", lambda settings, _: replace(settings, time_limit=0))
    result = solve(team_project([(4, 1)] * 4, [None, 4]), EXACT)
    assert (result.status, result.schedule, result.lower_bound) == ("unknown", None, 8)
    assert "staff" in result.reason


def test_a_staffed_warm_start_is_a_fallback():
    project = team_project([(4, 1)] * 4, [None, 4])
    start = solve(project, EXACT).schedule
    assert solve(project, replace(EXACT, warm_start=start, time_limit=0)).makespan == 12


def test_assignments_are_kept_and_a_pause_frees_the_person():
    project = team_project([(2, 1), (3, 1), (5, 1)], [None] * 2)
    paused = Placement("1", 1, 0, 5, segments=((0, 1), (4, 5)), people=("B",))
    staffed = assign_people(project, Schedule([paused, Placement("2", 1, 1, 4), Placement("3", 1, 0, 5)]))
    assert crews(staffed) == list("BBA")


def test_assignments_give_way_unless_they_are_settled():
    project = team_project([(2, 1), (6, 1)], [6, 2])
    schedule = Schedule([Placement("1", 1, 0, 2, people=("A",)), Placement("2", 1, 2, 8)])
    assert crews(assign_people(project, schedule)) == list("BA")
    assert assign_people(project, schedule, settled={"1"}) is None


def can_be_staffed(project, schedule):
    def options(placement):
        mode = project.activity(placement.id).modes[placement.mode - 1]
        heads = math.ceil(mode.demands.get("R1", 0) / project.resources[0].scale) if mode.duration else 0
        return [replace(placement, people=crew) for crew in permutations([p.name for p in project.people], heads)]

    return any(not any(staff_violations(project, Schedule(each))) for each in product(*map(options, schedule)))


@pytest.mark.parametrize("objective", ["makespan", "holding-cost"])
@pytest.mark.parametrize("seed", range(25))
def test_the_optimum_equals_brute_force(seed, objective):
    project = replace(random_staffed_project(seed, 3), deadline=6)
    value = (lambda s: s.makespan) if objective == "makespan" else (lambda s: float(HOLDING_COST.value(project, s)))
    ranked = sorted(brute_force.schedules(project, project.deadline), key=value)
    best = next((value(schedule) for schedule in ranked if can_be_staffed(project, schedule)), None)
    result = solve(project, replace(EXACT, objective=objective, time_limit=None, max_schedules=200))
    assert (result.status, result.objective) == ("infeasible" if best is None else "optimal", best)
    assert best is None or violations(project, result.schedule) == []
