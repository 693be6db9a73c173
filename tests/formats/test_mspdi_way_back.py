"""Updated copies of the user's Project XML."""

from dataclasses import replace
from datetime import date, datetime
from xml.etree import ElementTree

import pytest
from project_xml import ALAP, FNLT, SNET, START, calendar, document, exception, hours, link, week_of

import rcpsp
from rcpsp import Activity, Link, Placement, Schedule
from rcpsp.formats import mspdi

TEXT1 = 188743731
FRIDAY = datetime(2027, 3, 19, 17)
OWNER = {"ExtendedAttribute": {"FieldID": TEXT1, "FieldName": "Text1", "Alias": "Owner"}}


def users_file(*, second=None, third=None, work=None, name="Fitter", **fields):
    """Three tasks of two days. The others follow the first, and both need the one fitter."""
    tasks = [
        {"Name": "Dig", "Duration": hours(16), "Baseline": {"Number": 0, "Start": START}, "Unheard": "of"},
        {"Name": "Pipe", "Duration": hours(16), "PredecessorLink": link(1), **(second or {})},
        {"Name": "Wire", "Duration": hours(16), "PredecessorLink": link(1), **(third or {})},
    ]
    assignments = [{"TaskUID": uid, "ResourceUID": 1, "Units": 1} for uid in (2, 3)]
    assignments[1] |= work or {}
    calendars = [calendar(1, week_of(range(5)), [exception(date(2027, 4, 1))])]
    return document(tasks, calendars, [{"Name": name, "Type": 1}], assignments, Title="Yard", **fields)


class Copy:
    def __init__(self, folder):
        self.source, self.path = folder / "in.xml", folder / "out.xml"

    def read(self, text, **options):
        self.source.write_bytes(text if isinstance(text, bytes) else text.encode())
        return rcpsp.read(self.source, **options)

    def write(self, project, *starts):
        placements = [project.timing.placed(a, 1, start) for a, start in zip(project.activities, starts, strict=False)]
        mspdi.write(project, self.path, Schedule(placements) if starts else None)
        return rcpsp.read(self.path)

    def __getitem__(self, path):
        tags = "/".join(f"{{*}}{tag}" for tag in path.split("/"))
        return [element.text for element in ElementTree.parse(self.path).iterfind(f".//{tags}")]


@pytest.fixture
def copy(tmp_path):
    return Copy(tmp_path)


def test_what_is_not_modelled_stays(copy):
    extra = '<!-- by hand --><v:View xmlns:v="urn:views" size="2"><Zoom xmlns="">a&#13;b &amp; c</Zoom></v:View><Tasks>'
    copy.write(copy.read(users_file().replace("<Tasks>", extra)), 0, 2, 4)
    root = ElementTree.parse(copy.path).getroot()
    assert root.tag == "{http://schemas.microsoft.com/project}Project"
    assert root.findtext("{urn:views}View[@size='2']/Zoom") == "a\rb & c"
    assert "<!-- by hand -->" in copy.path.read_text()
    assert (copy["Unheard"], copy["Baseline/Start"]) == (["of"], [START.isoformat()])


def test_only_the_task_that_waits_gets_a_date_and_reading_takes_it_out(copy):
    project = copy.read(
        users_file(ExtendedAttributes=OWNER, third={"ExtendedAttribute": {"FieldID": TEXT1, "Value": "Al"}})
    )
    assert copy.write(project, 0, 2, 4) == project
    assert copy["ConstraintDate"] == ["2027-03-05T08:00:00"] == copy["Assignment/Start"][1:]
    assert copy["FinishDate"] == ["2027-03-08T17:00:00"]
    copy.write(copy.read(copy.path.read_text()), 0, 4, 2)
    assert (copy["ConstraintType"], copy["Task/ExtendedAttribute/Value"][1]) == (["4", "0"], "Al")


def test_a_date_that_the_user_has_changed_since_is_the_users(copy):
    copy.write(copy.read(users_file()), 0, 2, 4)
    changed = copy.path.read_text().replace("<ConstraintDate>2027-03-05", "<ConstraintDate>2027-03-08")
    assert copy.read(changed).activity("3").release == 5


def test_a_task_without_predecessors_gets_a_delay_and_old_delays_go(copy):
    copy.write(copy.read(users_file(second={"LevelingDelay": 99000}, third={"PredecessorLink": None})), 0, 2, 4)
    assert (copy["LevelingDelay"], copy["LevelingDelayFormat"], copy["ConstraintDate"]) == (["0", "57600"], ["8"], [])


@pytest.mark.parametrize(("kind", "moment"), [(FNLT, FRIDAY), (SNET, datetime(2027, 3, 2, 8))])
def test_the_users_constraint_stays_and_the_task_is_linked(copy, kind, moment):
    project = copy.read(users_file(third={"ConstraintType": kind, "ConstraintDate": moment}))
    assert copy.write(project, 0, 2, 4) == project
    assert (copy["ConstraintType"], copy["ConstraintDate"]) == ([str(kind)], [moment.isoformat()])
    assert copy["PredecessorUID"] == ["1", "1", "2"]


