import rcpsp
from rcpsp import Activity, Link, Mode, Project


def test_times_slack_and_critical_activities_with_every_link_type():
    durations = {"a": 4, "b": 3, "c": 2, "d": 5, "e": 1}
    activities = [Activity(id, [Mode(duration)], release=2 * (id == "e")) for id, duration in durations.items()]
    links = [Link("a", "b", "SS", 1), Link("a", "c", "FF", 2), Link("c", "d", "FS", -1), Link("b", "e", "SF", 1)]
    analysis = rcpsp.critical_path(Project(activities, [], links))
    assert analysis.length == 10
    assert analysis.windows == {
        "a": (0, 4, 0, 4),
        "b": (1, 4, 7, 10),
        "c": (4, 6, 4, 6),
        "d": (5, 10, 5, 10),
        "e": (2, 3, 9, 10),
    }
    assert (analysis.critical, analysis.windows["b"].slack) == (["a", "c", "d"], 6)


def test_a_longer_mode_can_shorten_the_project():
    """Tied at its finish, b starts earliest in its long mode, and c waits for that start."""
    activities = [Activity("a", [Mode(5)]), Activity("b", [Mode(1), Mode(5)]), Activity("c", [Mode(5)])]
    project = Project(activities, [], [Link("a", "b", "FF"), Link("b", "c", "SS")])
    assert rcpsp.critical_path(project).length == 5
    assert rcpsp.solve(project).schedule["b"].mode == 2
