"""An objective that the package does not know, plugged in as the architecture page says."""

from fractions import Fraction

import pytest

import rcpsp
from rcpsp import Activity, Link, Mode, Project, Resource
from rcpsp.core.objectives import OBJECTIVES, Objective
from rcpsp.models.cpsat import objectives as cpsat
from rcpsp.models.milp import objectives as milp
from rcpsp.solvers.methods.support import SUPPORT

# The report waits for the job of 5, which so counts twice and goes before that of 3: 1 + 3 + 8 + 11, and 9.
JOBS = [Activity(f"job {length}", [Mode(length, {"Lathe": 1})]) for length in (5, 3, 1, 2)]
PROJECT = Project([*JOBS, Activity("report", [Mode(1)])], [Resource("Lathe", 1)], [Link("job 5", "report")])


class TotalCompletion(Objective):
    name = "total-completion"
    title = "Total completion time"

    def value(self, project, schedule):
        return Fraction(sum(placement.finish for placement in schedule))

    def score(self, weights, finishes, end):
        return int(finishes.sum())


def charge_finishes(model):
    for modes in model.finishes:
        for finish in modes:
            model.charge(finish.time())
    yield from ()


@pytest.fixture(autouse=True)
def plugged_in(monkeypatch):
    objective = TotalCompletion()
    monkeypatch.setitem(OBJECTIVES, objective.name, objective)
    monkeypatch.setitem(cpsat.SCORES, objective, lambda model: sum(model.finishes))
    monkeypatch.setitem(milp.SCORES, objective, charge_finishes)
    for method in ("rule", "ga", "cpsat", "milp"):
        monkeypatch.setitem(SUPPORT["solve"], method, SUPPORT["solve"][method]._replace(objectives=(objective,)))


@pytest.mark.parametrize("method", ["rule", "ga"])
def test_the_heuristics_need_only_the_object(method):
    parameters = {"rule": "random"} if method == "rule" else {}
    result = rcpsp.solve(PROJECT, objective="total-completion", method=method, parameters=parameters, max_schedules=500)
    assert (result.status, result.objective, result.makespan) == ("feasible", 32, 11)


@pytest.mark.parametrize("method", ["cpsat", "milp"])
def test_a_model_needs_one_function(method):
    result = rcpsp.solve(PROJECT, objective="total-completion", method=method, parameters={"heuristic_schedules": 0})
    assert (result.status, result.objective, result.lower_bound) == ("optimal", 32, 32)


def test_the_other_methods_say_that_they_cannot():
    message = "auto does not support the objective total-completion; use the method cpsat or milp or ga or rule"
    with pytest.raises(rcpsp.InputError, match=message):
        rcpsp.solve(PROJECT, objective="total-completion")


def test_commands_and_reports_use_its_words(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rcpsp.write(PROJECT, "jobs.json")
    flags = ["--objective", "total-completion", "--method", "cpsat", "--set", "heuristic_schedules=0"]
    assert "Total completion time  32" in command("solve", "jobs.json", *flags, "-o", "plan.json", "-o", "plan.html")[1]
    assert "Total completion time 32." in command("check", "jobs.json", "plan.json")[1]
    assert "Total completion time" in (tmp_path / "plan.html").read_text(encoding="utf-8")
