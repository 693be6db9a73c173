import random
from dataclasses import replace

import pytest
from brute_force import shortest_makespan
from dated_projects import dated_project
from random_projects import random_project

import rcpsp
from rcpsp import Activity, Link, MaxLag, Mode, Placement, Project, Resource, Schedule
from rcpsp.core.checker import violations
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.stopping import Limits
from rcpsp.solvers.methods import memetic
from rcpsp.solvers.pipeline import method_run
from rcpsp.solvers.pipeline.presolve import parts, turns

EFFORT = {"max_schedules": 200, "workers": 1}


@pytest.fixture(params=["from a first schedule", "from nothing"])
def tiny_parts(request, monkeypatch):
    """Even these are split, and no quick bound ends the run before they have had their turns."""
    monkeypatch.setattr(parts, "SMALLEST", 1)
    monkeypatch.setattr(method_run, "quick_bound", lambda _: 0)
    if request.param == "from nothing":
        monkeypatch.setattr(turns, "search_briefly", lambda *_: None)


def side_by_side(*projects, **terms):
    """With resources of their own, between two milestones. The first gives the calendars and the status date."""
    activities, resources, links = [Activity("open", duration=0), Activity("close", duration=0)], [], []
    for n, project in enumerate(projects):

        def own(by_id, n=n):
            return {f"{n}{id}": value for id, value in by_id.items()}

        for a in project.activities:
            modes = [Mode(m.duration, own(m.demands), stints=own(m.stints)) for m in a.modes]
            activities.append(replace(a, id=f"{n}{a.id}", modes=modes))
            links += [Link("open", f"{n}{a.id}"), Link(f"{n}{a.id}", "close")]
        resources += [replace(r, id=f"{n}{r.id}") for r in project.resources]
        links += [replace(k, predecessor=f"{n}{k.predecessor}", successor=f"{n}{k.successor}") for k in project.links]
    return replace(projects[0], activities=activities, resources=resources, links=links, **terms)


def crew(count, duration=1):
    """Two at a time, which the quick bound does not see."""
    return Project([Activity(f"a{n}", duration=duration, demands={"R": 2}) for n in range(count)], [Resource("R", 5)])


def sizes(project):
    return [len(part) for part in parts.Split(Problem(project)).parts]


def run_watched(project, limits, on_offer=None):
    """The search, and the problem's size and the limits in each run of the method."""
    search, runs = Search(Problem(project), limits), []
    search.on_offer = on_offer

    def run(part):
        runs.append((part.problem.size, part.limits))
        memetic.run(part, memetic.Parameters())

    turns.run_in_parts(search, run)
    return search, runs


def test_milestones_that_open_or_close_join_nothing_but_one_between_does():
    project = side_by_side(crew(12), crew(11))
    assert sizes(project) == [14, 13]
    links = [*project.links, Link("0a0", "gate"), Link("gate", "1a0")]
    assert sizes(replace(project, activities=[*project.activities, Activity("gate", duration=0)], links=links)) == [26]


@pytest.mark.parametrize("renewable", [True, False])
@pytest.mark.parametrize(("capacity", "expected"), [(1, [25]), (2, [14, 13])])
def test_a_shared_resource_joins_parts_only_if_it_can_bind(renewable, capacity, expected):
    project, modes = side_by_side(crew(12), crew(11)), lambda a: [Mode(1, {**a.modes[0].demands, "S": 1}), Mode(2)]
    activities = [replace(a, modes=modes(a)) if a.id in {"0a0", "1a0"} else a for a in project.activities]
    resources = [*project.resources, Resource("S", capacity, renewable=renewable)]
    assert sizes(replace(project, activities=activities, resources=resources)) == expected


def test_a_maximum_lag_joins_parts_and_stays_with_them():
    project = side_by_side(crew(11), crew(11), crew(11), max_lags=[MaxLag("0a0", "1a0", "SS", -7)])
    assert sizes(project) == [24, 13]
    split = parts.Split(Problem(project))
    assert [split.problem(part).project.max_lags for part in split.parts] == [project.max_lags, ()]
    assert sizes(replace(project, max_lags=[MaxLag("open", "0a0")])) == [35]


def test_tiny_parts_are_grouped():
    found = sizes(side_by_side(*[crew(3)] * 400))
    assert parts.MOST / 2 < len(found) <= parts.MOST + 4
    assert sum(found) == 1200 + 2 * len(found)


