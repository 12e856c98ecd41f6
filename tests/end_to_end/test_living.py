import contextlib
import hashlib
import json
import os
import random
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml
from server import serving
from support import DATA, ROOT, TRIALS, command, html_text

from hetflow.history.store import Draft, add_version, versions
from hetflow.model.recipe import Recipe
from hetflow.pipeline.lock import hold_project

pytestmark = pytest.mark.slow
CONFIG = "formats: [html]\nreviews:\n  r:\n    source: {}\n"


def quietly(project, **more):
    return command("run", "--quiet", "-d", project, **more)


def assert_whole(folder):
    stored = versions(folder)
    assert [version.number for version in stored] == list(range(1, len(list(folder.glob("0*"))) + 1))
    for version in stored:
        assert version.results.analyses and version.changes.analyses and version.options
        for name, digest in version.about.sha256.items():
            assert hashlib.sha256((version.folder / "source" / name).read_bytes()).hexdigest() == digest


def test_a_real_review_year_by_year(sheet, tmp_path):
    header, *rows = (DATA / "jeong2014.csv").read_text().splitlines()
    slip = [row.replace("-2.20", "-22.0") for row in rows]
    steps = [
        (2005, slip, ""),
        (2009, slip, ""),
        (2011, rows, ""),
        (2012, rows, "    tau2: DL\n"),
        (2013, rows, "    tau2: DL\n"),
    ]
    env = os.environ | {"REVIEW_TOKEN": "s3cret"}
    with serving(b"") as server:
        for number, (year, table, setting) in enumerate(steps, 1):
            server.body = "\n".join(
                [header, *(row for row in table if int(row.split(",")[2]) <= year), ""]
            ).encode()
            sheet(CONFIG.format(server.url) + "    token_env: REVIEW_TOKEN\n" + setting, "config/config.yaml")
            done = quietly(tmp_path, env=env)
            assert (done.returncode, done.stderr) == (0, "")
            assert done.stdout.startswith(f"r, version {number}: ")
            (entry,) = json.loads((tmp_path / f"history/r/{number:04}/changes.json").read_bytes())["analyses"]
            assert sorted(entry["added"]) == sorted(row.split(",")[1] for row in rows if f",{year}," in row)
            assert entry["removed"] == []
            assert entry["corrected"] == [
                {"study": "Suarez 2009", "field": "effect", "old": -22, "new": -2.2}
            ] * (year == 2011)
            assert entry["settings"] == [{"setting": "tau2", "old": "REML", "new": "DL"}] * (year == 2012)
        unchanged = quietly(tmp_path, env=env)
        assert (unchanged.stdout, unchanged.stderr, server.statuses[-1]) == ("", "", 304)

        report = tmp_path / "reports/r/report.html"
        good = report.read_bytes()
        server.faults = [(404, {})]
        assert (quietly(tmp_path, env=env).returncode, report.read_bytes()) == (1, good)
        assert "404: not found" in html_text((tmp_path / "reports/index.html").read_text("utf-8"))
        recovered = quietly(tmp_path, env=env)
        assert (recovered.returncode, recovered.stdout) == (0, "")
        assert "404" not in html_text((tmp_path / "reports/index.html").read_text("utf-8"))

    assert all(
        words in html_text(good.decode())
        for words in ("What changed", "Added: Wang 2013", "Over the versions")
    )
    assert len(ElementTree.parse(tmp_path / "reports/feed.xml").findall("{*}entry")) == 5
    assert not [path for path in tmp_path.rglob("*") if path.is_file() and b"s3cret" in path.read_bytes()]
    for name in ("again.html", "a.pdf", "b.pdf"):
        command("history", "r", "--render", 5, "-o", name, cwd=tmp_path)
    assert (tmp_path / "again.html").read_bytes() == good
    assert (tmp_path / "a.pdf").read_bytes() == (tmp_path / "b.pdf").read_bytes()


