"""What would shorten a project."""

import json

from brute_force import shortest_makespan
from random_projects import random_project

import rcpsp
from rcpsp import Activity, Link, Project, Resource
from rcpsp.solvers.pipeline.advice import changed


def yard():
    """Both lifts need the crane, and the roof follows them."""
    lifts = [Activity(id, duration=6, demands={"Crane": 1}) for id in ("east", "west")]
    work = [*lifts, Activity("roof", duration=4), Activity("fence", duration=2, demands={"Joiner": 1})]
    return Project(work, [Resource("Crane", 1), Resource("Joiner", 1)], [Link(lift.id, "roof") for lift in lifts])


def test_options_are_ranked_by_what_they_save():
    advice = rcpsp.advise(yard())
    assert (advice.status, advice.makespan) == ("optimal", 16)
    assert [(o.kind, o.saves) for o in advice.options] == [
        ("resource", 6),
        ("link", 4),
        ("task", 3),
        ("task", 3),
        ("task", 2),
    ]
    assert advice.options[0].id == "Crane" and all(option.proved for option in advice.options)


def test_every_claim_holds_against_enumeration():
    kinds = set()
    for seed in range(40):
        project = random_project(seed, 4, modes=1, deadline=False)
        advice, shortest = rcpsp.advise(project, max_schedules=2000, workers=1), shortest_makespan(project)
        assert advice.makespan == shortest, seed
        for option in advice.options:
            saving = shortest - shortest_makespan(changed(project, rcpsp.solve(project).schedule, option))
            assert option.saves <= max(saving, 0) <= option.at_most, seed
            assert option.saves == max(saving, 0) or not option.proved, seed
            kinds |= {option.kind} if option.saves else set()
    assert kinds == {"resource", "task", "link"}


def test_a_saving_from_a_plan_that_is_not_proved_is_only_found():
    advice = rcpsp.advise(random_project(3, 60, modes=1, deadline=False), max_schedules=30, workers=1)
    assert advice.status == "feasible" and not any(option.proved and option.saves for option in advice.options)


def test_the_command(command, tmp_path):
    rcpsp.write(yard(), path := tmp_path / "yard.json")
    status, out, _ = command("advise", path)
    assert status == 0 and "One more Crane" in out and "proved" in out and "Joiner" not in out
    assert json.loads(command("advise", path, "--json")[1])["options"][0]["saves"] == 6
