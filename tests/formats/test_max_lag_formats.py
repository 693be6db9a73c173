import io
from dataclasses import replace

import pytest
from benchmark_data import data
from brute_force import shortest_makespan
from lagged_projects import dated_lagged_project, lagged_project

import rcpsp
from rcpsp import Activity, Link, MaxLag, Project
from rcpsp.core.network import network_of
from rcpsp.engine.problem import Problem
from rcpsp.engine.search import Search
from rcpsp.engine.stopping import Limits
from rcpsp.formats.projects import write_project
from rcpsp.instances.references import references
from rcpsp.instances.sets import sources, tables_of
from rcpsp.models.cpsat.solving import improve

SCH = """\
2 1 1 0
0 1 2 1 2 [0] [0]
1 1 2 2 3 [1] [4]
2 1 2 1 3 [-3] [2]
3 1 0
0 1 0 0 0
1 1 4 2 5
2 1 2 1 0
3 1 0 0 0
3 9
"""
TASKS = "ID,Name,Duration,Predecessors\n1,Test max load,1,\n2,Mix,1,\n3,Pour,2,\n"


def through(project, path):
    write_project(project, path)
    return rcpsp.read(path)


def lags(relations):
    return [f"{each.predecessor}>{each.successor} {each.type} {each.lag}" for each in relations]


@pytest.mark.parametrize(
    ("cell", "links", "max_lags"),
    [
        *((cell, ["3>4 FS 0"], ["3>4 FS 2"]) for cell in ("3 within 2d", "within two days of Pour", "3, max 2d")),
        *((cell, ["3>4 FS 1"], ["3>4 FS 2"]) for cell in ("3FS+1d max 2d", "3+1d (MAX 2)")),
        *((cell, ["3>4 FS 0"], ["3>4 FS 0"]) for cell in ("at once after 3", "Immediately after Pour", "3 at once")),
        ("3SS max 0", ["3>4 SS 0"], ["3>4 SS 0"]),
        ("3 max 50%", ["3>4 FS 0"], ["3>4 FS 1"]),
        ("3 max 1,5d", ["3>4 FS 0"], ["3>4 FS 3"]),
        ("3SF max -2d no min", [], ["3>4 SF -2"]),
        ("together with 3", [], ["3>4 SS 0", "4>3 SS 0"]),
        ("within a week of 2 and 3", ["2>4 FS 0", "3>4 FS 0"], ["2>4 FS 5", "3>4 FS 5"]),
        ("2 max 1d and 3 max 2d", ["2>4 FS 0", "3>4 FS 0"], ["2>4 FS 1", "3>4 FS 2"]),
        ("2; 3 within 1d", ["2>4 FS 0", "3>4 FS 0"], ["3>4 FS 1"]),
        ("Test max load FS+1d", ["1>4 FS 1"], []),
        ("Test max load max 2d", ["1>4 FS 0"], ["1>4 FS 2"]),
    ],
)
def test_the_notation(cell, links, max_lags, read, caplog):
    project = read(f'{TASKS}4,Cure,3,"{cell}"\n')
    assert (lags(project.links), lags(project.max_lags), caplog.text) == (links, max_lags, "")


@pytest.mark.parametrize(("cell", "hours"), [("3 max 36eh", 36), ("within 2 calendar days of 3", 48), ("3 max 0eh", 0)])
def test_elapsed_time(cell, hours, read):
    project = read(f"{TASKS}4,Cure,3,{cell}\n", start="2027-03-01")
    assert (project.calendar.period_minutes, project.max_lags) == (
        60,
        (MaxLag("3", "4", lag=hours, calendar="elapsed"),),
    )


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("3 max soon", "'soon' is not a length of time"),
        ("within 2d of 9", "unknown predecessor '9'"),
        ("3 max 1,2", "3 max 1,2 may be one link or two"),
        ("together with 3+1d", "the link with '3' has a lag"),
        ("at once after 3 max 2d", "'at once after 3 max 2d' gives one link two maximum lags"),
        ("together with 3FF", "together means that both start at once"),
    ],
)
def test_what_cannot_be_read_is_named(cell, cause, read):
    with pytest.raises(rcpsp.InputError, match=f"plan.csv: row 5, column Predecessors: {cause}"):
        read(f'{TASKS}4,Cure,3,"{cell}"\n')


@pytest.mark.parametrize(
    ("cell", "doubt"), [("together with 2, 3", "reach past a comma"), ("2 and 3 max 1d", "hold for each")]
)
def test_a_doubtful_reach_is_named(cell, doubt, read, caplog):
    read(f'{TASKS}4,Cure,3,"{cell}"\n')
    assert doubt in caplog.text and "3 in row 5" in caplog.text


def test_two_rows_may_each_say_together(read, tmp_path):
    project = read("ID,Name,Duration,Predecessors\n1,Dig,2,\n2,Lift,1,1; together with 3\n3,Guide,3,together with 2\n")
    assert sorted(lags(project.max_lags)) == ["2>3 SS 0", "3>2 SS 0"]
    assert network_of(project).heads == [(0, 2), (2, 3), (2, 5)]
    assert set(through(project, tmp_path / "back.csv").max_lags) == set(project.max_lags)
    assert "1; together with 3" in (tmp_path / "back.csv").read_text("utf-8")


