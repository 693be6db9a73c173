import os
import pty
import subprocess
import sys
from dataclasses import replace

import pytest
from defusedxml import ElementTree
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from pypdf import PdfReader
from report_projects import FITTER_A, NAMES, PROJECT, RESULT, flats

import rcpsp
from rcpsp.reports import fonts
from rcpsp.reports.outputs import report
from rcpsp.reports.paper import document
from rcpsp.reports.paper.canvas import fitted, wrapped
from rcpsp.reports.paper.flow import HEIGHT, WIDTH
from rcpsp.reports.plan import Plan

SECTIONS = ["When does it finish?", "Thu 11 Mar 2027", "Schedule", "Who does what", "Resource use", "Alternatives"]


def svg_text(path):
    return "\n".join(element.text for element in ElementTree.parse(path).iter() if element.text)


def pdf_text(path):
    return "\n".join(page.extract_text() for page in PdfReader(path).pages)


def named(name):
    return replace(PROJECT, activities=[replace(activity, name=name) for activity in PROJECT.activities])


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """The machine has one font, whose one character is 工."""
    pen, builder, path = TTGlyphPen(None), FontBuilder(1000), tmp_path / "one.ttf"
    pen.moveTo((0, 0)), pen.lineTo((0, 700)), pen.lineTo((700, 700)), pen.closePath()
    builder.setupGlyphOrder([".notdef", "work"])
    builder.setupCharacterMap({ord("工"): "work"})
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "work": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (500, 0), "work": (900, 0)})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable(
        {"familyName": "Onesign", "styleName": "Regular", "fullName": "Onesign", "psName": "Onesign"}
    )
    builder.setupOS2(usWeightClass=400)
    builder.setupPost()
    builder.save(path)
    (tmp_path / "broken.ttf").write_text("no font")
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [str(tmp_path / "broken.ttf"), str(path)])
    monkeypatch.setattr(fonts, "_in_use", [])
    caches = [each for each in vars(fonts).values() if hasattr(each, "cache_clear")]
    for each in caches:
        each.cache_clear()
    yield
    for each in caches:
        each.cache_clear()


@pytest.mark.parametrize(("name", "read"), [("plan.svg", svg_text), ("plan.pdf", pdf_text)])
def test_every_section_is_there_and_names_stay_text(tmp_path, name, read):
    report(PROJECT, RESULT, tmp_path / name)
    assert [part for part in [*SECTIONS, *NAMES, FITTER_A, PROJECT.name] if part not in read(tmp_path / name)] == []


def test_the_answers_come_first_and_the_search_last(tmp_path):
    report(PROJECT, RESULT, tmp_path / "plan.pdf")
    first, *_, last = (page.extract_text() for page in PdfReader(tmp_path / "plan.pdf").pages)
    assert "Could it be shorter?" in first and "Lower bound" not in first
    assert "Lower bound" in last and "Convergence" in last


def test_a_benchmark_opens_with_its_figures():
    project = rcpsp.generate(70, seed=1)
    pages = document.pages(Plan.of(project, rcpsp.solve(project, method="rule")))
    texts = [text.text for page in pages for text in page.texts]
    assert "Makespan: " in texts[1] and "When does it finish?" not in texts
    assert {activity.id for activity in project.activities} <= {*texts}


def test_a_long_plan_has_every_task_in_the_chart_and_on_a_sheet_and_nothing_leaves_the_page():
    plan = flats(50)
    pages = document.pages(plan)
    texts = [text.text for page in pages for text in page.texts]
    assert {texts.count(id) for id in plan.project.position} == {3}  # with the chain that drives the finish
    assert [name for page in pages for _, name in page.bookmarks][:3] == ["Flats", "Overview", "Schedule"]
    points = [point for page in pages for shape in page.shapes for point in shape.points]
    points += [(t.x + fonts.width(t.text, t.size, t.bold), t.baseline) for page in pages for t in page.texts]
    assert all(20 < x < WIDTH - 20 and 20 < y < HEIGHT - 10 for x, y in points)


def test_long_text_is_cut_or_wrapped_to_its_room():
    text = "Pour the foundations of the " + "north" * 9
    assert fitted(text, 60).endswith("…") and 50 < fonts.width(fitted(text, 60), 7.5) <= 60
    assert "".join(wrapped(text, 60)).replace(" ", "") == text.replace(" ", "")
    assert max(fonts.width(line, 7.5) for line in wrapped(text, 60)) <= 60


def test_an_installed_font_fills_in(installed, tmp_path, caplog):
    for name in "plan.pdf", "plan.png":
        report(named("a\x00b 工"), RESULT, tmp_path / name)
    assert "工" in pdf_text(tmp_path / "plan.pdf") and b"Onesign" in (tmp_path / "plan.pdf").read_bytes()
    assert (fonts.families("a 工"), fonts.width("工", 10)) == (["DejaVu Sans", "Onesign"], pytest.approx(9, abs=0.01))
    assert caplog.messages == []


def test_a_character_that_no_font_has_gets_one_warning_and_stays_in_svg(installed, tmp_path, caplog):
    for name in "plan.svg", "plan.pdf":
        report(named("工程"), RESULT, tmp_path / name)
    assert "工程" in svg_text(tmp_path / "plan.svg")
    assert [message.split(";")[0] for message in caplog.messages] == ["no installed font has the characters 程"]


def test_a_terminal_shows_progress_and_a_killed_run_leaves_no_draft(tmp_path):
    plan, (terminal, errors) = flats(1000), pty.openpty()
    rcpsp.write(plan.project, tmp_path / "flats.json")
    flags = ["--method", "rule", "-o", "plan.pdf"]
    command = [sys.executable, "-m", "rcpsp", "solve", "flats.json", *flags]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=errors) as process:
        os.close(errors)
        shown = b""
        while b"plan.pdf: page" not in shown:
            shown += os.read(terminal, 1000)
        process.kill()
    os.close(terminal)
    assert {path.name for path in tmp_path.iterdir()} <= {"flats.json", "plan.pdf"}
