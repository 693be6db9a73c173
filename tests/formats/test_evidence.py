"""Task lists as people write them. Each gives the plan that it means, and any doubt is named."""

import pytest
from outlines import brief

import rcpsp

TWO = "Saw 2d | Glue 3d <Saw"
PEOPLE = "\n[People]\nName,Role\n"

# The file, what it means, and words that a warning must have. With none, nothing may be in doubt.
COLUMNS = [
    ("Task,Expected duration (wks),Preceded by\nSaw,1,\nGlue,2,Saw", "Saw 5d | Glue 10d <Saw", ""),
    ("Job,No. of days,Waits for\nSaw,2,\nGlue,3,Saw", TWO, ""),
    ("Activity,Description,Days,Predecessor\n20,Saw,2,\n10,Glue,3,20", TWO, ""),
    ("Piece,Length (mm),Hours\nSaw,900,2\nGlue,450,3", "Saw 2h | Glue 3h", "Length (mm)"),
    ("Task,Actual duration,Planned duration\nSaw,9,2", "Saw 2d", "Actual duration"),
    ("Task,Duration,Unit\nSaw,2,hours\nGlue,1,week", "Saw 2h | Glue 5d", ""),
    ("Task,Duration\n,(weeks)\nSaw,2", "Saw 10d", ""),
    ("Task,Days,Crew,\n,,Joiners,Riggers\nSaw,2,3,1", "Saw 2d (Joiners*3; Riggers)", ""),
    ("All durations in hours,\nTask,Duration\nSaw,2", "Saw 2h", "read as hours"),
    ("Task,Duration (shifts)\nSaw,2", "Saw 2d", "shifts"),
    ("Task,Duration\nSaw,4h\nGlue,3", "Saw 4h | Glue 3d", "other cells are in hours"),
    ("Task,Duration\nSaw,3m\nGlue,2w", "Saw 3min | Glue 10d", "mo for months"),
    ("Task,Duration\nSaw,2-3 days\nGlue,about half a day", "Saw 3d | Glue 4h", "upper end"),
    ("Task,Duration,Release\nSaw,2,3.10\nGlue,3,3.11", "Saw 2d | Glue 3d", "--column Release=release"),
    ("Task,Duration,Release\nSaw,2,3", "Saw 2d @3d", "--column Release=ignore"),
    ("Ref,Task,Days,Needs first\nx,Saw,2,\ny,Glue,3,x", TWO, "taken for the predecessors"),
    ("Ref,Task,Days,Unlocks\nx,Saw,2,y\ny,Glue,3,", TWO, "taken for the successors"),
    ("Line,Card tag,Task,Days,Gated by\n1,W-70,Saw,2,\n2,W-20,Glue,3,W-70", TWO, "taken for the predecessors"),
    ("Type,Item,Days\nWood,Saw,2\nWood,Glue,3\nFinish,Oil,1", "Saw 2d | Glue 3d | Oil 1d", ""),
    ("ID,Task,Days,Rank\n1,Saw,2,\n2,Glue,3,1", "Saw 2d | Glue 3d", "may hold links"),
    ("Task,Days,Dependencies\nSaw,2,dry timber\nGlue,3,a warm room", "Saw 2d | Glue 3d", "may hold the predecessors"),
    ("Task,Days,Hand\nSaw,2,Alpha\nGlue,3,Alpha", "Saw 2d | Glue 3d", "may name owners"),
    ("Task,Days,% Complete\nSaw,2,100%", "Saw 2d", "no status date"),
    ("Task,Days,Status,Notes\nSaw,2,Not started,with care", "Saw 2d", ""),
    ("Task,Days,Deadline\nSaw,2,2027-04-01", "Saw 2d", "--start"),
]
LINKS = [
    ("No,WBS,Task,Days,After\n1,4.1,Saw,2,\n2,4.2,Glue,3,4.1", TWO, ""),
    (
        'ID,Task,Days,After\n1,Saw,2,\n2,Glue,3,\n3,Oil,1,"1,2"\n1.2,Wax,1,',
        "Saw 2d | Glue 3d | Oil 1d <Saw, Glue | Wax 1d",
        "point",
    ),
    ("Tag,Task,Days,After\nK7,Saw,2,\nK9,Glue,3,K7", TWO, ""),
    ("Task,Days,After\nSaw,2,\nGlue,3,2", TWO, ""),
    ("Task,Days,After\nSaw,2,\n\nGlue,3,1\nSand,1,2", f"{TWO} | Sand 1d <Glue", ""),
    ("Task,Days,After\nSaw,2,\n\nGlue,3,\nSand,1,\nOil,1,3", "Saw 2d | Glue 3d | Sand 1d | Oil 1d <Glue", "blank"),
    ("WBS,Task,Days,After\n0,Shelf,5,\n1,Saw,2,\n2,Glue,3,1", TWO, ""),
    ("ID,Task,Days,After\n1,Saw,2,0\n2,Glue,3,1", TWO, "name no task"),
    ("ID,Task,Days,After\n1,Saw,2,1\n2,Glue,3,1", TWO, "to itself"),
    ("ID,Task,Days,After\n1,Saw,2,\n,Glue,3,1", TWO, "no ID"),
    ("Task,Days,After\nSaw the boards,2,\nGlue,3,boards", "Saw the boards 2d | Glue 3d <Saw the boards", "part of"),
    ("ID,Task,Days,Pred 1,Pred 2\n1,Saw,2,,\n2,Glue,3,1,\n3,Oil,1,1,2", f"{TWO} | Oil 1d <Saw, Glue", ""),
    ("ID,Task,Days,After,Relation,Lag (h)\n1,Saw,2,,,\n2,Glue,3,1,Start to start,-4", f"{TWO} SS-4h", ""),
    (
        "ID,Task,Days,After,Type,Lag\n1,Saw,2,,,\n2,Glue,3,,,\n3,Oil,1,1;2,FF;SS,1;2",
        "Saw 2d | Glue 3d | Oil 1d <Saw FF+1d, Glue SS+2d",
        "",
    ),
    ("ID,Task,Days,After\n1,Saw,2,\n2,Glue,3,1\n3,Oil,1,1\n3,Oil,1,2", f"{TWO} | Oil 1d <Saw, Glue", "continue"),
    ("ID,Task,Weeks,After\n1,Saw,2,\n2,Glue,3,1FS+1", "Saw 10d | Glue 15d <Saw FS+5d", "lag with no unit"),
    ("ID,Task,Days,After,Active\n1,Saw,2,,yes\n2,Carve,9,1,no\n3,Glue,3,2,yes", TWO, "inactive"),
]
ROWS = [
    ("ID,Task,Days\n4,Saw,6\n4.1,Glue,1\n4.2,Oil,1", "Saw 6d | Glue 1d | Oil 1d", "--summaries all"),
    ("ID,Task,Days,After\n4,Saw,2,\n4.1,Glue,2,4", "Saw 2d | Glue 2d <Saw", "--summaries all"),
    ("WBS,Task,Days,After\n1,Shelf,7,\n1.1,Saw,2,\n1.2,Glue,3,1.1FS+2d", f"{TWO} FS+2d", ""),
    ("WBS,Task,Days,After\n1,Shelf,5,\n1.1,Saw,2,1\n1.2,Glue,3,1.1", TWO, "its own summary"),
    ("Task,Days,Level\nSaw,2,1\nGlue,3,2", "Saw 2d | Glue 3d", "column Level"),
    ("ID,WBS,Task,Days\n0,1,Saw,3\n1,2,Glue,3", "Saw 3d | Glue 3d", ""),
    ("ID,Task,Days,After\n1,Go,,\n2,Saw,2,1", "Go 0d | Saw 2d <Go", "milestones"),
    ("Task,Days,After,Milestone\nSaw,2,,no\nDone,,Saw,yes", "Saw 2d | Done 0d <Saw", ""),
    ("Task,Days\nSaw,2\nGlue,3\nWorkshop total,5\nOil,1\nGrand total,6", "Saw 2d | Glue 3d | Oil 1d", "totals"),
    ("Task,Days\nSaw,2\nTotal rewire,3", "Saw 2d | Total rewire 3d", "may be a line of totals"),
    ("ID,Task,Days,After\n1,Saw,2,\n2,Glue,3,1E+00\n3,Total,5,1", TWO, "totals"),
    ("Task,Days\nSaw,2\nGlue,3\n,5", "Saw 2d | Glue 3d", "totals"),
    ("Task,Days,Notes\nSaw,2,\nTask,Days,\nGlue,3,", "Saw 2d | Glue 3d", ""),
]
DATES = [
    ("Task,From,To\nSaw,2027-03-01,2027-03-02\nGlue,2027-03-05,2027-03-09", "Saw 2d | Glue 3d @4d", "no links"),
    ("Task,Start,End,After\nSaw,2027-03-01,2027-03-02,\nGlue,2027-03-05,2027-03-09,Saw", TWO, "scheduled anew"),
    ("Task,Start,End\nSaw,2027-03-01 08:00,2027-03-01 11:00", "Saw 3h", "no links"),
    ("Task,Start,End\nSaw,2027-03-05,2027-03-05\nFair,2027-03-06,2027-03-06", "Saw 1d | Fair 1d @1d", "Mon-Sat"),
    ("Task,Start week,End week\nSaw,1,2\nGlue,3,3", "Saw 10d | Glue 5d @10d", "no links"),
    ("Task,Start,End,Duration\nSaw,2027-03-01,2027-03-12,2", "Saw 10d", "read as weeks"),
    ("Task,Start,End,Days\nSaw,4/5/27,4/6/27,2\nGlue,4/7/27,4/9/27,3", "Saw 2d | Glue 3d @2d", "no links"),
    ("Aufgabe;Beginn;Ende\nSaw;05.04.2027;05.04.2027", "Saw 1d", "--date-order mdy"),
]
OWNERS = [
    ("Task,Days,Who\nSaw,1,Alpha & Beta\nGlue,1,Beta/Gamma", "Saw 1d (Alpha; Beta) | Glue 1d (Beta; Gamma)", "Beta=1"),
    ("Task,Days,Who\nSaw,1,R&D\nGlue,1,QA/QC", "Saw 1d (R&D) | Glue 1d (QA/QC)", ""),
    ("Task,Days,Who\nSaw,1,@alpha @beta", "Saw 1d (alpha; beta)", ""),
    ("Task,Days,Who\nSaw,1,TBD\nGlue,1,TBD", "Saw 1d | Glue 1d", "nobody"),
    (
        "Task,Days,Who\nSaw,1,Alpha\nGlue,1,Beta\nTalk,1,All",
        "Saw 1d (Alpha) | Glue 1d (Beta) | Talk 1d (Alpha; Beta)",
        "All",
    ),
    ('Task,Days,Who\nSaw,1,"Delta, A"\nGlue,1,"Delta, B"', "Saw 1d (Delta, A) | Glue 1d (Delta, B)", "--comma list"),
    ('Task,Days,Who\nSaw,1,"Alpha, Beta"\nGlue,1,Beta', "Saw 1d (Alpha; Beta) | Glue 1d (Beta)", "Beta=1"),
    (
        "Task,Days,Crew\nSaw,1,2 joiners + 1 hoist\nGlue,1,Joiner",
        "Saw 1d (joiners*2; hoist) | Glue 1d (joiners)",
        "mean",
    ),
    ("Task,Days,Crew\nSaw,1,Joiner\nGlue,1,Joinner", "Saw 1d (Joiner) | Glue 1d (Joinner)", "did you mean Joiner"),
    ("Task,Days,Crew\nSaw,1,Crew A\nGlue,1,Crew B", "Saw 1d (Crew A) | Glue 1d (Crew B)", ""),
    ("Task,Days,Trade,Men,Plant\nSaw,1,Joiner,3,Hoist", "Saw 1d (Joiner*3; Hoist)", ""),
    ("Task,Days,Owner,Resources\nSaw,1,Alpha,Joiner", "Saw 1d (Joiner)", "--column Owner=resources"),
    ("Task,Work (h),Resources,Equipment\nSaw,12,Joiner[3],Hoist", "Saw 4h (Joiner*3; Hoist)", "work is shared"),
    (f"Task,Days,Who\nSaw,1,Alpha{PEOPLE}Alpha,Joiner", "Saw 1d (Joiner)", ""),
    (f"Task,Days,Who\nSaw,1,Joinner{PEOPLE}Alpha,Joiner", "Saw 1d (Joiner)", "did you mean Joiner"),
    (
        "Task,Days,Crew\nSaw,1,Joiner[4]\n[Resources]\nName,Capacity\nJoiner,4 #persons\nJoiner,4",
        "Saw 1d (Joiner*4)",
        "twice",
    ),
]
LANGUAGES = [
    (f"{header}\n1;Saw;{saw};\n2;Glue;3;{link}", f"Saw 2d | Glue 3d <Saw {meant}", "")
    for header, saw, link, meant in [
        ("N°;Tâche;Durée (jours ouvrés);Antécédents", "2 j", "1DD+1,5 jours", "SS+1d 4h"),
        ("Nr.;Vorgang;Dauer in Tagen;Vorgänger", "16 Std.", "1EE-1 Woche", "FF-5d"),
        ("Id;Nome da tarefa;Duração (dias);Predecessoras", "2 dias úteis", "1II+1 dia", "SS+1d"),
        ("ID;Nome attività;Durata (gg);Predecessori", "2 giorni", "1IF+2 ore", "SF+2h"),
        ("Nr;Taaknaam;Duur (dagen);Voorafgaande taken", "16 uur", "1EB+1 dag", "SF+1d"),
        ("Nr;Taak;Doorlooptijd in werkdagen;Voorganger", "2 dagen", "1BE+2 weken", "FS+10d"),
    ]
]
EXPORTS = [
    (
        "ID,Name,Begin date,End date,Duration,Completion,Predecessors,Outline number,Resources,Assignments\n"
        "0,Shelf,3/15/27,3/18/27,4,0,,1,,\n1,  Saw,3/15/27,3/16/27,2,0,,1.1,Alpha,7:50.00\n"
        "2,  Glue,3/16/27,3/18/27,3,0,1-FS>P-1D,1.2,,\n\n\nID,Name,e-mail,Phone,Default role\n7,Alpha,,,Default:0",
        "Saw 2d (Alpha*0.5) | Glue 3d <Saw FS-1d",
        "scheduled anew",
    ),
    (
        "Task ID,Name,Assignee,Start Date,Due Date,Parent task,Blocked By (Dependencies),Blocking (Dependencies)\n"
        "1200000000000001,Shelf,,2027-03-01,2027-03-05,,,\n"
        '1200000000000002,"Saw, plane",Alpha,2027-03-01,2027-03-04,Shelf,1299999999999999,1200000000000003\n'
        '1200000000000003,Glue,,,2027-03-05,Shelf,"Saw, plane",',
        "Saw, plane 4d (Alpha) | Glue 1d <Saw, plane",
        "not in the file",
    ),
    (
        "Summary,Issue key,Issue id,Original estimate,Inward issue link (Blocks),Inward issue link (Blocks),Parent\n"
        "Oil,SH-4,104,7200,SH-2,SH-3,101\nGlue,SH-3,103,86400,SH-2,,101\nSaw,SH-2,102,57600,,,101\nShelf,SH-1,101,,,,",
        "Oil 2h <Saw, Glue | Glue 3d <Saw | Saw 2d",
        "read as seconds",
    ),
]


