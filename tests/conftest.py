import pytest
from living import Living
from readings import round_trips, survives_as_a_recipe
from support import analysed, html_text

import hetflow
from hetflow.ingest import read


@pytest.fixture
def sheet(tmp_path):
    """Write a file, and return its path."""

    def write(content, name="sheet.csv"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def living(tmp_path, monkeypatch):
    """A project whose one review, `r`, reads sheet.csv."""
    monkeypatch.chdir(tmp_path)
    project = Living()
    project.configure(r="sheet.csv")
    return project


@pytest.fixture
def results_of(sheet):
    return lambda content, reading=None, **settings: analysed(sheet(content), reading, **settings)


@pytest.fixture
def analysis_of(results_of):
    return lambda *args, **settings: results_of(*args, **settings)["analyses"][0]


@pytest.fixture
def report_text(tmp_path):
    """The words of the HTML report of some results."""

    def render(results, **options):
        hetflow.render(results, tmp_path / "report.html", **options)
        return html_text((tmp_path / "report.html").read_text("utf-8"))

    return render


@pytest.fixture
def every_reading_survives_as_settings():
    """Whatever the test reads is read again under its reading's own settings, and by its Recipe."""
    guess, made = read._guessed, []

    def guessed(source, options):
        found = guess(source, options)
        made.append((source, options, found.reading))
        return found

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(read, "_guessed", guessed)
        yield
    for source, options, reading in made:
        round_trips(source.tables, reading)
        survives_as_a_recipe(source, options)
