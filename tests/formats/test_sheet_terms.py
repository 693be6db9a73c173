"""Dates, calendars, stints and progress in spreadsheets. Monday 1 March 2027 is the first day."""

import pytest

import rcpsp
from rcpsp.core.activity import Actual, Stint

START = "2027-03-01"


def days(project):
    """Of March: each task's earliest start and finish."""
    moment, windows = project.dates.moment, rcpsp.critical_path(project).windows.values()
    return [(moment(w.earliest_start).day, moment(w.earliest_finish, finish=True).day) for w in windows]


def terms(activity):
    names = "release", "latest_start", "earliest_finish", "latest_finish", "due", "as_late_as_possible"
    return {name: value for name in names if (value := getattr(activity, name))}


@pytest.mark.parametrize(
    ("heading", "type", "meant"),
    [
        ("Not before", "Start On or After", {"release": 7}),
        ("Start no later than", "SNLT", {"latest_start": 7}),
        ("Must start on", "CS_MSO", {"release": 7, "latest_start": 7}),
        ("Finish no earlier than", "Ende nicht früher als", {"earliest_finish": 8}),
        ("Must finish by", "Finish No Later Than", {"latest_finish": 8}),
        ("Must finish on", "Mandatory Finish", {"earliest_finish": 8, "latest_finish": 8}),
    ],
)
def test_a_date_has_a_column_or_a_type_beside_it(read, heading, type, meant):
    for columns, cells in (heading, "10 Mar"), ("Constraint Type,Constraint Date", f"{type},2027-03-10"):
        assert terms(read(f"Task,Days,{columns}\nSaw,2,{cells}", start=START, strict=True).activities[0]) == meant


@pytest.mark.parametrize(
    ("heading", "row", "meant"),
    [
        ("Deadline", "2,2027-03-10", {"due": 8}),
        ("Due (weeks)", "2,3", {"due": 15}),
        ("Constraint", "2,As Late As Possible", {"as_late_as_possible": True}),
        ("Start no later than", "2,2027-03-07", {"latest_start": 4}),
        ("Must start on", "4h,2027-03-02", {"release": 2, "latest_start": 3}),
        ("Must start on", "4h,2027-03-02 13:00", {"release": 3, "latest_start": 3}),
        ("Must start on", "2,2027-03-06", {"release": 5, "latest_start": 5}),
        ("Must finish by", "2,2027-03-02 24:00", {"latest_finish": 2}),
        ("Must finish by", "2,TBD", {}),
    ],
)
def test_what_a_date_means(read, heading, row, meant):
    assert terms(read(f"Task,Duration,{heading}\nSaw,{row}", start=START).activities[0]) == meant


@pytest.mark.parametrize(("mode", "latest"), [("Auto Scheduled", 5), ("Manually Scheduled", None)])
def test_a_manual_task_stays_unless_all_are_manual(read, mode, latest):
    rows = f"Saw,2,2027-03-01,,{mode}\nGlue,1,2027-03-08,Saw,Manually Scheduled"
    glue = read(f"Task,Days,Start,After,Task Mode\n{rows}").activities[1]
    assert (glue.release, glue.latest_start) == (5, latest)


@pytest.mark.parametrize(
    ("heading", "falling", "doubt"),
    [
        ("Priority", ["Urgent", "High", "", "low"], False),
        ("Priority", ["P0", "P1", "P3", ""], False),
        ("Priority", ["1 - Top", "3 - Normal", "5 - Lowest"], False),
        ("Priority", ["900", "", "100"], False),
        ("Priority", ["1", "2", "5", ""], True),
        ("Priority (1 = high)", ["1", "2"], False),
        ("Priority (5 = highest)", ["5", "1", ""], False),
    ],
)
def test_priorities(read, caplog, heading, falling, doubt):
    rows = "\n".join(f"Job {index},1,{cell}" for index, cell in enumerate(falling))
    found = [activity.priority for activity in read(f"Task,Days,{heading}\n{rows}").activities]
    assert found == sorted(set(found), reverse=True)
    assert ("=priority" in caplog.text) == doubt


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Priority", "ask"), ("Status", "Amber"), ("% done", "140"), ("Calendar", "Q3"), ("Due", "2027-03-09")],
)
def test_what_cannot_be_read_in_a_loose_column_stays_a_note(read, caplog, heading, cell):
    project = read(f"Task,Days,{heading}\nSaw,2,{cell}")
    assert project.activities == read("Task,Days\nSaw,2").activities
    assert project.outline.entries[0].fields == {heading: cell} and "row 2" in caplog.text


