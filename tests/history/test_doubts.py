"""A review with a history does not stop for a doubt that hetflow has since learnt."""

import json
from pathlib import Path

import pytest
from support import ARMS, TRIALS, workbook

UNSURE = TRIALS.replace(ARMS, "study,n_oak,mean_oak,sd_oak,n_elm,mean_elm,sd_elm")
MORE = "Dunn 2015,30,5.0,2.0,30,7.0,2.0\n"
RATIOS = "study,measure,effect,se\nA,OR,1.5,0.2\nB,OR,0.9,0.3\n"


def stored_without_doubt(living, source="sheet.csv", **settings):
    """As by a hetflow that read the sheet this way unasked, kept no reading, and gave no table of columns."""
    living.configure(r={"source": source, **settings})
    living.run()
    Path("history/r/0001/settings.json").write_text('{"analysis": {}, "report": {}}')
    results = living.stored(1, "results.json")
    del results["review"]["columns"], results["review"]["alternatives"]
    Path("history/r/0001/results.json").write_text(json.dumps(results))
    for path in list(Path("history").rglob("reading.yaml")):
        path.unlink()
    living.configure(r=source)


def published():
    return json.loads(Path("reports/r/results.json").read_bytes())


def doubt():
    (message,) = (one["message"] for one in published()["problems"] if one["code"] == "reading-kept")
    return message


@pytest.mark.parametrize(("control", "mean_t"), [("oak", 7), ("elm", 5)])
def test_the_last_reading_is_kept_while_the_columns_are_unchanged(living, sheet, control, mean_t):
    sheet(UNSURE)
    stored_without_doubt(living, control=control)
    assert living.run().startswith("r: warning: the table is read as before, but there is a doubt")
    assert "--set control=oak" in doubt()
    assert "--set control=elm" in doubt()
    sheet(UNSURE + MORE)
    assert living.run().startswith("r, version 2: 1 study added\n")
    assert published()["analyses"][0]["studies"][-1]["given"]["mean_t"] == mean_t
    assert "doubt" not in living.stored(2)
    assert living.run() == ""


def test_an_arm_that_is_renamed_keeps_its_side(living, sheet):
    sheet(UNSURE)
    stored_without_doubt(living, control="elm")
    sheet(UNSURE.replace("oak", "ash"))
    assert "version" not in living.run()
    assert published()["analyses"][0]["columns"]["mean_t"] == "mean_ash"


@pytest.mark.parametrize("log_scale", [True, False])
def test_a_doubt_that_comes_after_reading(living, sheet, log_scale):
    sheet(RATIOS)
    stored_without_doubt(living, log_scale=log_scale)
    assert living.run() == ""
    sheet(RATIOS + "C,OR,1,0.3\n")
    assert living.run().startswith("r, version 2: 1 study added\n")
    assert published()["analyses"][0]["studies"][-1]["y"] == (1 if log_scale else 0)


def test_a_history_that_does_not_tell_is_not_guessed_from(living, sheet):
    whole = "study;n;mean;sd\nA;12;1200;200\nB;14;1300;250\n"
    sheet(whole)
    living.run()
    sheet(whole + "C;15;1,234;210\n")
    assert living.run() == ""
    assert "--set decimal=," in living.closing


def test_a_reading_that_no_answer_gives_is_taken_from_the_stored_notes(living, sheet):
    sheet(
        "study,n_oak,mean_oak,sd_oak,n_elm,mean_elm,sd_elm,u,w\nA,9,1,2,9,2,2,0.3,0.1\nB,8,1,3,8,3,2,0.5,0.2\n"
    )
    stored_without_doubt(living, columns={"effect": "u", "se": "w"})
    living.run()
    assert [study["y"] for study in published()["analyses"][0]["studies"]] == [0.3, 0.5]
    assert not Path("history/r/0002").exists()


def test_a_minor_sheet_is_not_dropped_for_a_doubt(living):
    workbook("a.xlsx", Main=TRIALS + MORE, Pilot=UNSURE)
    tables = [{"name": "Main", "sheet": "Main"}, {"name": "Pilot", "sheet": "Pilot", "control": "oak"}]
    stored_without_doubt(living, "a.xlsx", tables=tables)
    assert "version" not in living.run()
    assert 'sheet "Pilot": the table is read as before' in doubt()
    assert [one["k"] for one in published()["analyses"]] == [4, 3]


@pytest.mark.parametrize("measure", ["GENERIC", "RATIO"])
def test_a_doubt_about_the_measure(living, sheet, measure):
    sheet("study,effect,ci_low,ci_high\nA,2,1,4\nB,3,1,9\nC,1,0.25,4\n")
    stored_without_doubt(living, measure=measure)
    assert living.run() == ""
    assert published()["analyses"][0]["measure"] == measure
