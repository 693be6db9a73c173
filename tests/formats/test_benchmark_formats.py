import psplib
import pytest
from benchmark_data import data

import rcpsp
from rcpsp.formats.projects import write_project

SETS = ["psplib/j30", "psplib/j60", "psplib/j90", "psplib/j120", "psplib-mm/j16", "psplib-mm/j20", "psplib-mm/j30"]


@pytest.mark.parametrize("folder", [*SETS, "mmlib50", "rg300"])
def test_every_instance_reads_as_in_the_psplib_package(folder):
    paths = [path for path in data(folder).rglob("*") if path.suffix in (".sm", ".mm", ".rcp")]
    assert paths
    for path in paths:
        ours, theirs = rcpsp.read(path), psplib.parse(path, "patterson" if path.suffix == ".rcp" else "psplib")
        assert [(r.capacity, r.renewable) for r in ours.resources] == [
            (r.capacity, r.renewable) for r in theirs.resources
        ], path
        assert [
            [(mode.duration, [mode.demands.get(r.id, 0) for r in ours.resources]) for mode in activity.modes]
            for activity in ours.activities
        ] == [[(mode.duration, mode.demands) for mode in activity.modes] for activity in theirs.activities], path
        assert [(int(k.predecessor) - 1, int(k.successor) - 1) for k in ours.links] == [
            (index, after) for index, activity in enumerate(theirs.activities) for after in activity.successors
        ], path


@pytest.mark.parametrize("folder", ["psplib/j30", "psplib-mm/j16", "rg300"])
def test_an_instance_is_written_back_unchanged(folder, tmp_path, caplog):
    source = min(data(folder).glob("*_1.*"))
    write_project(rcpsp.read(source), tmp_path / source.name)
    assert rcpsp.read(tmp_path / source.name) == rcpsp.read(source)
    assert not caplog.text


@pytest.mark.parametrize(("name", "kind"), [("a.sm", "psplib"), ("a.mm", "psplib"), ("a.rcp", "patterson")])
def test_other_tools_read_what_we_write_and_losses_are_named(name, kind, tmp_path, caplog):
    write_project(rcpsp.read("shutdown"), tmp_path / name)
    instance = psplib.parse(tmp_path / name, kind)
    assert [job.modes[0].duration for job in instance.activities[:3]] == [0, 3, 5]
    assert all(loss in caplog.text for loss in ("activity names", "lags", "the deadline", "capacity changes"))
    assert ("alternative modes" in caplog.text) == (name != "a.mm")


def test_two_files(read, tmp_path):
    rows = "job time A B count next\n1 0 0 0 2 2 3\n2 4 2 1 1 4\n3 2 1 0 1 4 0\n4 0 0 0 0\n"
    (tmp_path / "capacities.txt").write_text("3\n1\n")
    project = read(rows, "jobs.txt", resources=tmp_path / "capacities.txt")
    assert project == read("4 2 3 1  0 0 0 2 2 3  4 2 1 1 4  2 1 0 1 4  0 0 0 0", "jobs.rcp")
    with pytest.raises(rcpsp.InputError, match="--resources"):
        read(rows, "jobs.txt")
