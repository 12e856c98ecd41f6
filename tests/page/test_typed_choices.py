"""A click sends typed values, so that the user's own text is never read as syntax, and names the analysis it is for."""

from pathlib import Path

import pytest
from clicks import Clicks, words
from support import ARMS, SHARED, TRIALS, needs_shared

SHEETS = Path(__file__).parent / "sheets"


def outline(page):
    return [(one["name"], one["measure"], one["k"]) for one in page.results["analyses"]]


def estimates(page):
    return [one["random"]["estimate"] for one in page.results["analyses"]]


def test_swapping_the_arms_of_outcomes_that_share_their_sizes_only_turns_each_round():
    page = Clicks(SHEETS / "outcomes-side-by-side.csv")
    before, sizes = outline(page), estimates(page)
    page.press("Swap treatment and control")
    assert outline(page) == before and before[0] == ("Pain", "SMD", 8)
    assert estimates(page) == pytest.approx([-one for one in sizes])
    assert estimates(page)[0] == pytest.approx(0.61, abs=0.005)


def test_renaming_one_outcome_keeps_its_settings_and_leaves_the_others():
    page = Clicks(SHEETS / "outcomes-side-by-side.csv").choose("analysis", "2")
    page.choose("set-measure", "Mean difference").press("outcomes")["outcome-2"].fields["part"] = "Well-being"
    page.press("Rename", "//*[@id='outcome-2']")
    assert outline(page) == [("Pain", "SMD", 8), ("Well-being", "MD", 9), ("Deaths", "RR", 9)]
    assert estimates(page)[:2] == pytest.approx([-0.61, 3], abs=0.005)


@needs_shared
def test_leaving_out_a_study_takes_one_of_the_trials_that_share_its_label():
    page = Clicks(SHARED / "data/sheets/plyometric-analysis_ready_effects.csv", "time_point=post")

    def trials():
        return {study["trial"] for one in page.results["analyses"] for study in one["studies"]}

    before = trials()
    page.press("Row 2").press("Leave out")
    assert len(before - trials()) == 1


def test_leaving_out_goes_by_the_trial_and_not_by_its_label(sheet):
    rows = [f"{paper},Ahl 2010,{20 + i},5,2,22,{6 + i},2\n" for i, paper in enumerate("AABBCD")]
    page = Clicks(sheet(f"study_id,{ARMS}\n{''.join(rows)}"), "measure=MD").press("Row 2").press("Leave out")
    assert [one["y"] for one in page.results["analyses"][0]["studies"]] == [-3, -4, -5, -6]


@pytest.mark.parametrize("button", ["Keep only the ticked", "Leave out the unticked"])
@pytest.mark.parametrize(
    ("column", "ticked", "kept"),
    [("K", ["<65"], "BDFH"), ("K", [">65"], "ACEGI"), ("N", ["<10 mg", "10-20 mg"], "ABDEGH")],
)
def test_a_cells_text_is_no_operator(button, column, ticked, kept):
    page = Clicks(SHEETS / "values-with-signs.csv").press("Show 6 unused").press(f"column-{column}")
    page.tick("filter-form", *ticked, button=button)
    assert "".join(one["label"][0] for one in page.results["analyses"][0]["studies"]) == kept


def test_a_limit_may_have_a_mark_for_thousands(sheet):
    rows = zip(TRIALS.splitlines(), ("cost", "900", "1500", "2500"), strict=True)
    page = Clicks(sheet("".join(f"{line},{cost}\n" for line, cost in rows)), "filter.cost=>=1,000")
    assert [one["label"][0] for one in page.results["analyses"][0]["studies"]] == ["B", "C"]


def test_a_moderator_may_have_a_comma_in_its_name():
    page = Clicks(SHEETS / "comma-in-a-name.csv").tick("set-moderators-form", "Dose, mg")
    assert [one["moderators"] for one in page.results["analyses"][0]["regressions"]] == [["Dose, mg"]]


def test_an_answer_gives_the_whole_name_of_an_arm():
    page = Clicks(SHEETS / "arms-named-against.csv")
    said = [words(one) for one in page.page.find_class("answer")]
    assert any(one.startswith("The control is vaccine against flu") for one in said)
    assert not any(one.startswith("The control is flu") for one in said)


def test_the_view_stays_on_its_outcome_when_a_filter_reorders_them():
    page = Clicks(SHEETS / "three-outcomes.csv").press("column-I")
    page.tick("filter-form", "Asia", "America", button="Leave out the unticked")
    page.choose("set-measure", "Mean difference")
    assert [name for name, measure, _ in outline(page) if measure == "MD"] == ["Pain"]


def test_a_form_from_another_tab_of_the_browser_lands_on_the_analysis_that_it_showed():
    page = Clicks(SHEETS / "three-outcomes.csv")
    stale = page["set-measure"]
    page.choose("analysis", "2")
    stale.value = "MD"
    page.send(next(stale.iterancestors("form")).form_values())
    assert [name for name, measure, _ in outline(page) if measure == "MD"] == ["Pain"]


def advice_for_a_terminal(page):
    """What the page says, less the command at its foot."""
    for footer in page.page.xpath("//*[@id='command-line'] | //script | //style"):
        footer.drop_tree()
    return [part for part in ("--set", "--reread", "hetflow run") if part in page.page.text_content()]


@pytest.mark.parametrize("source", sorted(SHEETS.iterdir()), ids=lambda path: path.stem)
def test_the_page_gives_no_advice_for_a_terminal(source):
    assert not advice_for_a_terminal(Clicks(source))


@needs_shared
def test_nor_does_it_for_sheets_that_draw_questions_and_warnings():
    sources = [*(SHARED / "faults/reading").iterdir(), *(SHARED / "faults/other").iterdir()]
    assert [one.name for one in sources if advice_for_a_terminal(Clicks(one))] == []
