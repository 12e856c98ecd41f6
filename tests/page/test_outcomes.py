"""Sheets with several outcomes. The expected effects are differences, worked by hand."""

import pytest
from clicks import Clicks
from support import ARMS, TRIALS, workbook

DIFFERENCES = [-1.2, -2.7, -0.2]
DUNN = "Dunn 2012,30,4,2,30,7.5,2\n"


def stacked(pain="", sleep=""):
    return f"Pain\n{TRIALS}{pain}\nSleep\n{TRIALS}{sleep}"


def effects(page):
    return {
        one["name"]: pytest.approx([study["y"] for study in one["studies"]])
        for one in page.results["analyses"]
    }


def test_a_choice_for_one_stacked_table_follows_it_as_rows_are_added(sheet):
    page = Clicks(sheet(stacked()), "measure=MD").role("D", "Treatment: SE", outcome="Sleep")
    assert "tables.Sleep.rows=under Sleep" in page.settings
    sheet(stacked(DUNN + DUNN.replace("Dunn", "Egan"), DUNN))
    assert effects(page.go()) == {"Pain": [*DIFFERENCES, -3.5, -3.5], "Sleep": [*DIFFERENCES, -3.5]}
    assert [one["studies"][0]["data"]["sd_t"] for one in page.results["analyses"]] == pytest.approx(
        [2, 2 * 20**0.5]
    )


def test_a_table_that_is_added_later_can_be_read(sheet):
    page = Clicks(sheet(stacked()), "measure=MD").role("D", "Treatment: SE", outcome="Sleep")
    sheet(f"{stacked()}\nMood\n{TRIALS}")
    assert page.go().aside[15] == "Outside the table"
    assert list(effects(page.press("Row 15").press("Read the table Mood too"))) == ["Pain", "Sleep", "Mood"]


@pytest.mark.parametrize(("row", "kept"), [(4, (2, 3)), (10, (3, 2)), (11, (3, 3))])
def test_ending_one_stacked_table_leaves_the_other(sheet, row, kept):
    page = Clicks(sheet(stacked()), "measure=MD").press(f"Row {row}").press("The table ends here")
    assert effects(page) == {"Pain": DIFFERENCES[: kept[0]], "Sleep": DIFFERENCES[: kept[1]]}
    page.press(f"Row {row}").press("Let hetflow find")
    assert effects(page) == {"Pain": DIFFERENCES, "Sleep": DIFFERENCES}


def test_the_columns_of_an_added_outcome_are_for_it_alone(tmp_path):
    more = ("F1,F2", "10/100,20/100", "5/50,20/50", "8/80,8/40")
    rows = "".join(f"{line},{own}\n" for line, own in zip(TRIALS.splitlines(), more, strict=True))
    page = Clicks(workbook(tmp_path / "book.xlsx", Data=rows)).press("outcomes").press("Add it")
    page.role("H", "Treatment: Events/N, in one cell").role("I", "Control: Events/N, in one cell")
    sizes = [[study["data"]["n_c"] for study in one["studies"]] for one in page.results["analyses"]]
    assert sizes == [[22, 33, 48], [100, 50, 40]]
    assert page.text("column-E").endswith("Data")
    assert page.press("column-E")["role-form"].inputs["part"].value == "Data"


@pytest.fixture
def sleep_reversed(sheet):
    rows = "".join(f"{line},{name}\n" for name in ("Pain", "Sleep") for line in TRIALS.splitlines()[1:])
    page = Clicks(sheet(f"{ARMS},Outcome\n{rows}"), "measure=MD")
    return page.choose("analysis", "2").choose("set-reverse", "Yes")


def test_the_outcome_that_a_filter_keeps_has_its_name_and_settings(sleep_reversed):
    page = sleep_reversed.press("column-H").tick("filter-form", "Sleep", button="Keep only the ticked")
    assert effects(page) == {"Sleep": [1.2, 2.7, 0.2]}


def test_an_outcome_that_is_renamed_keeps_its_settings(sheet):
    page = Clicks(sheet(stacked()), "measure=MD").choose("analysis", "2").choose("set-reverse", "Yes")
    page.press("outcomes")["outcome-2"].fields["part"] = "Rest"
    page.press("Rename", "//*[@id='outcome-2']")
    assert effects(page) == {"Pain": DIFFERENCES, "Rest": [1.2, 2.7, 0.2]}


def test_a_table_that_ends_at_a_row_follows_that_row(sheet):
    page = Clicks(sheet(stacked()), "measure=MD").press("Row 10").press("The table ends here")
    sheet(stacked(DUNN + DUNN.replace("Dunn", "Egan")))
    assert effects(page.go()) == {"Pain": [*DIFFERENCES, -3.5, -3.5], "Sleep": DIFFERENCES[:2]}


def test_a_swap_of_outcomes_side_by_side_survives_a_new_title(sheet):
    rows = (
        "study,n_t,n_c,pain mean_t,pain sd_t,pain mean_c,pain sd_c,sleep mean_t,sleep sd_t,sleep mean_c,sleep sd_c\n"
        "Abel,20,22,5,2,6,2,7,1,5,1\nBrun,35,33,4,2,7,2,8,1,4,1\n"
    )
    page = Clicks(sheet(rows), "measure=MD").press("Swap treatment and control")
    assert "swapped in all 2 analyses" in page.text("news")
    sheet(f"Our review\n\n{rows}")
    assert list(effects(page.go()).values()) == [[1, 3], [-2, -4]]


def test_a_column_that_differs_between_tables_is_changed_in_one(sheet):
    harms = "study,events_t,n_t,events_c,n_c\nAbel,3,30,6,30\nBrun,5,40,10,40\n"
    page = Clicks(sheet(f"Pain\n{TRIALS}\nHarms\n{harms}")).role("D", "Treatment: SE")
    first, second = (one["studies"][0]["data"] for one in page.results["analyses"])
    assert first["sd_t"] == pytest.approx(2 * 20**0.5) and second["events_c"] == 6