@pytest.mark.parametrize(("text", "meant", "warning"), COLUMNS + LINKS + ROWS + DATES + OWNERS + LANGUAGES + EXPORTS)
def test_a_list_gives_what_it_means_and_names_its_doubts(read, caplog, text, meant, warning):
    assert brief(read(text)) == meant
    assert warning in caplog.text if warning else not caplog.text


@pytest.mark.parametrize(
    ("cell", "meant"),
    {
        "1 and 2": "Saw, Glue",
        "#1, #2": "Saw, Glue",
        "after task 2": "Glue",
        "1 - Saw; 2 (Glue)": "Saw, Glue",
        "Saw & Glue": "Saw, Glue",
        "1+2": "Saw, Glue",
        "1-3": "Saw, Glue, Sand",
        "2 (SS+1d)": "Glue SS+1d",
        "002FF +1w": "Glue FF+5d",
    }.items(),
)
def test_ways_to_name_tasks(read, cell, meant):
    project = read(f'ID,Task,Days,After\n1,Saw,1,\n2,Glue,1,\n3,Sand,1,\n4,Oil,1,"{cell}"')
    assert brief(project).endswith(f"Oil 1d <{meant}")


@pytest.mark.parametrize(
    ("text", "options", "meant"),
    [
        ("Task,Days,After\nSaw,2,\n\nGlue,3,\nSand,1,\nOil,1,3", {"numbering": "tasks"}, "Oil 1d <Sand"),
        ("ID,Task,Days\n4,Saw,6\n4.1,Glue,1", {"summaries": "all"}, "Glue 1d"),
        ("ID,Task,Days\n4,Saw,1\n4.1,Glue,1", {"summaries": "none"}, "Saw 1d | Glue 1d"),
        ('Task,Days,Who\nSaw,1,"Delta, A"', {"comma": "name"}, "Saw 1d (Delta, A)"),
        ("Task,Days,After\nSaw,2,\nGlue,TBD,Saw", {"missing_duration": "3d"}, TWO),
        ("Task,Size\nSaw,2", {"column": {"Size": "hours"}}, "Saw 2h"),
        ("Task,Days,Release\nSaw,2,1.5", {"column": {"Release": "release"}}, "Saw 2d @1d 4h"),
        ("Task,Days,Start\nSaw,2,2027-03-09", {"column": {"Start": "ignore"}, "start": "2027-03-01"}, "Saw 2d"),
        ("Task,Days,Not before\nSaw,2,5 Jan", {"start": "2027-12-29"}, "Saw 2d @5d"),
        ("Wat;Hoelang\nSaw;2", {"column": {"Wat": "name", "Hoelang": "duration"}}, "Saw 2d"),
    ],
)
def test_a_flag_gives_the_other_reading_and_settles_the_doubt(read, text, options, meant):
    assert brief(read(text, strict=True, **options)).endswith(meant)