@pytest.mark.parametrize(
    ("tables", "meant"),
    [
        ("[Resources]\nName,Working days\nAnn,Mon-Thu", (1, 9)),
        ("[Resources]\nName,Capacity,Hours per day\nAnn,1,4", (1, 15)),
        ("[People]\nName,Role,Works,Leave\nAnn,Joiner,4 days a week,8 to 9 March", (1, 11)),
        ("[People]\nName,Role\nAnn,Joiner\nBob,Joiner\n[Resources]\nName,Days off\nJoiner,1 March", (2, 9)),
        ("[Team]\nPerson,Days off\nAnn,Fridays", (1, 9)),
        ("[Resources]\nName,Days off\nBob,Fridays", (1, 8)),
        ("[Leave]\nName,From,To\nAnn,2027-03-01,2027-03-05", (8, 12)),
        ("[Resources]\nName,Calendar\nAnn,Long\n[Calendars]\nName,Working days\nLong,Mon-Sat", (1, 6)),
        ("[Resources]\nName,Calendar\nAnn,Own\n[Calendar]\nName,Based on\nOwn,none", (1, 5)),
        ("[Calendars]\nName,Extra days\nProject,6 March", (1, 6)),
        ("Working hours,Mon-Thu 8-16; Fri 8-12", (1, 9)),
    ],
)
def test_work_pauses_for_time_off_and_the_projects_holidays(read, tables, meant):
    assert days(read(f"Task,Days,Who\nSaw,5,Ann\n[Project]\nHolidays,3 March\n{tables}", start=START)) == [meant]


def test_people_who_work_alike_stay_one_resource(read):
    text = "Task,Days,Who\nSaw,5,Joiner\n[People]\nName,Role,Working days\nAnn,Joiner,Mon-Thu\nBob,Joiner,"
    assert [(r.capacity, r.calendar) for r in read(f"{text}Mon-Thu", start=START).resources] == [(2, "Ann")]
    assert len(read(text, start=START).activities[0].modes) == 2


def test_without_a_start_calendars_are_left_out_with_a_doubt(read, caplog):
    project = read("Task,Days,Who\nSaw,5,Ann\n[People]\nName,Role,Leave\nAnn,Joiner,2-13 Aug")
    assert not project.calendars and "--start" in caplog.text


def test_dates_give_a_length_on_the_tasks_calendar(read):
    project = read("Task,Start,End,Calendar\nSaw,2027-03-01,2027-03-08,\nFair,2027-03-06,2027-03-07,Sat-Sun")
    assert days(project) == [(1, 8), (6, 7)] and len(project.own_calendar.working_days) == 5


def test_elapsed_time_is_exact_where_there_are_dates(read):
    text = "Task,Duration,After\nPour,5d,\nCure,2ed,Pour\nStrip,1d,Cure\nPaint,1d,Pour FS+3 calendar days"
    assert days(project := read(text, start=START)) == [(1, 5), (5, 7), (8, 8), (9, 9)]
    assert not project.assumptions and read(text).assumptions


@pytest.mark.parametrize(
    ("cell", "stint"),
    {
        "Crane[2] for 2d": (0, 2),
        "Crane for 1d after 2d": (2, 1),
        '"Crane (after 2d, for 1 day)"': (2, 1),
        "Crane after 1d": (1, 4),
        "Crane (last 2d); Gang": (3, 2),
        "\n[Assignments]\nTask,Resource,Delay,Duration\nLift,Crane,1,2": (1, 2),
        "\n[Assignments]\nTask,Resource,Units,Work\nLift,Crane,50%,8h\nLift,Gang,100%,40h": (0, 2),
    }.items(),
)
def test_stints(read, cell, stint):
    assert read(f"Task,Days,Resources\nLift,5,{cell}").activities[0].modes[0].stints == {"Crane": Stint(*stint)}


