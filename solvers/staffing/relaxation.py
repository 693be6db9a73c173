"""The project without its people's names.

Every staffed plan is a schedule of that project, so its bounds and proofs carry over. Where people have several
skills, each set of roles is a pool too: together they never need more than the people who have one of them. By Hall's
theorem any single period can then be staffed, though maybe not with the people of the period before.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from rcpsp.core.activity import Activity, Mode
from rcpsp.core.errors import Infeasible, first_few
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.core.seating import seated
from rcpsp.core.values import INTERNAL
from rcpsp.engine.teams import Team, teams, with_always

MOST_SETS, MOST_POOLS = 1024, 32  # of a team's roles that are looked at, and the tightest that are kept

_POOL = f"{INTERNAL}people for "


def without_names(project: Project) -> Project:
    """The project with no more of a role than it has people. Raises `Infeasible` where they plainly cannot do it."""
    return replace(with_pools(project), people=())


def with_pools(project: Project) -> Project:
    """The same project, with what its people imply stated as resources."""
    most: dict[str, int] = {}
    pools: dict[str, tuple[Team, tuple[str, ...]]] = {}
    calendars, always = with_always(project)
    resources = [resource for resource in project.resources if not resource.id.startswith(_POOL)]
    for team in teams(project):
        _require_enough(project, team)
        most |= {role: team.scale // factor * len(team.able(role)) for role, factor in team.roles.items()}
        for roles, heads in _pools(project, team):
            pools[id := _POOL + ", ".join(roles)] = team, roles
            resources.append(Resource(id, team.scale * heads, scale=team.scale, calendar=always))
    resources = [resource.capped(most[resource.id]) if resource.id in most else resource for resource in resources]
    if not pools:
        return replace(project, resources=resources)

    def pooled(mode: Mode) -> Mode:
        demands = {id: sum(team.demand(mode, role) for role in roles) for id, (team, roles) in pools.items()}
        return replace(mode, demands={**mode.demands, **demands})

    activities = [replace(activity, modes=list(map(pooled, activity.modes))) for activity in project.activities]
    return replace(project, activities=activities, resources=resources, calendars=calendars)


def people_may_bind(project: Project) -> bool:
    """Whether a schedule without names can be impossible to staff: for funds, parts of people, or shared people."""
    return any(len(team.roles) > 1 or funds_or_parts_may_bind(project, team) for team in teams(project))


def funds_or_parts_may_bind(project: Project, team: Team) -> bool:
    modes = [list(activity.modes_left.values()) for activity in project.activities]
    parts = any(team.demand(mode, role) % team.scale for own in modes for mode in own for role in team.roles)
    return parts or sum(max(map(team.work, own)) for own in modes) > min(team.funds.values())


def can_staff(team: Team, mode: Mode) -> bool:
    """Whether its people could, with nothing else to do."""
    seats = {role: math.ceil(team.demand(mode, role) / team.scale) for role in team.roles}
    return sum(seats.values()) <= len(team.funds) and len(seated(team.funds, seats)) == sum(seats.values())


def _pools(project: Project, team: Team) -> list[tuple[tuple[str, ...], int]]:
    """Each with its number of people. A set is left out if a larger one has the same people, or nobody is shared."""
    able = {role: frozenset(team.able(role)) for role in team.roles}
    modes = [next(iter(activity.modes_left.values())) for activity in project.activities]
    work = {role: sum(team.demand(mode, role) * mode.duration for mode in modes) for role in team.roles}
    found = {}
    for roles in _sets(list(team.roles)):
        people = frozenset().union(*map(able.__getitem__, roles))
        if len(people) < sum(len(able[role]) for role in roles):
            found[tuple(role for role in team.roles if able[role] <= people)] = len(people)
    return sorted(found.items(), key=lambda pool: -sum(map(work.__getitem__, pool[0])) / pool[1])[:MOST_POOLS]


def _sets(roles: list[str]) -> Iterator[tuple[str, ...]]:
    """Of two or more: the largest and the smallest first, for as long as they are few."""
    count = 0
    for size in sorted(range(2, len(roles) + 1), key=lambda size: math.comb(len(roles), size)):
        if (count := count + math.comb(len(roles), size)) <= MOST_SETS:
            yield from combinations(roles, size)


def _require_enough(project: Project, team: Team) -> None:
    for activity in project.activities:
        modes = activity.modes_left.values()
        for role in team.roles:
            if (demand := min(team.demand(mode, role) for mode in modes)) > team.scale * len(team.able(role)):
                raise Infeasible(
                    f"activity {activity.label} needs {demand / team.scale:.12g} of {role}, "
                    f"and the project names only {len(team.able(role))}"
                )
        if len(team.roles) > 1 and not any(can_staff(team, mode) for mode in modes):
            raise Infeasible(
                f"activity {activity.label} needs {_needs(team, activity)}, but a person fills one place at a time"
            )
    work = sum(min(map(team.work, activity.modes_left.values())) for activity in project.activities)
    if work > sum(team.funds.values()):
        who = (
            f"the role {next(iter(team.roles))} has"
            if len(team.roles) == 1
            else f"the roles {', '.join(team.roles)} have"
        )
        raise Infeasible(
            f"{who} at least {float(work * team.unit_hours):.12g} hours of work, which do not fit "
            f"into the {sum(person.hours or 0 for person in team.funds):.12g} hours of its people"
        )


def _needs(team: Team, activity: Activity) -> str:
    seats = Counter(role for role, _ in team.seats(next(iter(activity.modes_left.values()))))
    return " and ".join(first_few([f"{count} of {role}" for role, count in seats.items()], 5))
