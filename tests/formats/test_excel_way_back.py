"""A plan goes back into a copy of the workbook that its project was read from."""

import io
import re
import zipfile
from dataclasses import replace
from datetime import date, datetime
from itertools import count

import pytest
from defusedxml.ElementTree import fromstring
from openpyxl import Workbook, load_workbook
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.drawing.image import Image
from openpyxl.styles import Font, PatternFill
from openpyxl.utils.datetime import MAC_EPOCH
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.table import Table, TableStyleInfo
from PIL import Image as Picture
from workbooks import book_of

from rcpsp.core.activity import Actual
from rcpsp.core.events import Cancellation, Delay, Disruption, NewActivity, Overrun, Work
from rcpsp.core.schedule import Placement, Revision, Schedule
from rcpsp.core.situation import revised_project
from rcpsp.formats.projects import read_project
from rcpsp.formats.read_options import ReadOptions
from rcpsp.formats.remarks import Remarks
from rcpsp.formats.sheets.marks import CHANGE, DELAY, FINISH, MODE, PEOPLE, START
from rcpsp.formats.sheets.way_back import write_plan
from rcpsp.formats.sheets.xlsx.markup import nodes

SHEET = "xl/worksheets/sheet1.xml"
REPORT = {
    "Schedule": [["Activity", "Name", "Duration", "Start"], ["x", "=1+1", "3d", date(2027, 3, 1)]],
    "Summary": [["Fact", "Value"], ["Makespan", 6]],
}
PLAIN = [["ID", "Name", "Duration", "Predecessors"], ["a", "Dig", 2], ["b", "Drain", 3], ["c", "Pour", 1, "a;b"]]


def schedule(**spans):
    return Schedule([Placement(id, 1, *span) for id, span in spans.items()])


LEVELLED = schedule(a=(0, 2), b=(2, 5), c=(5, 6))


def rich_book():
    day = date(2027, 3, 1)
    rows = [
        ["Garage"],
        [],
        ["ID", "Name", "Outline level", "Duration", "Predecessors", "Start", "Share"],
        ["g", "Groundwork", 1, None, None, day],
        ["a", "Dig", 2, 2, None, day, "=D5/6"],
        ["b", "Drain", 2, 3, None, day, "=D6/6"],
        ["c", "Pour", 1, 1, "a;b", date(2027, 3, 4), "=D7/6"],
    ]
    book = book_of(Works=rows, Notes=[["Ask", "=Works!B5"]])
    sheet = book["Works"]
    sheet.merge_cells("A1:G1")
    for cell in sheet[3]:
        cell.font, cell.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="203864")
    for cell in sheet[4]:
        cell.font = Font(bold=True)
    for cell in sheet["F"][3:]:
        cell.number_format = "dd/mm/yyyy"
    sheet.column_dimensions.group("F", "M", outline_level=0)
    sheet.column_dimensions["F"].width = 12
    sheet.add_table(Table(displayName="Jobs", ref="A3:G7", tableStyleInfo=TableStyleInfo(name="TableStyleMedium2")))
    sheet["B5"].comment = Comment("Mind the cable", "Foreman")
    sheet.add_data_validation(DataValidation(type="whole", sqref="D4:D7", operator="greaterThan", formula1="0"))
    sheet.print_title_rows = "3:3"
    book["Notes"].defined_names["Question"] = DefinedName("Question", attr_text="Notes!$A$1")
    chart = BarChart()
    chart.add_data(Reference(sheet, 4, 5, 4, 7))
    sheet.add_chart(chart, "A12")
    Picture.new("RGB", (40, 18), "orange").save(logo := io.BytesIO(), "png")
    sheet.add_image(Image(logo), "H1")
    return book


def parts(source):
    with zipfile.ZipFile(source) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def parts_of(book):
    book.save(buffer := io.BytesIO())
    return parts(buffer)


def column(sheet, heading):
    cell = next(cell for row in sheet for cell in row if cell.value == heading)
    return [each.value for each in sheet[cell.column_letter][cell.row :]]


def march(*days):
    return [day and datetime(2027, 3, day) for day in days]


