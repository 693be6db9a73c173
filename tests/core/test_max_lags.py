from dataclasses import replace
from datetime import date

import pytest

import rcpsp
from rcpsp import Activity, Actual, Calendar, Link, MaxLag, Mode, Placement, Project, Schedule
from rcpsp.core.errors import Infeasible
from rcpsp.core.network import Arc, network_of
from rcpsp.core.targets import missed_targets
from rcpsp.engine.problem import Problem
from rcpsp.reports.info import info_text

POUR, SET, CURE = Activity("1", duration=5, name="Pour"), Activity("2", duration=3), Activity("3", duration=1)
CHAIN = [Link("1", "2"), Link("2", "3", lag=1)]
ALWAYS = Calendar(working_days=range(7))


def with_weekends(project, **own):
    calendars = {"project": Calendar(**own), "elapsed": ALWAYS}
    return replace(project, calendar=Calendar("2027-03-01") | ALWAYS, calendars=calendars)


def test_what_is_no_maximum_lag_is_refused():
    with pytest.raises(rcpsp.InputError, match=r"^maximum lag 1 -> 1: it must be between two activities$"):
        MaxLag("1", "1")
    with pytest.raises(rcpsp.InputError, match=r"^the maximum lag 1 -> 9 names the unknown activity 9$"):
        Project([POUR], max_lags=[MaxLag("1", "9")])
    with pytest.raises(rcpsp.InputError, match=r"^maximum lag 1 -> 2 has the unknown calendar night$"):
        Project([POUR, SET], max_lags=[MaxLag("1", "2", calendar="night")])
    with pytest.raises(rcpsp.InputError, match="the links form a cycle"):
        Project([POUR, SET], links=[Link("1", "2", "SS"), Link("2", "1", "SS")], max_lags=[MaxLag("1", "2")])


def test_the_network_has_them_turned_round_and_their_cycles_in_order():
    activities = [Activity(id, duration=1) for id in "dcba"]
    links = [Link("a", "b"), Link("b", "c"), Link("c", "d")]
    problem = Problem(Project(activities, links=links, max_lags=[MaxLag("c", "d", lag=2), MaxLag("a", "b", "SF", 3)]))
    assert problem.max_arcs == [Arc(0, 1, False, True, -2), Arc(2, 3, True, False, -3)]
    assert problem.network.cycles == [[3, 2], [1, 0]]
    assert problem.irregular and problem.movable and not (problem.steady or problem.dated)


def test_a_late_successor_draws_its_predecessor_along():
    project = Project([POUR, replace(SET, release=20)], links=CHAIN[:1], max_lags=[MaxLag("1", "2", lag=2)])
    path = rcpsp.critical_path(project)
    assert (path.length, path.windows["1"]) == (23, (13, 18, 15, 20))


@pytest.mark.parametrize(("calendar", "start"), [(None, 0), ("elapsed", 1)])
def test_only_an_elapsed_one_counts_the_weekend(calendar, start):
    project = with_weekends(Project([POUR, SET], links=CHAIN[:1]))
    project = replace(project, max_lags=[MaxLag("1", "2", lag=1, calendar=calendar)])
    over_the_weekend = Schedule([Placement("1", 1, 0, 5), Placement("2", 1, 7, 10)])
    fault = "activity 2 starts at 7, but its maximum FS lag from 1 (Pour) allows 6 at the latest"
    assert rcpsp.check(project, over_the_weekend) == [fault] * start
    assert network_of(project).heads[0][0] == start


def test_an_impossible_cycle_is_named_link_by_link():
    long = Activity("4", duration=10**11)
    project = Project([POUR, SET, CURE, long], links=CHAIN, max_lags=[MaxLag("1", "3", lag=2)])
    reason = (
        "a cycle of links and maximum lags fails by 2: activity 2 starts no earlier than activity 1 (Pour) finishes; "
        "activity 2 takes 3; activity 3 starts at least 1 after activity 2 finishes; "
        "activity 3 starts at most 2 after activity 1 (Pour) finishes"
    )
    result = rcpsp.solve(project)
    assert (result.status, result.reason) == ("infeasible", reason)
    assert rcpsp.critical_path(project).impossible == reason
    assert info_text(project).endswith(f"No schedule exists: {reason}")


