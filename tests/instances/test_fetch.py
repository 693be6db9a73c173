import http.server
import io
import socket
import threading
import zipfile

import pytest

from rcpsp.instances import fetch
from rcpsp.instances.sets import sources, tables_of

SET, TABLE = "/download_dataset.php?set=j30&mode=sm&format=zip", "/download_solution.php?set=j30&mode=sm&type=opt"
OPTIMA, CUT_SHORT = b"Par Inst Makespan\n1 1 43 0.3\n", object()


def archive(*names):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as zipped:
        for name in names:
            zipped.writestr(name, "content " * 200)
    return data.getvalue()


class Site(http.server.BaseHTTPRequestHandler):
    """Gives each path its answers in turn, and then 404."""

    def do_GET(self):
        self.server.asked.append(self.path)
        answer = (self.server.answers.get(self.path) or [404]).pop(0)
        body = answer if isinstance(answer, bytes) else b""
        self.send_response(answer if isinstance(answer, int) else 200)
        self.send_header("Content-Length", 99 if answer is CUT_SHORT else len(body))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("RCPSP_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.delenv("RCPSP_DATA", raising=False)
    monkeypatch.setattr(fetch, "PAUSES", (0, 0))
    return lambda: sorted(path.name for path in tmp_path.rglob("*") if path.is_file())


@pytest.fixture
def fetch_from(command):
    with http.server.HTTPServer(("127.0.0.1", 0), Site) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()

        def run(answers):
            server.answers, server.asked = answers, []
            status, _, errors = command("instances", "fetch", "j30", "--from", f"http://127.0.0.1:{server.server_port}")
            return status, errors, server.asked

        yield run
        server.shutdown()


def test_a_fetched_set_goes_by_name_and_is_not_fetched_again(fetch_from, command):
    assert "run rcpsp instances fetch j30" in command("bench", "j30", "--method", "rule")[2]
    assert fetch_from({SET: [archive("J301_1.SM", "j30/j301_2.sm", "j30.bas")], TABLE: [OPTIMA]})[0] == 0
    assert list(map(str, sources(["j30"]))) == ["j30/j301_1", "j30/j301_2"]
    assert [table.read_bytes() for table in tables_of("j30")] == [OPTIMA]
    assert ["j30", "2"] in [line.split()[:2] for line in command("instances", "list")[1].splitlines()]
    assert fetch_from({}) == (0, "", [])


def test_passing_faults_are_retried_and_the_older_address_is_tried(fetch_from):
    status, _, asked = fetch_from({SET: [503, CUT_SHORT, archive("j301_1.sm")], "/files/j30opt.sm": [OPTIMA]})
    assert (status, asked) == (0, [SET, SET, SET, TABLE, "/files/j30opt.sm"])


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (archive("j301_1.sm", "../j301_2.sm"), "unsafe path"),
        (archive("/j301_1.sm"), "unsafe path"),
        (archive("a/j301_1.sm", "b/j301_1.sm"), "twice"),
        (archive("readme.txt"), "no .sm instance"),
        (archive("j301_1.sm", "j301_2.sm", "j301_3.sm"), "unpacks to more than"),
        (archive("j301_1.sm")[:-30], "no sound zip archive"),
        (b"<html>Moved</html>", "no sound zip archive"),
        (b"x" * 5000, "larger than the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_archive_leaves_nothing_behind(fetch_from, cache, monkeypatch, answer, message):
    monkeypatch.setattr(fetch, "MAX_BYTES", 4000)
    status, errors, _ = fetch_from({SET: [answer]})
    assert status == 2 and message in errors and cache() == []


def test_a_bad_table_keeps_the_set_and_is_fetched_next_time(fetch_from, cache):
    status, errors, _ = fetch_from({SET: [archive("j301_1.sm")], TABLE: [b"<html>Sorry</html>"]})
    assert status == 2 and "no table of makespans" in errors and cache() == ["j301_1.sm"]
    assert fetch_from({TABLE: [OPTIMA]}) == (0, "", [TABLE])


def test_being_offline_is_said_in_one_line(command):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        status, _, errors = command("instances", "fetch", "j30", "--from", f"http://127.0.0.1:{deaf.getsockname()[1]}")
    assert status == 2 and "Are you offline?" in errors and errors.count("\n") == 1


def test_only_psplibs_sets_and_web_addresses_are_taken(command):
    assert "not one of PSPLIB's sets" in command("instances", "fetch", "rg300", "--from", "folder")[2]
    assert "must start with https://" in command("instances", "fetch", "j30", "--from", "folder")[2]
