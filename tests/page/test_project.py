"""Saving, running, and following files."""

import json
from io import BytesIO

import pytest
from clicks import Clicks
from support import TRIALS, html_text
from werkzeug.datastructures import FileStorage

from hetflow.page import tasks

CONFIG = """# Our review of pain
tau2: DL    # as in the protocol
formats: [html]

reviews:
    # The main one
    pain:
        source: data/pain.csv   # from the shared drive
        measure: MD  # all on one scale
        model: common  # agreed in May
        # More to come
        analyses:
            1:
                order: year
    other: data/pain.csv
"""


@pytest.fixture
def no_run(monkeypatch):
    monkeypatch.setattr(tasks, "run", lambda *_: tasks.Task("Running", lambda task: "Done."))


@pytest.fixture
def project(sheet, tmp_path):
    sheet(TRIALS, "project/data/pain.csv")
    return sheet(CONFIG, "project/config/config.yaml").parents[1]


def dropped(content, name="pain.csv", page=None):
    return (page or Clicks()).send({"do": "upload", "file": FileStorage(BytesIO(content.encode()), name)})


def test_saving_keeps_the_comments_and_the_other_lines(project, no_run):
    page = Clicks(project).press("Open pain")
    assert page.settings == {"tau2=DL", "measure=MD", "model=common", "analyses.1.order=year"}
    page.choose("set-measure", "Standardised").choose("set-level", "99").save(project)
    lines = (project / "config/config.yaml").read_text().splitlines()
    assert [line for line in CONFIG.splitlines() if line not in lines] == [
        "        measure: MD  # all on one scale"
    ]
    assert "        level: 0.99" in lines and any(line.startswith("        measure: SMD ") for line in lines)

    page.choose("set-model", "Automatic").save(project)
    text = (project / "config/config.yaml").read_text()
    assert "common" not in text and "# agreed in May" in text and "# More to come" in text
    assert not page.work.unsaved


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_review_given_by_its_source_alone_gains_settings(project, no_run, newline):
    (config := project / "config/config.yaml").write_bytes(CONFIG.replace("\n", newline).encode())
    Clicks(project).press("Open other").choose("set-title", "no: 1.10").save(project)
    assert Clicks(project).press("Open no: 1.10").settings == {"tau2=DL", "title=no: 1.10"}
    assert config.read_bytes().count(b"\n") == config.read_bytes().count(newline.encode())


def test_what_the_config_cannot_hold_is_refused(project, no_run):
    page = Clicks(project).press("Open pain").choose("set-tau2", "Automatic").save(project)
    assert "for all reviews, and one review cannot take that back" in page.text("notice")
    assert (project / "config/config.yaml").read_text() == CONFIG


def test_a_new_review_is_shown_with_the_projects_settings_before_it_is_saved(project, no_run):
    page = dropped(TRIALS, "new.csv", Clicks(project)).save(project)
    assert "sets tau2 for all its reviews" in page.text("notice") and page.settings == {"tau2=DL"}
    assert (project / "config/config.yaml").read_text() == CONFIG and not (project / "data/new.csv").exists()
    assert not page.save(project).work.unsaved and (project / "data/new.csv").read_text() == TRIALS
    assert (project / "config/config.yaml").read_text().count("tau2") == 1


def test_an_edit_to_the_config_shows_beside_unsaved_choices(project):
    page = Clicks(project).press("Open other").choose("set-model", "Common")
    (project / "config/config.yaml").write_text(CONFIG.replace("tau2: DL", "level: 0.99"))
    assert page.go().settings == {"model=common", "level=0.99"} and page.work.unsaved
    (project / "config/config.yaml").write_text(CONFIG.replace("tau2: DL", "levle: 0.99"))
    assert "levle" in page.go().text("news") and page.results


def test_a_dropped_file_never_replaces_one_of_its_name(project, no_run):
    page = (
        dropped(TRIALS.replace("5.1", "4.4"), page=Clicks(project)).choose("set-tau2", "DerS").save(project)
    )
    assert (project / "data/pain.csv").read_text() == TRIALS
    assert page.work.data.id == "pain-2" and "4.4" in (project / "data/2/pain.csv").read_text()


def test_a_dropped_name_cannot_lead_out_of_the_project(tmp_path, no_run):
    dropped(TRIALS, "../../pain.csv").save(tmp_path / "a/b")
    assert [path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.csv")] == [
        "a/b/data/pain.csv"
    ]


