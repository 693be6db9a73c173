"""People with several skills, against every schedule and every way to staff it."""

import random
from dataclasses import replace
from functools import cache
from itertools import permutations

import pytest
from brute_force import schedules
from dated_projects import MONDAY
from priced_projects import Valuation

import rcpsp
from rcpsp import Activity, Calendar, Link, Person, Placement, Project, Resource, Schedule
from rcpsp.core.events import Disruption, Overrun, Pin, Urgent, Work
from rcpsp.solvers.reschedule.goal import Goal
from rcpsp.solvers.reschedule.remaining import Remaining
from rcpsp.solvers.reschedule.repair import situation_of
from rcpsp.solvers.reschedule.rules import start_urgent_work
from rcpsp.solvers.reschedule.same_crews import offer_same_crews
from rcpsp.solvers.reschedule.search import RepairSearch
from rcpsp.solvers.reschedule.transformed import Transformed

SKILLS = "A", "B", "C"


def skilled_project(seed):
    rng = random.Random(seed)
    own = [rng.sample(SKILLS, rng.randint(1, 3)) for _ in range(rng.randint(3, 4))]
    people = [Person(f"P{number}", first, skills=others) for number, (first, *others) in enumerate(own)]

    def activity(id):
        seats = [rng.choice(roles) for roles in rng.sample(own, rng.randint(1, 3))]
        demands = {skill: seats.count(skill) for skill in SKILLS}
        return Activity(id, duration=rng.randint(1, 3), demands=demands, release=rng.choice([0, 0, 1]))

    resources = [Resource(skill, sum(skill in roles for roles in own)) for skill in SKILLS]
    links = [Link("a", "b", rng.choice(["FS", "SS"]), rng.randint(0, 1))] * rng.randint(0, 1)
    return Project(list(map(activity, "abcd")), resources, links, people=people)


def crews(project, id):
    seats = [skill for skill, count in project.activity(id).modes[0].demands.items() for _ in range(count)]
    seatings = permutations(project.people, len(seats))
    return {
        frozenset(p.name for p in crew)
        for crew in seatings
        if all(s in p.roles for s, p in zip(seats, crew, strict=True))
    }


def can_staff(placements, options, chosen=()):
    if not placements:
        return True
    first, *rest = placements
    busy = {name for p, crew in chosen if p.start < first.finish and first.start < p.finish for name in crew}
    return any(can_staff(rest, options, [*chosen, (first, crew)]) for crew in options[first.id] if not crew & busy)


@cache
def case(seed):
    project = skilled_project(seed)
    options = {id: crews(project, id) for id in project.position}
    ends = (end for end in range(16) if any(can_staff(list(each), options) for each in schedules(project, end)))
    return project, options, next(ends)


@pytest.mark.parametrize("method", ["auto", "memetic", "cpsat", "milp", "rule"])
def test_the_shortest_plan_that_the_people_can_staff(method):
    for seed in range(40):
        project, options, shortest = case(seed)
        effort = {"max_schedules": 500} if method in ("memetic", "rule") else {"time_limit": 20}
        result = rcpsp.solve(project, method=method, workers=1 + seed % 2, **effort)
        assert (result.status, result.makespan) == ("optimal", shortest), seed
        assert can_staff(list(result.schedule), {p.id: options[p.id] & {frozenset(p.people)} for p in result.schedule})


@pytest.mark.parametrize("objective", ["tardiness", "levelling", "cost"])
def test_other_objectives_are_the_best_that_the_people_can_staff(objective):
    for seed in range(25):
        project, options, shortest = case(seed)
        activities = [replace(a, due=1 + (seed + n) % 4, penalty=1 + n) for n, a in enumerate(project.activities)]
        project = replace(project, activities=activities, deadline=shortest + 1, overhead=2, calendar=Calendar(MONDAY))
        plans = (each for each in schedules(project, project.deadline) if can_staff(list(each), options))
        best = min(map(getattr(Valuation(project), objective), plans))
        result = rcpsp.solve(project, objective=objective, time_limit=20, workers=1 + seed % 2)
        assert (result.status, result.objective) == ("optimal", best), seed


def test_a_repair_keeps_to_the_skills():
    for seed in range(25):
        project, options, _ = case(seed)
        plan = rcpsp.solve(project, workers=1)
        longer = replace(project.activity("a"), modes=[replace(project.activity("a").modes[0], duration=4)])
        repair = rcpsp.reschedule(replace(project, activities=[longer, *project.activities[1:]]), plan)
        assert can_staff(list(repair.schedule), {p.id: options[p.id] & {frozenset(p.people)} for p in repair.schedule})