def assert_whole(path):
    """Every part is well formed and has a type, and every part that is named is there."""
    members = parts(path)
    trees = {name: fromstring(data) for name, data in members.items() if name.endswith((".xml", ".rels"))}
    types = trees["[Content_Types].xml"]
    named = {each.get("PartName")[1:] for each in types.findall("{*}Override")}
    extensions = tuple(each.get("Extension") for each in types.findall("{*}Default"))
    assert named <= members.keys()
    assert [name for name in members if name not in named and not name.endswith(extensions)] == []
    targets = [each.get("Target") for name, tree in trees.items() if name.endswith(".rels") for each in tree]
    assert [target for target in targets if not any(name.endswith(target.lstrip("./")) for name in members)] == []


@pytest.fixture
def way_back(tmp_path, caplog):
    """Writes a plan for a workbook, its parts or a file, and holds the copy to reading as the original does."""
    numbers = count()

    def reading(path, options):
        project = read_project(path, ReadOptions(**options), remarks := Remarks())
        return project, (replace(project, name=""), remarks.places, remarks.columns)

    def write(book, plan=LEVELLED, report=REPORT, name="mine.xlsx", **options):
        mine, copy = tmp_path / name, tmp_path / f"plan{next(numbers)}.xlsx"
        members = parts_of(book) if isinstance(book, Workbook) else book if isinstance(book, dict) else parts(book)
        mine.write_bytes(zipped(members))
        project, before = reading(mine, options)
        caplog.clear()
        write_plan(revised_project(project, plan), plan, report, copy)
        write.warnings = " ".join(caplog.messages)
        assert reading(copy, options)[1] == before
        assert_whole(copy)
        return copy

    return write


def test_each_row_gets_its_dates_and_only_moved_tasks_a_delay(way_back):
    sheet = load_workbook(way_back(rich_book()))["Works"]
    assert [cell.value for cell in sheet[3]][7:] == [START, FINISH, DELAY]
    assert column(sheet, START) == march(1, 1, 3, 8)
    assert column(sheet, FINISH) == march(5, 2, 5, 8)
    assert column(sheet, DELAY) == [None, None, "2d", "2d"]
    assert column(sheet, "Start") == march(1, 1, 1, 4)
    assert way_back.warnings == ""


def test_the_columns_take_the_style_of_the_table_and_join_it(way_back):
    sheet = load_workbook(way_back(rich_book()))["Works"]
    assert (sheet["J3"].fill.fgColor.rgb, sheet["H4"].font.b, sheet["H5"].font.b) == ("00203864", True, False)
    assert sheet["I6"].number_format == "dd/mm/yyyy"
    table = sheet.tables["Jobs"]
    assert table.ref == table.autoFilter.ref == "A3:J7"
    assert table.column_names == [cell.value for cell in sheet[3]]
    widths = [(each.min, each.max, each.width == 12) for each in sheet.column_dimensions.values()]
    assert widths == [(6, 7, True), (8, 8, False), (9, 9, False), (10, 10, False), (11, 13, True)]


def test_all_else_stays_byte_for_byte(way_back):
    before = parts_of(rich_book())
    after = parts(copy := way_back(before))
    changed = {name.rpartition("/")[2] for name in before if after[name] != before[name]}
    listings = {"[Content_Types].xml", "workbook.xml.rels", "workbook.xml"}
    assert changed == {*listings, "styles.xml", "sheet1.xml", "table1.xml"}
    cells = [re.findall(rb'<c r="[A-G]\d".*?(?=<c |</row>)', each[SHEET]) for each in (before, after)]
    assert cells[0] == cells[1] != []
    assert after[SHEET].partition(b"</sheetData>")[2] == before[SHEET].partition(b"</sheetData>")[2]
    book = load_workbook(copy)
    assert (list(book["Notes"].defined_names), book["Works"].print_title_rows) == (["Question"], "$3:$3")


def test_the_schedule_is_first_and_alone_selected_and_text_stays_text(way_back):
    mine = rich_book()
    mine.active = 1
    book = load_workbook(way_back(mine))
    assert book.sheetnames == ["Schedule", "Works", "Notes", "Summary"]
    assert [sheet.title for sheet in book if sheet.sheet_view.tabSelected] == [book.active.title] == ["Schedule"]
    assert [cell.value for cell in book.active[2]] == ["x", "=1+1", "3d", datetime(2027, 3, 1)]
    assert (book.active["B2"].data_type, book.active["A1"].font.b, book.active.freeze_panes) == ("s", True, "A2")


def test_a_sheet_of_the_user_keeps_its_name(way_back):
    book = load_workbook(way_back(way_back(book_of(schedule=PLAIN))))
    assert book.sheetnames == ["Schedule (rcpsp)", "schedule", "Summary"]
    assert "so ours is Schedule (rcpsp)" in way_back.warnings
    assert column(book["schedule"], START) == [0, 2, 5]