def test_a_resaved_file_is_no_version_and_a_fresh_clone_keeps_the_last_report(sheet, tmp_path):
    shutil.copytree(ROOT / "tests/history/format-1", tmp_path, dirs_exist_ok=True)
    header, *rows = (tmp_path / "history/example/0002/source/trials.csv").read_text().splitlines()
    assert quietly(tmp_path).returncode == 1
    assert "Dunn 2015" in (tmp_path / "reports/example/report.html").read_text("utf-8")

    sheet("\r\n".join([header, *rows[::-1]]).replace(",", ";").replace(".", ","), "trials.csv")
    done = quietly(tmp_path)
    assert (done.returncode, done.stdout, len(versions(tmp_path / "history/example"))) == (0, "", 2)


@pytest.mark.parametrize("seed", range(4))
def test_kills_at_seeded_points(seed, sheet, tmp_path):
    """Five kills a seed, each at a random moment of a run that has a new version to store."""
    rng = random.Random(seed)
    sheet(CONFIG.format("sheet.csv"), "config/config.yaml")
    sheet(TRIALS)
    began = time.monotonic()
    assert quietly(tmp_path).returncode == 0
    whole_run = time.monotonic() - began
    for i in range(5):
        sheet(TRIALS.replace("5.1", f"3.{i}"))
        line = [sys.executable, "-m", "hetflow", "run", "-q"]
        with subprocess.Popen(line, cwd=tmp_path, start_new_session=True, stdout=subprocess.DEVNULL) as run:
            time.sleep(rng.uniform(0.25, 1) * whole_run)
            with contextlib.suppress(ProcessLookupError):
                os.killpg(run.pid, signal.SIGKILL)
        assert_whole(tmp_path / "history/r")
        assert (tmp_path / "reports/r/report.html").read_text("utf-8").endswith("</html>")
    done = quietly(tmp_path)
    assert done.returncode == 0, done.stderr
    assert_whole(tmp_path / "history/r")
    published = json.loads((tmp_path / "reports/r/results.json").read_bytes())
    assert published == json.loads(
        (versions(tmp_path / "history/r")[-1].folder / "results.json").read_bytes()
    )
    assert published["analyses"][0]["studies"][0]["data"]["mean_t"] == 3.4


def test_a_full_disk_leaves_no_part_of_a_version(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    stored = versions(ROOT / "tests/history/format-1/history/example")[0]
    draft = Draft(
        "a.csv", {"a.csv": b"x"}, stored.options, stored.results, stored.changes, "", [], Recipe(format=1)
    )
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        add_version(tmp_path / "r", tmp_path / "draft", draft)
    assert list(tmp_path.rglob("*")) == [tmp_path / "r"]


def test_a_second_run_leaves_with_a_message(sheet, tmp_path):
    with hold_project(tmp_path):
        done = command("run", sheet(TRIALS), cwd=tmp_path)
    assert (done.returncode, "another run is already at work" in done.stderr) == (1, True)


def test_the_cron_line_runs_as_printed(sheet, tmp_path):
    project = sheet(TRIALS, "my 100% review's/sheet.csv").parent
    sheet(CONFIG.format("sheet.csv"), project / "config/config.yaml")
    line = command("schedule", "-d", project).stdout.split(maxsplit=5)[5]
    assert "%" not in line.replace(r"\%", "")
    bare = {"PATH": "/usr/bin:/bin", "HOME": str(tmp_path), "SHELL": "/bin/sh"}
    done = subprocess.run(
        ["/bin/sh", "-c", line.replace(r"\%", "%")],
        env=bare,
        cwd=Path("/"),
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout == "r, version 1: first version\n"

    steps = yaml.safe_load(command("schedule", "github", "-d", project).stdout)["jobs"]["update"]["steps"]
    assert "hetflow run --quiet" in [step.get("run") for step in steps]
    assert "100%% review" in command("schedule", "systemd", "-d", project).stdout


def test_a_run_heals_when_every_working_file_is_cut(sheet, tmp_path):
    sheet(CONFIG.format("sheet.csv"), "config/config.yaml")
    sheet(TRIALS)
    assert quietly(tmp_path).returncode == 0
    for path in filter(Path.is_file, (tmp_path / ".hetflow").rglob("*")):
        os.truncate(path, path.stat().st_size // 2)
    done = quietly(tmp_path)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
