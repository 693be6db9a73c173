"""A saved result means the same dates when its project gets another time axis."""

import csv
import json
from pathlib import Path

import pytest

TASKS = "ID,Duration,Pred,Resources\n1,4d,,Crew\n2,{},1,Crew\n3,1d,2{},\n"
START = ("--start", "2027-03-01")


@pytest.fixture
def files(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)

    def save(*changes):
        (tmp_path / "p.csv").write_text(TASKS.format(*changes))

    save("2d", "")
    command("solve", "p.csv", *START, "-o", "r.json")
    return save


def dates(command, *flags):
    assert command("report", "p.csv", "r.json", *(flags or START), "-o", "plan.csv")[0] == 0
    with Path("plan.csv").open(encoding="utf-8-sig") as file:
        return [(row["Start"][5:10], row["Finish"][5:10]) for row in csv.DictReader(file)]


def as_first_release(path):
    document = json.loads(path.read_text())
    path.write_text(json.dumps({key: value for key, value in document.items() if key != "calendar"}))


PLANNED = [("03-01", "03-04"), ("03-05", "03-08"), ("03-09", "03-09")]


@pytest.mark.parametrize("old", [False, True])
def test_finer_periods_change_no_date(files, command, tmp_path, old):
    command("reschedule", "p.csv", "r.json", *START, "--at", "2027-03-03", "--delay", "3=2d", "-o", "moved.json")
    for name in ("r.json", "moved.json") if old else ():
        as_first_release(tmp_path / name)
    assert dates(command, *START, "--period", "2h") == PLANNED
    assert command("check", "p.csv", "moved.json", *START, "--period", "2h")[1].startswith("Valid. Makespan 36")
    assert command("solve", "p.csv", *START, "--period", "2h", "--warm-start", "r.json")[0] == 0


def test_a_plan_that_fits_only_in_its_periods_moves_with_the_start(files, command, caplog):
    moved = dates(command, "--start", "2027-03-08")
    assert moved[0] == ("03-08", "03-11") and "has other dates now" in caplog.text


def test_a_bound_is_not_carried_to_another_axis(files, command):
    result = json.loads(command("report", "p.csv", "r.json", *START, "--period", "2h", "--json")[1])
    assert (result["status"], result["lower_bound"], result["calendar"]["period_minutes"]) == ("feasible", None, 120)


def test_a_plan_of_the_first_release_keeps_its_dates_on_an_axis_with_nights(files, command, tmp_path, caplog):
    as_first_release(tmp_path / "r.json")
    files("2d", "FS+12eh")
    assert dates(command) == PLANNED and "shown as it was saved" not in caplog.text
    assert command("check", "p.csv", "r.json", *START)[1].startswith("Valid. Makespan 209")


def test_a_plan_of_the_first_release_is_shown_even_if_it_breaks_what_is_now_read(files, command, tmp_path, caplog):
    as_first_release(tmp_path / "r.json")
    files("2ed", "")
    assert dates(command) == PLANNED and "shown as it was saved" in caplog.text
    assert command("check", "p.csv", "r.json", *START)[0] == 1
