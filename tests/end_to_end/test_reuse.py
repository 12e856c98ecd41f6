"""What a run keeps to save time changes no result."""

import os
import subprocess
import sys

import pytest
from support import DATA, ROOT, TRIALS, command, html_text

pytestmark = pytest.mark.slow


def stage(folder, name):
    """The modules that the stage loads."""
    line = [sys.executable, "-X", "importtime", "-m", "hetflow.pipeline", f".hetflow/{name}.job"]
    done = subprocess.run(line, cwd=folder, capture_output=True, text=True, check=True)
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_the_index_is_the_same_whatever_rows_were_kept(tmp_path, sheet):
    page, kept = tmp_path / "reports/index.html", tmp_path / ".hetflow/index.rows"
    for content in (TRIALS, TRIALS.replace("5.1", "1.1")):
        done = command("run", sheet(content), DATA / "jeong2014.csv", "--formats", "html", cwd=tmp_path)
        assert done.returncode == 0, done.stderr
    reused = page.read_bytes()
    assert b"jeong2014" in kept.read_bytes()
    for harmed in (b"", kept.read_bytes().replace(b"jeong2014", b"jeong2041")):
        kept.write_bytes(harmed)
        stage(tmp_path, "index")
        assert page.read_bytes() == reused

    (tmp_path / "templates").mkdir()
    own = (ROOT / "templates/blocks.html.j2").read_text("utf-8").replace("<tr{%", '<tr lang="en"{%')
    (tmp_path / "templates/blocks.html.j2").write_text(own, "utf-8")
    command("run", DATA / "jeong2014.csv", "--formats", "html", cwd=tmp_path)
    assert page.read_text("utf-8").count('<tr lang="en"') == 4


def test_a_stage_loads_only_what_it_needs(tmp_path):
    source = next((ROOT / "tests/golden/reviews").glob("*.rm5"))
    assert command("run", source, "--formats", "html", cwd=tmp_path).returncode == 0
    assert "hetflow.ingest.sheet.grid" not in stage(tmp_path, f"{source.stem}/ingest")
    loads_scipy = [
        name
        for name in ("ingest", "effects", "estimate", "record", "html")
        if any(module.startswith("scipy") for module in stage(tmp_path, f"{source.stem}/{name}"))
    ]
    assert loads_scipy == ["estimate"]


@pytest.mark.skipif(sys.platform != "linux", reason="the cache's folder is set as on Linux")
def test_a_damaged_or_blocked_cache_of_templates_does_no_harm(tmp_path, sheet):
    def report(cache):
        env = os.environ | {"XDG_CACHE_HOME": str(cache)}
        done = command("analyse", sheet(TRIALS), "-o", tmp_path / "report.html", env=env)
        assert done.returncode == 0, done.stderr
        return (tmp_path / "report.html").read_text("utf-8")

    first = report(tmp_path / "cache")
    assert "Across 3 studies" in html_text(first)
    compiled = list((tmp_path / "cache/hetflow").rglob("*.cache"))
    assert compiled and report(tmp_path / "cache") == first
    for i, file in enumerate(compiled):
        file.write_bytes(file.read_bytes()[: 7 * i])
    assert report(tmp_path / "cache") == first
    assert report(tmp_path / "sheet.csv") == first
