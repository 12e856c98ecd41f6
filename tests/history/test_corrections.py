"""A correction in hetflow is told as one, and never as the user's change."""

import json
from pathlib import Path

import pytest
from support import html_text

from hetflow.cli import main
from hetflow.ingest import read

# Equal weights, so each estimate is the plain mean.
SHEET = "study,effect,se\nAbel,1,1\nBrun,3,1\nCole,8,1\n"
GROUPED = "study,effect,se,subgroup\nA,1,1,x\nB,3,1,x\nC,8,1,y\nD,4,1,y\n"


def misread(living, old, new):
    """Store a version with a reader that sees `new` where the file has `old`."""
    right = read.read_delimited
    with living.earlier_code() as patch:
        patch.setattr(read, "read_delimited", lambda data, encoding: right(data.replace(old, new), encoding))
        living.run()


def test_a_correction_and_a_new_study_in_one_version(living, sheet, capsys):
    sheet(SHEET)
    misread(living, b"Cole", b"Sigma,12,1\nCole")
    sheet(SHEET + "Dunn,8,1\n")
    news = living.run()
    assert news.startswith("r, version 2: 1 study added, 1 analysis changed by a correction in hetflow")
    (entry,) = living.stored(2)["analyses"]
    assert (entry["added"], entry["removed"], entry["by_hetflow"]["removed"]) == (["Dunn"], [], ["Sigma"])
    # The mean goes from 6 to 4 without the false row, and to 5 with Dunn.
    assert entry["shift"] == [
        {"subgroup": None, "total": -1, "hetflow": -2, "corrections": 0, "studies": 1, "settings": 0}
    ]
    page = html_text(Path("reports/r/report.html").read_text("utf-8"))
    assert "no longer read as a study: Sigma" in page
    assert "Removed:" not in page
    assert "correction in hetflow" in Path("reports/feed.xml").read_text("utf-8")
    sheet(SHEET)
    assert living.run().startswith("r, version 3: 1 study removed\n")
    for last in ("r@2", "r@3"):
        assert main(["diff", "r@1", last, "--json"]) == 0
        (entry,) = json.loads(capsys.readouterr().out)["analyses"]
        assert (entry["removed"], entry["shift"][0]["hetflow"]) == ([], -2)


def test_a_respelling_by_the_reader(living, sheet):
    sheet(SHEET)
    misread(living, b"Brun", b"Bruen")
    assert living.run() == "r, version 2: 1 label respelled by a correction in hetflow"


@pytest.mark.parametrize(
    ("fault", "told"),
    [
        (lambda a: a["random"].update(prediction=[-9, 9]), "prediction interval"),
        (lambda a: a["subgroups"][0]["random"].update(estimate=2.5), "subtotal of x"),
        (lambda a: a["subgroup_test"].update(df=3), "test for subgroup differences"),
        (lambda a: a["labels"].update(left="Favours placebo"), "left of the forest plot"),
        (
            lambda a: (a.update(model="common"), a["settings"].update(model="common")),
            "model: common → random",
        ),
    ],
)
def test_each_kind_of_result_counts(living, sheet, fault, told):
    sheet(GROUPED)
    living.with_fault(fault)
    news = living.run()
    assert news.startswith("r, version 2: 1 analysis changed by a correction in hetflow\n")
    assert told in news
    assert living.run() == ""


@pytest.mark.parametrize(
    "lack",
    [
        lambda a: a["random"].pop("prediction"),
        lambda a: a.pop("diagnostics"),
        lambda a: a["studies"][0]["given"].pop("se"),
        lambda a: a["settings"].update(multi_arm="combine"),
    ],
)
def test_what_moves_no_result_makes_no_version(living, sheet, lack):
    sheet(GROUPED)
    living.with_fault(lack)
    assert living.run() == ""


def test_a_new_title_or_encoding_is_the_users_change(living, sheet):
    sheet(SHEET.replace("Abel", "Dvořák").encode("cp1250"))
    living.configure(r={"source": "sheet.csv", "encoding": "cp1252"})
    living.run()
    for own in ({"encoding": "cp1250"}, {"encoding": "cp1250", "title": "Pain"}):
        living.configure(r={"source": "sheet.csv", **own})
        assert living.run().endswith(": 1 label respelled")


def test_a_source_that_fails_its_digest_is_not_used(living, sheet):
    sheet(SHEET)
    living.run()
    sheet(SHEET.replace("8", "9"), "history/r/0001/source/sheet.csv")
    sheet(SHEET + "Dunn,8,1\n")
    news = living.run()
    assert news.startswith("r, version 2: 1 study added\n")
    assert "because the source of version 1 is damaged" in news
