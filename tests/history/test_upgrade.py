"""tests/history/released is a whole project as the first release left it. Never regenerate it."""

import json
import shutil
from pathlib import Path

import pytest
from support import command, html_text

RELEASED = Path(__file__).with_name("released")
CORRECTED = {"package"}
"""The reviews that a correction has moved: a RevMan file gets RevMan's prediction interval."""


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.slow
def test_an_upgrade_stores_a_version_only_for_a_correction(tmp_path):
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)
    done = command("run", "--quiet", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    before, after = contents(RELEASED / "history"), contents(tmp_path / "history")
    assert before.items() <= after.items()
    gained = {path.parts[:2] for path in after.keys() - before.keys() if len(path.parts) > 2}
    assert gained == {(review, "0002") for review in CORRECTED}
    for review, number in gained:
        changes = json.loads(after[Path(review, number, "changes.json")])
        assert f"{review}, version 2: " in done.stdout
        for entry in changes["analyses"]:
            assert entry["by_hetflow"]
            assert not (entry["added"] or entry["removed"] or entry["corrected"] or entry["settings"])
    assert len(list(tmp_path.glob("reports/*/report.html"))) == 6
    assert "Added: Cole 2010" in html_text((tmp_path / "reports/means/report.html").read_text("utf-8"))


@pytest.mark.slow
def test_every_stored_version_renders(tmp_path):
    for version in RELEASED.glob("history/*/*"):
        page = tmp_path / "old.html"
        done = command("history", version.parent.name, "-d", RELEASED, "--render", version.name, "-o", page)
        assert done.returncode == 0, done.stderr
        assert "Abel 2001" in html_text(page.read_text("utf-8"))
