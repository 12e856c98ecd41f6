"""New rows that are not more of the same, and the answers to them. The effects are differences, worked by hand."""

from pathlib import Path

import pytest
from support import ARMS, TRIALS, analysed, workbook

BY_ARM = "study,arm,n,mean,sd\n" + "".join(
    f"{study},Drug,{20 + i},{5 - i},2\n{study},Placebo,{22 + i},7,2.5\n"
    for i, study in enumerate(("Abel 2001", "Brun 2004", "Cole 2010"))
)
OLD = {"Abel 2001": -2, "Brun 2004": -3, "Cole 2010": -4}
PAIN = {"Abel 2001": -1.2, "Brun 2004": -2.7, "Cole 2010": -0.2}
SLEEP = TRIALS.replace(",2.", ",3.").replace(",20,", ",21,")


def effects(living, at=0):
    return pytest.approx({one["label"]: one["y"] for one in living.published()["analyses"][at]["studies"]})


def names(living):
    return [one["name"] for one in living.published()["analyses"]]


def waiting(living):
    return [one for one in living.published()["problems"] if one["code"].startswith("new-")]


def with_column(text, *cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(text.splitlines(), cells, strict=True))


@pytest.fixture
def edit(living, sheet):
    """Store one sheet, run on another, and return what that says. `answer` then takes a fix of the one warning."""

    def edit(before, after, *settings):
        living.set("sheet.csv", *settings)
        for text in (before, after):
            sheet(text)
            said = living.run()
        assert not living.failure() and not living.run()
        edit.settings, edit.fixes = settings, [fix["set"] for one in waiting(living) for fix in one["fixes"]]
        return said

    def answer(rank):
        keys = {one.partition("=")[0] for one in edit.fixes[rank]}
        kept = (one for one in edit.settings if one.partition("=")[0] not in keys)
        living.set("sheet.csv", *kept, *edit.fixes[rank])
        said = living.run()
        assert not living.failure() and not waiting(living) and not living.run()
        return said

    edit.answer = answer
    return edit


@pytest.mark.parametrize("arm", ["Waitlist", "Acupuncture"])
@pytest.mark.parametrize("settings", [(), ("control=Placebo",)])
def test_a_new_arm_is_not_merged_into_the_treatment(living, edit, arm, settings):
    said = edit(BY_ARM, f"{BY_ARM}Abel 2001,{arm},20,9,2\n", "measure=MD", *settings)
    assert f'The arm "{arm}" is new' in said and effects(living) == OLD
    edit.answer(-1)
    assert effects(living) == OLD and living.versions() == 1


def test_it_is_pooled_on_request(living, edit):
    edit(BY_ARM, f"{BY_ARM}Abel 2001,Acupuncture,20,9,2\n", "measure=MD")
    edit.answer(0)
    assert effects(living) == OLD | {"Abel 2001": (5 + 9) / 2 - 7}
    assert living.published()["analyses"][0]["labels"].get("treatment") != "Drug"
    living.set("sheet.csv", "measure=MD")
    assert '"Acupuncture" is new' in living.run() and effects(living) == OLD


def test_a_new_study_of_another_treatment_waits_whole(living, edit):
    said = edit(BY_ARM, f"{BY_ARM}Dunn 2012,Exercise,20,9,2\nDunn 2012,Placebo,20,8,2\n", "measure=MD")
    assert '"Exercise" is new' in said and living.versions() == 1


@pytest.mark.parametrize("settings", [(), ("control=Placebo",)])
def test_another_control_waits_and_can_be_added(living, edit, settings):
    edit(BY_ARM, f"{BY_ARM}Dunn 2012,Drug,20,9,2\nDunn 2012,Sham,20,8,2\n", "measure=MD", *settings)
    assert effects(living) == OLD
    edit.answer(0)
    assert effects(living) == OLD | {"Dunn 2012": 1}


