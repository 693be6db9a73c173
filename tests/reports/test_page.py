"""The HTML report in a real browser."""

import io
from dataclasses import replace

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader
from report_projects import BASELINE, FITTER_A, FITTER_B, NAMES, PAUSED, PROJECT, RESULT, flats

import rcpsp
from rcpsp.core.project import Project
from rcpsp.core.result import Result
from rcpsp.core.schedule import Schedule
from rcpsp.reports.outputs import report


@pytest.fixture
def open_page(browser, tmp_path):
    """Every test also shows that the page raises no error and fetches nothing."""
    page, path, problems = browser.new_page(offline=True), tmp_path / "plan.html", []
    page.on("pageerror", lambda error: problems.append(error.stack))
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
    return page.locator("#gantt .row").evaluate_all("rows => rows.map((row) => row.dataset.id)")


def lanes(page, chart):
    return page.locator(f"#{chart} .row > :first-child").all_text_contents()


def test_names_stay_text(open_page):
    page = open_page()
    assert page.locator("#gantt .row .task").all_text_contents() == NAMES
    assert page.title() == PROJECT.name
    assert page.locator("b, u, y, img[src=x]").count() == 0
    assert page.locator("img").evaluate("image => image.naturalWidth") > 0


def test_the_answers_come_first_and_the_search_last(open_page):
    page = open_page()
    expect(page.locator("main h2").first).to_have_text("When does it finish?")
    expect(page.locator("main h2").last).to_have_text("The search")


def test_a_benchmark_opens_with_its_figures(open_page):
    project = rcpsp.generate(12, seed=1)
    page = open_page(project, rcpsp.solve(project, method="rule"))
    expect(page.locator("main > :first-child")).to_contain_text("Lower bound")
    expect(page.locator(".answers, .sheet")).to_have_count(0)


def test_pointing_tells_why_a_task_starts_and_what_a_resource_does(open_page):
    page = open_page()
    page.locator("[data-id='4'] .bar").hover()
    expect(page.locator("#tip p")).to_contain_text("It waits for Crane, busy with “=1+1”.")
    expect(page.locator("#gantt .pointed, #gantt .ring")).to_have_count(2)
    page.locator("#people .bar").first.hover()
    for text in ("<b>x</b>", "Tue 2 Mar 2027", FITTER_B):
        expect(page.locator("#tip")).to_contain_text(text)
    page.locator("#loads .row svg").last.hover()
    expect(page.locator("#tip")).to_have_text("CraneUsed1Capacity1")
    page.hover("h1")
    expect(page.locator("#tip")).to_be_hidden()


def test_critical_work_is_named_in_words(open_page):
    assert open_page().locator("#gantt .row .float").all_text_contents() == [
        "critical",
        "critical",
        "5d",
        "critical",
        "critical",
    ]


def test_filters(open_page):
    page = open_page()
    page.select_option("#who", "Crane")
    assert (shown(page), lanes(page, "loads")) == (["2", "4"], ["Crane"])
    page.select_option("#who", FITTER_B)
    assert (shown(page), lanes(page, "people")) == (["1", "3"], [FITTER_B])
    page.select_option("#only", "critical")
    assert shown(page) == ["1"]
    page.fill("#find", "nothing")
    expect(page.locator("#count")).to_have_text("0 of 5")


def test_the_outline_folds_by_pointer_and_by_keyboard(open_page):
    plan = flats(2)
    page = open_page(plan.project, plan.result)
    page.click("[data-id='1'] .task")
    assert shown(page) == ["1", "2", "2.Wire", "2.Board", "2.Paint"]
    for key in "ArrowRight", "End":
        page.keyboard.press(key)
    expect(page.locator("#tip p")).to_have_text("It follows “Board”.")
    for key in "ArrowLeft", "ArrowLeft":
        page.keyboard.press(key)
    assert shown(page) == ["1", "1.Wire", "1.Board", "1.Paint", "2"]
    expect(page.locator("#current-row")).to_have_attribute("aria-expanded", "false")
    page.fill("#find", "paint")
    assert shown(page) == ["1", "1.Paint", "2", "2.Paint"]


def test_zoom_drag_and_fit(open_page):
    page = open_page()

    def first_bar():
        drawn = "new Promise((done) => requestAnimationFrame(() => done(document.querySelector('#gantt .bar'))))"
        return page.evaluate(f"{drawn}.then((bar) => [bar.x.baseVal.value, bar.width.baseVal.value])")

    left, width = first_bar()
    page.click("#zoom-in")
    assert first_bar() == pytest.approx([left, 2 * width])
    body = page.locator("#gantt .body")
    body.drag_to(body, source_position={"x": 1000, "y": 9}, target_position={"x": 900, "y": 9})
    assert first_bar() == pytest.approx([left - 100, 2 * width], abs=1)
    page.dispatch_event("#gantt", "wheel", {"deltaY": -1, "ctrlKey": True, "clientX": 900})
    assert first_bar()[1] == pytest.approx(2.5 * width)
    page.click("#zoom-fit")
    assert first_bar() == pytest.approx([left, width])


def test_of_three_thousand_tasks_only_those_in_sight_are_drawn(open_page):
    plan = flats(1000)
    page = open_page(plan.project, plan.result)
    page.locator("#gantt").evaluate("chart => chart.scrollTo(0, 1e6)")
    expect(page.locator("[data-id='1000.Paint']")).to_be_attached()
    assert len(shown(page)) < 60


def test_one_sheet_is_printed_alone(open_page):
    page = open_page()
    page.evaluate("window.print = () => {}")
    page.locator(".sheet summary").first.click()
    page.locator(".sheet button").first.click()
    (printed,) = PdfReader(io.BytesIO(page.pdf())).pages
    assert FITTER_A in printed.extract_text() and "Schedule" not in printed.extract_text()
    expect(page.locator("#gantt")).to_be_visible()


def test_switching_to_an_alternative(open_page):
    page = open_page()
    page.select_option("#plan", "1")
    expect(page.locator("[data-id='5'] .finish")).to_have_text("12 Mar 27")
    expect(page.locator(".answers:visible strong").first).to_have_text("Fri 12 Mar 2027")


def test_a_repaired_plan(open_page):
    page = open_page(result=replace(RESULT, schedule=PAUSED, alternatives=()), baseline=BASELINE)
    assert (page.locator("#gantt .pause").count(), page.locator("#gantt .before").count()) == (1, 3)
    assert page.locator("#gantt .note").all_text_contents() == ["+3d", "new", "new", "new", "cancelled"]
    expect(page.locator(".grounds")).to_contain_text("It is cancelled.")


def test_an_empty_project(open_page):
    assert shown(open_page(Project([]), Result(status="optimal", schedule=Schedule([])))) == []
