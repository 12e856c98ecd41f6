"""The page in a real browser. Each test also fails for any console message, and any request to another address."""

import json
from contextlib import ExitStack

import pytest
from axe_playwright_python.sync_playwright import Axe
from browser import chromium, needs_chromium, serving
from playwright.sync_api import expect
from support import ARMS, DATA, ROOT, TRIALS, command, pdf_text, workbook

pytestmark = [pytest.mark.slow, needs_chromium]
expect.set_options(timeout=120_000)
ARM_ROWS = "study,group,n,mean,sd\nAbel,yoga,20,5.1,2\nAbel,walk,22,6.3,2.2\nBrun,yoga,35,4.2,1.9\nBrun,walk,33,6.9,2.4\n"
LETTERS = TRIALS.replace(ARMS, "A,B,C,D,E,F,G")
SIX = ("Treatment: N", "Treatment: Mean", "Treatment: SD", "Control: N", "Control: Mean", "Control: SD")


@pytest.fixture
def open_page(tmp_path):
    noise, requests = [], []
    with ExitStack() as stack:

        def start(*words):
            server = stack.enter_context(serving(*words, "--no-browser", cwd=tmp_path))
            page = stack.enter_context(chromium()).new_page(viewport={"width": 1440, "height": 900})
            page.set_default_timeout(120_000)
            page.on("console", lambda message: noise.append(message.text))
            page.on("pageerror", lambda error: noise.append(str(error)))
            own = (server.address.rpartition("/")[0], "data:", "blob:")
            page.on("request", lambda request: request.url.startswith(own) or requests.append(request.url))
            page.goto(server.address)
            page.server = server
            return page

        yield start
        assert (noise, requests) == ([], [])


def settled(page):
    page.wait_for_selector("body:not(.waiting)")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    settled(page)


def drop(page, name, text):
    files = page.evaluate_handle(
        "([name, text]) => { const all = new DataTransfer(); all.items.add(new File([text], name)); return all; }",
        [name, text],
    )
    page.dispatch_event("main", "drop", {"dataTransfer": files})


def downloaded(page, act):
    with page.expect_download() as caught:
        act()
    return caught.value.path()


def passes_axe(page):
    settled(page)
    faults = Axe().run(page).response["violations"]
    assert [(one["id"], one["nodes"][0]["html"], one["nodes"][0]["failureSummary"]) for one in faults] == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_from_a_dropped_file_to_a_pdf(open_page):
    page = open_page()
    passes_axe(page)
    drop(page, "pain.csv", TRIALS)
    page.get_by_label("Measure", exact=True).select_option("MD")
    expect(page.locator("#plot")).to_contain_text("−2.70 [−3.73, −1.67]")
    expect(page.locator("#command-line")).to_have_text("hetflow analyse pain.csv --set measure=MD")

    def ask():
        press(page, "PDF")
        expect(page.get_by_role("progressbar")).to_be_visible()

    text = pdf_text(downloaded(page, ask))
    assert "pooled mean difference" in text and "Brun 2004" in text
    passes_axe(page)
    page.reload()
    expect(page.get_by_label("Measure", exact=True)).to_have_value("MD")


def test_a_question_is_answered_and_undone(open_page, sheet):
    page = open_page(sheet(ARM_ROWS), "--measure", "MD")
    passes_axe(page)
    page.get_by_role("button", name="Yoga against walk").click()
    expect(page.locator("#plot")).to_contain_text("−2.70")
    press(page, "Undo")
    page.get_by_role("button", name="Walk against yoga").click()
    expect(page.locator("#plot")).to_contain_text("2.70 [1.67, 3.73]")


def test_a_b_c_is_mapped_by_clicks_and_saved_as_a_project_that_gives_the_same(open_page, tmp_path):
    page = open_page()
    drop(page, "pain.csv", LETTERS)
    for letter, role in zip("BCDEFG", SIX, strict=True):
        page.click(f"#column-{letter}")
        press(page, role)
    page.get_by_label("Measure", exact=True).select_option("MD")
    expect(page.locator("#plot")).to_contain_text("−2.70 [−3.73, −1.67]")
    page.click("#more summary")
    on_the_page = downloaded(page, lambda: page.click("#get-json")).read_bytes()

    press(page, "Save as project")
    passes_axe(page)
    press(page, "Save and run")
    expect(page.locator("#task")).to_contain_text("The run is done")
    results = tmp_path / "pain/reports/pain/results.json"
    assert results.read_bytes() == on_the_page
    (tmp_path / "again").mkdir()
    for name in ("config", "data"):
        (tmp_path / "pain" / name).rename(tmp_path / "again" / name)
    assert command("run", "-d", tmp_path / "again", "--formats", "html").returncode == 0
    assert (tmp_path / "again/reports/pain/results.json").read_bytes() == on_the_page
    assert [study["y"] for study in json.loads(on_the_page)["analyses"][0]["studies"]] == [-1.2, -2.7, -0.2]


