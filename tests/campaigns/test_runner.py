import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest
from benchmark_data import DATA, data
from small_campaigns import QUICK, generated, in_a_row, outcomes, records

from rcpsp.campaigns import extras, runs
from rcpsp.campaigns.journal import claimed
from rcpsp.instances import optima

OUT = Path("out")


def table(name):
    return list(csv.DictReader((OUT / "tables" / f"{name}.csv").read_text().splitlines()))


def gaps():
    return {row["gap"]: row for row in table("gaps")}


def reference(*rows):
    Path("known.csv").write_text("\n".join(["instance,lower,upper,status", *rows]))
    return "--reference", "known.csv"


def test_every_instance_meets_every_configuration_and_seed(bench):
    grid = ("--methods", "rule,ga:roulette", "--grid", "decoder=serial,parallel", "--max-schedules", 5)
    status, text, _ = bench(generated(Path("set"), 2), *grid, "--seeds", 2, "--seed", 7)
    labels = [f"{name} decoder={decoder}" for name in ("rule", "ga:roulette") for decoder in ("serial", "parallel")]
    assert status == 0
    assert sorted((r["instance"], r["configuration"], r["seed"]) for r in records(OUT)) == sorted(
        (name, label, seed) for name in ("p0", "p1") for label in labels for seed in (7, 8)
    )
    assert all(label in text for label in labels)
    (start,) = records(OUT, "provenance")
    assert start["cores"] >= 1 and start["processor"] and {"rcpsp", "numba", "python"} <= set(start["versions"])
    assert start["configurations"][3]["parameters"]["selection"] == "roulette"


def test_a_line_of_the_results_is_a_schedule_for_other_commands(bench, command):
    bench(in_a_row(Path("set/a.json"), 2, 3), *QUICK)
    assert command("check", "set/a.json", OUT / "results.jsonl")[0] == 0


def test_each_gap_is_to_what_its_label_says(bench, monkeypatch):
    solve = runs.solve
    monkeypatch.setattr(runs, "solve", lambda *given: replace(solve(*given), status="feasible", lower_bound=6))
    in_a_row(Path("set/a.json"), 4, 4, 4)
    in_a_row(Path("set/b.json"), 3, 6)
    assert bench("set", *QUICK, *reference("a,8,10,open", "b,8,9,open"))[0] == 0
    assert {name: (float(row["mean %"]), float(row["worst %"])) for name, row in gaps().items()} == {
        "above the reference's upper value": (10, 20),
        "above the critical path": (125, 200),
        "above the run's own bound": (75, 100),
        "bound below the reference's lower value": (25, 25),
    }
    assert [(row["% optimal"], row["% feasible"]) for row in table("results")] == [("0.0", "100.0")]


def test_a_repeat_runs_nothing_and_a_change_is_new_work(bench):
    folder = generated(Path("set"), 2)
    bench(folder, *QUICK)
    assert "of which 2 were finished" in bench(folder, *QUICK, "--set", "rule=lft")[2]  # the default, spelt out
    assert "of which 0 were finished" in bench(folder, *QUICK, "--set", "rule=lst")[2]
    assert "of which 0 were finished" in bench(folder, *QUICK, "--time-limit", 3)[2]
    in_a_row(folder / "p0.json", 5, 6)
    assert "of which 1 were finished" in bench(folder, *QUICK)[2]
    assert len(records(OUT)) == 7
    assert [row["runs"] for row in table("results")] == ["2"]


def test_a_campaign_cut_off_at_any_byte_resumes(bench):
    arguments = (generated(Path("set"), 3, size=10), *QUICK)
    bench(*arguments)
    whole, expected = (OUT / "results.jsonl").read_bytes(), outcomes(OUT)
    first = whole.index(b"\n")
    for cut in (0, 1, first - 1, first, first + 1, first + 90, len(whole) - 1):
        (OUT / "results.jsonl").write_bytes(whole[:cut])
        kept = whole[:cut].count(b"\n")
        assert f"of which {kept} were" in bench(*arguments)[2]
        assert outcomes(OUT) == expected


def test_lines_that_are_no_run_are_set_aside_and_not_lost(bench):
    arguments = (generated(Path("set"), 2), *QUICK)
    bench(*arguments)
    first, second = (OUT / "results.jsonl").read_bytes().splitlines(keepends=True)
    foreign = b'\0\xff\n[1]\n{"run": "ab", "status": "optimal"}\n'
    (OUT / "results.jsonl").write_bytes(first + foreign + first + second)
    assert bench(*arguments)[0] == 0
    assert (OUT / "results.jsonl").read_bytes() == first + second
    assert (OUT / "results.discarded").read_bytes() == foreign + first


def test_results_of_a_later_format_are_left_alone(bench):
    OUT.mkdir()
    (OUT / "results.jsonl").write_text('{"format": 2}\n')
    status, _, errors = bench("house", *QUICK)
    assert status == 2 and "format 2" in errors
    assert records(OUT) == [{"format": 2}]


