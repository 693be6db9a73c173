"""Who does what, for CP-SAT: on a schedule whose times are fixed, or together with the times."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from ortools.sat.python import cp_model

from rcpsp.core.activity import Mode
from rcpsp.core.project import Project
from rcpsp.core.resources import Person
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.core.staff_checker import attended
from rcpsp.engine.problem import Problem
from rcpsp.engine.teams import Team, teams
from rcpsp.models.cpsat.calendars import Span
from rcpsp.models.cpsat.model import Model, Solution
from rcpsp.models.cpsat.ranges import crews_in_range, in_range


class Job(NamedTuple):
    """An activity in one of its modes, with the work that it had left at the status date."""

    id: str
    mode: Mode
    spans: Sequence[Span]
    chosen: cp_model.LinearExprT = 1


class Crews:
    """Adds to a model a literal for each person who might do a job, with head counts, diaries and funds."""

    def __init__(self, cp: cp_model.CpModel, project: Project, jobs: Sequence[Job]) -> None:
        self.cp = cp
        self.literals: dict[str, list[tuple[str, cp_model.IntVar]]] = defaultdict(list)  # in the order of the seats
        for team in teams(project):
            offers: dict[Person, list[tuple[Job, int, cp_model.IntVar]]] = defaultdict(list)
            for job in jobs:
                for person, units, literal in self._add_job(team, job):
                    offers[person].append((job, units, literal))
                    self.literals[job.id].append((person.name, literal))
            for person, work in offers.items():
                self._add_diary(team, person, work)

    def named(self, schedule: Schedule, solution: Solution) -> Schedule:
        crews = {
            id: tuple(name for name, taken in pairs if solution.value(taken)) for id, pairs in self.literals.items()
        }
        return Schedule([replace(placement, people=crews.get(placement.id, ())) for placement in schedule])

    def _add_job(self, team: Team, job: Job) -> list[tuple[Person, int, cp_model.IntVar]]:
        heads = Counter(team.seats(job.mode))
        takes = {seat: {person: self.cp.new_bool_var("") for person in team.able(seat[0])} for seat in heads}
        for seat, literals in takes.items():
            self.cp.add(cp_model.LinearExpr.sum(list(literals.values())) == heads[seat] * job.chosen)
        for person in team.funds:
            self.cp.add_at_most_one(literals[person] for literals in takes.values() if person in literals)
        return [(person, units, literal) for (_, units), own in takes.items() for person, literal in own.items()]

    def _add_diary(self, team: Team, person: Person, work: list[tuple[Job, int, cp_model.IntVar]]) -> None:
        bookings = [
            (self.cp.new_optional_interval_var(*span, literal, ""), units)
            for job, units, literal in work
            for span in job.spans
        ]
        self.cp.add_cumulative([interval for interval, _ in bookings], [units for _, units in bookings], team.scale)
        amounts = [units * job.mode.duration for job, units, _ in work]
        if sum(amounts) > team.funds[person]:
            spent = cp_model.LinearExpr.weighted_sum([literal for *_, literal in work], amounts)
            self.cp.add(spent <= math.floor(team.funds[person]))


class StaffedModel(Model):
    """The schedules of a problem that its people can carry out."""

    def __init__(self, problem: Problem, lower: int = 0, upper: int | None = None) -> None:
        super().__init__(problem, lower, upper, in_periods=True)
        jobs = [
            Job(id, mode, [self.spans[index][choice]], self.chosen[index][choice] if self.chosen[index] else 1)
            for id, index in problem.project.position.items()
            for choice, mode in enumerate(problem.modes[index])
        ]
        self.crews = Crews(self.cp, problem.project, jobs)

    @staticmethod
    def in_range(problem: Problem, upper: int | None = None) -> bool:
        return in_range(problem, upper, in_periods=True) and crews_in_range(problem.project)

    def schedule(self, solution: Solution) -> Schedule:
        return self.crews.named(super().schedule(solution), solution)


def fixed_job(project: Project, placement: Placement, now: int = 0) -> Job:
    spans = [Span(start, finish - start, finish) for start, finish in attended(project, placement, now)]
    return Job(placement.id, project.activity(placement.id).modes_left[placement.mode], spans)


def fixed_time_crews(project: Project, schedule: Schedule, settled: Collection[str] = ()) -> Crews:
    """The model that keeps as many as it can of the people that the schedule names, and all in `settled` activities."""
    jobs = [fixed_job(project, placement) for placement in schedule]
    crews = Crews(cp_model.CpModel(), project, jobs)
    kept = {p.id: [taken for name, taken in crews.literals[p.id] if name in p.people] for p in schedule}
    for id in settled:
        crews.cp.add(cp_model.LinearExpr.sum(kept[id]) == len(schedule[id].people))
    crews.cp.maximize(cp_model.LinearExpr.sum([taken for literals in kept.values() for taken in literals]))
    return crews
