"""Clicks on the sheet. The expected effects are differences of means, worked by hand."""

import json
import shlex

import pytest
from clicks import Clicks, words
from support import ARMS, TRIALS, workbook

from hetflow.cli import main

LETTERS = TRIALS.replace(ARMS, "A,B,C,D,E,F,G")
SIX = ("Treatment: N", "Treatment: Mean", "Treatment: SD", "Control: N", "Control: Mean", "Control: SD")
DIFFERENCES = [-1.2, -2.7, -0.2]
FURTHER = f"{ARMS},setting,dose\n" + "".join(
    f"{line},{more}\n"
    for line, more in zip(TRIALS.splitlines()[1:], ("home,10", "not stated,20", ">5,30"), strict=True)
)
SIDE_BY_SIDE = (
    "study,n_t,n_c,pain mean_t,pain sd_t,pain mean_c,pain sd_c,sleep mean_t,sleep sd_t,sleep mean_c,sleep sd_c,x\n"
    "Abel 2001,20,22,5.1,2,6.3,2.2,7,1,6,1.1,9\nBrun 2004,35,33,4.2,1.9,6.9,2.4,8,1.2,6.5,1,10\n"
    "Cole 2010,50,48,5.8,2.1,6,2,6,1.4,6.2,1.3,11\n"
)


def effects(page, at=0):
    return pytest.approx([study["y"] for study in page.results["analyses"][at]["studies"]])


def test_columns_are_marked_in_words_and_rows_set_aside_with_the_reason(sheet):
    rows = TRIALS.replace("6.9,2.4", "6.9,NR")
    page = Clicks(sheet(f"My review,,,,,,\n{rows}Total,105,,,103,,\n"))
    assert list(page.roles.values()) == [
        *("Study name", "Treatment N", "Treatment mean", "Treatment SD"),
        *("Control N", "Control mean", "Control SD"),
    ]
    assert page.aside == {1: "Outside the table", 4: 'Not used: Control SD is "NR"', 6: "A total"}


def test_a_warning_and_a_study_lead_to_their_cells(sheet):
    page = Clicks(sheet(TRIALS.replace("6.9,2.4", "6.9,NR")))
    assert page.press("Show the cells").lit == {"G3"}
    assert page.press("Cole 2010").lit == {f"{letter}4" for letter in "ABCDEFG"}


def test_a_study_far_down_a_long_sheet_is_brought_into_view(sheet):
    rows = "".join(
        f"Trial {i},{20 + i},5,{'NR' if i == 300 else 2},{30 + i},6.{i},2\n" for i in range(1, 400)
    )
    page = Clicks(sheet(f"{ARMS}\n{rows}"))
    assert "and 279 more rows" in page.text("plot") and "398" in page.text("figures")
    assert page.press("Show the cells").lit == {"D301"}


