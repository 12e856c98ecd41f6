"""A project's own templates. released/ has copies of those of the first release whose names are still in use."""

import shutil
from pathlib import Path

import msgspec
import pytest
from support import TRIALS, html_text

from hetflow.model.changes import VersionNote
from hetflow.model.index import Index, Listed
from hetflow.model.options import ReportOptions
from hetflow.model.results import Results
from hetflow.report.figures import figure_files
from hetflow.report.render import write_index, write_report
from hetflow.report.writers.feed import write_feed


@pytest.fixture
def results(results_of):
    return msgspec.convert(results_of(TRIALS), Results)


@pytest.fixture
def own(tmp_path):
    return shutil.copytree(Path(__file__).parent / "released", tmp_path / "templates")


def edit(path, old, new):
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


def test_edited_copies_of_released_templates_work(results, own):
    edit(own / "base.html.j2", "<body>", '<body>{% include "banner.html.j2" %}')
    edit(own / "marks.svg.j2", "#12466b", "#abcdef")
    edit(own / "feed.xml.j2", ": changes", ": news")
    (own / "banner.html.j2").write_text('<p>Unit on {{ options.get("paper") }}</p>')
    (own / "custom.css").write_text("h1 { color: teal }")
    written = write_report(results, "html", ReportOptions(paper="Letter"), own, None)
    assert written.notes == []
    assert all(
        part in written.data.decode() for part in ("Unit on Letter", "size: Letter", "teal", "#abcdef")
    )
    assert b"#abcdef" in dict(figure_files(results, None, "svg", own))["1-forest.svg"]
    assert next(figure_files(results, None, "pdf", own))[1].startswith(b"%PDF")
    note = VersionNote(1, "2026-01-01T00:00:00Z", "first version", [])
    index = Index("Ours", [Listed("Pain", [], [], "pain", ["report.html"], None, [note])], False)
    assert b"Ours: news" in write_feed(index, own)
    assert "1 review." in html_text(write_index(index, own).data.decode())


def test_a_template_that_nothing_reads_draws_a_warning(results, own):
    (own / "report.html.j2").write_text('{% include "glance.html.j2" %}')
    (own / "glance.html.j2").write_text("{% broken")
    (own / "README.md").write_text("Our look")
    notes = write_report(results, "html", ReportOptions(), own, None).notes
    assert [Path(note.partition(" has no effect")[0]).name for note in notes] == [
        "glance.html.j2",
        "report.html.j2",
    ]