@pytest.mark.parametrize(("heading", "most"), [("Max lag", "2d"), ("Maximum lag (hours)", 16), ("Within", "two days")])
def test_a_column_beside_the_links(heading, most, read, caplog):
    rows = f"1,Mix,1,,,\n2,Dig,1,,,3\n3,Pour,1,1,1,{most}\n3,Pour,1,2,,\n"
    project = read(f"ID,Name,Duration,Predecessors,Min lag,{heading}\n{rows}")
    assert (lags(project.links), lags(project.max_lags)) == (["1>3 FS 1", "2>3 FS 0"], ["1>3 FS 2"])
    assert "a maximum lag with no link beside it is left out: row 3" in caplog.text


def test_a_cell_of_that_column_that_cannot_be_read_is_named(read):
    with pytest.raises(rcpsp.InputError, match="row 3, column Max lag: 'soon' is not a length of time"):
        read("ID,Name,Duration,Predecessors,Max lag\n1,Mix,1,,\n2,Pour,1,1,soon\n")


def test_summaries_pass_them_on_and_inactive_tasks_take_theirs_along(read, caplog):
    project = read(
        "ID,Name,Duration,Predecessors,Outline level,Active\n1,Frame,,,1,yes\n2,Left,1,,2,yes\n3,Right,4,,2,yes\n"
        "4,Roof,1,1 max 2d,1,yes\n5,Sign,1,1SS max 3d no min,1,yes\n6,Party,1,at once after 4,1,no\n"
    )
    assert lags(project.max_lags) == ["3>4 FS 2", "2>5 SS 3", "3>5 SS 3"]
    assert "go with them: 4 -> 6" in caplog.text and project.assumptions


@pytest.mark.parametrize("seed", range(10))
def test_json_holds_them(seed, tmp_path):
    assert through(project := dated_lagged_project(seed), tmp_path / "plan.json") == project


@pytest.mark.parametrize(("seed", "name"), [*((n, "plan.csv") for n in range(20)), (0, "plan.xlsx")])
def test_sheets_hold_them(seed, name, tmp_path):
    project = dated_lagged_project(seed, dates=False, progress=False)
    back = through(project, tmp_path / name)
    assert set(lags(back.max_lags)) == set(lags(project.max_lags))
    assert set(through(back, tmp_path / name).max_lags) == set(back.max_lags)


@pytest.mark.parametrize("name", ["plan.xml", "plan.sm", "plan.rcp"])
def test_other_formats_name_the_loss(name, tmp_path, caplog):
    project = Project([Activity("a", duration=1), Activity("b", duration=1)], max_lags=[MaxLag("a", "b")])
    assert through(project, tmp_path / name).max_lags == ()
    assert "leaves out: maximum lags" in caplog.text


@pytest.mark.parametrize("text", [SCH, SCH.replace(" ", "\t").replace("\n", "\r\n")])
def test_sch_is_read(text, read, tmp_path, caplog):
    project = read(text, "PSP1.SCH")
    assert lags(project.links) == ["0>1 SS 0", "0>2 SS 0", "1>2 SS 1", "1>3 SS 4", "2>3 SS 2"]
    assert project.max_lags == rcpsp.read(io.StringIO(text)).max_lags == (MaxLag("1", "2", "SS", 3),)
    assert [(r.id, r.capacity, r.renewable) for r in project.resources] == [("R1", 3, True), ("N1", 9, False)]
    assert through(project, tmp_path / "PSP1.sch") == project and not caplog.text


def test_a_lag_that_closes_a_cycle_in_sch_is_a_maximum_lag(read):
    project = read(SCH.replace("[1]", "[0]").replace("[-3]", "[0]"), "a.sch")
    assert Link("1", "2", "SS") in project.links and project.max_lags == (MaxLag("1", "2", "SS"),)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("1 1 2 2 3", "1 3 2 2 3", "line 3: activity 1 has 3 modes"),
        ("2 1 1 0", "2 1 1 1", "line 1: doubly constrained resources are not supported"),
        ("2 1 2 1 3", "2 1 2 7 3", "line 4: activity 2 cannot have the successor 7"),
        (" [4]", "", "line 4: expected the successors of activity 2, but found 1"),
        ("3 9\n", "3", "line 10: the file ends before the capacity of N1"),
    ],
)
def test_faults_in_sch_are_named(old, new, cause, read):
    with pytest.raises(rcpsp.InputError, match=f"a.sch: {cause}"):
        read(SCH.replace(old, new), "a.sch")


def test_sch_keeps_the_shortest_makespan(tmp_path):
    for seed in range(15):
        project = lagged_project(seed, 3, modes=1, changes=False, deadline=False)
        back = through(project, tmp_path / "a.sch")
        assert shortest_makespan(replace(back, deadline=9)) == shortest_makespan(replace(project, deadline=9)), seed


def test_the_makespans_of_the_tables(monkeypatch):
    monkeypatch.setenv("RCPSP_DATA", str(data("rcpsp-max/j30").parents[1]))
    chosen = sources(["max-j30"], ["psp1", "psp9", "psp11"])
    known = references(tables_of("max-j30"), chosen)
    assert list(map(str, chosen)) == ["max-j30/psp1", "max-j30/psp9", "max-j30/psp11"]
    for source in chosen:
        improve(search := Search(Problem(rcpsp.read(source.path)), Limits()))
        assert known[source].settled and search.upper == known[source].optimum