def test_where_studies_name_their_own_arms_new_names_and_corrections_are_ordinary(living, edit):
    own = BY_ARM.replace("1,Drug", "1,Yoga").replace("4,Drug", "4,Walking")
    more = "Dunn 2012,Swimming,20,9,2\nDunn 2012,Placebo,20,8,2\n"
    edit(own, own.replace("Yoga,20,5", "Yoga,25,4") + more, "measure=MD")
    assert effects(living) == OLD | {"Abel 2001": -3, "Dunn 2012": 1} and not waiting(living)


def test_a_renamed_arm_is_nothing_new(living, edit):
    edit(BY_ARM, BY_ARM.replace("Drug", "Aspirin"), "measure=MD")
    assert effects(living) == OLD and not waiting(living)


def test_a_new_wording_that_reverse_rows_misses_is_announced(living, edit):
    before = with_column(TRIALS, "Way", "up", "down", "up")
    said = edit(before, f"{before}Dunn 2012,30,4,2,30,7,2,downward\n", "measure=MD", "reverse_rows.Way=down")
    assert '"Way" is "downward"' in said
    edit.answer(0)
    assert effects(living) == PAIN | {"Brun 2004": 2.7, "Dunn 2012": 3}


def test_a_row_of_another_measure_waits(living, edit):
    before = "study,OR,lower,upper\nAbel 2001,0.6,0.4,0.9\nBrun 2004,0.8,0.53,1.2\n"
    edit(before, with_column(before, "Measure", "OR", "OR") + "Cole 2010,3,2,4,MD\n")
    assert living.versions() == 1 and len(waiting(living)) == 1
    edit.answer(0)
    assert [(one["measure"], one["k"]) for one in living.published()["analyses"]] == [("OR", 2), ("MD", 1)]


def test_a_new_column_of_kinds_of_spread_is_offered_for_both_arms(living, edit):
    edit(TRIALS, with_column(TRIALS, "Spread type", "SE", "SD", "SD"), "measure=MD")
    said = edit.answer(0)
    data = living.published()["analyses"][0]["studies"][0]["data"]
    assert [data["sd_t"], data["sd_c"]] == pytest.approx([2 * 20**0.5, 2.2 * 22**0.5])
    assert "change of reading" in said and "corrected" not in said


def test_rows_below_those_that_are_set_can_be_read(living, edit):
    edit(f"{TRIALS}\n\nSource: the trials\n", f"{TRIALS}Dunn 2012,30,4,2,30,7,2\n", "measure=MD", "rows=2-4")
    edit.answer(0)
    assert effects(living) == PAIN | {"Dunn 2012": -3}


def long(**outcomes):
    rows = (f"{row},{name}\n" for name, text in outcomes.items() for row in text.splitlines()[1:])
    return f"{ARMS},outcome\n{''.join(rows)}"


def test_settings_go_with_a_renamed_outcome_and_not_to_one_that_takes_its_name(living, edit):
    new = TRIALS.replace(",6.", ",8.")
    after = long(Pain=TRIALS, Later=SLEEP, Sleep=new)
    said = edit(long(Pain=TRIALS, Sleep=SLEEP), after, "measure=MD", "analyses.Sleep.reverse=true")
    assert [one["name"] for one in living.published()["analyses"] if one["settings"]["reverse"]] == ["Later"]
    assert 'The settings for "Sleep" go with' in said and "corrected" not in said


def test_ignore_takes_an_outcome_out_and_back_and_hetflow_is_not_blamed(living, sheet):
    sheet(long(Pain=TRIALS, Sleep=SLEEP))
    for settings, left in (((), ["Pain", "Sleep"]), (["ignore=Sleep"], ["Pain"]), ((), ["Pain", "Sleep"])):
        living.set("sheet.csv", *settings)
        assert "hetflow" not in living.run() and not living.run() and names(living) == left


def test_ignore_holds_at_a_first_reading_too(living, sheet):
    sheet(long(Pain=TRIALS, Sleep=SLEEP))
    living.set("sheet.csv", "ignore=Sleep")
    living.run()
    assert names(living) == ["Pain"]


