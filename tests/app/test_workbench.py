"""The server of `rcpsp open`, without a browser."""

import io
import random
import socket
import time

import pytest
from dated_projects import dated_project
from lagged_projects import dated_lagged_project
from random_projects import random_project
from staffed_projects import random_staffed_project

import rcpsp
from rcpsp.formats import project_json
from rcpsp.formats.json_fields import dumps
from rcpsp.formats.read_options import ReadOptions
from rcpsp.workbench import downloads, server
from rcpsp.workbench.session import Session

OWN = {"Origin": "http://localhost"}


class Visitor:
    def __init__(self, **options):
        self.session = Session(ReadOptions(**options))
        self.client = server.create_app(self.session, "token", 80).test_client()

    def post(self, action, **fields):
        return self.client.post(f"/token/{action}", json={k: str(v) for k, v in fields.items()}, headers=OWN)

    def act(self, action, **fields):
        """The error, if any, once the work is done."""
        assert self.post(action, **fields).status_code == 200
        return self.wait()

    def upload(self, name, data):
        self.client.post("/token/file", query_string={"name": name}, data=data, headers=OWN)
        return self.wait()

    def wait(self):
        while (state := self.client.get("/token/state").json)["doing"]:
            time.sleep(0.005)
        assert self.client.get("/token/view").status_code == 200
        return state["error"]

    @property
    def plan(self):
        return self.session.step.gantt.plan


@pytest.fixture
def cafe():
    visitor = Visitor()
    assert (visitor.act("example", name="cafe"), visitor.act("solve")) == ("", "")
    return visitor


@pytest.mark.parametrize(
    ("path", "headers"),
    [
        ("/", {}),
        ("/state", {}),
        ("/tokem/state", {}),
        ("/tök/", {}),
        ("/token/state", {"Host": "elsewhere.invalid"}),
        ("/token/state", {"Host": "localhost:81"}),
        ("/token/state", {"Origin": "http://elsewhere.invalid"}),
        ("/token/state", {"Origin": "null"}),
    ],
)
def test_only_its_own_page_is_answered(path, headers):
    assert Visitor().client.get(path, headers=headers).status_code == 403


def test_a_change_needs_the_own_origin():
    visitor = Visitor()
    assert visitor.client.post("/token/example", json={"name": "cafe"}).status_code == 403
    assert visitor.session.steps == []


def test_no_path_is_taken_from_a_request(tmp_path):
    (private := tmp_path / "private.csv").write_text("Task,Days,Resources\nSecret,1,Spy\n")
    visitor = Visitor()
    assert visitor.post("example", name=private).status_code == 404
    visitor.upload(str(private), b"Task,Days\nOpen,1\n")
    visitor.act("correct", resources=private, people=private)
    assert (visitor.session.step.reading.options, visitor.session.step.project.activities[0].name) == (
        ReadOptions(),
        "Open",
    )
    assert visitor.post("download", what="project", format="../x.json").status_code == 400


def test_an_upload_keeps_to_the_limit(monkeypatch):
    monkeypatch.setattr(server, "MAX_FILE_BYTES", 2**21)
    response = Visitor().client.post("/token/file?name=a.csv", data=b"x" * (2**21 + 1), headers=OWN)
    assert (response.status_code, response.json) == (413, {"error": "It is larger than the limit of 2 MB."})


def test_a_port_that_is_taken_and_a_file_that_is_missing_are_named(command, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, output, errors = command("open", "--no-browser", "--port", taken.getsockname()[1])
    assert (status, output, "--port" in errors) == (2, "", True)
    assert "no such file" in command("open", tmp_path / "absent.xlsx")[2]


def test_a_unit_and_a_capacity_are_corrected_and_a_bad_one_changes_nothing():
    visitor = Visitor(start="2027-03-01")
    visitor.upload("a.csv", b"Task,Duration,Resources\nDig,16,Crew\nFence,16,Crew\n")
    assert visitor.act("correct", duration_unit="hours", start="2027-03-01", **{"capacity:Crew": "2"}) == ""
    assert "--start" in visitor.act("correct", start="soon")
    visitor.act("solve")
    assert visitor.plan.moment(visitor.plan.schedule.makespan, finish=True) == "Tue 2 Mar 2027"


def test_the_columns_of_a_sheet_that_fails_are_offered():
    visitor = Visitor()
    visitor.upload("a.csv", b"Task,Days,After\nDig,1,77\n")
    assert visitor.session.step.project is None
    assert 'name="column:After"' in visitor.client.get("/token/view").json["parts"]["reading"]


def test_more_capacity_shortens_the_plan_and_undo_and_redo_retrace_it(cafe):
    before = cafe.plan.schedule
    assert cafe.act("ask", kind="capacity", resource="Electrician", capacity=2) == ""
    after = cafe.plan.schedule
    assert (after.makespan, cafe.plan.baseline) == (before.makespan - 2, before)
    cafe.act("undo")
    assert cafe.plan.schedule == before
    cafe.act("redo")
    assert cafe.plan.schedule == after


def test_nobody_works_on_their_leave(cafe):
    assert cafe.act("ask", kind="leave", who="person:Joiner A", first="2027-04-19", last="2027-04-21") == ""
    plan = cafe.plan
    worked = {day for p in plan.schedule if "Joiner A" in p.people for span in plan.at_work(p) for day in range(*span)}
    assert worked and not worked & {10, 11, 12}


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"kind": "pin", "task": 3, "start": "2027-04-06"}, "the work before it takes until Wed 14 Apr 2027"),
        ({"kind": "capacity", "resource": "Joiner", "capacity": 1}, "No plan is possible in which Joiner has"),
        ({"kind": "capacity", "resource": "Joiner", "capacity": 1.5}, "steps of 1"),
        ({"kind": "duration", "task": 3, "duration": "long"}, "such as 2d"),
        ({"kind": "duration", "task": 99, "duration": 1}, "no task 99"),
        ({"kind": "leave", "who": "person:Plumber", "first": "2027-04-10", "last": "2027-04-11"}, "no working time"),
        ({"kind": "progress", "task": 1, "percent": 101, "day": "2027-04-06"}, "100%"),
    ],
)
def test_a_change_that_cannot_be_says_why_and_changes_nothing(cafe, fields, message):
    step = cafe.session.step
    assert message in cafe.act("ask", **fields)
    assert cafe.session.step is step


