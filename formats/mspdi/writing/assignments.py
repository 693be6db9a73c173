"""Who works on a task and how much, as Project XML."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple
from xml.etree.ElementTree import Element

from rcpsp.core.activity import Activity, Stint
from rcpsp.core.resources import Resource
from rcpsp.core.schedule import Placement
from rcpsp.core.staff_checker import roles_filled
from rcpsp.formats.mspdi import codes
from rcpsp.formats.mspdi.elements import Node
from rcpsp.formats.mspdi.writing.building import iso, put, renew, supply, uid
from rcpsp.formats.mspdi.writing.contours import flatten
from rcpsp.formats.mspdi.writing.draft import Draft


class Share(NamedTuple):
    """One assignment. `work` and `left` are in minutes; a unit of material counts as an hour."""

    resource: Resource
    units: Fraction
    delay: int
    work: Fraction
    left: Fraction

    @property
    def fields(self) -> dict[str, object]:
        amounts = {"ActualWork": self.work - self.left, "RemainingWork": self.left, "Work": self.work}
        return {"Units": self.units, **{tag: iso(minutes) for tag, minutes in amounts.items()}}


def shares(draft: Draft, activity: Activity, placement: Placement) -> dict[str, Share]:
    """By the resource's UID. Named people take the place of their role, and share its demand."""
    return dict(_shares(draft, activity, placement))


def state_assignments(draft: Draft, activity: Activity, placement: Placement) -> None:
    """Those that the task has are changed, so that they keep their baselines and notes."""
    task, wanted = draft.tasks[activity.id], shares(draft, activity, placement)
    present: dict[str, Element] = {}
    for assignment in list(draft.assignments[uid(task)]):
        resource = uid(assignment, "ResourceUID")
        if resource in wanted and resource not in present:
            present[resource] = assignment
        elif resource in draft.resource_uids or (resource == codes.NOBODY and wanted):
            draft.unassign(assignment)
        elif resource == codes.NOBODY:
            flatten(draft, assignment, activity.label)
            whole, rest = task.findtext("Duration"), task.findtext("RemainingDuration")
            renew(assignment, Work=whole, RegularWork=whole, RemainingWork=rest)
    for resource, share in wanted.items():
        assignment = present[resource] if resource in present else draft.assign(task, resource)
        if done := Node(assignment).minutes("ActualWork"):  # as the user has reported it
            share = wanted[resource] = share._replace(work=done + share.left)
        flatten(draft, assignment, activity.label)
        delay = round(draft.minutes(share.delay) * codes.LAG_UNITS_PER_MINUTE)
        put(assignment, Delay=delay or None, Finish=None, **share.fields)  # without a finish, it is dated anew
        if activity.actual and share.left < share.work and not share.delay:
            supply(assignment, ActualStart=task.findtext("ActualStart"))
        renew(assignment, RegularWork=None, PercentWorkComplete=None, HasFixedRateUnits=1, RateScale=None)
    labour = [share for share in wanted.values() if share.resource.renewable]
    work, left = sum(share.work for share in labour), sum(share.left for share in labour)
    put(task, Work=iso(work), ActualWork=iso(work - left), RemainingWork=iso(left), RegularWork=None)


def _shares(draft: Draft, activity: Activity, placement: Placement) -> Iterator[tuple[str, Share]]:
    mode, rest = activity.modes[placement.mode - 1], activity.modes_left[placement.mode]
    roles = roles_filled(draft.project, placement)
    for id, amount in mode.demands.items():
        resource = draft.supplies[id]
        people = [draft.people[name] for name in placement.people if roles[name] == id]
        units = Fraction(amount, resource.scale * (len(people) or 1))
        delay, length = mode.stints.get(id, Stint(0, mode.duration))
        left = rest.stints.get(id, Stint(0, rest.duration)).length if id in rest.demands else 0
        if resource.renewable:
            share = Share(resource, units, delay, units * draft.minutes(length), units * draft.minutes(left))
        else:
            share = Share(resource, units, 0, 60 * units, 60 * units * (not activity.worked_out))
        for element in people or [draft.resources[id]]:
            yield uid(element), share