def test_writing_again_replaces_the_plan(way_back):
    first = way_back(rich_book(), report=REPORT | {"Alternative 2": [["Activity"], ["a"]]})
    second = way_back(first, schedule(a=(3, 5), b=(0, 3), c=(5, 6)))
    book = load_workbook(second)
    assert book.sheetnames == ["Schedule", "Works", "Notes", "Summary"]
    assert (book["Works"].max_column, column(book["Works"], DELAY)) == (10, [None, "3d", None, "2d"])
    assert parts(way_back(second, schedule(a=(3, 5), b=(0, 3), c=(5, 6)))) == parts(second)


def test_the_user_works_on_in_the_copy(way_back):
    book = load_workbook(way_back(book_of(Works=PLAIN), report=REPORT | {"Workload": [["Person"], ["Ann"]]}))
    sheet = book["Works"]
    sheet.insert_cols(2)
    sheet.insert_rows(1, 2)
    sheet["A1"], sheet["I3"], sheet["I4"] = FINISH, "Remark", "Wet"
    sheet["G5"], sheet["G8"], sheet["I5"] = "=F5+3", "=MAX(G4:G6)", "=Workload!A2"
    sheet["H5"].font = Font(strike=True)
    book["Schedule"].title = "Week 1"
    book["Summary"]["C1"].comment = Comment("Good", "Foreman")
    copy = way_back(book, schedule(a=(3, 5), b=(0, 3), c=(5, 6)))
    assert "Works!G5" in way_back.warnings and "Summary is written anew" in way_back.warnings
    assert not any("comment" in name for name in parts(copy))
    book = load_workbook(copy)
    assert book.sheetnames == ["Schedule", "Week 1", "Works", "Summary", "Workload"]
    assert [cell.value for cell in book["Works"]["G"][3:]] == [5, "=F5+3", 6, None, "=MAX(G4:G6)"]
    assert (book["Works"]["I4"].value, book["Workload"]["A2"].value) == ("Wet", None)
    project = read_project(copy, None, remarks := Remarks())
    assert list(project.position) == ["a", "b", "c"] and "struck" not in str(remarks.places)


def test_a_report_that_formulas_need_as_a_table_is_kept(way_back):
    book = load_workbook(way_back(book_of(Works=PLAIN, Notes=[["=ROWS(Facts[Fact])"]])))
    book["Summary"].add_table(Table(displayName="Facts", ref="A1:B2"))
    book = load_workbook(way_back(book))
    assert list(book["Summary"].tables) == ["Facts"] and "Summary (rcpsp)" in book


def test_events_are_shown_and_go_with_the_next_plan(way_back):
    events = Overrun("a", by=1), Cancellation("b"), Delay("c", until=6), NewActivity("n", (Work(1, {}),), "=Pump")
    repaired = replace(schedule(a=(0, 3), n=(3, 4), c=(6, 7)), revisions=(Revision(Disruption(1, events), LEVELLED),))
    sheet = load_workbook(copy := way_back(rich_book(), repaired))["Works"]
    assert column(sheet, CHANGE) == [None, "takes 3d, not 2d", "cancelled", "not before 2027-03-09", "added: n (=Pump)"]
    assert column(sheet, FINISH) == march(3, 3, None, 9, 4)
    sheet = load_workbook(way_back(copy))["Works"]
    assert (set(column(sheet, CHANGE)), column(sheet, FINISH)) == ({None}, march(5, 2, 5, 8, None))


def test_modes_and_people(way_back):
    tasks = [["ID", "Mode", "Duration", "Resources"], ["a", "slow", 4, "Fitter"], ["a", "fast", 2, "Fitter[2]"]]
    book = book_of(Tasks=tasks, People=[["Name", "Role"], ["Ann", "Fitter"], ["=Bo", "Fitter"]])
    sheet = load_workbook(way_back(book, Schedule([Placement("a", 2, 0, 2, people=("=Bo", "Ann"))])))["Tasks"]
    assert [column(sheet, heading) for heading in (MODE, PEOPLE)] == [["fast", None], ["=Bo; Ann", None]]
    assert sheet["I2"].data_type == "s"


