"""The page follows a review's kept reading as a run does, and what it saves is what the next run reads."""

import json
import shutil
from pathlib import Path

import pytest
from clicks import Clicks
from support import ROOT, command, html_text

CASE = ROOT / "tests/edits/cases/means-beside-correlations"


def measures(results):
    return [one["measure"] for one in results["analyses"]]


@pytest.fixture
def page(living, tmp_path):
    """On a stored review of correlations, whose sheet has since got means."""
    shutil.copy(CASE / "before.csv", "sheet.csv")
    living.run()
    shutil.copy(CASE / "after.csv", "sheet.csv")
    return Clicks(tmp_path).press("Open sheet")


def test_it_warns_with_buttons_and_no_flags(page):
    assert measures(page.results) == ["COR"]
    assert '"M", "SD" are new' in page.text("result") and "--set" not in page.text("result")


def test_the_report_gives_the_same_answers_as_settings(page, living):
    living.run()
    report = html_text(Path("reports/r/report.html").read_text("utf-8"))
    assert "To leave that out for good, set ignore to “M” and “SD”." in report


@pytest.mark.slow
@pytest.mark.parametrize(
    ("button", "expected"),
    [("Analyse that", ["COR", "MEAN"]), ("Leave that out", ["COR"]), ("Read the file afresh", ["MEAN"])],
)
def test_a_choice_is_saved_and_holds(page, living, tmp_path, button, expected):
    assert measures(page.press(button).results) == expected and "are new" not in page.text("result")
    page.save(tmp_path)
    assert measures(living.published()) == expected
    assert not living.run() and measures(living.published()) == expected
    assert measures(Clicks(tmp_path).press("Open sheet").results) == expected


@pytest.mark.slow
def test_the_command_at_its_foot_works_with_the_reading_that_it_offers(page):
    Path("r-reading.yaml").write_bytes(page.press("get-reading").wait().client.get("/download").data)
    _, *words = page.text("command-line").split()
    assert measures(json.loads(command(*words, "--json").stdout)) == ["COR"]


def test_a_file_that_is_only_open_keeps_its_reading_too():
    shutil.copy(CASE / "before.csv", "sheet.csv")
    page = Clicks("sheet.csv")
    shutil.copy(CASE / "after.csv", "sheet.csv")
    assert measures(page.go().results) == ["COR"]
