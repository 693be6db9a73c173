from dataclasses import replace

import pytest
from dated_projects import dated_project
from lagged_projects import dated_lagged_project, lagged_project
from random_projects import random_project
from report_projects import flats, planned
from staffed_projects import random_staffed_project

import rcpsp
from rcpsp import Activity, Actual, Calendar, Link, MaxLag, Project, Resource, Schedule
from rcpsp.reports.holds import Holds
from rcpsp.reports.plan import Plan

MARCH = Calendar("2027-03-01")
DIG = Activity("dig", duration=3, demands={"Crew": 1})
POUR = Activity("pour", duration=2, demands={"Crew": 1})


def why(start, pour=POUR, links=(), crew=Resource("Crew", 2), dig=(DIG, 0), **details):  # noqa: B008
    project = Project([dig[0], pour], [crew], links, calendar=MARCH, **details)
    return Holds(planned(project, dig[1], start))["pour"]


@pytest.mark.parametrize(
    ("link", "start", "text"),
    [
        (Link("dig", "pour"), 3, "It follows “dig”."),
        (Link("dig", "pour", "FS", 2), 5, "It cannot start until 2d after “dig” finishes."),
        (Link("dig", "pour", "FS", -1), 2, "It cannot start until 1d before “dig” finishes."),
        (Link("dig", "pour", "SS", 1), 1, "It cannot start until 1d after “dig” starts."),
        (Link("dig", "pour", "FF"), 1, "It cannot finish until “dig” finishes."),
    ],
)
def test_a_link(link, start, text):
    assert why(start, links=[link]) == ("link", text, ("dig",), "")


def test_a_maximum_lag():
    hold = why(4, dig=(replace(DIG, release=7), 7), max_lags=[MaxLag("pour", "dig", lag=1)])
    assert hold.text == "It must stay close to “dig”, for a maximum lag."


def test_dates():
    assert why(0).text == "It can start with the project."
    assert why(5, replace(POUR, release=5), [Link("dig", "pour")]).text == "It may not start before Mon 8 Mar 2027."
    assert why(3, replace(POUR, earliest_finish=5)).text == "It may not finish before Fri 5 Mar 2027."
    assert why(4, replace(POUR, release=4, latest_start=4)).text == "It is pinned to this start."


def test_a_resource_that_is_busy():
    text = "It waits for Crew, busy with “dig”. Links and dates would allow Mon 1 Mar 2027."
    assert why(3, crew=Resource("Crew", 1)) == ("resource", text, ("dig",), "Crew")


def test_a_resource_that_is_short():
    hold = why(6, crew=Resource("Crew", 1, changes=[(3, 0), (6, 1)]))
    assert (hold.text.split(".")[0], hold.behind) == ("It waits until there is enough of Crew", ())


def test_time_off():
    away = {"calendars": {"Leave": Calendar(holidays=["2027-03-04", "2027-03-05"])}}
    hold = why(5, links=[Link("dig", "pour")], crew=Resource("Crew", 1, calendar="Leave"), **away)
    assert hold == ("calendar", "It follows “dig”. Then it waits out the time off of Crew.", ("dig",), "")
    own = why(5, replace(POUR, calendar="Leave"), [Link("dig", "pour")], **away)
    assert own.text.endswith("working time on its calendar, Leave.")


def test_progress():
    done = (replace(DIG, actual=Actual(0, 3)), 3)
    assert why(4, dig=done, status=4).text == "No work is planned before the status date."
    begun = replace(POUR, actual=Actual(3, done=1))
    assert why(4, begun, dig=done, status=4).text == "It is under way."
    paused = why(7, begun, crew=Resource("Crew", 1), dig=(DIG, 4), status=4)
    assert paused.text.startswith("It is paused until Wed 10 Mar 2027. It waits for Crew, busy with “dig”.")


def test_no_reason_is_made_up():
    assert why(9).kind == "nothing"
    assert why(9, replace(POUR, as_late_as_possible=True)).text.startswith("It is to be as late as possible.")


def test_the_chain_runs_through_links_and_resources_and_tells_namesakes_apart():
    holds = Holds(flats(2))
    assert holds.chain() == [f"{flat}.{job}" for flat in (1, 2) for job in ("Wire", "Board", "Paint")]
    assert holds["2.Wire"].text.startswith("It waits for Crew, busy with “Paint” (Flat 1).")


@pytest.mark.parametrize(
    "make", [random_project, dated_project, lagged_project, dated_lagged_project, random_staffed_project]
)
def test_the_checker_refuses_an_earlier_start_exactly_where_something_holds_it(make):
    kinds = set()
    for seed in range(60):
        project = make(seed, 5)
        result = rcpsp.solve(project, method="cpsat", workers=1)
        holds = result.schedule and Holds(Plan.of(project, result))
        for placement in result.schedule or ():
            activity, hold = project.activity(placement.id), holds[placement.id]
            earlier = project.timing.pace(activity, activity.modes[placement.mode - 1]).start_until(placement.start - 1)
            if activity.actual is None and 0 <= earlier < placement.start:
                moved = replace(project.timing.placed(activity, placement.mode, earlier), people=placement.people)
                faults = rcpsp.check(project, Schedule([moved if p is placement else p for p in result.schedule]))
                assert bool(faults) == (hold.kind != "nothing"), (seed, placement.id, hold, faults)
                assert hold.resource in " ".join(faults), (seed, hold, faults)
                kinds.add(hold.kind)
    assert {"link", "resource"} <= kinds