def test_a_mode_is_the_users_row_also_where_named_people_make_more(way_back):
    tasks = [["ID", "Mode", "Duration", "Resources"], ["a", "slow", 4, "Fitter"], ["a", "fast", 2, "Fitter"]]
    book = book_of(
        Tasks=[*tasks, ["b", None, 1, "Ann"]], People=[["Name", "Role"], ["Ann", "Fitter"], ["Bo", "Fitter"]]
    )
    sheet = load_workbook(way_back(book, Schedule([Placement("a", 2, 0, 4), Placement("b", 1, 4, 5)])))["Tasks"]
    assert column(sheet, MODE) == ["slow", None, None]


@pytest.mark.parametrize(
    ("terms", "span", "delay"),
    [
        ({"actual": Actual(0, done=1)}, (0, 2), None),
        ({"actual": Actual(0, done=1)}, (0, 5), "3d"),
        ({"as_late_as_possible": True}, (2, 4), None),
        ({"as_late_as_possible": True}, (3, 5), "1d"),
    ],
)
def test_the_delay_of_begun_and_of_late_work(workbook, tmp_path, terms, span, delay):
    project = workbook({"Works": PLAIN})
    project = replace(project, status=1, activities=[replace(project.activities[0], **terms), *project.activities[1:]])
    write_plan(project, schedule(a=span, b=(1, 4), c=(5, 6)), REPORT, tmp_path / "copy.xlsx")
    assert column(load_workbook(tmp_path / "copy.xlsx")["Works"], DELAY)[:2] == [delay, None]


def test_tasks_on_several_sheets(way_back):
    later = [["Second phase"], [], ["Name", "Notes", "Predecessors", "ID", "Duration"], ["Pour", "Dry", "a;b", "c", 1]]
    book = load_workbook(way_back(way_back(book_of(One=PLAIN[:3], Two=later))))
    assert (column(book["One"], START), book["Two"]["F3"].value, book["Two"]["F4"].value) == ([0, 2], START, 5)


def test_a_header_of_two_rows(way_back):
    book = book_of(Works=[PLAIN[0], [None, None, "days"], *PLAIN[1:]])
    sheet = load_workbook(way_back(way_back(book)))["Works"]
    assert (sheet["E2"].value, sheet.max_column, column(sheet, FINISH)) == (START, 7, [2, 5, 6])


def test_dates_from_1904_with_the_time_of_day(way_back):
    book = rich_book()
    book.epoch, book["Works"]["D7"] = MAC_EPOCH, "4h"
    book = load_workbook(way_back(book, schedule(a=(0, 4), b=(4, 10), c=(10, 11))))
    cell = book["Works"]["I7"]
    assert (cell.value, cell.number_format) == (datetime(2027, 3, 8, 12), "dd/mm/yyyy hh:mm")
    assert book["Schedule"]["D2"].value == datetime(2027, 3, 1)


def test_a_filter_takes_the_columns_in_and_a_chart_makes_way(way_back):
    book = book_of(Works=PLAIN)
    book["Works"].auto_filter.ref = "A1:D4"
    book["Works"].add_chart(BarChart(), "F2")
    members = parts(way_back(book))
    assert b'<autoFilter ref="A1:G4"' in members[SHEET] and b"!$A$1:$G$4<" in members["xl/workbook.xml"]
    assert fromstring(members["xl/drawings/drawing1.xml"]).findtext(".//{*}col") == "8"


@pytest.mark.parametrize(
    ("edit", "first"),
    [
        (lambda sheet: sheet.cell(9, 6, "=1+1"), "G1"),
        (lambda sheet: sheet.merge_cells("D8:H8"), "I1"),
        (lambda sheet: sheet.column_dimensions.group("E", "F", hidden=True), "G1"),
        (lambda sheet: sheet.column_dimensions.group("E", "XFD", hidden=True), "E1"),
    ],
)
def test_columns_that_are_in_use_are_passed_over(way_back, edit, first):
    book = book_of(Works=PLAIN)
    edit(book["Works"])
    sheet = load_workbook(way_back(book))["Works"]
    assert sheet[first].value == START and not sheet.column_dimensions[first[0]].hidden


def test_macros_are_left_out(way_back):
    members = parts_of(book_of(Works=PLAIN)) | {"xl/vbaProject.bin": b"code"}
    kind = b'<Default Extension="bin" ContentType="application/vnd.ms-office.vbaProject"/></Types>'
    members["[Content_Types].xml"] = re.sub(
        rb'[^"]*sheet.main\+xml',
        b"application/vnd.ms-excel.sheet.macroEnabled.main+xml",
        members["[Content_Types].xml"].replace(b"</Types>", kind),
    )
    copy = way_back(related(members, "vbaProject", "vbaProject.bin"), name="mine.xlsm")
    assert "macros are left out" in way_back.warnings
    assert not any(re.search(b"vba|macro", name.encode() + data) for name, data in parts(copy).items())


