import json

import pytest

EVENTS = {"time": 12, "events": [{"type": "urgent", "id": "X", "duration": 4, "demands": {"Labourer": 4}}]}


@pytest.fixture
def folder(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command("solve", "house", "--method", "rule", "-o", "plan.json")
    (tmp_path / "events.json").write_text(json.dumps(EVENTS), encoding="utf-16")
    return tmp_path


def test_the_output_is_a_full_plan(command, folder):
    quick = ("--method", "affected")
    status, text, _ = command("reschedule", "house", "plan.json", "events.json", *quick, "-o", "1.json", "-o", "1.svg")
    assert status == 0
    assert "paused from 12 to 16" in text
    assert (folder / "1.svg").stat().st_size
    assert command("reschedule", "house", "1.json", "--at", 20, "--cancel", 24, *quick, "-o", "2.json")[0] == 0
    assert command("check", "house", "2.json")[1].startswith("Valid.")

    saved = json.loads((folder / "2.json").read_text())
    assert [revision["time"] for revision in saved["revisions"]] == [12, 20]
    saved["activities"][0] |= {"start": 90, "finish": 93}
    (folder / "2.json").write_text(json.dumps(saved))
    status, text, _ = command("check", "house", "2.json")
    assert (status, "activity 1 changes what happened before 20" in text) == (1, True)


def test_flags_say_what_a_file_says(command, folder):
    sources = ["events.json"], ["--at", 12, "--urgent", "X=4", "--needs", "Labourer=4"]
    runs = [
        command("reschedule", "house", "plan.json", *source, "--method", "affected", "--json") for source in sources
    ]
    filed, flagged = (json.loads(text) for _, text, _ in runs)
    assert (filed["activities"], filed["revisions"]) == (flagged["activities"], flagged["revisions"])


def test_random_events_follow_the_seed(command, folder):
    def events(seed):
        _, text, _ = command(
            "reschedule", "house", "plan.json", "--random", 3, "--seed", seed, "--method", "affected", "--json"
        )
        return json.loads(text)["revisions"][0]["events"]

    assert events(1) == events(1) != events(2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["software", "plan.json", "events.json"], "not a valid plan of this project"),
        (["house", "plan.json", "--at", 3, "--overrun", "99=1"], "no activity 99"),
        (["house", "plan.json", "--at", 3, "--urgent", "X=1", "--needs", "Digger=2"], "can never start"),
        (["software", "plan.json", "--random", 2], "not a valid plan of this project"),
        (["house", "plan.json", "--random", 2, "--pin", 3], "give no others"),
        (["house", "plan.json", "--overrun", "2=1"], "--at T"),
        (["house", "plan.json", "events.json", "--at", 3], "--at is 3"),
        (["house", "plan.json", "events.json", "-o", "plan.json"], "never overwritten"),
        (["house", "plan.json", "events.json", "-o", "events.json"], "never overwritten"),
    ],
)
def test_bad_input_overwrites_nothing(command, folder, arguments, message):
    (folder / "out.json").write_text("precious")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    status, _, errors = command("reschedule", *arguments, "--method", "affected", "-o", "out.json")
    assert (status, message in errors) == (2, True)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_check_works_out_holding_cost_and_heeds_a_deadline(command, folder):
    assert "Holding cost" in command("check", "house", "plan.json", "--objective", "holding-cost")[1]
    assert command("check", "house", "plan.json", "--deadline", 5)[0] == 1


def test_the_study_has_a_row_for_each_method(command, tmp_path):
    methods, out = ["affected", "cpsat"], tmp_path / "study.jsonl"
    project = tmp_path / "tiny.rcp"
    project.write_text("5 1\n2\n0 0 3 2 3 4\n9 1 1 5\n7 2 1 5\n5 1 1 5\n0 0 0\n")
    status, text, _ = command("disrupt", project, "--methods", ",".join(methods), "--format", "csv", "--out", out)
    assert status == 0
    assert [line.split(",")[:4] for line in text.split("\n")[1:3]] == [[method, "4", "4", "4"] for method in methods]
    assert len(out.read_text().splitlines()) == 8


def test_a_changed_file_is_repaired_without_events_and_shortened_on_request(command, tmp_path):
    plan, repaired = tmp_path / "plan.json", tmp_path / "repaired.json"
    command("solve", "house", "-o", plan)
    roomy = "reschedule", "house", plan, "--capacity", "Labourer=9", "--json"
    kept, shortened = (json.loads(command(*roomy, *flags)[1]) for flags in ([], ["--shorten"]))
    assert (kept["repair"]["moves"], shortened["status"]) == ([], "optimal")
    assert shortened["makespan"] < kept["makespan"]

    command("reschedule", "house", plan, "--at", 2, "--overrun", "6=2", "--method", "affected", "-o", repaired)
    assert "events that the project lacks" in command("reschedule", "house", repaired)[2]