@pytest.mark.parametrize(("starts", "stays"), [((0, 2, 6), True), ((0, 2, 4), False), ((0, 2, 8), False)])
def test_as_late_as_possible_gives_way_only_where_it_would_move_the_task(copy, starts, stays, caplog):
    project = copy.read(
        users_file(second={"Duration": hours(48)}, third={"ConstraintType": ALAP}, work={"ResourceUID": -65535})
    )
    assert copy.write(project, *starts) == project
    assert (str(ALAP) in copy["ConstraintType"]) == stays == ("give way" not in caplog.text)


def stretch(kind, day, work):
    ends = {"Start": datetime(2027, 3, day, 8), "Finish": datetime(2027, 3, day, 17)}
    return {"Type": kind, "UID": 2, **ends, "Unit": 2, "Value": hours(work)}


@pytest.mark.parametrize(("contour", "days"), [(0, ["03"]), (8, ["05", "08", "03"])])
def test_planned_work_over_time_goes_or_moves_and_a_baseline_stays(copy, contour, days):
    work = {"WorkContour": contour, "TimephasedData": [stretch(1, 3, 8), stretch(1, 4, 2), stretch(4, 3, 8)]}
    copy.write(copy.read(users_file(work=work)), 0, 2, 4)
    assert [moment[8:10] for moment in copy["TimephasedData/Start"]] == days


def test_begun_work_resumes_after_the_status_date(copy):
    begun = {"ActualStart": START, "ActualDuration": hours(8), "RemainingDuration": hours(8)}
    project = copy.read(users_file(second=begun, StatusDate=datetime(2027, 3, 3, 17)))
    assert copy.write(project, 3, 3, 5) == project
    assert (copy["Task/Stop"], copy["Task/Resume"]) == (["2027-03-01T17:00:00"], ["2027-03-04T08:00:00"])


def test_converting_keeps_dates_and_levelling_and_mends_the_file(copy):
    stored = {"Start": FRIDAY, "LevelingDelay": 600, "ActualStart": START, "PercentComplete": 50}
    project = copy.read(users_file(third=stored, name="Fitter [gas], senior"))
    assert copy.write(project) == project
    assert (copy["Task/Start"], copy["LevelingDelay"], copy["StatusDate"]) == ([FRIDAY.isoformat()], ["600"], [])
    assert (copy["Resource/Name"], copy["CurrencyCode"]) == (["Fitter (gas) senior"], ["USD"])
    assert copy["WeekDay/TimePeriod/FromDate"] == copy["Exception/TimePeriod/FromDate"] == ["2027-04-01T00:00:00"]
    assert len(copy["ActualDuration"]) == len(copy["RemainingDuration"]) == 3


@pytest.mark.parametrize(
    "options",
    [
        {"start": "2027-03-08"},
        {"holidays": ["2027-03-02"]},
        {"working_days": "Mon-Sat"},
        {"hours_per_day": 4},
        {"status_date": "2027-03-03"},
        {"capacity": {"Fitter": 1.5}},
    ],
)
def test_flags_are_carried(copy, options):
    project = copy.read(users_file(), **options)
    back = copy.write(project)
    assert back.calendar.works_like(project.calendar)
    assert replace(back, calendar=project.calendar) == project
    assert (back.calendar.start, copy["Unheard"]) == (project.calendar.start, ["of"])


def test_a_code_page_from_a_flag_is_not_lost(copy):
    copy.write(copy.read(users_file(name="Ślusarz").encode("cp1250"), encoding="cp1250"))
    assert copy["Resource/Name"] == ["Ślusarz"]


def test_events_are_carried(copy):
    project = copy.read(users_file(ExtendedAttributes=OWNER))
    events = [
        {"type": "overrun", "id": "1", "by": 1},
        {"type": "cancel", "id": "2"},
        {"type": "delay", "id": "3", "until": 6},
        {"type": "new", "id": "leak", "name": "Leak", "duration": 1, "demands": {"Fitter": 1}, "predecessors": ["1"]},
        {"type": "capacity-loss", "resource": "Fitter", "start": 3, "finish": 4},
    ]
    plan = Schedule([Placement(id, 1, start, start + 2) for id, start in (("1", 0), ("2", 2), ("3", 4))])
    repaired = rcpsp.reschedule(project, plan, {"time": 1, "events": events}, method="right-shift")
    rcpsp.report(project, repaired, copy.path)
    revised, back = rcpsp.revised_project(project, repaired.schedule), rcpsp.read(copy.path)
    assert (back.activities, back.resources, back.links) == (revised.activities, revised.resources, revised.links)
    assert (copy["Task/Name"], copy["Active"], copy["Unheard"]) == (["Dig", "Pipe", "Wire", "Leak"], ["0", "1"], ["of"])


def test_links_and_a_lag_in_percent_are_carried(copy):
    project = copy.read(users_file(second={"PredecessorLink": link(1, lag=50, unit=19)}))
    longer = Activity("1", duration=4, name="Dig")
    project = replace(
        project, activities=[longer, *project.activities[1:]], links=[project.links[0], Link("2", "3", "SS", 1)]
    )
    assert copy.write(project) == project


def test_a_change_that_does_not_fit_gives_a_new_file_and_a_warning(copy, caplog):
    project = copy.read(users_file())
    copy.write(replace(project, people=[rcpsp.Person("Al", "Fitter")]))
    assert "this is a new file" in caplog.text
    assert not copy["Unheard"]
