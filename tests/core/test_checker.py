from dataclasses import replace

import pytest

from rcpsp import Activity, Link, Mode, Placement, Project, Resource, Schedule, check
from rcpsp.core import events
from rcpsp.core.events import Disruption
from rcpsp.core.schedule import Revision

PROJECT = Project(
    [
        Activity("a", [Mode(4, {"R": 2, "N": 1})]),
        Activity("b", [Mode(2, {"R": 2, "N": 1}), Mode(1, {"R": 2, "N": 5}), Mode(2, {"R": 1})]),
        Activity("c", [Mode(1, {"R": 1})], release=1),
    ],
    [Resource("R", 3, changes=[(12, 0)]), Resource("N", 4, renewable=False)],
    [Link("a", "b")],
    deadline=20,
)
A, B, C = Placement("a", 1, 0, 4), Placement("b", 1, 4, 6), Placement("c", 1, 1, 2)
PAUSED, LATER = Placement("a", 1, 0, 5, segments=((0, 2), (3, 5))), Placement("b", 1, 5, 7)
X, URGENT = Placement("X", 1, 2, 3), events.Urgent("X", (events.Work(1, {"R": 3}),))


def repaired(placements, *more, before=(A, B, C), overruns=None):
    return Schedule(placements, revisions=(Revision(Disruption(2, (URGENT, *more)), Schedule(before), overruns or {}),))


def test_valid_schedules_pass():
    assert check(PROJECT, Schedule([A, B, C])) == []
    assert check(PROJECT, repaired([PAUSED, LATER, C, X])) == []
    assert check(PROJECT, repaired([PAUSED, LATER, C, X], events.BudgetCut("N", 3), overruns={"N": 1})) == []


@pytest.mark.parametrize(
    ("placements", "fault"),
    [
        ([A, B], "activity c is missing"),
        ([A, B, C, C], "activity c appears 2 times"),
        ([A, B, C, X], "activity X is not in the project"),
        ([A, replace(B, mode=4), C], "activity b has no mode 4"),
        ([A, replace(B, mode=0), C], "activity b has no mode 0"),
        ([A, replace(B, finish=5), C], "activity b runs from 4 to 5, but takes 2 periods in mode 1"),
        ([A, B, Placement("c", 1, 0, 1)], "activity c starts at 0, before its release at 1"),
        ([Placement("a", 1, -1, 3), B, C], "activity a starts at -1, before its release at 0"),
        ([A, Placement("b", 3, 3, 5), C], "activity b starts at 3, but its FS link from a allows 4 at the earliest"),
        ([A, B, Placement("c", 1, 12, 13)], "resource R is overloaded at 12: 1 needed by c, 0 available"),
        ([A, Placement("b", 2, 4, 5), C], "budget N is overrun: 6 spent, 4 available"),
        ([PAUSED, LATER, C], "activity a is paused, but no event allows a pause"),
        ([A, B, replace(C, people=("Developer A",))], "activity c is given to Developer A, who is not in the project"),
    ],
)
def test_each_fault_is_found(placements, fault):
    assert check(PROJECT, Schedule(placements)) == [fault]


def test_overlap_and_deadline():
    loose = replace(PROJECT, links=[])
    assert check(loose, Schedule([A, Placement("b", 1, 3, 5), C])) == [
        "resource R is overloaded at 3: 4 needed by a, b, 3 available"
    ]
    assert check(replace(PROJECT, deadline=5), Schedule([A, B, C])) == [
        "the project ends at 6, after its deadline of 5"
    ]


@pytest.mark.parametrize(("type", "lag"), [("FS", 0), ("SS", 4), ("FF", 2), ("SF", 6)])
def test_each_link_type_binds_at_its_lag(type, lag):
    faults = [check(replace(PROJECT, links=[Link("a", "b", type, n)]), Schedule([A, B, C])) for n in (lag, lag + 1)]
    assert list(map(len, faults)) == [0, 1]


@pytest.mark.parametrize(
    ("schedule", "fault"),
    [
        (repaired([PAUSED, LATER, C]), "activity X is missing"),
        (repaired([A, B, C, X]), "resource R is overloaded at 2"),
        (repaired([PAUSED, LATER, Placement("c", 1, 3, 4), X]), "activity c changes what happened before 2"),
        (repaired([PAUSED, LATER, C, X], before=(A, B, Placement("c", 1, 3, 4))), "activity c changes what happened"),
        (repaired([replace(PAUSED, segments=((0, 2), (4, 5))), LATER, C, X]), "but takes 4 periods"),
        (repaired([replace(PAUSED, finish=4), LATER, C, X]), "segments that do not lead in order"),
        (repaired([PAUSED, Placement("b", 1, 5, 8, segments=((5, 6), (7, 8))), C, X]), "b is paused at 6"),
        (repaired([PAUSED, LATER, C, X], events.NoPause("a")), "marked as not pausable"),
        (repaired([PAUSED, LATER, C, X], events.Pin("b")), "b is pinned to period 4"),
        (repaired([PAUSED, LATER, C, X], events.ModeLoss("b", 1)), "mode 1, which is no longer available"),
        (repaired([PAUSED, LATER, C, X], events.Delay("b", until=6)), "before its release at 6"),
        (repaired([PAUSED, LATER, C, X], events.CapacityLoss("R", 2, 6, 7)), "overloaded at 6"),
        (repaired([PAUSED, LATER, C, X], events.BudgetCut("N", 4), overruns={"N": 1}), "budget N is overrun"),
        (repaired([PAUSED, LATER, C, X], events.NewDeadline(6)), "after its deadline of 6"),
        (repaired([PAUSED, LATER, C, X], events.Cancellation("z")), "do not fit the project"),
        (repaired([PAUSED, LATER, C, X], before=(A, B)), "before the events at 2: activity c is missing"),
    ],
)
def test_each_fault_of_a_repair_is_found(schedule, fault):
    (found,) = check(PROJECT, schedule)
    assert fault in found