def busy_project(seed):
    """Forty activities, most of which need a third of the twenty people."""
    rng = random.Random(seed)
    own = [rng.sample(SKILLS, rng.randint(1, 2)) for _ in range(20)]
    needs = ({skill: rng.randint(1, 3) for skill in SKILLS} for _ in range(40))
    return Project(
        [Activity(str(n), duration=rng.randint(1, 8), demands=demands) for n, demands in enumerate(needs)],
        [Resource(skill, sum(skill in roles for roles in own)) for skill in SKILLS],
        [Link(str(n), str(n + 9)) for n in range(31)],
        people=[Person(f"P{n}", first, skills=others) for n, (first, *others) in enumerate(own)],
    )


@pytest.mark.parametrize("urgent", [[], [Urgent("leak", (Work(3, {"A": 4, "B": 2}),))]])
def test_a_repair_that_keeps_the_crews_needs_no_staffing(urgent):
    project = busy_project(0)
    plan = rcpsp.solve(project, method="rule", max_schedules=50, workers=1).schedule
    running = next(each for each in plan if each.finish - each.start > 1 and each.start > 5)
    pinned = next(each for each in plan if each.start <= running.start < each.finish - 1 and each is not running)
    disruption = Disruption(running.start + 1, (Overrun(running.id, 5), Pin(pinned.id), *urgent))
    remaining = Remaining(situation_of(project, plan).after(disruption, plan), plan)
    start_urgent_work(remaining)
    repair = RepairSearch(remaining, disruption, Goal(), 0)
    offer_same_crews(repair, Transformed(remaining, repair.allowance), 0)
    assert rcpsp.check(project, repair.incumbent) == []
    assert urgent or [each.people for each in repair.incumbent] == [each.people for each in plan]


def test_counting_heads_by_skill_would_not_do():
    assert sum(rcpsp.solve(replace(case(n)[0], people=())).makespan < case(n)[2] for n in range(40)) > 10


def test_bounds_hold():
    assert [n for n in range(40) if rcpsp.bound(case(n)[0], workers=1).lower_bound > case(n)[2]] == []


def site(**demands):
    people = [Person("Ann", "Tiler", skills=["Painter"]), Person("Bob", "Tiler")]
    return Project(
        [Activity("a", duration=2, demands=demands)], [Resource("Tiler", 2), Resource("Painter", 1)], people=people
    )


def test_a_person_covers_one_need_of_a_task():
    project = site(Tiler=1, Painter=1)
    assert rcpsp.check(project, Schedule([Placement("a", 1, 0, 2, people=["Ann", "Bob"])])) == []
    assert rcpsp.check(project, Schedule([Placement("a", 1, 0, 2, people=["Ann"])]))
    assert rcpsp.solve(site(Tiler=2, Painter=1)).status == "infeasible"


def test_a_second_role_for_a_name_is_a_skill():
    project = replace(site(Painter=1), people=[Person("Ann", "Tiler"), Person("Ann", "Painter")])
    assert [person.roles for person in project.people] == [("Tiler", "Painter")]


def test_a_sheet_lists_skills_and_project_xml_keeps_each_persons_part(tmp_path):
    (tmp_path / "tasks.csv").write_text("Task,Duration,Resources\nWalls,2,Painter\nFloor,2,Tiler\n")
    (tmp_path / "people.csv").write_text("Name,Skills\nAnn,Tiler; Painter\nBob,Tiler\n")
    project = rcpsp.read(tmp_path / "tasks.csv", people=tmp_path / "people.csv", start="2027-03-01")
    result = rcpsp.solve(project)
    assert [(p.start, p.people) for p in result.schedule] == [(0, ("Ann",)), (0, ("Bob",))]
    rcpsp.report(project, result, tmp_path / "plan.xml")
    written = rcpsp.read(tmp_path / "plan.xml")
    assert [list(activity.modes[0].demands) for activity in written.activities] == [["Ann"], ["Bob"]]


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_skills_are_saved(tmp_path, suffix):
    rcpsp.write(site(Tiler=1), path := tmp_path / f"site{suffix}")
    assert rcpsp.read(path).people == site(Tiler=1).people
