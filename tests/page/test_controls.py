"""The settings beside the sheet."""

import pytest
from clicks import Clicks
from support import DATA, ROOT, TRIALS

from hetflow.config.options import assignments_of, from_assignments
from hetflow.model.options import Options
from hetflow.page import outcome

ABSENCE = "Any absence from work or school"


def test_the_summary_follows_the_measure_and_the_model(sheet):
    page = Clicks(sheet(TRIALS)).choose("set-measure", "Mean difference").choose("set-model", "Common")
    weights = [1 / (4 / 20 + 4.84 / 22), 1 / (3.61 / 35 + 5.76 / 33), 1 / (4.41 / 50 + 4 / 48)]
    pooled = sum(w * y for w, y in zip(weights, (1.2, 2.7, 0.2), strict=True)) / sum(weights)
    assert page.text("figures").startswith(f"Pooled MD−{pooled:.2f}")
    assert page.text("command-line") == "hetflow analyse sheet.csv --set model=common --set measure=MD"
    assert "Risk ratio" not in page.text("set-measure")
    assert page.choose("set-model", "Automatic").settings == {"measure=MD"}


def test_a_setting_is_for_the_analysis_in_view_or_for_all():
    page = Clicks(DATA / "gibson2002.csv").choose("analysis", "2").choose("set-measure", "Odds ratio")
    assert page.settings == {f"analyses.{ABSENCE}.measure=OR"}
    page.choose("set-model", "Common")
    assert [(one["measure"], one["model"]) for one in page.results["analyses"]] == [
        ("SMD", "random"),
        ("OR", "common"),
    ]
    page.send({"do": "scope", "value": "all"}).choose("set-model", "Common")
    assert page.settings == {f"analyses.{ABSENCE}.measure=OR", "model=common"}

    page.press("column-A").tick("filter-form", "Days off work or school")
    assert f'The settings for "{ABSENCE}" were dropped' in page.text("news") and page.results
    assert f"analyses.{ABSENCE}.measure=OR" in page.press("undo").settings


def test_subgroups_moderators_and_favours():
    page = Clicks(DATA / "molloy2014.csv").choose("set-subgroup", "design")
    assert [one["name"] for one in page.results["analyses"][0]["subgroups"]] == [
        "cross-sectional",
        "prospective",
    ]
    page.tick("set-moderators-form", "Year", "Subgroup")
    assert {"moderators=year", "moderators=subgroup"} <= page.settings and "Meta-regression" in page.text(
        "words"
    )
    assert (
        "moderators=year + subgroup"
        in page.tick("set-moderators-form", "Year", "Subgroup", "All in one model").settings
    )
    assert len(page["set-moderators-form"].xpath(".//input[@checked]")) == 3
    assert "←\u00a0Favours control" in page.choose("set-favours", "Higher")["plot"].text_content()
    assert not page.choose("set-subgroup", "None").results["analyses"][0]["subgroups"]


def test_a_bad_value_is_refused_and_changes_nothing(sheet):
    page = Clicks(sheet(TRIALS)).choose("set-rho", "7")
    assert page.text("notice") == 'rho cannot be "7". Give at most 0.99.' and not page.settings


@pytest.mark.parametrize(
    "source", sorted((ROOT / "tests/golden/reviews").iterdir()), ids=lambda path: path.name
)
def test_every_format_opens(source):
    page = Clicks(source)
    if page.page.find_class("answer"):
        page.click(page.page.find_class("answer")[0])
    assert page["plot"].xpath(".//table")
    assert bool(page.page.xpath("//*[@id='grid']")) == (page.results["review"]["format"] == "sheet")


def test_a_refused_file_and_a_fault_leave_the_page_standing(sheet, monkeypatch):
    assert "This file cannot be analysed" in Clicks(sheet(b"PK\x03\x04 cut short", "book.xlsx")).text(
        "result"
    )
    page = Clicks(sheet(TRIALS))
    monkeypatch.setattr(outcome.stages, "read_or_ask", lambda *_: 1 / 0)
    assert "fault of its own (ZeroDivisionError). Undo" in page.role("A", "Not used").text("result")
    monkeypatch.undo()
    assert page.press("undo").results


def test_options_survive_as_a_command_line():
    keys = {
        "title": "A, B = C",
        "filter": {"Drop, or not": ["not 1", ""]},
        "tables": [{"name": "Pain"}, {"name": "Sleep 1.2", "rows": "3-9", "columns": {"mean_t": ["F"]}}],
        "join_tables": False,
        "measure": ["MD", "SMD"],
        "level": 0.9,
        "moderators": ["a + b", "c"],
        "reverse": True,
        "analyses": {"1.10": {"measure": ["RR", "OR"], "favours": ["Less, much", "More"], "order": "year"}},
        "favours": ["", "Right"],
        "authors": ["Trial A, group", "Trial B"],
        "sections": ["text", "forest"],
        "retries": 0,
    }
    assert from_assignments(assignments_of(Options.of(keys))) == Options.of(keys)