@pytest.mark.parametrize(
    ("text", "message"),
    {
        "ID,Task,Days,After\n1,Saw,1,\n2,Glue,1,1\n4,Oil,1,2\n5,Wax,1,3": "row 5, column After: unknown predecessor",
        "Task,Start,End\nSaw,2027-03-09,2027-03-02": "row 2, column End: the task ends before it starts",
        "Task,Start,End\nSaw,03/04/2027,03/04/2027": "--date-order",
        "Task,Start,End\nSaw,3 Mar,9 Mar": "no year.*--start",
        "Task,Length (m)\nSaw,3": "--column",
        "ID,Days,After,Type\n1,1,,\n2,1,,\n3,1,1;2,FS;SS;FF": "3 values for 2 links",
    }.items(),
)
def test_what_has_no_sensible_reading_is_refused(read, text, message):
    with pytest.raises(rcpsp.InputError, match=message):
        read(text)


@pytest.mark.parametrize("end", ["2027-03-10", "2027-03-11"])
def test_stored_dates_show_that_weekends_are_worked(read, caplog, end):
    text = f"Task,Start,End,Days\nSaw,2027-03-01,{end},10"
    assert len(read(text).calendar.working_days) == 7 and "--working-days" in caplog.text
    assert len(read(text, working_days="Mon-Fri").calendar.working_days) == 5


def test_a_named_person_does_that_task_and_may_do_the_roles_others(read):
    tasks = "Task,Days,Who\nSaw,4,Beta\nGlue,2,Joiner\nSand,6,Joiner\nLift,1,Joiner[2]"
    result = rcpsp.solve(read(f"{tasks}{PEOPLE}Alpha,Joiner\nBeta,Joiner"), max_schedules=500)
    assert (result.status, result.makespan) == ("optimal", 7)
    assert [sorted(placement.people) for placement in result.schedule] == [
        ["Beta"],
        ["Beta"],
        ["Alpha"],
        ["Alpha", "Beta"],
    ]
