"""Cases small enough to work out on paper."""

import pytest

from rcpsp import Activity, InputError, Link, Mode, Placement, Project, Resource, Schedule, check
from rcpsp.api import reschedule
from rcpsp.core.situation import revised_project

PROJECT = Project(
    [
        Activity("a", [Mode(4, {"R": 1})]),
        Activity("b", [Mode(6, {"R": 1})]),
        Activity("c", [Mode(2, {"R": 1, "N": 3}), Mode(3, {"R": 1, "N": 1})]),
        Activity("d", [Mode(1, {"Crane": 1})]),
    ],
    [Resource("R", 2), Resource("Crane", 2, scale=2), Resource("N", 4, renewable=False)],
    [Link("a", "c"), Link("c", "d")],
)
PLAN = Schedule([Placement("a", 1, 0, 4), Placement("b", 1, 0, 6), Placement("c", 1, 4, 6), Placement("d", 1, 6, 7)])
URGENT = {"type": "urgent", "id": "X", "duration": 3, "demands": {"R": 1}}


def repair(*events, time=2, plan=PLAN, method="affected", **options):
    result = reschedule(PROJECT, plan, {"time": time, "events": list(events)}, method=method, workers=1, **options)
    assert result.schedule is None or check(PROJECT, result.schedule) == []
    return result


def spans(result):
    return {placement.id: list(placement.spans) for placement in result.schedule}


def test_affected_pauses_the_activity_that_is_least_far_along():
    result = repair(URGENT)
    assert spans(result) == {"a": [(0, 4)], "b": [(0, 2), (4, 8)], "c": [(5, 7)], "d": [(7, 8)], "X": [(2, 5)]}
    assert (result.repair.deviation, result.repair.makespan_change) == (6, pytest.approx(100 / 7))
    assert {move.id: move.why for move in result.repair.moves} == {
        "b": "paused from 2 to 4; too little of R",
        "X": "urgent",
        "c": "too little of R",
        "d": "waits for c",
    }


def test_right_shift_moves_everything_by_the_length_of_the_disruption():
    assert spans(repair(URGENT, method="right-shift")) == {
        "a": [(0, 2), (5, 7)],
        "b": [(0, 2), (5, 9)],
        "c": [(7, 9)],
        "d": [(9, 10)],
        "X": [(2, 5)],
    }


@pytest.mark.parametrize(
    ("events", "id", "expected"),
    [
        ([{"type": "overrun", "id": "a", "by": 2}], "d", [(8, 9)]),
        ([{"type": "overrun", "id": "a", "duration": 5}], "c", [(5, 7)]),
        ([{"type": "early-finish", "id": "a", "by": 2}], "a", [(0, 2)]),
        ([{"type": "delay", "id": "c", "until": 9}], "d", [(11, 12)]),
        ([{"type": "cancel", "id": "b"}], "b", [(0, 2)]),
        ([{"type": "cancel", "id": "c"}, {"type": "overrun", "id": "a", "by": 4}], "d", [(8, 9)]),
        ([{"type": "capacity-loss", "resource": "R", "finish": 4}], "a", [(0, 2), (4, 6)]),
        ([{"type": "capacity-loss", "resource": "Crane", "amount": 0.5, "start": 6, "finish": 9}], "d", [(6, 7)]),
        ([{"type": "capacity-loss", "resource": "Crane", "amount": 1, "start": 6, "finish": 9}], "d", [(9, 10)]),
        ([{"type": "mode-loss", "id": "c", "mode": 1}], "c", [(4, 7)]),
        ([{"Type": "Capacity_Loss", "resource": " r ", "finish": 4.0}], "a", [(0, 2), (4, 6)]),
        ([URGENT | {"type": "new"}], "X", [(6, 9)]),
        ([URGENT | {"predecessors": ["a"]}], "X", [(4, 7)]),
        ([URGENT | {"successors": [{"id": "d", "lag": 4}]}], "d", [(9, 10)]),
        ([URGENT, {"type": "no-pause", "id": "b"}], "a", [(0, 2), (5, 7)]),
        ([URGENT, {"type": "pin", "id": "c"}], "X", [(2, 5)]),
        ([URGENT | {"demands": {"R": 2}}, {"type": "no-pause", "id": "b"}], "X", [(6, 9)]),
        (
            [{"type": "unlink", "predecessor": "a", "successor": "c"}, {"type": "overrun", "id": "a", "by": 9}],
            "c",
            [(6, 8)],
        ),
    ],
)
def test_each_event(events, id, expected):
    assert spans(repair(*events))[id] == expected


