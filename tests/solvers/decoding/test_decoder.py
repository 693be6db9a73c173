import random
from collections import Counter
from dataclasses import replace
from itertools import combinations

import pytest
from random_projects import random_project

import rcpsp
from rcpsp import Activity, Link, Mode, Project, Resource
from rcpsp.core.errors import Infeasible
from rcpsp.engine.problem import Problem
from rcpsp.solvers.decoding.arrays import needs_of
from rcpsp.solvers.decoding.decoder import Decoder
from rcpsp.solvers.decoding.diary import diary_of
from rcpsp.solvers.decoding.periods import periods_of
from rcpsp.solvers.decoding.steps import steps_of


def random_list(problem, rng):
    key = {}
    for activity in problem.project.order:
        key[activity] = rng.random() + max((key[other] for other in problem.project.graph.pred[activity]), default=0)
    return sorted(key, key=key.get), [rng.randrange(len(options)) for options in problem.options]


def every_decoding(decoder, order, choices):
    for decode in (decoder.serial, decoder.parallel):
        yield decode(order, choices)
        yield decoder.improve(decode(order, choices))
        yield decoder.shift_late(decode(order, choices))


@pytest.mark.parametrize("seed", range(80))
def test_every_decoder_passes_the_checker(seed):
    project = random_project(seed, 12, modes=3, deadline=False)
    # Budgets are not a decoder's business, and work must fit in the end.
    resources = [
        replace(r, changes=[*r.changes, (20, 5)] if r.changes else []) if r.renewable else replace(r, capacity=99)
        for r in project.resources
    ]
    project = replace(project, resources=resources)
    problem = Problem(project)
    order, choices = random_list(problem, random.Random(seed))
    for decoded in every_decoding(Decoder(problem), order, choices):
        assert rcpsp.check(project, problem.schedule(decoded.starts, choices)) == []
        assert decoded.makespan == decoded.finishes.max()


def textbook(project, order):
    """Finish-to-start links only."""
    used, finishes, starts = Counter(), {}, {}
    for index in order:
        mode = project.activities[index].modes[0]
        start = max((finishes[other] for other in project.graph.pred[index]), default=0)
        while any(
            used[r.id, t] + mode.demands.get(r.id, 0) > r.capacity_at(t)
            for r in project.resources
            for t in range(start, start + mode.duration)
        ):
            start += 1
        used.update({(id, t): units for id, units in mode.demands.items() for t in range(start, start + mode.duration)})
        starts[index], finishes[index] = start, start + mode.duration
    return [starts[index] for index in sorted(starts)]


def shaped_project(rng, size, *, lags, density=0.1):
    """Up to ten resources with lanes of any width, some with changing capacity."""
    resources = []
    for number in range(rng.randint(0, 10)):
        peak = rng.choice([1, 5, 127, 128, 255, 256, 3000])
        times = sorted(rng.sample(range(1, 200), rng.choice([0, 0, 1, 6])))
        changes = [(time, rng.randint(0, peak)) for time in times[:-1]] + [(time, peak) for time in times[-1:]]
        resources.append(Resource(f"R{number}", peak, changes=changes))
    activities = [
        Activity(
            str(j), [Mode(rng.randint(0, 32), {r.id: rng.randint(0, r.peak) for r in resources if rng.random() < 0.4})]
        )
        for j in range(size)
    ]
    links = [
        Link(str(i), str(j), rng.choice(["FS", "SS", "FF", "SF"]), rng.randint(-20, 20))
        if lags
        else Link(str(i), str(j))
        for i, j in combinations(range(size), 2)
        if rng.random() < density
    ]
    return Project(activities, resources, links)


def every_form(problem):
    forms = [periods_of(problem), steps_of(problem, problem.demands, needs_of(problem)), diary_of(problem)]
    assert all(forms)
    return [Decoder(problem, form) for form in forms]


@pytest.mark.parametrize("seed", range(40))
def test_all_forms_agree(seed):
    rng = random.Random(seed)
    problem = Problem(shaped_project(rng, rng.choice([30, 150]), lags=seed % 2, density=rng.choice([0.003, 0.1])))
    periods, steps, diary = every_form(problem)
    for _ in range(2):
        order, choices = random_list(problem, rng)
        for one, other in zip(*(every_decoding(each, order, choices) for each in (periods, steps)), strict=True):
            assert one.starts.tolist() == other.starts.tolist()
        one, other = (each.improve(each.serial(order, choices)) for each in (periods, diary))
        assert one.starts.tolist() == other.starts.tolist()


@pytest.mark.parametrize("seed", range(15))
def test_the_serial_decoder_equals_the_textbook(seed):
    rng = random.Random(seed)
    project = shaped_project(rng, 25, lags=False)
    order, choices = random_list(problem := Problem(project), rng)
    assert Decoder(problem).serial(order, choices).starts.tolist() == textbook(project, order)


@pytest.mark.parametrize("seed", range(6))
def test_what_a_pass_remembers_of_a_kind_changes_no_start(seed):
    rng = random.Random(seed)
    project = shaped_project(rng, 90, lags=False, density=0.01)
    kinds = [activity.modes for activity in project.activities[:5]]
    project = replace(project, activities=[replace(a, modes=rng.choice(kinds)) for a in project.activities])
    order, choices = random_list(problem := Problem(project), rng)
    expected, late = textbook(project, order), set()
    for decoder in every_form(problem):
        assert decoder.serial(order, choices).starts.tolist() == expected
        late.add(tuple(decoder.shift_late(decoder.serial(order, choices)).starts))
    assert len(late) == 1


def test_the_serial_decoder_fills_a_gap_that_the_parallel_one_would_not_leave():
    def activity(id, duration, demand):
        return Activity(id, [Mode(duration, {"R": demand})])

    project = Project(
        [activity("a", 1, 0), activity("b", 2, 1), activity("c", 3, 1)], [Resource("R", 1)], [Link("a", "b")]
    )
    decoder = Decoder(Problem(project))
    assert decoder.serial([0, 1, 2], [0, 0, 0]).starts.tolist() == [0, 1, 3]
    assert decoder.parallel([0, 1, 2], [0, 0, 0]).starts.tolist() == [0, 3, 0]


def test_a_demand_above_every_capacity_never_reaches_a_decoder():
    with pytest.raises(Infeasible, match="activity a needs 3 of R, which has only 2"):
        Problem(Project([Activity("a", [Mode(1, {"R": 3})])], [Resource("R", 2)]))
