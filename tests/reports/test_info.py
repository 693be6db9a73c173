import json
from dataclasses import replace

from report_projects import PROJECT, ROLE

from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.reports.info import describe, info_text


def test_critical_path_slack_and_the_tightest_resource():
    info = describe(PROJECT)
    assert (info["critical_path_length"], info["critical"]) == (6, ["1", "2"])
    assert [activity["slack"] for activity in info["activities"]] == [0, 0, 3, 4, 4]
    assert [(resource["id"], resource["load"]) for resource in info["resources"]] == [("Crane", 100), (ROLE, 75)]


def test_the_text_has_dates_and_warns_of_shortages():
    text = info_text(replace(PROJECT, resources=[Resource(ROLE, 1), Resource("Crane", 1, changes=[(0, 0), (1, 1)])]))
    lines = {line.split("  ")[0]: line for line in text.splitlines()}
    assert lines["Earliest finish"].endswith("2027-03-09")
    assert lines[ROLE].endswith("too small for any schedule")
    assert lines["Crane"].endswith("120.0  delays the project")


def test_an_empty_project():
    assert info_text(Project([])).split()[:2] == ["Activities", "0"]


def test_the_command(command):
    size = json.loads(command("info", "shutdown", "--json")[1])["size"]
    assert size["modes"] > size["activities"]
    assert "Critical path" in command("info", "shutdown")[1]