@pytest.mark.parametrize("seed", range(16))
def test_the_makespan_is_that_of_the_longest_part(seed, tiny_parts):
    projects = [random_project(3 * seed + n, 3, deadline=False) for n in range(3)]
    deadline, lengths = [None, 7][seed % 2], list(map(shortest_makespan, projects))
    least = None if None in lengths or max(lengths) > (deadline or 99) else max(lengths)
    result = rcpsp.solve(side_by_side(*projects, deadline=deadline), **EFFORT)
    assert (result.status, result.objective) == ("infeasible" if least is None else "optimal", least)


@pytest.mark.parametrize("seed", range(16))
def test_calendars_dates_and_progress_give_what_the_whole_gives(seed, tiny_parts, monkeypatch):
    rng, project = random.Random(seed), side_by_side(dated_project(seed), crew(3, 2))
    links = [
        replace(link, type=rng.choice(["FS", "SS", "FF", "SF"]), lag=rng.randint(-2, 2))
        for link in project.links
        if rng.random() < 0.7
    ]
    project = replace(project, links=[*links, Link("open", "close", lag=rng.randint(0, 6))])
    split = rcpsp.solve(project, **EFFORT)
    monkeypatch.setattr(method_run, "PRESOLVED", ())
    whole = rcpsp.solve(project, **EFFORT)
    assert (split.status, split.objective) == (whole.status, whole.objective)


def test_the_longest_part_gets_a_survey_and_then_all_the_rest():
    offered, project = [], side_by_side(crew(21, 3), crew(11))
    search, runs = run_watched(project, Limits(max_schedules=500), offered.append)
    assert [size for size, _ in runs] == [23, 23]
    assert sum(limits.max_schedules for _, limits in runs) * 23 / 34 == pytest.approx(496, abs=2)
    assert (search.upper, search.stopped_by, search.progress.schedules) == (33, "schedule limit", 500)
    assert len(offered) > 2
    assert not any(violations(project, schedule) for schedule in offered)


def test_parts_that_tie_share_the_effort():
    _, runs = run_watched(side_by_side(*[crew(11)] * 3), Limits(max_schedules=1000))
    budgets = [limits.max_schedules for _, limits in runs]
    assert len(budgets) == 6
    assert max(budgets[:3]) < 110 < min(budgets[3:]) > max(budgets[3:]) - 5


def test_a_project_that_is_nearly_one_part_runs_whole():
    assert [size for size, _ in run_watched(side_by_side(crew(30), crew(1)), Limits(max_schedules=60))[1]] == [33]


@pytest.mark.parametrize("method", ["auto", "memetic"])
def test_a_run_on_a_budget_can_be_repeated(method):
    project = side_by_side(*(rcpsp.generate(20, seed=seed) for seed in range(3)))
    first, second = (rcpsp.solve(project, method=method, **EFFORT) for _ in range(2))
    assert (first.schedule, first.schedules, first.lower_bound) == (
        second.schedule,
        second.schedules,
        second.lower_bound,
    )
    assert first.schedules <= EFFORT["max_schedules"]


def test_ctrl_c_stops_the_part_at_work():
    def interrupt(progress):
        if progress.schedules > 100 and not interrupted:
            interrupted.append(progress)
            raise KeyboardInterrupt

    interrupted = []
    result = rcpsp.solve(side_by_side(crew(11, 2), crew(11, 2)), method="memetic", time_limit=600, progress=interrupt)
    assert (result.objective, result.stopped_by) == (12, "interrupt")
    assert not rcpsp.engine.threads.work_is_running()


def test_a_warm_start_in_a_dropped_mode_is_not_mixed_with_new_parts(tiny_parts):
    wasteful = Activity("w", [Mode(1), Mode(2, {"S": 1})])
    busy = [Activity(f"a{n}", duration=1, demands={"R": 2, "S": int(n == 0)}) for n in range(5)]
    project = Project([wasteful, *busy], [Resource("R", 5), Resource("S", 1)])
    warm = Schedule([Placement("w", 2, 0, 2), *(Placement(f"a{n}", 1, n + 2, n + 3) for n in range(5))])
    assert rcpsp.solve(project, warm_start=warm, **EFFORT).objective == 3
