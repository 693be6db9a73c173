import io
import json

import pytest
from outlines import brief

import rcpsp
from rcpsp.core.activity import Activity, Link, Mode
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.formats.projects import write_project


def as_json(duration=1, links=()):
    activities = [{"id": id, "duration": duration} for id in "123"]
    return json.dumps({"activities": activities, "links": [{"predecessor": a, "successor": b} for a, b in links]})


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.json", as_json(links=["12", "23", "31"]), "cycle: 1 -> 2 -> 3 -> 1"),
        ("a.rcp", "3 0  1 1 2  1 1 3  1 1 1", "cycle: 1 -> 2 -> 3 -> 1"),
        ("a.csv", "Task,Days,After\nDig,1,Fill\nFill,1,Dig", "cycle: 1 (Dig) -> 2 (Fill) -> 1 (Dig)"),
        ("a.json", as_json(links=["92"]), "activity 2 has the unknown predecessor 9"),
        ("a.rcp", "1 0  1 1 9", "activity 1 has the unknown successor 9"),
        ("a.csv", "ID,Days,After\n1,1,9", "row 2, column After: unknown predecessor '9'"),
        ("a.json", as_json(duration=-2), "the duration must not be negative"),
        ("a.rcp", "1 0  -2 0", "line 1: the duration of activity 1 must not be negative"),
        ("a.csv", "ID,Duration\n1,-2d", "row 2, column Duration: must not be negative"),
        ("a.rcp", "100001 0", "more than the limit of 100,000"),
        ("a.json", "[" * 100_000, "nested too deeply"),
        ("a.xlsx", "ID,Duration", "no Excel workbook"),
        ("a.ods", "", "save this file as .xlsx"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_input_gets_one_message_and_status_2(command, tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    status, out, err = command("solve", tmp_path / name)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert name in err
    assert message in err


@pytest.mark.parametrize(("name", "step"), [("a.sm", 1), ("a.rcp", 1), ("a.json", 1), ("a.xml", 7), ("a.xlsx", 97)])
def test_a_file_cut_anywhere_is_refused(command, tmp_path, name, step):
    path, activities = tmp_path / name, [Activity(id, [Mode(12, {"R1": 10})]) for id in "ab"]
    write_project(Project(activities, [Resource("R1", 15)], [Link("a", "b")]), path)
    whole = path.read_bytes().rstrip(b"\r\n*" if name == "a.sm" else b"\r\n")
    for length in range(0, len(whole), step):
        path.write_bytes(whole[:length])
        with pytest.raises(rcpsp.InputError, match=name):
            rcpsp.read(path)
    status, _, err = command("solve", path)
    assert (status, err.count("\n")) == (2, 1)


@pytest.mark.parametrize("name", ["a.xlsx", "a.csv", "a.json"])
def test_init_writes_a_project_that_reads_cleanly_and_replaces_nothing(command, tmp_path, caplog, name):
    assert command("init", tmp_path / name)[0] == 0
    project = rcpsp.read(tmp_path / name)
    assert (len(project.activities), len(project.people), project.dates.start.weekday()) == (6, 4, 0)
    assert not caplog.text
    assert command("init", tmp_path / name)[0] == 2


def test_convert_applies_the_flags_and_never_replaces_its_input(command, tmp_path):
    flags = ["--start", "2027-03-01", "--hours-per-day", "6", "--capacity", "digger=1.5"]
    assert command("convert", "house", tmp_path / "a.json", *flags)[0] == 0
    project = rcpsp.read(tmp_path / "a.json")
    assert str(project.dates.moment(1, finish=True)) == "2027-03-01 15:00:00"
    assert (project.resources[-1].capacity, project.activity("1").modes[0].demands["Digger"]) == (3, 2)
    assert command("convert", tmp_path / "a.json", tmp_path / "a.json")[0] == 2


def test_info_shows_how_a_file_was_read_and_strict_refuses_a_doubt(command, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("Shelf,,\nTask,Est. hours,Finish coat\nSaw,2,2 pack\nGlue,3,oil\nTotal,5,")
    reading = json.loads(command("info", path, "--json")[1])["reading"]
    assert [(c["heading"], c["meaning"], c["unit"]) for c in reading["columns"]] == [
        ("Task", "name", None),
        ("Est. hours", "duration", "hours"),
        ("Finish coat", None, None),
    ]
    assert [entry["place"] for entry in reading["left_out"]] == ["row 1", "row 5"]
    assert all(words in command("info", path)[1] for words in ("Est. hours", "not used", "line of totals"))
    status, out, err = command("solve", path, "--strict")
    assert (status, out) == (2, "") and "column Finish coat" in err
    assert command("info", path, "--strict", "--column", "Finish coat=ignore")[0] == 0


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx", "a.json", "a.xml", "a.sm", "a.rcp"])
def test_an_open_file_reads_as_its_path_does(tmp_path, name):
    write_project(rcpsp.generate(5), tmp_path / name)
    project = rcpsp.read(tmp_path / name)
    with (tmp_path / name).open("rb") as file:
        assert rcpsp.read(file) == project
    data = (tmp_path / name).read_bytes()
    nameless = rcpsp.read(io.BytesIO(data) if name == "a.xlsx" else io.StringIO(data.decode()))
    assert (nameless.activities, nameless.links) == (project.activities, project.links)


def test_a_data_frame():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame(
        {
            "Duration": [1.125, pandas.Timedelta(hours=4), 2],
            "Predecessors": [None, "saw", ["saw", "glue"]],
            "Resources": [{"Joiner": 2}, None, "Joiner"],
            "Not before": [pandas.NaT, pandas.NaT, pandas.Timestamp("2027-03-08")],
        },
        index=["saw", "glue", "oil"],
    )
    meant = "saw 1d 1h (Joiner*2) | glue 4h <saw | oil 2d (Joiner) <saw, glue @5d"
    assert brief(rcpsp.read(frame, start="2027-03-01")) == meant


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ({1, 2}, {}, "an open file or a DataFrame, not a set"),
        ("house", {"strict": "False"}, "True or False"),
        ("house", {"capacity": "Digger=2"}, "a dict such as"),
        ("house", {"working_days": [0, 1]}, "Mon-Fri"),
        ("house", {"sheet": 1}, "by their names"),
    ],
)
def test_read_says_what_to_pass(source, options, message):
    with pytest.raises(rcpsp.InputError, match=message):
        rcpsp.read(source, **options)
