"""A changed risk-of-bias judgement makes a version. One that an older version merely lacks does not."""

import shutil
from pathlib import Path

from support import ROOT, html_text

from hetflow.cli import main
from hetflow.ingest import source
from hetflow.ingest.sheet.apply import studies

SHEET = "study,effect,se,RoB\nAbel,1,1,low\nBrun,3,1,low\nCole,8,1,high\n"
TABLE = "Study,Domain (judgement): Concealment\nAbel 2001,Low risk\n"
ROWS, JUDGED = "own-analysis-data/own-data-rows.csv", "own-study-data/own-risk-of-bias.csv"


def numbers():
    return sorted(int(path.name) for path in Path("history/r").glob("0*"))


def test_a_sheet(living, sheet):
    sheet(SHEET)
    with living.earlier_code() as patch:
        patch.setattr(studies, "judgements_by_row", lambda grid, reading: [])
        living.run()
    living.run()
    assert numbers() == [1]
    assert "Without it" in html_text(Path("reports/r/report.html").read_text("utf-8"))
    sheet(SHEET.replace("3,1,low", "3,1,high"))
    assert living.run().startswith("r, version 2: 1 cell corrected\n")
    page = html_text(Path("reports/r/report.html").read_text("utf-8"))
    assert "Corrected: Brun, risk of bias (Overall) low → high." in page


def test_judgements_that_the_user_adds(living, sheet):
    sheet(SHEET.replace("RoB", "Note"))
    living.run()
    sheet(SHEET)
    assert living.run().startswith("r, version 2: 3 cells corrected\n")


def package(living):
    shutil.copytree(ROOT / "tests/golden/reviews/package", "own-analysis-data")
    living.configure(r=ROWS)


def test_a_package_file_that_the_release_did_not_store(living, sheet, capsys):
    package(living)
    sheet(TABLE, JUDGED)
    with living.earlier_code() as patch:
        patch.setattr(source, "_risk_of_bias", lambda *_: [])
        living.run()
    about = Path("history/r/0001/version.json")
    about.write_text(about.read_text().replace('"whole_package": true', '"whole_package": false'))
    living.run()
    assert numbers() == [1]
    sheet(Path(ROWS).read_text("utf-8").replace("Brun 2004", "Bruun 2004"), ROWS)
    assert living.run().startswith("r, version 2: 1 label respelled")
    assert Path("history/r/0002/source/own-risk-of-bias.csv").read_text() == TABLE
    assert main(["diff", "r@1", "r@2"]) == 0
    assert "risk of bias" not in capsys.readouterr().out
    sheet(TABLE.replace("Low", "High"), JUDGED)
    assert living.run().startswith("r, version 3: 1 cell corrected\n")


def test_a_package_file_that_comes_later(living, sheet):
    package(living)
    living.run()
    sheet(TABLE, JUDGED)
    assert living.run().startswith("r, version 2: 1 cell corrected\n")
