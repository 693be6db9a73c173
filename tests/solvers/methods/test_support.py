import re
import typing
from dataclasses import replace
from pathlib import Path

import pytest

import rcpsp
from rcpsp import Activity, Calendar, Link, MaxLag, Mode, Person, Project, Resource
from rcpsp.core.features import FEATURES
from rcpsp.core.objectives import MAKESPAN, OBJECTIVES, ObjectiveName
from rcpsp.engine.settings import Method
from rcpsp.solvers.methods.support import SUPPORT, Support
from rcpsp.solvers.reschedule.goal import RepairMethod

MANUAL = Path(__file__).parents[3] / "docs" / "solving.md"
FIRST, SECOND, CREW = Activity("a", [Mode(2, {"Crew": 1})]), Activity("b", [Mode(3, {"Crew": 1})]), Resource("Crew", 1)
PLAIN = Project([FIRST, SECOND], [CREW], [Link("a", "b")])
WITH = {
    "modes": replace(PLAIN, activities=[FIRST, Activity("b", [Mode(3), Mode(2, {"Crew": 1})])]),
    "budgets": replace(PLAIN, resources=[CREW, Resource("Cash", 5, renewable=False)]),
    "changing capacity": replace(PLAIN, resources=[replace(CREW, changes=[(1, 2)])]),
    "link types and lags": replace(PLAIN, links=[Link("a", "b", "SS")]),
    "maximum lags": replace(PLAIN, max_lags=[MaxLag("a", "b")]),
    "release dates": replace(PLAIN, activities=[FIRST, replace(SECOND, release=4)]),
    "a deadline": replace(PLAIN, deadline=9),
    "named people": replace(PLAIN, people=[Person("Fitter 1", "Crew")]),
    "several skills": replace(
        PLAIN, resources=[CREW, Resource("Driver", 1)], people=[Person("Fitter 1", "Crew", skills=["Driver"])]
    ),
    "calendars": replace(PLAIN, calendar=Calendar("2027-03-01"), calendars={"Short": Calendar(working_days=range(4))}),
    "stints": replace(PLAIN, activities=[FIRST, Activity("b", [Mode(3, {"Crew": 1}, stints={"Crew": (1, 1)})])]),
    "hard dates": replace(PLAIN, activities=[FIRST, replace(SECOND, latest_finish=9)]),
    "due dates and priorities": replace(PLAIN, activities=[FIRST, replace(SECOND, due=9)]),
    "progress": replace(PLAIN, status=1),
}


def test_every_method_and_objective_is_declared():
    assert set(SUPPORT["solve"]) == set(typing.get_args(Method))
    assert set(SUPPORT["reschedule"]) == set(typing.get_args(RepairMethod))
    assert tuple(OBJECTIVES) == typing.get_args(ObjectiveName)


def test_the_manual_has_the_same_table():
    def cell(methods, name):
        able = [
            m for m, (objectives, features) in methods.items() if OBJECTIVES.get(name, name) in objectives + features
        ]
        return "all" if len(able) == len(methods) else ", ".join(f"`{method}`" for method in able) or "none"

    section = MANUAL.read_text(encoding="utf-8").split("### What each method supports")[1].split("\n#")[0]
    lines = [re.sub(r"\[(.*?)\]\(.*?\)", r"\1", line) for line in section.splitlines() if line.startswith("|")]
    header, _, *rows = ([text.strip() for text in line.split("|")[1:-1]] for line in lines)
    assert header[1:] == [f"`{command}`" for command in SUPPORT]
    assert rows == [[name, *(cell(methods, name) for methods in SUPPORT.values())] for name in [*OBJECTIVES, *FEATURES]]


@pytest.mark.parametrize("feature", FEATURES)
def test_a_method_refuses_a_feature_that_it_lacks(feature, monkeypatch):
    monkeypatch.setitem(SUPPORT["solve"], "rule", Support((MAKESPAN,), ("named people",) * (feature != "named people")))
    assert rcpsp.solve(PLAIN, method="rule").makespan == 5
    advice = "use the method auto or memetic or cpsat (or milp )?or ga"
    with pytest.raises(rcpsp.InputError, match=f"^rule does not support {feature}; {advice}$"):
        rcpsp.solve(WITH[feature], method="rule")


@pytest.mark.parametrize(
    ("name", "method", "arguments"),
    [
        ("solve", "auto", ["solve", "house"]),
        ("solve", "auto", ["tradeoff", "house"]),
        ("solve", "milp", ["export", "house", "model.lp"]),
        ("bound", "bound", ["bound", "house"]),
        ("reschedule", "auto", ["reschedule", "house", "plan.json", "--at", 0, "--overrun", "3=1"]),
    ],
)
def test_every_command_asks(name, method, arguments, command, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    command("solve", "house", "--method", "rule", "-o", "plan.json")
    monkeypatch.setitem(SUPPORT[name], method, Support((), tuple(FEATURES)))
    status, _, errors = command(*arguments)
    assert status == 2 and f"{method} does not support the objective " in errors
