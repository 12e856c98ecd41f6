"""Saving, editing and remaking a reading. The expected effects are differences, worked by hand."""

import json
from pathlib import Path

import pytest
from support import TRIALS, command, html_text, workbook

KEPT = Path("history/r/reading.yaml")
PAIN, SLEEP = [-1.2, -2.7, -0.2], [1, 2, 3]
TWO = "".join(
    f"{line},{more}\n"
    for line, more in zip(TRIALS.splitlines(), ("final,Region", "7.3,A", "8.9,B", "9.0,A"), strict=True)
)
"""Its column `final`, read as the treatment's mean, gives SLEEP."""
CORRELATIONS = "study,r,n\nAbel 2001,0.2,100\nBrun 2004,0.3,80\nCole 2010,0.15,140\n"
WITH_MEANS = "study,r,n,M,SD\nAbel 2001,0.2,100,50,8\nBrun 2004,0.3,80,52,9\nCole 2010,0.15,140,55,10\n"


def effects(results):
    return pytest.approx([row["y"] for one in results["analyses"] for row in one["studies"]])


def codes(living):
    return [one["code"] for one in living.published()["problems"]]


@pytest.fixture
def stored(living, sheet):
    sheet(TWO)
    living.set("sheet.csv", "measure=MD")
    living.run()
    return living


def test_a_second_run_changes_nothing(stored):
    kept = KEPT.read_bytes()
    assert not stored.run() and KEPT.read_bytes() == kept and stored.versions() == 1


def test_other_columns_are_a_change_of_reading_and_no_corrected_cells(stored):
    stored.set("sheet.csv", "measure=MD", "columns.mean_t=final")
    said = stored.run()
    assert effects(stored.published()) == SLEEP
    assert "change of reading" in said and "corrected" not in said
    (entry,) = stored.stored(2)["analyses"]
    (shift,) = entry["shift"]
    assert not entry["corrected"] and shift["reading"] == pytest.approx(shift["total"])
    stored.set("sheet.csv", "measure=MD")
    stored.run()
    assert effects(stored.published()) == PAIN


def test_a_changed_key_changes_only_its_part(living, sheet):
    sheet(CORRELATIONS)
    living.run()
    sheet(WITH_MEANS)
    living.run()
    living.set("sheet.csv", "filter.n=>90")
    living.run()
    (analysis,) = living.published()["analyses"]
    assert (analysis["measure"], analysis["k"]) == ("COR", 2) and "new-columns" in codes(living)


def test_rereading_guesses_afresh_and_reports_the_difference(living, sheet):
    sheet(CORRELATIONS)
    living.run()
    assert "with no difference" in living.run(reread=True) and living.versions() == 1
    sheet(WITH_MEANS)
    living.run()
    said = living.run(reread=True)
    assert 'mean: (not read) → "M"' in said and "corrected" not in said
    assert living.published()["analyses"][0]["measure"] == "MEAN" and not living.run()


def test_an_edit_to_the_kept_reading_is_followed(stored):
    KEPT.write_text(KEPT.read_text().replace("mean_t: mean_t", "mean_t: final"))
    assert "change of reading" in stored.run()
    assert effects(stored.published()) == SLEEP
    stored.run()
    assert effects(stored.published()) == SLEEP and stored.versions() == 2


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("mean_t: mean_t", "maen_t: mean_t", "maen_t"),
        ("mean_t: mean_t", "mean_t: Nowhere", "Nowhere"),
        ("mean_c: mean_c", "mean_c: mean_t", "the same column"),
        ("layout:", "lay_out:", "lay_out"),
        ("tables:", "tables: [", "line"),
        ("format: 1", "format: 2", "reading.yaml"),
    ],
)
def test_a_fault_in_it_stops_the_review_and_is_left_to_be_mended(stored, old, new, said):
    KEPT.write_text(faulty := KEPT.read_text().replace(old, new, 1))
    stored.run()
    assert said in stored.failure() and KEPT.read_text() == faulty
    KEPT.unlink()
    stored.run()
    assert not stored.failure() and effects(stored.published()) == PAIN and stored.versions() == 1


