"""An installed hetflow needs nothing from the checkout."""

import os
import shutil
import subprocess
import sys
from urllib.parse import urljoin

import pytest
import requests
from browser import serving
from support import ROOT, command, html_text


@pytest.mark.slow
@pytest.mark.parametrize("way", ["wheel", "git"])
def test_an_install_runs_in_an_empty_folder(way, tmp_path):
    copy, target, project = tmp_path / "copy", tmp_path / "site", tmp_path / "project"
    copy.mkdir()
    for name in ("src", "workflow", "templates"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("Snakefile", "pyproject.toml", "README.md", "LICENSE", ".gitignore", "profiles"):
        shutil.copy(ROOT / name, copy / name, follow_symlinks=False)
    if way == "wheel":
        subprocess.run([sys.executable, "-m", "build", "--no-isolation"], cwd=copy, check=True)
        source = next(copy.glob("dist/*.whl"))
    else:
        for step in (
            ["init"],
            ["add", "."],
            ["-c", "user.name=Test", "-c", "user.email=test@localhost", "commit", "-qm", "All"],
        ):
            subprocess.run(["git", *step], cwd=copy, check=True)
        source = f"git+{copy.as_uri()}"
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--no-index"]
    subprocess.run([*pip, "--target", target, source], check=True)
    shutil.rmtree(copy)

    env = os.environ | {"PYTHONPATH": str(target)}
    assert command("init", project, env=env).returncode == 0
    done = command("run", cwd=project, env=env)
    assert done.returncode == 0, done.stderr
    assert (project / "reports/example/report.pdf").read_bytes().startswith(b"%PDF")
    with serving("data/example.csv", "--no-browser", cwd=project, env=env) as server:
        pages = [
            requests.get(urljoin(server.address, name), timeout=60) for name in ("", "page.js", "page.css")
        ]
    assert all(page.ok for page in pages) and "Across 13 studies" in html_text(pages[0].text)
    where = [sys.executable, "-c", "from hetflow.resources import SNAKEFILE; print(SNAKEFILE)"]
    assert subprocess.check_output(where, env=env, text=True).startswith(str(target.resolve()))
