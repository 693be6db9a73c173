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
from rcpsp.core.schedule import Schedule
from rcpsp.engine.problem import Problem
from rcpsp.engine.teams import Team, teams
from rcpsp.models.cpsat.model import Model
from rcpsp.models.cpsat.ranges import crews_in_range, in_range

Solution = cp_model.CpSolver | cp_model.CpSolverSolutionCallback


class Job(NamedTuple):
    """An activity in one of its modes."""

    id: str
    mode: Mode
    spans: Sequence[tuple[cp_model.LinearExprT, int]]  # (start, length)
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
        takes = {units: [self.cp.new_bool_var("") for _ in team.funds] for units in heads}
        for units, literals in takes.items():
            self.cp.add(cp_model.LinearExpr.sum(literals) == heads[units] * job.chosen)
        for own in zip(*takes.values(), strict=True):
            self.cp.add_at_most_one(own)
        return [(p, units, literal) for units in takes for p, literal in zip(team.funds, takes[units], strict=True)]

    def _add_diary(self, team: Team, person: Person, work: list[tuple[Job, int, cp_model.IntVar]]) -> None:
        bookings = [
            (self.cp.new_optional_fixed_size_interval_var(start, length, literal, ""), units)
            for job, units, literal in work
            for start, length in job.spans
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
            Job(activity.id, activity.modes[option.number - 1], [(start, option.duration)], chosen[k] if chosen else 1)
            for activity, options, start, chosen in zip(
                problem.project.activities, problem.options, self.starts, self.chosen, strict=True
            )
            for k, option in enumerate(options)
        ]
        self.crews = Crews(self.cp, problem.project, jobs)

    @staticmethod
    def in_range(problem: Problem) -> bool:
        return in_range(problem, in_periods=True) and crews_in_range(problem.project)

    def schedule(self, solution: Solution) -> Schedule:
        return self.crews.named(super().schedule(solution), solution)


def fixed_time_crews(project: Project, schedule: Schedule, settled: Collection[str] = ()) -> Crews:
    """The model that keeps as many as it can of the people that the schedule names, and all in `settled` activities."""
    jobs = [
        Job(p.id, project.activity(p.id).modes[p.mode - 1], [(start, finish - start) for start, finish in p.spans])
        for p in schedule
    ]
    crews = Crews(cp_model.CpModel(), project, jobs)
    kept = {p.id: [taken for name, taken in crews.literals[p.id] if name in p.people] for p in schedule}
    for id in settled:
        crews.cp.add(cp_model.LinearExpr.sum(kept[id]) == len(schedule[id].people))
    crews.cp.maximize(cp_model.LinearExpr.sum([taken for literals in kept.values() for taken in literals]))
    return crews