def test_headers_that_say_nothing_are_mapped_by_clicks(sheet, capsys):
    page = Clicks(sheet(LETTERS))
    assert page["get-pdf"].get("aria-disabled")
    for letter, role in zip("BCDEFG", SIX, strict=True):
        page.role(letter, role)
    assert effects(page.choose("set-measure", "Mean difference")) == DIFFERENCES
    assert main([*shlex.split(page.text("command-line"))[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == json.loads(json.dumps(page.results))


def test_a_click_changes_one_column_and_can_be_undone(sheet):
    page = Clicks(sheet(TRIALS), "measure=MD")
    before = page.roles
    assert page.role("D", "Treatment: SE").roles == before | {"D": "Treatment SE"}
    assert page.results["analyses"][0]["studies"][0]["v"] == pytest.approx(2.0**2 + 2.2**2 / 22)
    assert page.press("undo").roles == before and page.settings == {"measure=MD"}
    assert page.press("redo").roles["D"] == "Treatment SE"


def test_a_column_that_is_not_used_stays_so(sheet):
    page = Clicks(sheet(TRIALS)).role("G", "Not used")
    assert "G" not in page.roles and "no standard deviations (Control SD)" in page.text("result")
    assert "--set" not in page.text("result")
    assert page.role("G", "Control: SD").results["analyses"][0]["k"] == 3


def test_cells_of_two_numbers(sheet):
    page = Clicks(
        sheet("V,W,X,Y,Z\nAbel,20,5.1 (2),22,6.3 (2.2)\nBrun,35,4.2 (1.9),33,6.9 (2.4)\n"), "measure=MD"
    )
    for letter, role in zip("BCDE", ("N", "Mean (SD), in one cell") * 2, strict=True):
        page.role(letter, f"{'Treatment' if letter < 'D' else 'Control'}: {role}")
    assert effects(page) == DIFFERENCES[:2] and page.roles["E"] == "Control mean + Control SD"


def test_the_arms_are_swapped(sheet):
    page = Clicks(sheet(TRIALS), "measure=MD").press("Swap treatment and control")
    assert effects(page) == [1.2, 2.7, 0.2] and page.roles["C"] == "Control mean"


def test_ready_made_effects_are_never_left_unswapped_beside_arms(sheet):
    rows = TRIALS.replace("\n", ",,\n").replace("sd_c,,", "sd_c,effect,se") + "Dunn 2012,,,,,,,-1,0.5\n"
    page = Clicks(sheet(rows), "measure=MD").press("Swap treatment and control")
    assert "would not follow the swap" in page.text("notice") and effects(page) == [*DIFFERENCES, -1]
    assert "Swap" not in Clicks(sheet("study,effect,se,n_t,n_c\nAbel,1,0.5,20,22\nBrun,2,0.4,30,31\n")).text(
        "tools"
    )


def test_what_else_a_click_changes_is_announced(sheet):
    rows = "study,se,effect\nstudy,effect,se\nAbel,1,0.5\nBrun,2,0.4\nCole,1,0.3\n"
    page = Clicks(sheet(rows), "header_rows=2", "rows=3-")
    assert not page.role("C", "Variance").text("news")
    page.press("undo").press("Row 1").press("This row is the header")
    assert page.text("news") == "That changed other columns too: B is now SE; C is now Effect size."


def test_a_choice_that_no_longer_fits_the_file_can_be_removed(sheet):
    page = Clicks(sheet(FURTHER), "measure=MD", "filter.setting=home")
    sheet(TRIALS)
    assert 'The column "setting" is gone' in page.go().text("result")
    assert effects(page.press("Remove filter.setting", "//*[@id='result']")) == DIFFERENCES


def test_the_control_is_chosen_where_a_row_is_an_arm(sheet):
    rows = "study,group,n,mean,sd\nAbel,yoga,20,5.1,2\nAbel,walk,22,6.3,2.2\nBrun,yoga,35,4.2,1.9\nBrun,walk,33,6.9,2.4\n"
    page = Clicks(sheet(rows), "measure=MD")
    (answer,) = (one for one in page["question"].find_class("answer") if "against walk" in words(one))
    assert "2 rows; the first is 5.1 (2.0) against 6.3 (2.2), from Abel" in words(answer)
    assert effects(page.click(answer)) == [-1.2, -2.7]
    assert {cell[1:] for cell in page.press("Brun").lit} == {"4", "5"}
    assert effects(page.press("Choose the control arm").tick("control-form", "yoga")) == [1.2, 2.7]


@pytest.mark.parametrize(
    ("button", "later"), [("Leave out the unticked", [-3.5]), ("Keep only the ticked", [])]
)
def test_a_filter_does_with_later_values_what_its_button_says(sheet, button, later):
    rows = FURTHER.replace("not stated", "ward").replace(">5", "Ward")
    page = Clicks(sheet(rows), "measure=MD").press("column-H").tick("filter-form", "home", button=button)
    assert page.aside == dict.fromkeys((3, 4), "Filtered out by setting")
    sheet(rows + "Dunn 2012,30,4,2,30,7.5,2,school,40\n")
    assert effects(page.go()) == [-1.2, *later]
    assert effects(page.press("column-H").press("Remove this filter")) == [*DIFFERENCES, -3.5]


def test_a_value_that_reads_as_a_condition_is_never_misread(sheet):
    page = Clicks(sheet(FURTHER), "measure=MD").press("column-H").tick("filter-form", "home", "not stated")
    assert effects(page) == [-1.2, -2.7]
    assert effects(page.press("column-H").tick("filter-form", "home", ">5")) == [-1.2, -0.2]


def test_one_of_two_namesakes_is_left_out_and_named_in_the_report(sheet, report_text):
    rows = "author,year,effect,se\nAbel,2010,1,0.5\nAbel,2018,2,0.4\nBrun,2011,3,0.3\n"
    page = Clicks(sheet(rows)).press("Row 2").press("Leave out Abel 2010")
    assert effects(page) == [2, 3] and page.aside == {2: "Not used: the reviewers left it out"}
    assert "Not used, because the reviewers left it out: Abel" in report_text(page.results)
    sheet(rows.replace("Abel,2010", "Abell,2010"))
    assert effects(page.go()) == [2, 3] and page.settings == {"leave_out=Abell 2010"}
    sheet(rows)
    assert effects(page.go().press("Row 2").press("Use Abel 2010 again")) == [1, 2, 3]


def test_limits_reversed_rows_and_a_study_left_out(sheet):
    rows = "".join(f"Trial {i},20,{i},2,20,0.5,2,{2000 + i},{'ab'[i % 2]}\n" for i in range(1, 21))
    page = Clicks(sheet(f"{ARMS},year,kind\n{rows}"), "measure=MD", "columns.analysis=").press("column-H")
    page["range-form"].fields.update(least="2003", most="2006")
    assert effects(page.press("Keep these rows")) == [2.5, 3.5, 4.5, 5.5]
    assert effects(page.press("column-I").tick("reverse-form", "a")) == [2.5, -3.5, 4.5, -5.5]
    assert effects(page.press("Row 4").press("Leave out Trial 3 2003")) == [-3.5, 4.5, -5.5]


def test_the_header_and_the_end_of_the_table(sheet):
    page = Clicks(sheet(f"P,Q,R,S,T,U,V\n{TRIALS}"), "measure=MD", "header_rows=1", "columns.study=P")
    page.press("Row 2").press("This row is the header")
    assert page.settings == {"measure=MD", "header_rows=2", "columns.study=study"}
    assert effects(page.press("Row 4").press("The table ends here")) == DIFFERENCES[:2]
    assert effects(page.press("Row 4").press("Let hetflow find")) == DIFFERENCES


def test_sheets_are_chosen_and_edited_one_by_one(tmp_path):
    path = workbook(tmp_path / "book.xlsx", Pain=TRIALS, Sleep=TRIALS.replace("5.1", "7.3"), Mood=LETTERS)
    page = Clicks(path, "measure=MD", "sheet=Pain").press("Sleep").press("Read this sheet too")
    assert page.settings == {"measure=MD", "sheet=Pain", "sheet=Sleep"}
    page.press("Swap treatment and control")
    assert (effects(page), effects(page, 1)) == (DIFFERENCES, [-1.0, 2.7, 0.2])
    page.press("Mood")
    for letter, role in zip("BCDEFG", SIX, strict=True):
        page.role(letter, role)
    assert [one["name"] for one in page.results["analyses"]] == ["Pain", "Sleep", "Mood"]
    page.press("Pain").press("Leave this sheet out")
    assert (effects(page), effects(page, 1)) == ([-1.0, 2.7, 0.2], DIFFERENCES)
    assert effects(page.press("Sleep").press("Read only this sheet")) == [-1.0, 2.7, 0.2]


def test_a_click_writes_down_no_more_guesses_than_it_must(tmp_path, sheet):
    page = Clicks(workbook(tmp_path / "book.xlsx", Pain=FURTHER, Sleep=FURTHER)).choose(
        "set-subgroup", "setting"
    )
    assert page.settings == {
        "tables.Pain.sheet=Pain",
        "tables.Pain.columns.subgroup=setting",
        "tables.Sleep.sheet=Sleep",
    }
    stacked = f"Pain\n{TRIALS}\nSleep\n{TRIALS}"
    page = Clicks(sheet(stacked), "measure=MD").press("Swap treatment and control")
    sheet(stacked + "Dunn 2012,30,4,2,30,7.5,2\n")
    assert (effects(page.go()), effects(page, 1)) == ([1.2, 2.7, 0.2], [1.2, 2.7, 0.2, 3.5])


def test_the_plots_sides_stay_right_when_the_arms_are_swapped(sheet):
    page = (
        Clicks(sheet(TRIALS), "model=common")
        .choose("set-favours", "Lower is better")
        .press("Swap treatment and control")
    )
    assert "higher in the treatment group than in the control group (“Favours control”)" in page.text("words")
    assert "point the other way" in page.choose("set-reverse", "Yes").text("news")


def test_counts_in_one_cell_under_names_that_say_nothing(sheet):
    page = Clicks(
        sheet("Our review\nTrial,Foam,Wool,Seen\nAbel,10/100,20/100,Yes\nBrun,5/50,20/50,Y\n"), "measure=RD"
    )
    assert words(page["grid"].find_class("names")[0]).startswith("2")
    assert "Control mean" not in page.role("B", "Treatment: Events/N, in one cell").text("result")
    assert effects(page.role("C", "Control: Events/N, in one cell")) == [-0.1, -0.3]


def test_one_of_two_outcomes_is_changed_alone(sheet):
    page = Clicks(sheet(SIDE_BY_SIDE), "measure=MD")
    assert effects(page, 1) == [1, 1.5, -0.2]
    page.role("L", "Treatment: Mean", outcome=page.results["analyses"][1]["name"])
    assert (effects(page), effects(page, 1)) == (DIFFERENCES, [3, 3.5, 4.8])


def test_an_outcome_is_added(sheet):
    rows = SIDE_BY_SIDE.replace("sleep mean_t,sleep sd_t,sleep mean_c,sleep sd_c", "H,I,J,K")
    page = Clicks(sheet(rows), "measure=MD").press("outcomes").press("Add it")
    for letter, role in zip("BHICJK", SIX, strict=True):
        page.role(letter, role)
    assert (effects(page), effects(page, 1)) == (DIFFERENCES, [1, 1.5, -0.2])
    page.press("outcomes")["outcome-1"].fields["part"] = "Pain"
    assert [one["name"] for one in page.press("Rename").results["analyses"]] == ["Pain", "Outcome 2"]
    assert len(page.press("outcomes").press("Leave out Outcome 2").results["analyses"]) == 1


def test_unused_columns_of_a_wide_sheet_are_hidden_at_first(sheet):
    lines = (
        f"{line},{','.join(f'note {i}{j}' for j in range(8))}" for i, line in enumerate(TRIALS.splitlines())
    )
    page = Clicks(sheet("\n".join(lines)))
    assert "note" not in page.text("grid")
    assert "note 37" in page.press("Show 8 unused columns").text("grid")


def test_cell_text_stays_text(sheet):
    hostile = "<img src=x onerror=alert(1)>"
    page = Clicks(
        sheet(FURTHER.replace("Abel", hostile).replace("setting", hostile).replace("home", hostile))
    )
    for shown in (page.go, lambda: page.press("column-H"), lambda: page.press("Row 2")):
        assert not shown().page.xpath("//img") and hostile in page.page.text_content()


def test_a_filter_offers_no_title_or_header_of_stacked_tables(sheet):
    page = Clicks(sheet(f"Pain\n{TRIALS}\nSleep\n{TRIALS}"), "measure=MD").press("column-A")
    offered = [words(label) for label in page["filter-form"].xpath(".//label[input[@type='checkbox']]")]
    assert offered == ["Abel 2001 (2)", "Brun 2004 (2)", "Cole 2010 (2)"]
    page.tick("filter-form", "Abel 2001", "Cole 2010")
    assert effects(page, 0) == [-1.2, -0.2] and effects(page, 1) == [-1.2, -0.2]