def test_a_file_on_disk_stays_where_it_is(sheet, tmp_path, no_run):
    before = (path := sheet(TRIALS)).stat().st_mtime_ns
    Clicks(path).save(tmp_path / "review")
    assert "source: ../sheet.csv" in (tmp_path / "review/config/config.yaml").read_text()
    assert (path.read_text(), path.stat().st_mtime_ns) == (TRIALS, before)


def test_the_page_follows_the_file_and_keeps_the_choices(sheet):
    page = Clicks(path := sheet(TRIALS)).choose("set-measure", "Mean difference")
    state = page.client.get("/state?review=0").json
    assert state == page.page.body.get("data-state")
    path.unlink()
    assert "there is no such file" in page.go().text("news") and "Cole 2010" in page.text("plot")
    sheet(TRIALS + "Dunn 2012,30,4,2,30,7.5,2\n")
    assert page.client.get("/state?review=0").json != state
    assert "−3.50" in page.go().text("plot") and not page.text("news")


def test_a_file_that_is_dropped_again_keeps_its_choices():
    page = dropped(TRIALS).choose("set-measure", "Mean difference")
    assert "−2.20" in dropped(TRIALS.replace("5.1", "4.1"), page=page).text("plot")


@pytest.mark.slow
def test_a_dropped_file_updates_its_review_only_when_the_person_says_so(tmp_path):
    page = dropped(TRIALS).choose("set-measure", "Mean difference").save(folder := tmp_path / "review")
    assert dropped(TRIALS.replace("5.1", "4.1"), "pain v2 (1).csv", page).settings == set()
    assert page.press("Use it to update pain").settings == {"measure=MD"} and "−2.20" in page.text("plot")
    assert "Version 2" in page.save(folder).go("/").text("listed-pain")
    assert "1 cell corrected" in page.text("reviews") and "pain-2" not in page.text("reviews")
    assert (folder / "data/pain.csv").read_text() == TRIALS


def test_a_report_is_not_offered_beside_other_results():
    page = dropped(TRIALS).press("get-html").wait()
    assert "Download pain.html" in page.text("news")
    assert not page.choose("set-model", "Common").text("news")


def test_only_the_reports_are_served(project, tmp_path):
    (project / "reports").mkdir()
    (project / "reports/index.html").write_text("listed")
    (project / "reports/link.html").symlink_to(project / "data/pain.csv")
    client = Clicks(project).client
    with client.get("/reports/index.html") as found:
        assert found.text == "listed" and found.headers["Content-Security-Policy"].startswith("sandbox")
    outside = (
        "link.html",
        "../data/pain.csv",
        "%2e%2e/config/config.yaml",
        f"%2f{project}/data/pain.csv",
        "a%00",
    )
    assert {client.get(f"/reports/{name}", follow_redirects=True).status_code for name in outside} == {404}


def test_a_broken_config_is_explained(project):
    (project / "config/config.yaml").write_text("reviews:\n  pain:\n    sorce: x\n")
    assert "`reviews.pain" in Clicks(project).text("home")


def test_a_folder_offers_its_files(sheet, tmp_path):
    sheet(TRIALS, "a.csv"), sheet(TRIALS, "b.csv")
    assert Clicks(tmp_path).press("b.csv").work.data.name == "b.csv"


@pytest.mark.parametrize("kind", ["html", "docx", "json"])
def test_downloads(kind):
    page = Clicks().press("example").press(f"get-{kind}").wait()
    made = page.client.get("/download")
    assert f"example.{kind}" in made.headers["Content-Disposition"] and "is ready" in page.text("task")
    if kind == "json":
        assert made.json == json.loads(json.dumps(page.results))
    else:
        assert made.data[:2] == b"PK" if kind == "docx" else "Across 13 studies" in html_text(made.text)


@pytest.mark.slow
def test_a_project_shows_how_its_reviews_stand_and_runs_them(project):
    page = Clicks(project)

    def states():
        return [page.go()[f"listed-{name}"][1].text_content().strip() for name in ("pain", "other")]

    assert states() == ["Not run yet"] * 2
    page.press("Run all").wait()
    assert states() == ["Up to date"] * 2
    (project / "config/config.yaml").write_text(CONFIG.replace("common", "random"))
    assert states() == ["The settings have changed", "Up to date"]
    (project / "data/pain.csv").write_text(TRIALS + "Dunn 2012,30,4,2,30,7.5,2\n")
    assert states() == ["The data have changed"] * 2
    page.press("Run", "//*[@id='listed-other']").wait()
    assert "Version 2" in page.text("listed-other") and "1 study added" in page.text("listed-other")
    (project / "data/pain.csv").write_text("nothing\n")
    page.press("Run all").wait()
    assert states()[0].startswith("Failed") and "did not finish" in page.text("task")