def tab_to(page, name):
    """With the Tab key alone, to what has this id, label or text."""
    for _ in range(200):
        found = page.evaluate("(e => [e.id, e.ariaLabel, e.textContent.trim()])(document.activeElement)")
        if name in found:
            return
        page.keyboard.press("Tab")
    pytest.fail(f"the Tab key never reaches {name}")


def test_by_keyboard_alone(open_page, sheet):
    page, path = open_page(), sheet(LETTERS + "Dunn 2012,30,4,2,30,7.5,2\n")

    def key(name):
        page.keyboard.press(name)
        settled(page)

    with page.expect_file_chooser() as chooser:
        tab_to(page, "file")
        page.keyboard.press("Enter")
    chooser.value.set_files(path)
    page.wait_for_selector("#grid")
    for letter, role in zip("BCDEFG", SIX, strict=True):
        tab_to(page, f"column-{letter}")
        key("Enter")
        tab_to(page, role)
        key("Enter")
        expect(page.locator(f"#column-{letter}")).to_be_focused()
    tab_to(page, "Row 1, the header")
    for name in (*["ArrowDown"] * 4, "Enter"):
        key(name)
    tab_to(page, "study")
    key("Space")
    expect(page.locator("#grid .aside")).to_contain_text("left it out")
    tab_to(page, "set-measure")
    key("ArrowDown")
    expect(page.locator("#set-measure")).to_be_focused()
    expect(page.locator("#plot")).to_contain_text("−2.70 [−3.73, −1.67]")
    tab_to(page, "Brun 2004")
    key("Enter")
    expect(page.get_by_role("button", name="Row 3")).to_be_focused()
    key("Enter")
    key("Escape")
    expect(page.locator("dialog")).to_be_hidden()
    key("Control+z")
    expect(page.locator("#figures")).to_contain_text("SMD")
    tab_to(page, "get-html")
    assert "Across 3 studies" in downloaded(page, lambda: key("Enter")).read_text("utf-8")


def test_a_workbook_is_followed_and_every_view_passes_axe(open_page, tmp_path):
    rows = f"Our sheet\n{TRIALS}Dunn 2012,30,4,NR,30,7.5,2\nTotal,135,,,133,,\n"
    page = open_page(workbook(tmp_path / "book.xlsx", Pain=rows, Notes="Ask about Dunn"))
    page.get_by_role("link", name="Show the cells").click()
    expect(page.locator(".lit")).to_have_text("NR")
    page.click("#more summary")
    for width in (1440, 400):
        page.set_viewport_size({"width": width, "height": 900})
        passes_axe(page)
    page.set_viewport_size({"width": 1440, "height": 900})
    for opener in ("#column-A", "#grid tbody button >> nth=2", "#outcomes", "#reading"):
        page.click(opener)
        page.wait_for_selector("dialog[open]")
        page.evaluate("document.querySelectorAll('dialog details').forEach((one) => (one.open = true))")
        passes_axe(page)
        press(page, "Close")
    workbook(tmp_path / "book.xlsx", Pain=rows.replace("NR", "2"), Notes="Done")
    expect(page.locator("#words")).to_contain_text("Across 4 studies")
    drop(page, "broken.xlsx", "PK\x03\x04 cut short")
    expect(page.locator("#result")).to_contain_text("This file cannot be analysed")
    passes_axe(page)


def test_a_project_with_a_revman_file_is_run_and_hetflow_quits(open_page, sheet):
    revman = next((ROOT / "tests/golden/reviews").glob("*.rm5"))
    config = {"formats": ["html"], "reviews": {"asthma": str(DATA / "gibson2002.csv"), "revman": str(revman)}}
    page = open_page(sheet(json.dumps(config), "project/config/config.yaml").parents[1])
    press(page, "Run all")
    expect(page.locator(".state")).to_have_text(["Up to date"] * 2)
    expect(page.locator("#task")).to_contain_text("The run is done")
    passes_axe(page)
    with page.expect_popup() as report:
        page.locator("#listed-asthma").get_by_role("link", name="HTML").click()
    expect(report.value.locator("#filter")).to_be_visible()
    page.locator("#listed-revman").get_by_role("button", name="Open").click()
    expect(page.locator("#plot table")).to_be_visible()
    passes_axe(page)
    press(page, "Quit")
    expect(page.locator("#notice")).to_contain_text("hetflow has stopped")
    assert page.server.wait(60) == 0