def test_ignoring_a_new_column_spares_an_old_tab_of_that_name(living):
    living.set("book.xlsx")
    for pain in (TRIALS, with_column(TRIALS, "Sleep", 3.5, 4.5, 2.5)):
        workbook(Path("book.xlsx"), Pain=pain, Sleep=SLEEP)
        living.run()
    living.set("book.xlsx", *waiting(living)[0]["fixes"][-1]["set"])
    for _ in range(2):
        living.run()
        assert names(living) == ["Pain", "Sleep"] and not waiting(living)
        workbook(Path("book.xlsx"), Pain=pain, Sleep=f"{SLEEP}Dunn 2012,30,4,2,30,7,2\n")


def test_a_block_that_is_gone_is_given_up_by_its_name(living, sheet):
    header = ",".join(f"Sleep {name}" for name in ARMS.split(",")[1:])
    living.set("sheet.csv")
    wide = with_column(TRIALS, header, *(row.partition(",")[2] for row in SLEEP.splitlines()[1:]))
    for text in (TRIALS, wide, TRIALS):
        sheet(text)
        living.run()
    assert living.failure().endswith("--set ignore=Sleep")
    living.set("sheet.csv", "ignore=Sleep")
    living.run()
    assert not living.failure() and len(names(living)) == 1


def test_a_renamed_moderator_moves_no_result(living, edit):
    before = with_column(f"{TRIALS}Dunn 2012,30,4,2,30,7,2\n", "Dose", 10, 20, 5, 40)
    assert not edit(before, before.replace("Dose", "Dose (mg)"), "moderators=Dose")
    assert living.published()["analyses"][0]["regressions"]


def test_of_two_rows_that_are_alike_one_stays_skipped(living, sheet):
    text = f"{TRIALS}{TRIALS.splitlines()[1]}\n"
    sheet(text)
    living.run()
    kept = Path("history/r/reading.yaml")
    skip = "  skip:\n  - {row: 5, text: Abel 2001}\n  seen: 1"
    kept.write_text(kept.read_text().replace("  seen: 1", skip))
    for title in ("", "Our review\n\n", "Our review\nSecond edition\n\n"):
        sheet(title + text)
        living.run()
        assert living.published()["analyses"][0]["k"] == 3


@pytest.mark.parametrize("new_first", [False, True])
def test_rows_of_another_week_wait_even_where_one_repeats_an_old_row(living, edit, new_first):
    header, *old = with_column(BY_ARM, "Week", *[12] * 6).splitlines(keepends=True)
    new = ["Abel 2001,Drug,20,1,2,24\n", "Abel 2001,Placebo,22,7,2.5,24\n"]
    said = edit(BY_ARM, header + "".join(new + old if new_first else old + new), "measure=MD")
    assert '"Week" holds "24"' in said and effects(living) == OLD


def test_a_study_that_loses_its_control_has_no_cells_corrected(living, edit):
    said = edit(BY_ARM, BY_ARM.replace("Abel 2001,Placebo,22,7,2.5\n", ""))
    assert "corrected" not in said and "1 study left out" in said


def test_a_saved_reading_holds_back_another_treatment_in_another_file(living, sheet):
    sheet(BY_ARM)
    living.run()
    other = "study,arm,n,mean,sd\nFox 2020,Drug,9,1,1\nFox 2020,Placebo,9,3,1\nGil 2021,Yoga,8,2,1\nGil 2021,Placebo,8,5,1\n"
    results = analysed(sheet(other, "other.csv"), {"reading": "history/r/reading.yaml"}, measure="MD")
    assert [one["y"] for one in results["analyses"][0]["studies"]] == [-2]
    assert "new-arm" in [one["code"] for one in results["problems"]]


def test_the_error_of_an_effect_that_is_renamed_as_an_sd_is_raised(living, edit):
    before = "study,effect,se\nAbel 2001,0.5,0.2\nBrun 2004,0.1,0.3\nCole 2010,0.3,0.25\n"
    assert '"sd" has a new name' in edit(before, before.replace(",se", ",sd"))
