from datetime import date
from fractions import Fraction

import pytest
from benchmark_data import data
from openpyxl import Workbook

import rcpsp
from rcpsp.core.activity import Link, Mode
from rcpsp.formats.projects import read_project
from rcpsp.formats.read_options import ReadOptions

CLEAN = """ID,Name,Duration,Predecessors,Resources
1,Excavación,1.5d,,Peón[2]
2,Frame,4h,1FS+0.5d,Peón;Crane[50%]
"""
HEAD = "ID,Name,Duration,Predecessors,Resources\n"


def test_fractions_are_scaled_exactly(read):
    project = read(CLEAN)
    assert project.describe(1) == "4h"
    assert project.dates is None
    assert [a.modes for a in project.activities] == [(Mode(3, {"Peón": 2}),), (Mode(1, {"Peón": 1, "Crane": 1}),)]
    assert [(r.capacity, r.scale) for r in project.resources] == [(2, 1), (2, 2)]
    assert project.links == (Link("1", "2", "FS", 1),)
    assert read(f"{HEAD}1,a,0.333\n2,b,1\n").calendar.period_minutes == Fraction(12, 25)


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "cp1252")),
        CLEAN.replace("\n", "\r\n\r\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace("ó", "o\u0301").replace("\n1,", "\n1.0,").replace("\n2,", "\n2.0,"),
        CLEAN.replace(",", " , "),
        f"Site plan, March\n,,\n{CLEAN}",
        "Nº;TAREA;Duración (días);Predecesoras;Recursos\n1;Excavación;1,5;-;2 Peón\n"
        "2;Frame;4 horas;excavacio\u0301n FC+0,5 días;PEÓN, Crane[0,5]\n",
    ],
)
def test_a_file_as_people_save_it_gives_the_clean_result(read, content):
    assert read(content) == read(CLEAN)


@pytest.mark.parametrize(
    ("cell", "links"),
    {
        "3;5": [("3", "FS", 0), ("5", "FS", 0)],
        "3, 5ff": [("3", "FS", 0), ("5", "FF", 0)],
        "3 5": [("3", "FS", 0), ("5", "FS", 0)],
        "3SS-1w,5": [("3", "SS", -5), ("5", "FS", 0)],
        "3FS-2w 4d": [("3", "FS", -14)],
        "3FS+50%": [("3", "FS", 2)],
        "dig, deep": [("3", "FS", 0)],
        "Pre-cast SF+2d": [("5", "SF", 2)],
    }.items(),
)
def test_predecessors(read, cell, links):
    project = read(f'{HEAD}3,"Dig, deep",4\n5,Pre-cast,1\n9,Last,1,"{cell}"\n')
    assert [(k.predecessor, k.type, k.lag) for k in project.links] == links


@pytest.mark.parametrize(
    "rows",
    [
        "WBS,ID,Name,Duration,Pred\n1,a,A,1,\n2,S,S,5,a\n2.1,b,B,2,\n2.2,c,C,3,b\n2.3,d,D,1,\n3,e,E,1,S",
        "Level,ID,Name,Duration,Pred\n1,a,A,1,\n1,S,S,5,a\n2,b,B,2,\n2,c,C,3,b\n2,d,D,1,\n1,e,E,1,S",
        "ID,Name,Duration,Pred\na,A,1,\nS,S,5,a\nb,   B,2,\nc,   C,3,b\nd,   D,1,\ne,E,1,S",
    ],
)
def test_links_of_a_summary_pass_to_its_tasks(read, rows):
    project = read(rows)
    assert list(project.position) == list("abcde")
    assert {k.predecessor + k.successor for k in project.links} == {"ab", "ad", "bc", "ce", "de"}


def test_a_link_from_a_summarys_start_warns_only_where_it_is_inexact(read, caplog):
    rows = "ID,Duration,Pred\n1,,\n1.1,2,\n1.2,2,{}\n2,1,1SS"
    assert Link("1.1", "2", "SS") in read(rows.format("1.1")).links
    assert "can start first" not in caplog.text
    inexact = read(rows.format(""))
    assert inexact.links == (Link("1.1", "2", "SS"),)
    assert "can start first" in caplog.text and "can start first" in inexact.assumptions[0]


def test_modes_columns_for_resources_and_side_files(read, tmp_path):
    (tmp_path / "r.csv").write_text("Recurso;Capacidad;Tipo;Tarifa\nFitter;;;10 €/h\nCash;9;presupuesto;\n")
    (tmp_path / "p.csv").write_text("Name,Role,Hours\nFitter A,fitter,2d\nFitter B,Fitter,\n")
    rows = "Task,Mode,Effort,Fitter,Cash\nWeld,1,4,1,\n,2,2,2,5\n"
    project = read(rows, resources=tmp_path / "r.csv", people=tmp_path / "p.csv", column={"Effort": "duration"})
    assert project.activity("1").modes == (Mode(4, {"Fitter": 1}), Mode(2, {"Fitter": 2, "Cash": 5}))
    assert [(r.capacity, r.renewable, r.unit_price) for r in project.resources] == [(2, True, 80), (9, False, 0)]
    assert [(person.role, person.hours) for person in project.people] == [("Fitter", 16), ("Fitter", None)]


