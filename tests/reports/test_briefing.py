from dataclasses import replace

import pytest
from report_projects import flats, planned

import rcpsp
from rcpsp import Activity, Calendar, Link, Project, Resource
from rcpsp.reports import briefing, changes
from rcpsp.reports.holds import Holds
from rcpsp.reports.phrases import brief, moment, working_time
from rcpsp.reports.plan import Plan

PROJECT = Project(
    [
        Activity("1", duration=3, demands={"Crew": 1}, name="Dig", due=4),
        Activity("2", duration=4, demands={"Crew": 1}, name="Fence", due=5),
        Activity("3", duration=0, name="Hand over"),
    ],
    [Resource("Crew", 1)],
    [Link("1", "3"), Link("2", "3")],
    calendar=Calendar("2027-03-01"),
)


def answered(plan):
    return {answer.question: [answer.headline, *answer.lines] for answer in briefing.answers(plan, Holds(plan))}


def test_the_four_answers():
    assert list(answered(planned(PROJECT, 0, 3, 7, lower_bound=5)).values()) == [
        ["Tue 9 Mar 2027", "The work takes 7 working days."],
        ["✗ 1 of 2 missed", "Fence: 2 working days late."],
        [
            "Waiting for Crew",
            "A chain of 3 tasks. The longest is “Fence”, at 4d.",
            "It waits once for Crew.",
            "With no limit on resources it could end up to 3 working days sooner.",
        ],
        [
            "Perhaps, by up to 2 working days",
            "No plan can finish before Fri 5 Mar 2027.",
            "A longer search may find a shorter one, or may prove that there is none.",
        ],
    ]


def test_missed_dates_come_first_and_milestones_are_listed():
    assert briefing.dates_table(planned(replace(PROJECT, deadline=7), 0, 3, 7))[1:] == [
        ("Fence", "Tue 9 Mar 2027", "Fri 5 Mar 2027", "✗ Missed by 2 working days"),
        ("Dig", "Wed 3 Mar 2027", "Thu 4 Mar 2027", "✓ Met, 1 working day to spare"),
        ("Hand over", "Tue 9 Mar 2027", "", ""),
        ("The whole project", "Tue 9 Mar 2027", "Tue 9 Mar 2027", "✓ Met"),
    ]


def test_only_a_proof_says_no_and_it_names_its_assumptions():
    def shorter(project=PROJECT, **result):
        return answered(planned(project, 0, 3, 7, **result))["Could it be shorter?"]

    assert shorter()[0] == "Not known"
    assert shorter(status="optimal", lower_bound=7)[0] == "No"
    assert shorter(replace(PROJECT, assumptions=["no rain"]), status="optimal")[-1] == "This assumes: no rain."


def test_a_plan_for_holding_cost_claims_nothing_of_its_length():
    project = rcpsp.read("house")
    answers = answered(Plan.of(project, rcpsp.solve(project, objective="holding-cost", method="rule")))
    assert "Could it cost less?" in answers and "Could it be shorter?" not in answers


def test_dates_that_clash():
    project = replace(
        PROJECT, activities=[replace(a, latest_finish=4 + 9 * (a.id == "3"), due=None) for a in PROJECT.activities]
    )
    answers = answered(Plan.of(project, rcpsp.solve(project, workers=1)))
    assert answers["Can the fixed dates be kept?"][0] == "✗ No plan keeps the fixed dates"
    assert answers["Are the dates met?"][0].startswith("✗ 1 of")


def test_a_repair_tells_its_events_its_moves_and_both_finishes():
    before = flats(2)
    events = [{"type": "overrun", "id": "1.Board", "by": 3}, {"type": "cancel", "id": "2.Paint"}]
    result = rcpsp.reschedule(before.project, before.schedule, {"time": 3, "events": events}, method="affected")
    plan = Plan.of(before.project, result)
    assert briefing.subtitle(plan).endswith("planned anew from Thu 4 Mar 2027")
    assert answered(plan)["When does it finish?"][:2] == [
        "Wed 17 Mar 2027",
        "1 working day later than before, when it was Tue 16 Mar 2027.",
    ]
    assert [row[1] for row in changes.events_table(plan)[1:]] == [
        "“Board” (Flat 1) takes 3 working days longer.",
        "“Paint” (Flat 2) is cancelled.",
    ]
    moves = {row[0]: row[-2:] for row in changes.moves_table(plan, Holds(plan))[1:]}
    assert moves["1.Board"] == ("+3d", "It takes 3 working days longer.")
    assert moves["1.Paint"] == ("+3d", "It follows “Board”.")
    assert (moves["2.Paint"][1], "1.Wire" in moves) == ("It is cancelled.", False)


@pytest.mark.parametrize(
    ("event", "text"),
    [
        ({"type": "urgent", "id": "X", "name": "Pump", "duration": 2}, "Urgent work: “Pump”, of 2 working days."),
        ({"type": "early-finish", "id": "2", "by": 1}, "“Fence” takes 1 working day less."),
        ({"type": "overrun", "id": "2", "duration": 6}, "“Fence” takes 6 working days in all."),
        ({"type": "delay", "id": "2", "until": 5}, "“Fence” cannot start before Mon 8 Mar 2027."),
        ({"type": "delay", "id": "2", "by": 2}, "“Fence” is delayed by 2 working days."),
        ({"type": "capacity-loss", "resource": "Crew", "finish": 4}, "Crew is not available until Thu 4 Mar 2027."),
        ({"type": "pin", "id": "2"}, "“Fence” is pinned."),
        ({"type": "unlink", "predecessor": "1", "successor": "3"}, "“Hand over” no longer depends on “Dig”."),
        ({"type": "deadline"}, "The deadline is dropped."),
    ],
)
def test_an_event_in_words(event, text):
    schedule = planned(PROJECT, 0, 3, 7).schedule
    result = rcpsp.reschedule(PROJECT, schedule, {"time": 1, "events": [event]}, method="affected")
    assert changes.events_table(Plan.of(PROJECT, result))[1] == ("Tue 2 Mar 2027", text)


def test_lengths_and_days_in_words():
    hourly = replace(PROJECT, calendar=Calendar("2027-03-01", 60))
    assert [brief(hourly, n) for n in (0, 7, 12, 15, -16, 807)] == ["0d", "7h", "1.5d", "1.8d", "-2d", "100d"]
    assert [working_time(hourly, n) for n in (0, 3, 8, 19)] == [
        "0 working days",
        "3h",
        "1 working day",
        "2 working days and 3h",
    ]
    assert moment(hourly, 8, finish=True, timed=True) == "Mon 1 Mar 2027 17:00"
    undated = replace(PROJECT, calendar=Calendar(None, 60))
    assert [moment(undated, 8, finish=finish) for finish in (False, True)] == ["day 2", "day 1"]