def test_a_column_that_is_gone_stops_the_review_with_its_last_good_report(stored, sheet):
    sheet("".join(",".join(line.split(",")[:3] + line.split(",")[4:]) + "\n" for line in TWO.splitlines()))
    stored.run()
    assert '"sd_t" is gone' in stored.failure() and "--reread" in stored.failure()
    assert effects(stored.published()) == PAIN
    assert "stale" in html_text(Path("reports/index.html").read_text("utf-8")).lower()
    sheet(TWO)
    stored.run()
    assert not stored.failure() and stored.versions() == 1


def test_a_new_name_that_means_something_else_is_raised_and_not_obeyed(stored, sheet):
    before = stored.published()["analyses"][0]["random"]
    sheet(TWO.replace("sd_", "se_"))
    assert '"se_t" has a new name' in stored.run() and not stored.run()
    assert stored.published()["analyses"][0]["random"] == before and "renamed-column" in codes(stored)


def test_a_column_of_notes_says_nothing(stored, sheet):
    sheet(
        "".join(
            f"{note},{line}\n"
            for note, line in zip(("Notes", "checked", "", "see 2"), TWO.splitlines(), strict=True)
        )
    )
    assert not stored.run() and stored.versions() == 1 and not codes(stored)


def test_the_key_reading_is_followed_and_taken_in_again_when_edited(stored, sheet):
    saved = sheet(KEPT.read_text().replace("mean_t: mean_t", "mean_t: final"), "mine.yaml")
    stored.set("sheet.csv", "measure=MD", "reading=mine.yaml")
    stored.run()
    assert effects(stored.published()) == SLEEP
    sheet(TWO.replace("final", "last"))
    stored.run()
    assert effects(stored.published()) == SLEEP and "mean_t: final" in saved.read_text()
    saved.write_text(saved.read_text().replace("mean_t: final", "mean_t: mean_t"))
    stored.run()
    assert effects(stored.published()) == PAIN


def test_headers_and_labels_that_a_workbook_holds_as_numbers(living):
    rows = "study,n_t,mean_t,sd_t,n_c,mean_c,sd_c,week,outcome{}\n"
    rows += "101,20,5.1,2.0,22,6.3,2.2,8,1{}\n102,35,4.2,1.9,33,6.9,2.4,8,1{}\n"
    workbook(Path("book.xlsx"), Data=rows.format("", "", ""))
    living.set("book.xlsx", "measure=MD", "filter.week=8", "columns.analysis=outcome")
    living.run()
    more = "103,50,5.8,2.1,48,6.0,2.0,12,1,5\n104,50,5,2,48,6,2,8,2,6\n"
    workbook(Path("book.xlsx"), Data=rows.format(",2024", ",3.5", ",4.5") + more)
    said = living.run()
    assert not living.failure() and '"week" is "12"' in said and '"2024" is new' in said


@pytest.mark.slow
def test_a_saved_reading_answers_for_another_file(sheet, tmp_path):
    first, later = (
        sheet(TWO),
        sheet(TWO.replace("study,", "Trial,") + "Dunn 2012,30,1,2,30,6,2,10,B\n", "later.csv"),
    )
    saved = tmp_path / "saved.yaml"
    named = ("--set", "columns.mean_t=final", "--set", "columns.mean_c=mean_c")
    assert command("analyse", first, *named, "--save-reading", saved).returncode == 0
    done = command("analyse", later, "--reading", saved, "--measure", "MD", "--json")
    assert effects(json.loads(done.stdout)) == [*SLEEP, 4]
    refused = command("analyse", first, "--save-reading", later)
    assert refused.returncode == 1 and "is no reading" in refused.stderr and "Dunn" in later.read_text()
