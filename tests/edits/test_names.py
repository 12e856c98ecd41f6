"""Settings stay with what they were written for, and changes are told in the plot's and the user's words."""

import json
from pathlib import Path

from support import ARMS, ROOT, TRIALS, command, html_text

RELEASED = ROOT / "tests/history/released"
OWN = "Author,Year,n_dex,mean_dex,sd_dex,n_placebo,mean_placebo,sd_placebo\n"
OWN += "Abel,2001,20,5.1,2.0,22,6.3,2.2\nBrun,2004,35,4.2,1.9,33,6.9,2.4\nCole,2010,50,5.8,2.1,48,6.0,2.0\n"


def by_name(living, value):
    return {one["name"]: value(one) for one in living.published()["analyses"]}


def levels(living):
    return by_name(living, lambda one: round(100 * one["settings"]["level"]))


def test_settings_follow_an_outcome_that_revman_renumbers(living, sheet):
    text = (RELEASED / "data/review.rm5").read_text()
    sheet(text, "review.rm5")
    own = {"level": 90, "favours": ["Fewer falls", "More falls"]}
    living.configure(r={"source": "review.rm5", "analyses": {"1.2": own}})
    living.run()
    key = by_name(living, lambda one: one["key"])["Rate of falls"]
    start, end = text.index("<DICH_OUTCOME"), text.index("<IV_OUTCOME")
    sheet((text[:start] + text[end:]).replace('NO="2"', 'NO="1"').replace('NO="3"', 'NO="2"'), "review.rm5")
    for _ in range(2):
        living.run()
        assert levels(living) == {"Rate of falls": 90, "Fear of falling": 95}
        assert by_name(living, lambda one: (one["id"], one["key"]))["Rate of falls"] == ("1.1", key)
    report = html_text(Path("reports/r/report.html").read_text("utf-8"))
    assert "Fewer falls" in report and report.rindex("Fewer falls") < report.rindex("Fear of falling")


def outcomes(first):
    rows = TRIALS.splitlines()[1:]
    other = [row.replace(",2.", ",3.") for row in rows]
    return f"{ARMS},outcome\n" + "".join(
        [*(f"{row},{first}\n" for row in rows), *(f"{row},Sleep\n" for row in other)]
    )


def test_a_respelt_outcome_keeps_its_settings_under_either_name(living, sheet):
    sheet(outcomes("Pian"))
    living.set("sheet.csv", "analyses.Pian.level=90")
    living.run()
    sheet(outcomes("Pain"))
    living.run()
    assert levels(living) == {"Pain": 90, "Sleep": 95} and living.versions() == 2
    living.set("sheet.csv", "analyses.Pain.level=90")
    living.run()
    assert levels(living) == {"Pain": 90, "Sleep": 95}


def test_a_left_out_study_stays_out_when_its_year_is_corrected(living, sheet):
    sheet(TRIALS)
    living.set("sheet.csv", "leave_out=Brun 2004")
    living.run()
    sheet(TRIALS.replace("Brun 2004", "Brun 2005"))
    living.run()
    assert not living.failure()
    assert [one["label"] for one in living.published()["analyses"][0]["studies"]] == [
        "Abel 2001",
        "Cole 2010",
    ]


def test_a_retitled_table_keeps_its_settings(living, sheet):
    text = f"Pain\n{TRIALS}\nSleep\n{TRIALS.replace(',2.', ',3.')}"
    sheet(text)
    living.set("sheet.csv", "tables.A.rows=under Pain", "tables.B.rows=under Sleep", "analyses.B.level=90")
    living.run()
    before = by_name(living, lambda one: one["random"])
    sheet(text.replace("Sleep", "Sleep quality"))
    assert not living.run() and not living.failure()
    assert by_name(living, lambda one: one["random"]) == before and levels(living) == {"A": 95, "B": 90}


def after(living, sheet, text):
    sheet(OWN)
    living.run()
    sheet(text)
    return living.run()


def test_two_studies_of_one_author_are_two_with_their_years(living, sheet):
    said = after(living, sheet, f"{OWN}Wang,2021,30,4,2,30,7,2\nWang,2023,41,5,2,40,6,2\n")
    assert "2 studies added" in said and "Wang 2021" in said and "Wang 2023" in said


def test_a_correction_names_the_users_column(living, sheet):
    said = after(living, sheet, OWN.replace("4.2", "4.4"))
    assert "Brun 2004" in said and "mean_dex" in said and "mean_t" not in said
    assert (
        "mean_dex" in html_text(Path("reports/r/report.html").read_text("utf-8")).partition("What changed")[2]
    )
    (corrected,) = living.stored(2)["analyses"][0]["corrected"]
    assert (corrected["field"], corrected["column"]) == ("mean_t", "mean_dex")


def test_a_typo_that_drops_a_study_says_so(living, sheet):
    assert "1 study no longer usable" in after(living, sheet, OWN.replace("4.2", "4..2"))
    assert living.stored(2)["analyses"][0]["no_longer_usable"] == ["Brun 2004"]


def test_versions_of_the_first_release_differ_by_what_they_stored():
    done = command("diff", "means@1", "means@2", "--json", cwd=RELEASED)
    (stored,) = json.loads((RELEASED / "history/means/0002/changes.json").read_bytes())["analyses"]
    (entry,) = json.loads(done.stdout)["analyses"]
    assert [entry[key] for key in ("added", "removed")] == [stored[key] for key in ("added", "removed")]
    assert [one["field"] for one in entry["corrected"]] == [one["field"] for one in stored["corrected"]]