@pytest.mark.parametrize(
    ("calendar", "holiday", "fault"),
    [(None, 2200, "fails by 1d: "), ("elapsed", 2030, "fails wherever it falls in the calendars: ")],
)
def test_an_impossible_cycle_under_calendars(calendar, holiday, fault):
    project = with_weekends(Project([POUR, SET, CURE], links=CHAIN), holidays=[date(holiday, 1, 1)])
    with pytest.raises(Infeasible, match=fault):
        Problem(replace(project, max_lags=[MaxLag("1", "3", lag=3, calendar=calendar)]))


def test_cycles_that_each_need_another_day_of_the_week():
    work = [Activity("a", duration=0), Activity("b", duration=1), Activity("c", duration=1, calendar="weekend")]
    project = with_weekends(Project([]))
    calendars = {**project.calendars, "weekend": Calendar(working_days=[5, 6])}
    together = [MaxLag(*pair, "SS", calendar="elapsed") for pair in ("ab", "ba", "ac", "ca")]
    with pytest.raises(Infeasible, match=r"^the cycles .* among activities a, b, c have no day in common$"):
        Problem(replace(project, activities=work, calendars=calendars, max_lags=together))


def test_a_longer_mode_stays_where_a_maximum_lag_needs_it():
    bridge = Activity("b", [Mode(1), Mode(6)])
    ends = [Activity("a", duration=0, latest_start=0), Activity("c", duration=0, release=6)]
    problem = Problem(Project([bridge, *ends], max_lags=[MaxLag("a", "b", "SS"), MaxLag("b", "c")]))
    assert [option.duration for option in problem.options[0]] == [1, 6]


def test_one_from_an_end_that_has_happened_is_a_hard_date_until_it_is_overrun():
    done = replace(POUR, actual=Actual(0, 5))
    project = Project([done, SET], links=CHAIN[:1], max_lags=[MaxLag("1", "2", lag=2)], status=6)
    network, late = network_of(project), Schedule([Placement("1", 1, 0, 5), Placement("2", 1, 9, 12)])
    assert (network.max_arcs, network.latest[1][0]) == ([], 7)
    assert rcpsp.check(project, late) == ["activity 2 must start by 7 for its maximum lag from 1, but does at 9"]

    overrun = replace(project, status=9)
    assert rcpsp.check(overrun, late) == [] and not network_of(overrun).latest
    assert [(miss.id, miss.lateness(late)) for miss in missed_targets(overrun, late)] == [("2", 2)]
    result = rcpsp.solve(overrun, max_schedules=50)
    assert (result.status, result.makespan, result.misses) == ("optimal", 12, (("2", "latest_start", 7, 2),))


def test_a_clash_names_the_maximum_lag_behind_its_date():
    work = [replace(POUR, actual=Actual(0, 5)), replace(SET, release=9)]
    result = rcpsp.solve(Project(work, max_lags=[MaxLag("1", "2", lag=2)], status=6), max_schedules=50)
    assert result.reason == "activity 2 must start by 7 for its maximum lag from 1, but cannot before 9"
    assert (result.status, result.nearest.makespan) == ("infeasible", 12)


def test_a_negative_lag_that_closes_a_cycle_is_a_maximum_lag_the_other_way():
    work = [Activity("a", duration=2), Activity("b", duration=3, release=9), Activity("c", duration=1)]
    links = [Link("a", "b"), Link("b", "a", "SS", -5), Link("b", "c", lag=-1)]
    project = Project(work, links=links)
    assert (project.links, project.max_lags) == ((links[0], links[2]), (MaxLag("a", "b", "SS", 5),))
    assert rcpsp.solve(project).schedule["a"].start == 4
    with pytest.raises(rcpsp.InputError, match=r"form a cycle: a -> b -> a; .* fails by 1: .* starts at most 1 after"):
        Project(work, links=[Link("a", "b"), Link("b", "a", "SS", -1)])
    with pytest.raises(rcpsp.InputError, match=r"^the links form a cycle: b -> c -> b$"):
        Project(work, links=[*links, Link("c", "b"), Link("b", "c")])