def test_dates_follow_the_calendar_and_flags_come_first(read):
    rows = "ID,Duration,Not before\n1,6h,2027-03-08\n[Project]\nStart,2027-03-01\nDeadline,19/03/2027\n"
    project = read(rows, hours_per_day=6, working_days="Mon-Sat", holidays="2027-03-02")
    assert (project.calendar.start, project.activity("1").release, project.deadline) == (date(2027, 3, 1), 5, 16)
    assert read(rows, start="2027-03-08").activity("1").release == 0


@pytest.mark.parametrize(("remedy", "outcome"), [(None, (5, 2)), ("raise-capacity", (5, 5)), ("cap-demand", (2, 2))])
def test_a_demand_above_availability(read, caplog, remedy, outcome):
    project = read(f"{HEAD}1,Dig,1,,Crew[5]\n[Resources]\nName,Capacity\nCrew,2\n", excess_demand=remedy)
    assert (project.activity("1").modes[0].demands["Crew"], project.resources[0].capacity) == outcome
    assert ("--excess-demand" in caplog.text) == (remedy is None)


@pytest.mark.parametrize(
    ("rows", "message"),
    {
        "1,a,soon": "row 2, column Duration: 'soon' is not a length",
        "1,a,,,Crew": "row 2, column Duration: the duration is missing",
        '1,a,1\n2,b,1,"1FS+1,5"': "row 3, column Predecessors: .* one link or two",
        "1,a,1\n2,a,1\n3,c,1,a": "may mean any of 1, 2",
        "1,a,1\n1,b,1": "row 3: the ID 1 is also in row 2.*--repeated-ids",
        "1,a,1\n2,b,1\n3,c,1,1,2,Crew": "row 4 has more cells",
        '1,"a,1': "quotation mark",
        "1,a,1,,Weldr\n[Resources]\nName,Capacity\nWelder,1": "did you mean Welder.*--capacity",
        "1,a,2000000000000": "more than the limit",
    }.items(),
)
def test_what_is_wrong_or_ambiguous_is_named(read, rows, message):
    with pytest.raises(rcpsp.InputError, match=message):
        read(HEAD + rows)


def test_another_code_page_is_not_misread(read):
    content = f"{HEAD}1,{(name := 'Фундамент')},1".encode("cp1251")
    with pytest.raises(rcpsp.InputError, match=r"line 2: .*--encoding"):
        read(content)
    assert read(content, encoding="cp1251").activity("1").name == name


def test_repeated_ids_and_columns_that_disagree(read):
    rows = "ID,Duration,Pred,Succ\n1,1,2,2\n2,1,,\n3,1,,1\n1,1,,"
    with pytest.raises(rcpsp.InputError, match=r"cycle.*--column Pred=ignore"):
        read(rows, repeated_ids="nearest")
    assert read(rows, repeated_ids="nearest", column={"Pred": "ignore"}).links == (Link("1", "2"), Link("3", "1#2"))


def test_workbooks_with_unsaved_formulas_or_too_much_inside_are_refused(tmp_path, monkeypatch):
    workbook = Workbook()
    for row in (["ID", "Duration"], [1, 1.125], [2, "=B2*2"]):
        workbook.active.append(row)
    workbook.save(tmp_path / "a.xlsx")
    with pytest.raises(rcpsp.InputError, match=r"row 3, column Duration: .*formula without a saved value"):
        rcpsp.read(tmp_path / "a.xlsx")
    monkeypatch.setattr("rcpsp.formats.sheets.workbooks.MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(rcpsp.InputError, match="unpacked"):
        rcpsp.read(tmp_path / "a.xlsx")


def test_a_dslib_workbook_ends_on_its_stored_date():
    project = rcpsp.read(data("real/dslib/C2012-03 Day Care.xlsx"))
    assert project.dates.moment(rcpsp.critical_path(project).length, finish=True).date() == date(2012, 5, 23)


def test_the_house_build():
    folder = data("real/csv/house")
    project = read_project(folder / "tasks.csv", ReadOptions(resources=folder / "worker_costs.csv"))
    assert project.activity("2").modes == (Mode(4, {"worker": 2, "eng": 1}),)
    assert [(r.id, r.capacity, r.unit_price) for r in project.resources] == [("eng", 1, 1300), ("worker", 4, 800)]


@pytest.mark.parametrize(
    ("cell", "demands"),
    {
        "Diesel[6 l/day]; Pump": {"Diesel": 15, "Pump": 1},
        "Diesel[2/h]": {"Diesel": 40},
        "Diesel[6 l]": {"Diesel": 6},
        "Diesel[6/day]; Diesel[4]": {"Diesel": 19},
    }.items(),
)
def test_a_budget_used_at_a_rate_is_totalled(read, cell, demands):
    resources = "[Resources]\nName,Capacity,Type\nDiesel,99,budget\nPump,1,"
    assert read(f"Task,Duration,Resources\nDrain,20h,{cell}\n{resources}").activities[0].modes[0].demands == demands