def test_a_weight_or_a_cap_trades_makespan_against_stability():
    early = {"type": "early-finish", "id": "a", "by": 2}
    outcomes = [repair(early, method="auto", **goal) for goal in ({}, {"stability": 1}, {"max_deviation": 5})]
    assert [(r.makespan, r.repair.deviation, r.status) for r in outcomes] == [
        (6, 6, "optimal"),
        (7, 2, "feasible"),
        (7, 2, "feasible"),
    ]
    assert repair(early, method="auto", max_deviation=1).reason == "no repair deviates by 1 or less"


def test_a_mode_that_shortens_nothing_is_kept():
    project = Project([Activity("a", [Mode(2), Mode(1)]), Activity("b", [Mode(9)])])
    plan = Schedule([Placement("a", 1, 3, 5), Placement("b", 1, 0, 9)])
    result = reschedule(project, plan, {"time": 1, "events": [{"type": "overrun", "id": "b", "by": 1}]})
    assert result.schedule["a"] == plan["a"]


def test_budgets():
    cut = {"type": "budget-cut", "resource": "N", "amount": 2}
    assert (repair(cut).repair.overruns, repair(cut).repair.modes_changed) == ({"N": 1}, 0)
    for method in ("ga", "auto"):
        assert (repair(cut, method=method).repair.overruns, repair(cut, method=method).schedule["c"].mode) == ({}, 2)
    assert "budget N is too small" in repair(cut | {"amount": 4}, method="auto").reason
    assert repair(URGENT | {"demands": {"N": 5}}, method="auto").repair.overruns == {"N": 4}


@pytest.mark.parametrize("method", ["affected", "ga", "auto"])
@pytest.mark.parametrize(
    ("events", "reason"),
    [
        ([{"type": "pin", "id": "c"}, {"type": "overrun", "id": "a", "by": 1}], "the FS link a -> c cannot hold"),
        ([{"type": "pin", "id": "c"}, {"type": "delay", "id": "c", "by": 1}], "c is pinned, but it is delayed until 5"),
        ([{"type": "deadline", "deadline": 7}, URGENT], "the deadline of 7 can no longer be met"),
        ([{"type": "capacity-loss", "resource": "R"}], "more of R than there will ever be"),
    ],
)
def test_no_repair_says_why(events, reason, method):
    result = repair(*events, method=method)
    assert (result.status, result.schedule) == ("infeasible", None)
    assert reason in result.reason


def test_a_repair_is_repaired_again():
    first = repair(URGENT, {"type": "pin", "id": "a"}).schedule
    second = repair(URGENT | {"id": "Y", "demands": {"R": 2}}, time=5, plan=first).schedule
    assert second["b"].segments == ((0, 2), (4, 5), (8, 11))
    assert second.baseline == first
    assert list(revised_project(PROJECT, second).position) == ["a", "b", "c", "d", "X", "Y"]
    with pytest.raises(InputError, match="the events are at 4, but the plan already has events at 5"):
        repair(time=4, plan=second)


@pytest.mark.parametrize(
    ("event", "message"),
    [
        ({"type": "cancel", "id": "z"}, r"event 1 \(cancel\): the project has no activity z"),
        (URGENT | {"demands": {"Q": 1}}, "no resource Q; it has R, Crane, N"),
        (URGENT | {"demands": {"R": 3}}, "can never start: activity X needs 3 of R, which has only 2"),
        (URGENT | {"demands": {"Crane": 0.3}}, "Crane comes in steps of 0.5"),
        (URGENT | {"id": "a"}, "already an activity a"),
        (URGENT | {"duration": -1}, "must not be negative"),
        (URGENT | {"successors": ["b"]}, "b has already started"),
        (URGENT | {"predecessors": ["z"]}, "unknown predecessor z"),
        (URGENT | {"predecessors": ["d"], "successors": ["c"]}, "cycle"),
        (URGENT | {"demand": {}}, 'unknown key "demand"'),
        ({"type": "overun"}, r"is it overrun\?"),
        ({"type": "overrun", "id": "a"}, 'give either "by" or "duration"'),
        ({"type": "overrun", "id": "a", "duration": 3}, "a change the other way"),
        ({"type": "early-finish", "id": "a", "by": 3}, "it has had 2 by 2"),
        ({"type": "delay", "id": "a", "by": 1}, "a started at 0"),
        ({"type": "capacity-loss", "resource": "R", "start": 1}, "the start must be at least 2"),
        ({"type": "capacity-loss", "resource": "N"}, "use budget-cut"),
        ({"type": "mode-loss", "id": "d", "mode": 1}, "no mode left"),
    ],
)
def test_a_bad_event_is_refused(event, message):
    with pytest.raises(InputError, match=message):
        repair(event)
