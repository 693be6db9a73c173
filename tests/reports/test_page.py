"""The HTML report in a real browser."""

import shutil
from dataclasses import replace

import pytest
from playwright.sync_api import expect, sync_playwright
from report_projects import BASELINE, FITTER_B, NAMES, PAUSED, PROJECT, RESULT

from rcpsp.core.project import Project
from rcpsp.core.result import Result
from rcpsp.core.schedule import Schedule
from rcpsp.reports.outputs import report

QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
QUIET += ["--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        pytest.skip("no Chromium or Chrome on PATH to open the page in")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def open_page(browser, tmp_path):
    """Every test also shows that the page raises no error and fetches nothing."""
    page, path, problems = browser.new_page(offline=True), tmp_path / "plan.html", []
    page.on("pageerror", problems.append)
    page.on("console", lambda message: problems.append(message.text))
    page.on("request", lambda r: r.url == path.as_uri() or r.url.startswith("data:") or problems.append(r.url))

    def open_page(project=PROJECT, result=RESULT, baseline=None):
        report(project, result, path, baseline=baseline)
        page.goto(path.as_uri())
        return page

    yield open_page
    page.close()
    assert problems == []


def shown(page):
    return [label.split()[0] for label in page.locator("#gantt .label").all_text_contents()]


def test_names_stay_text(open_page):
    page = open_page()
    assert sorted(label[3:] for label in page.locator("#gantt .label").all_text_contents()) == sorted(NAMES)
    assert page.title() == PROJECT.name
    assert page.locator("b, u, y, img[src=x]").count() == 0
    assert page.locator("img").evaluate("image => image.naturalWidth") > 0


def test_hover_tells_of_an_activity_and_of_a_resource(open_page):
    page = open_page()
    page.locator("#gantt .bar").first.hover()
    for text in ("<b>x</b>", "2027-03-02", FITTER_B):
        expect(page.locator("#tip")).to_contain_text(text)
    expect(page.locator("#gantt .pointed")).to_have_count(2)
    page.locator("#loads .lane").last.hover()
    expect(page.locator("#tip")).to_have_text("CraneUsed1Capacity1")
    page.hover("h1")
    expect(page.locator("#tip")).to_be_hidden()


def test_filters(open_page):
    page = open_page()
    page.select_option("#resource", "Crane")
    assert (shown(page), page.locator("#loads .label").all_text_contents()) == (["2", "4"], ["Crane"])
    page.select_option("#resource", "")
    page.select_option("#person", FITTER_B)
    assert (shown(page), page.locator("#people .label").all_text_contents()) == (["1", "3"], [FITTER_B])
    page.check("#critical")
    assert shown(page) == ["1"]
    page.fill("#find", "nothing")
    expect(page.locator("#count")).to_have_text("0 of 5")


def test_zoom_drag_and_fit(open_page):
    page = open_page()

    def first_bar():
        drawn = "new Promise((done) => requestAnimationFrame(() => done(document.querySelector('#gantt .bar'))))"
        return page.evaluate(f"{drawn}.then((bar) => [bar.x.baseVal.value, bar.width.baseVal.value])")

    left, width = first_bar()
    page.click("#zoom-in")
    assert first_bar() == pytest.approx([left, 2 * width])
    page.locator("#gantt").drag_to(
        page.locator("#gantt"), source_position={"x": 700, "y": 9}, target_position={"x": 600, "y": 9}
    )
    assert first_bar() == pytest.approx([left - 100, 2 * width], abs=1)
    page.dispatch_event("#gantt", "wheel", {"deltaY": -1, "ctrlKey": True, "clientX": 600})
    assert first_bar()[1] == pytest.approx(2.5 * width)
    page.click("#zoom-fit")
    assert first_bar() == pytest.approx([left, width])


def test_switching_to_an_alternative(open_page):
    page = open_page()
    page.select_option("#plan", "1")
    page.locator("#gantt .bar").last.hover()
    expect(page.locator("#tip")).to_contain_text("2027-03-12")
    expect(page.locator("[data-plan='1']")).to_be_visible()
    expect(page.locator("[data-plan='0']")).to_be_hidden()


def test_a_repaired_plan(open_page):
    page = open_page(result=replace(RESULT, schedule=PAUSED, alternatives=()), baseline=BASELINE)
    assert "gone" in shown(page)
    assert (page.locator("#gantt .pause").count(), page.locator("#gantt .before").count()) == (1, 3)


def test_an_empty_project(open_page):
    page = open_page(Project([]), Result(status="optimal", schedule=Schedule([])))
    expect(page.locator("#count")).to_have_text("0 activities")