def test_an_unreadable_file_and_a_crash_are_recorded_and_the_rest_go_on(bench, monkeypatch):
    folder = generated(Path("set"), 2)
    (folder / "broken.sm").write_text("nonsense")
    solve = runs.solve
    with monkeypatch.context() as patch:
        patch.setattr(runs, "solve", lambda project, settings: solve(project, settings) if settings.seed else 1 / 0)
        status, _, errors = bench(folder, *QUICK, "--seeds", 2)
    assert status == 1 and "broken.sm" in errors and "set/p1, rule: ZeroDivisionError" in errors
    assert [(row["runs"], row["failed"]) for row in table("outcomes")] == [("6", "4")]
    assert "of which 6 were" in bench(folder, *QUICK, "--seeds", 2)[2]
    assert "of which 2 were" in bench(folder, *QUICK, "--seeds", 2, "--retry-failed")[2]
    assert [r["instance"] for r in records(OUT) if r["status"] == "failed"] == ["broken", "broken"]


@pytest.mark.parametrize("row", ["a,,8,open", "a,10,11,open", "a,,,infeasible", "a,10,10,optimal"])
def test_a_contradiction_of_the_reference_is_an_error(bench, row):
    status, _, errors = bench(in_a_row(Path("set/a.json"), 4, 5), "--method", "cpsat", *reference(row))
    assert status == 1 and "contradiction: set/a, cpsat, seed 0 has optimum 9, but the reference has" in errors
    assert not optima.optima_folder().exists() and not (OUT / "improved").exists()
    assert len((OUT / "optima.csv").read_text().splitlines()) == 1


def test_infeasibility_contradicts_a_known_schedule_unless_a_deadline_explains_it(bench, monkeypatch):
    arguments = (in_a_row(Path("set/a.json"), 4, 5), *QUICK, *reference("a,9,9,optimal"))
    assert bench(*arguments, "--deadline", 4)[0] == 0
    assert records(OUT)[0]["status"] == "infeasible"
    solve = runs.solve
    monkeypatch.setattr(runs, "solve", lambda project, settings: solve(project, replace(settings, deadline=4)))
    status, _, errors = bench(*arguments)
    assert status == 1 and "has a proof of infeasibility, but the reference has optimum 9" in errors


def test_a_proof_of_infeasibility_is_an_answer(bench):
    folder = in_a_row(Path("set/a.json"), 4, 5).parent
    (folder / "b.sch").write_text("0 0\n0 1 1 1 [3]\n1 1 1 0 [-2]\n0 1 0\n1 1 0\n")
    assert bench(folder, *QUICK, *reference("a,9,9,optimal", "b.sch,,,infeasible"))[0] == 0
    assert [(row["% feasible"], row["% answered"]) for row in table("outcomes")] == [("50.0", "100.0")]


def test_a_bound_above_the_schedule_of_another_run_is_an_error(bench, monkeypatch):
    def solve(project, settings, solve=runs.solve):
        result = solve(project, settings)
        return replace(result, objective=12, lower_bound=11) if settings.seed else result

    monkeypatch.setattr(runs, "solve", solve)
    status, _, errors = bench(in_a_row(Path("set/a.json"), 4, 5), *QUICK, "--seeds", 2)
    assert status == 1 and "seed 1 has bound 11, schedule 12, but another run has schedule 9" in errors


def test_a_schedule_better_than_the_reference_is_flagged_and_saved(bench, command):
    status, _, errors = bench(in_a_row(Path("set/a.json"), 4, 5), *QUICK, *reference("a,7,10,open"))
    assert status == 0 and "Better than the reference" in errors
    assert command("check", "set/a.json", OUT / "improved/set/a.json")[:2] == (0, "Valid. Makespan 9.\n")


def test_optima_are_solved_once_and_found_again_by_content(bench):
    folder = generated(Path("set"), 2)
    bench(folder, *QUICK, "--optima", 30)
    proved = gaps()["above the optimum we proved"]
    assert proved["runs"] == "2" and records(OUT, "proofs")
    exported = list(csv.DictReader((OUT / "optima.csv").read_text().splitlines()))
    assert [row["hash"] for row in exported] == [record["instance_hash"] for record in records(OUT)]
    bench(folder, *QUICK)
    assert list(csv.DictReader((OUT / "optima.csv").read_text().splitlines())) == exported

    (folder / "p0.json").rename(folder / "renamed.json")
    assert bench(folder, *QUICK, "--optima", 30, "--reference", OUT / "optima.csv", out="second")[0] == 0
    assert records(Path("second"), "proofs") == []
    assert f"above the optimum we proved,rule,2,{proved['mean %']}" in Path("second/tables/gaps.csv").read_text()


