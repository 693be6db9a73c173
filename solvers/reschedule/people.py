"""Named people in a repair. Whoever began an activity finishes it; the others keep their work where they can."""

from dataclasses import replace

from ortools.sat.python import cp_model

from rcpsp.core.schedule import Schedule
from rcpsp.models.cpsat.calendars import Span
from rcpsp.models.cpsat.model import Model
from rcpsp.models.staffing import Crews, Job, fixed_job
from rcpsp.solvers.reschedule.remaining import Remaining
from rcpsp.solvers.reschedule.transformed import Transformed
from rcpsp.solvers.staffing.assignment import assign_people


def staffed(remaining: Remaining, plan: Schedule) -> Schedule | None:
    """None where no way was found, and the plan names nobody itself."""
    crews = {placement.id: placement.people for placement in remaining.baseline}
    as_before = Schedule([replace(placement, people=crews.get(placement.id, ())) for placement in plan])
    begun = {placement.id for placement in plan if placement.start < remaining.time and not remaining.outdated}
    named = any(placement.people for placement in plan)
    return assign_people(remaining.project, as_before, settled=begun) or (plan if named else None)


def add_crews(model: Model, transformed: Transformed) -> Crews:
    """Make a model of the remaining work choose its people too."""
    remaining = transformed.remaining
    project, offset = remaining.project, transformed.offset
    jobs = [fixed_job(project, placement, remaining.time) for placement in remaining.settled.values()]
    for index, piece in enumerate(remaining.pieces.values()):
        for choice, option in enumerate(model.problem.options[index]):
            number = transformed.numbers[piece.id][option.number - 1]
            start, length, finish = model.spans[index][choice]
            spans = [Span(start + offset, length, finish + offset)] * bool(
                project.roles & piece.modes[number].demands.keys()
            )
            chosen = model.chosen[index][choice] if model.chosen[index] else 1
            jobs.append(Job(piece.id, project.activity(piece.id).modes_left[number], spans, chosen))
    crews = Crews(model.cp, remaining.project, jobs)
    for begun in (
        placement for placement in remaining.baseline if placement.start < remaining.time and not remaining.outdated
    ):
        kept = [taken for name, taken in crews.literals[begun.id] if name in begun.people]
        model.cp.add(cp_model.LinearExpr.sum(kept) == len(begun.people))
    return crews
