"""A plan for people with several skills. The memetic search picks them as it decodes, beside a model of it all."""

import math
from dataclasses import replace

from rcpsp.core.schedule import Schedule
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.stopping import Limits
from rcpsp.engine.teams import teams
from rcpsp.engine.threads import in_parallel
from rcpsp.models.learning.makespan_search import MakespanSearch
from rcpsp.models.learning.solver import suits
from rcpsp.models.staffing import StaffedModel
from rcpsp.solvers.decoding import staff
from rcpsp.solvers.methods import memetic
from rcpsp.solvers.methods.memetic.crew_search import CrewSearch
from rcpsp.solvers.methods.memetic.population import Population
from rcpsp.solvers.staffing.assignment import assign_people
from rcpsp.solvers.staffing.relaxation import can_staff, funds_or_parts_may_bind
from rcpsp.solvers.staffing.replanning import replan

SMALL = 700  # activities times people: CP-SAT may settle it all
EXACT_SHARE = 0.5  # of the effort, where the two take turns


def picks_people(problem: Problem) -> bool:
    """Whether a decoder can: for whole people without funds, on a regular problem."""
    project, all_teams = problem.project, teams(problem.project)
    few = max(len(project.people), len(project.roles)) <= staff.MOST and project.horizon <= staff.LONGEST_HORIZON
    if not few or problem.irregular or any(funds_or_parts_may_bind(project, team) for team in all_teams):
        return False
    return all(can_staff(team, mode) for team in all_teams for modes in problem.modes for mode in modes)


def search_with_skills(search: Search, timetable: Schedule) -> None:
    """`timetable` is the best that was found without names."""
    if not search.done:
        _Skills(search, timetable).run()


class _Skills:
    """One thread does exact work, and then joins the others. On a single worker, or by a budget, it comes last."""

    def __init__(self, search: Search, timetable: Schedule) -> None:
        self.search, self.problem, self.timetable = search, search.problem, timetable
        self.proving = search.workers > 1 and search.limits.max_schedules is None
        self.small = self.problem.size * len(self.problem.project.people) <= SMALL
        search.seeds.append(timetable)

    def run(self) -> None:
        search = self.search
        if self.proving:
            in_parallel(search, lambda: self._evolve(1), self._prove)
            return
        self._staff(self.timetable)
        self._evolve(1 - EXACT_SHARE)
        self._prove()
        self._evolve(1)

    def _evolve(self, share: float) -> None:
        search = self.search
        if search.done:
            return
        if self.problem.objective.levels:
            CrewSearch(search, memetic.Parameters()).work(
                search.seconds + share * search.seconds_left, share * search.schedules_left
            )
            return
        population = Population(search, memetic.Parameters())
        memetic.evolve(
            search,
            population,
            seconds=share * search.seconds_left,
            schedules=share * search.schedules_left,
            threads=lambda: search.workers - self.proving,
            between_rounds=population.admit_incumbent,
        )

    def _prove(self) -> None:
        search = self.search
        if self.proving:
            self._staff(self.timetable)
        if not math.isinf(search.seconds_left) and suits(self.problem, self.timetable.makespan):
            self._close_the_relaxation(search.seconds + (0.5 if self.small else 0.25) * search.seconds_left)
        if (
            (self.small or search.incumbent is None)
            and not search.done
            and StaffedModel.in_range(self.problem, search.upper)
        ):
            replan(search, workers=1 if self.proving else search.workers)
        self.proving = False

    def _close_the_relaxation(self, until: float) -> None:
        """Its bounds hold here, and its schedules can mostly be staffed."""
        search = self.search
        relaxed = Search(Problem(replace(self.problem.project, people=())), Limits(), seed=search.seed)
        relaxed.raise_bound(search.lower)
        relaxed.offer(best := self.timetable)
        learner = MakespanSearch(relaxed)
        while search.seconds < until and not (search.done or relaxed.done):
            learner.from_above()
            search.raise_bound(relaxed.lower)
            if relaxed.incumbent is not None and relaxed.incumbent is not best:
                self._staff(best := relaxed.incumbent)

    def _staff(self, timetable: Schedule) -> None:
        if not self.search.done and (staffed := assign_people(self.problem.project, timetable, search=self.search)):
            self.search.offer(staffed)