def test_a_run_that_contradicts_a_kept_optimum_is_an_error(bench):
    path = in_a_row(Path("set/a.json"), 4, 5)
    bench(path, "--method", "cpsat")
    (kept,) = optima.optima_folder().iterdir()
    kept.write_text(kept.read_text().replace("9", "10"))
    status, _, errors = bench(path, *QUICK)
    assert status == 1 and "an earlier proof of ours has optimum 10" in errors
    kept.write_text("{")
    assert bench(path, *QUICK)[0] == 0


def test_holding_cost_has_one_deadline_an_instance_and_no_makespan_gaps(bench):
    in_a_row(Path("set/listed.json"), 4, 5)
    in_a_row(Path("set/unlisted.json"), 10, 11)
    arguments = ("set", "--objective", "holding-cost", "--methods", "rule,cpsat", *reference("listed,9,14,open"))
    assert bench(*arguments)[0] == 0
    assert sorted(record["deadline"] for record in records(OUT)) == [16, 16, 24, 24]
    assert "above the optimum we proved" in gaps() and "above the campaign's best bound" in gaps()
    assert not [name for name in gaps() if "reference" in name or "critical" in name]
    assert bench(*arguments, "--slack", 50)[0] == 0
    assert sorted(record["deadline"] for record in records(OUT)[4:]) == [21, 21, 31, 31]
    assert [record["instance"] for record in records(OUT, "makespans")] == ["unlisted"]


def test_sets_with_the_same_file_names_keep_their_own_references(bench, monkeypatch):
    data("best-known")
    monkeypatch.setenv("RCPSP_DATA", str(DATA.resolve()))
    assert bench("j30", "mm-j30", "--match", "j3011_1", *QUICK)[0] == 0
    rows = [row for row in table("gaps") if row["gap"] == "above the reference's upper value"]
    assert [row["set"] for row in rows] == ["j30", "mm-j30"]


def test_without_out_a_new_folder_is_made_and_named(bench, command):
    for _ in range(2):
        errors = command("bench", "house", *QUICK)[2]
        assert len(records(Path(errors.split("Results: ")[1].strip()))) == 1
    assert len(list(Path("runs").iterdir())) == 2


def test_a_terminal_gets_a_progress_bar(bench, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    assert "3/3" in bench(generated(Path("set")), *QUICK)[2]


def test_two_campaigns_cannot_share_a_folder(bench):
    with claimed(OUT):
        status, _, errors = bench("house", *QUICK)
    assert status == 2 and "another campaign is running" in errors


@pytest.mark.parametrize(("flags", "extra"), [(["--statistics"], "stats"), (["--scheduler", "unused"], "cluster")])
def test_a_missing_extra_is_named_in_one_line(bench, monkeypatch, flags, extra):
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    status, _, errors = bench("house", *flags)
    assert status == 2 and errors.count("\n") == 1 and f'pip install ".[{extra}]"' in errors


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nowhere"], "no such file, folder, set or example"),
        (["house", "--match", "x*"], "no instance has a name that matches x*"),
        (["house", "--jobs", "0"], "jobs must be at least 1"),
        (["house", "--seeds", "0"], "seeds must be at least 1"),
        (["house", "--grid", "colour=red,blue"], "no parameter colour"),
        (["house", "--grid", "seed=1,2"], "given by seeds"),
        (["house", "--grid", "time-limit=1,2", "--time-limit", "3"], "given twice"),
        (["house", "--methods", "rule,guess"], "must be one of auto"),
        (["house", "--methods", "rule"], "takes the place of --method"),
        (["house", "--warm-start", "plan.json"], "can only be cpsat"),
        (["house", "--reference", "known.csv"], "no row is about any of these instances"),
        (["house", "--statistics", "--grid", "objective=makespan,holding-cost"], "one objective"),
    ],
)
def test_bad_usage_stops_before_any_run(bench, arguments, message):
    reference("other,1,2,open")
    status, _, errors = bench(*arguments, *([] if "rule,guess" in arguments else QUICK))
    assert status == 2 and message in errors and not OUT.exists()


def test_a_campaign_file_counts_paths_from_its_folder_and_yields_to_flags(bench):
    generated(Path("paper/set"))
    Path("paper/c.toml").write_text(
        'instances = ["set"]\nmatch = ["p[01]"]\nseeds = [3, 5]\n[settings]\nmethod = "rule"\n'
        '[[methods]]\nlabel = "late"\nrule = "lst"\nmax-schedules = 9\n[[methods]]\nrule = "mts"\n'
    )
    assert bench("paper/c.toml", "--max-schedules", 2)[0] == 0
    assert {(r["configuration"], r["seed"]) for r in records(OUT)} == {
        (label, seed) for label in ("late", "rule rule=mts") for seed in (3, 5)
    }
    assert len(records(OUT)) == 8
    assert [c["max_schedules"] for c in json.loads((OUT / "provenance.jsonl").read_text())["configurations"]] == [2, 2]
