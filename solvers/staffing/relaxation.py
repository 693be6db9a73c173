"""The project without its people's names.

Every staffed plan is a schedule of that project, so its bounds and proofs carry over.
"""

from dataclasses import replace

from rcpsp.core.errors import Infeasible
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.engine.teams import Team, teams


def without_names(project: Project) -> Project:
    """The project with no more of a role than it has people. Raises `Infeasible` where they plainly cannot do it."""
    most = {}
    for team in teams(project):
        _require_enough(project, team)
        most[team.role] = team.scale * len(team.funds)
    resources = [
        _capped(resource, most[resource.id]) if resource.id in most else resource for resource in project.resources
    ]
    return replace(project, resources=resources, people=())


def people_may_bind(project: Project) -> bool:
    """Whether a schedule without names can be impossible to staff: funds run out, or parts of people do not pack."""
    return any(
        sum(max(map(team.work, activity.modes_left.values())) for activity in project.activities)
        > min(team.funds.values())
        or any(
            mode.demands.get(team.role, 0) % team.scale for a in project.activities for mode in a.modes_left.values()
        )
        for team in teams(project)
    )


def _capped(resource: Resource, most: int) -> Resource:
    changes = [(time, min(capacity, most)) for time, capacity in resource.changes]
    return replace(resource, capacity=min(resource.capacity, most), changes=changes)


def _require_enough(project: Project, team: Team) -> None:
    for activity in project.activities:
        demand = min(mode.demands.get(team.role, 0) if mode.duration else 0 for mode in activity.modes_left.values())
        if demand > team.scale * len(team.funds):
            raise Infeasible(
                f"activity {activity.label} needs {demand / team.scale:.12g} of {team.role}, "
                f"and the project names only {len(team.funds)}"
            )
    work = sum(min(map(team.work, activity.modes_left.values())) for activity in project.activities)
    if work > sum(team.funds.values()):
        raise Infeasible(
            f"the role {team.role} has at least {float(work * team.unit_hours):.12g} hours of work, which do not fit "
            f"into the {sum(person.hours or 0 for person in team.funds):.12g} hours of its people"
        )