def test_a_change_that_misses_the_deadline_says_by_how_much():
    visitor = Visitor()
    visitor.upload("a.json", b'{"deadline": 3, "activities": [{"id": "a", "duration": 2}]}')
    visitor.act("solve")
    visitor.act("ask", kind="duration", task="a", duration=5)
    assert visitor.session.step.said.endswith(
        "misses the deadline of period 3 by 2 periods, so the deadline is lifted."
    )


def test_stop_keeps_the_best_plan_and_one_thing_is_done_at_a_time():
    visitor = Visitor()
    visitor.upload(
        "hard.json", dumps(project_json.to_document(rcpsp.generate(120, resource_strength=0.1, resource_factor=1)))
    )
    visitor.post("solve", seconds=600)
    while "ends" not in visitor.client.get("/token/state").json["progress"]:
        time.sleep(0.01)
    assert visitor.post("undo").status_code == 400
    assert visitor.act("stop") == ""
    assert (visitor.plan.result.stopped_by, visitor.plan.result.status) == ("interrupt", "feasible")


def test_every_download_and_the_edited_project_holds_the_changes(cafe, tmp_path):
    cafe.act("ask", kind="duration", task=5, duration="2w")
    cafe.act("ask", kind="leave", who="person:Joiner A", first="2027-04-19", last="2027-04-21")
    cafe.act("ask", kind="pin", task=16, start="2027-04-26")
    cafe.act("ask", kind="progress", task=2, percent=25, day="2027-04-09")
    assert len(cafe.session.steps) == 6
    for format in downloads.REPORTS:
        response = cafe.post("download", what="plan", format=format)
        assert f"cafe - plan.{format}" in response.headers["Content-Disposition"]
        (tmp_path / f"plan.{format}").write_bytes(response.data)
    for format in "json", "xlsx", "csv":
        project = rcpsp.read(io.BytesIO(cafe.post("download", what="project", format=format).data))
        assert (project.activity("5").modes[0].duration, project.status) == (10, 5)
        assert rcpsp.solve(project).makespan == cafe.plan.result.makespan
        assert format != "json" or rcpsp.check(project, tmp_path / "plan.json") == []


@pytest.mark.parametrize("make", [random_project, dated_project, dated_lagged_project, random_staffed_project])
def test_random_changes_give_a_valid_plan_or_a_reason(make):
    taken = set()
    for seed in range(12):
        rng, visitor, project = random.Random(seed), Visitor(), make(seed, 5)
        visitor.upload("a.json", dumps(project_json.to_document(project)))
        visitor.act("solve")

        def day(project=project, rng=rng):
            return project.dates.date_of(rng.randrange(12)) if project.dates else rng.randrange(12)

        for _ in range(6 * bool(visitor.session.step.gantt)):
            kind = rng.choice(["duration", "capacity", "leave", "pin", "unpin", "progress", "as-planned"])
            task, resource = (
                rng.choice(project.activities).id,
                rng.choice([r.id for r in project.resources if r.renewable]),
            )
            who = rng.choice([f"resource:{resource}", *(f"person:{person.name}" for person in project.people)])
            amounts = {"duration": rng.randrange(5), "capacity": rng.randrange(6), "percent": rng.choice([0, 40, 100])}
            first, last = sorted([day(), day()])
            error = visitor.act(
                "ask",
                kind=kind,
                task=task,
                resource=resource,
                who=who,
                first=first,
                last=last,
                start=day(),
                day=day(),
                **amounts,
            )
            assert "failed" not in error, (seed, kind, error)
            step = visitor.session.step
            assert step.result.nearest or rcpsp.check(step.project, step.result) == []
            assert visitor.client.get("/token/task", query_string={"id": task}).status_code == 200
            taken |= set() if error else {kind}
    assert len(taken) == 7