@pytest.mark.parametrize(
    "cell", ["Sand: 10 t/day", "Sand (50 per week)", "\n[Assignments]\nTask,Resource,Units\nLay,Sand,10 t/day"]
)
def test_a_material_at_a_rate_is_totalled(read, cell):
    project = read(f"Task,Days,Resources\nLay,3,{cell}\n[Resources]\nName,Type\nSand,material")
    assert project.activities[0].modes[0].demands == {"Sand": 30}


@pytest.mark.parametrize(
    ("headings", "cells", "duration", "actual"),
    [
        ("Actual start,Actual finish", "2027-03-02,2027-03-09", 5, Actual(1, 7)),
        ("Completed at", "2027-03-09 14:37", 5, Actual(2, 7)),
        ("Actual start date,% complete", "2027-03-08,37%", 5, Actual(5, done=2)),
        ("Actual start,Remaining duration (h)", "2027-03-08,56", 7, Actual(5)),
        ("Actual duration,Remaining duration", "1.65,3.35", 5, Actual(0, done=2)),
        ("Actual duration,Remaining duration", "4,3", 7, Actual(0, done=4)),
        ("Actual start", "2027-03-09", 5, Actual(6, done=2)),
        ("Actual start", "2027-03-01", 9, Actual(0, done=8)),
        ("Start,Finish", "01-Mar-27 A,08-Mar-27 A", 5, Actual(0, 6)),
        ("Start,Progress", "2027-03-02,0.99", 5, Actual(1, done=4)),
        ("Start,Status", "2027-03-22,Done", 5, Actual(3, 8)),
        ("Done", "\u2713", 5, Actual(0, 5)),
        ("Planned % complete", "40%", 5, None),
        ("Status,Days left", "Not started,3", 5, None),
    ],
)
def test_progress(read, headings, cells, duration, actual):
    project = read(f"Task,Days,{headings}\nSaw,5,{cells}\n[Project]\nStart,{START}\nStatus date,2027-03-10")
    (saw,) = project.activities
    assert (project.status, saw.modes[0].duration, saw.actual) == (8, duration, actual)


def test_a_stint_follows_the_work_that_is_left(read):
    project = read("Task,Days,Crew,Actual duration,Remaining duration\nLift,5,Crane after 1d; Van for 1d,2,1")
    assert project.activities[0].modes[0].stints == {"Crane": (1, 2), "Van": (0, 1)}


def test_percentages_alone_give_a_plan_and_say_what_is_assumed(read, caplog):
    project = read("Task,Days,After,% complete\nSaw,3,,100\nGlue,10,Saw,33\nOil,2,Glue,0")
    assert [activity.actual for activity in project.activities] == [Actual(0, 3), Actual(3, done=3), None]
    assert rcpsp.critical_path(project).length == 15 and "as early as their links allow" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    {
        "Task,Days,Must start on\nSaw,2,3 March\nGlue,1,soon": "row 3, column Must start on: 'soon' is not a date",
        "Task,Days,Crew\nSaw,2,Crane for 1d; Crane after 1d": "row 2, column Crew: Crane can have one part",
        "Task,Days,Crew\nSaw,2,Crane after 3d": "part of Crane is empty",
        "Task,Days\nSaw,2\n[Calendars]\nName,Shift\nLate,evenings": "row 5, column Shift: .* working hours",
        "Task,Days\nSaw,2\n[Calendars]\nName,Based on\nLate,Erly": "row 5, column Based on: there is no calendar",
    }.items(),
)
def test_what_is_wrong_is_named(read, text, message):
    with pytest.raises(rcpsp.InputError, match=message):
        read(text, start=START)
