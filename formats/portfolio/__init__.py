"""Several projects as one. They share resources and people by name, and each keeps its dates, calendars and budgets."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from rcpsp.core.activity import Activity, Actual, Link, Relation
from rcpsp.core.errors import InputError
from rcpsp.core.members import Member
from rcpsp.core.objectives import TARDINESS
from rcpsp.core.outline import Entry, Outline
from rcpsp.core.project import Project
from rcpsp.formats.notation.words import folded, suggestion
from rcpsp.formats.portfolio.common_axis import on_one_axis
from rcpsp.formats.portfolio.sharing import with_shared_resources
from rcpsp.formats.remarks import Remarks
from rcpsp.formats.times import Times

R = TypeVar("R", bound=Relation)

END = "end"  # the id of each project's last milestone, behind its name


def portfolio_of(projects: Sequence[Project], remarks: Remarks) -> Project:
    """Ids get their project's name in front. A project's deadline becomes the due date of a milestone at its end."""
    names = _names(projects)
    parts = on_one_axis(list(map(_prefixed, projects, names)), remarks)
    parts = [_with_end(part, name) for part, name in zip(parts, names, strict=True)]
    parts, resources, people = with_shared_resources(parts, remarks)
    for part in (part for part in parts if part.deadline is not None):
        remarks.add(
            "in a portfolio a deadline is a due date (--objective tardiness weighs those)", part.name, "warning"
        )
    if len(rates := {part.holding_rate for part in parts} - {None}) > 1:
        remarks.add("a portfolio has one holding rate, so the highest is taken", ", ".join(names))
    return Project(
        [activity for part in parts for activity in part.activities],
        resources,
        [link for part in parts for link in part.links],
        max_lags=[lag for part in parts for lag in part.max_lags],
        name=" + ".join(names) if len(names) <= 3 else f"Portfolio of {len(names)} projects",
        holding_rate=max(filter(None, rates), default=None),
        overhead=max(part.overhead for part in parts),
        members=[member for part in parts for member in part.members],
        calendar=parts[0].calendar,
        people=people,
        outline=Outline([entry for part in parts for entry in part.outline]),
        calendars=parts[0].calendars,
        status=parts[0].status,
        assumptions=list(dict.fromkeys(text for part in parts for text in part.assumptions)),
    )


def with_terms(
    project: Project, dues: Mapping[str, object], weights: Mapping[str, float], order: str | None
) -> Project:
    """With these due dates and weights for its members, by name."""
    activities, times = {activity.id: activity for activity in project.activities}, Times.of(project, order)
    for name, due in dues.items():
        end = _end_of(project, name, "--due")
        activities[end] = replace(activities[end], due=times.deadline(due, f"--due {name}"))
    for name, weight in weights.items():
        end = _end_of(project, name, "--weight")
        activities[end] = replace(activities[end], penalty=weight)
    return replace(project, activities=list(activities.values())) if dues or weights else project


def _end_of(project: Project, name: str, flag: str) -> str:
    names = [member.name for member in project.members]
    for member in (member for member in project.members if folded(member.name) == folded(name)):
        return member.end
    known = (
        f"{suggestion(name, names)}; they are {', '.join(names)}" if names else "; this is one project, not a portfolio"
    )
    raise InputError(f"{flag}: there is no project {name}{known}")


def _names(projects: Sequence[Project]) -> list[str]:
    """Namesakes are numbered."""
    names = [project.name or "Project" for project in projects]
    counts = Counter(names)
    return [f"{name} ({names[:at].count(name) + 1})" if counts[name] > 1 else name for at, name in enumerate(names)]


def _prefixed(project: Project, name: str) -> Project:
    """Its weights for lateness are made explicit, as the rule for them looks at a whole project."""

    def own(id: str) -> str:
        return f"{name}/{id}"

    def linked(relations: Sequence[R]) -> list[R]:
        return [replace(each, predecessor=own(each.predecessor), successor=own(each.successor)) for each in relations]

    penalties = {index: float(weight) for index, weight in TARDINESS.penalties(project).items()}
    return replace(
        project,
        activities=[
            replace(a, id=own(a.id), name=a.name or a.id, penalty=penalties.get(index, a.penalty))
            for index, a in enumerate(project.activities)
        ],
        links=linked(project.links),
        max_lags=linked(project.max_lags),
        name=name,
        members=[Member(own(member.name), own(member.end)) for member in project.members],
        outline=Outline(
            [Entry(name, name=name), *(replace(e, id=own(e.id), level=e.level + 1) for e in project.listing)]
        ),
    )


def _with_end(part: Project, name: str) -> Project:
    """Every activity that nothing follows in full leads to it."""
    id, taken = f"{name}/{END}", {entry.id for entry in part.outline}
    while id in taken:
        id += "'"
    followed = {link.predecessor for link in part.open_links if link.type == "FS" and link.lag >= 0}
    end = Activity(id, duration=0, name=f"{name} is finished", due=part.deadline, penalty=part.weight)
    if part.activities and all(activity.finished for activity in part.activities):
        last = max(activity.actual.finish or 0 for activity in part.activities if activity.actual)
        end = replace(end, actual=Actual(last, last))
    return replace(
        part,
        activities=[*part.activities, end],
        links=[*part.links, *(Link(activity.id, id) for activity in part.activities if activity.id not in followed)],
        members=[*part.members, Member(name, id)],
        outline=Outline([*part.outline, Entry(id, 2)]),
    )