def related(members, kind, target):
    listing = "xl/_rels/workbook.xml.rels"
    entry = f'<Relationship Id="x" Type="http://schemas.microsoft.com/office/2006/relationships/{kind}" '
    return members | {listing: members[listing].replace(b"</R", f'{entry}Target="{target}"/></R'.encode())}


def test_the_chain_of_formulas_stays_until_a_sheet_is_replaced(way_back):
    members = related(parts_of(rich_book()), "calcChain", "calcChain.xml") | {"xl/calcChain.xml": b"<calcChain/>"}
    first = way_back(members)
    assert "xl/calcChain.xml" in parts(first).keys() - parts(way_back(first)).keys()


def prefixed(xml):
    xml = re.sub(rb"<(/?)(?=[a-z])", rb"<\1x:", xml)
    return xml.replace(b"xmlns=", b'xmlns:mc="urn:mc" xmlns:y="urn:y" mc:Ignorable="y" xmlns:x=')


@pytest.mark.parametrize(
    ("names", "edit"),
    [
        ((SHEET, "xl/workbook.xml", "xl/styles.xml"), prefixed),
        ((SHEET,), lambda xml: re.sub(rb' r="\w+"', b"", xml)),
        ((SHEET,), lambda xml: xml.replace(b'"', b"'").replace(b"<row", b"\n <!-- </sheetData> -->\n <row")),
        ((SHEET, "xl/workbook.xml"), lambda xml: xml.decode().encode("utf-16")),
    ],
    ids=["prefixes", "no addresses", "quotes and comments", "UTF-16"],
)
def test_other_ways_to_write_the_same_xml(way_back, names, edit):
    members = parts_of(book_of(Works=PLAIN))
    book = load_workbook(way_back(members | {name: edit(members[name]) for name in names}))
    assert column(book["Works"], FINISH) == [2, 5, 6] and column(book["Works"], "Name") == ["Dig", "Drain", "Pour"]
    assert [sheet.title for sheet in book if sheet.sheet_view.tabSelected] == ["Schedule"]


def test_a_workbook_without_styles(way_back):
    members = parts_of(book_of(Works=PLAIN))
    del members["xl/styles.xml"]
    members = {name: re.sub(rb"<[^<]*styles.xml[^>]*>", b"", data) for name, data in members.items()}
    assert load_workbook(way_back(members))["Schedule"]["D2"].value == datetime(2027, 3, 1)


def test_the_command_line_goes_round(command, tmp_path):
    rich_book().save(tmp_path / "0.xlsx")
    for week in 1, 2:
        assert command("solve", tmp_path / f"{week - 1}.xlsx", "--method=rule", "-o", tmp_path / f"{week}.xlsx")[0] == 0
    book = load_workbook(tmp_path / "2.xlsx")
    assert book.sheetnames == ["Schedule", "Works", "Notes", "Summary", "Outline"]
    assert column(book["Works"], START)[1:] == column(book["Schedule"], "Start") == march(1, 1, 4)


def test_markup_is_written_as_it_was_read():
    def parsed(element):
        return [parsed(child) for child in element]

    text = "<?xml version='1.0'?>\n<a:b c = 'd>\"' ><b><b/><b></b ></b>&#10;<![CDATA[</a:b>]]><!-- <b> --><e /></a:b>"
    *_, root = found = nodes(text)
    assert (parsed(root), root.get("c"), "".join(map(str, found))) == ([[[], []], []], 'd>"', text)


def test_a_workbook_that_cannot_be_copied_gives_the_report_alone(tmp_path, caplog):
    members = related(parts_of(book_of(Works=PLAIN)), "xlMacrosheet", "macrosheets/sheet1.xml")
    (tmp_path / "mine.xlsm").write_bytes(zipped(members))
    write_plan(read_project(tmp_path / "mine.xlsm"), LEVELLED, REPORT, tmp_path / "plan.xlsx")
    assert load_workbook(tmp_path / "plan.xlsx").sheetnames == list(REPORT)
    assert "cannot be copied: it has Excel 4 macro sheets" in caplog.text
