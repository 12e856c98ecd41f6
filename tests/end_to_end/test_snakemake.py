"""hetflow as a Snakemake workflow: targets, dry runs, reports and modules."""

import json
import re
import shutil
import subprocess
import sys

import pytest
from support import ROOT, TRIALS, command

pytestmark = pytest.mark.slow
MORE = TRIALS + "Dunn 2015,40,5.0,2.0,41,6.1,2.1\n"


def snakemake(*words, cwd, snakefile=ROOT / "Snakefile", status=0):
    line = [sys.executable, "-m", "snakemake", *map(str, words), "--cores", "2", "-s", snakefile]
    done = subprocess.run(line, cwd=cwd, capture_output=True, encoding="utf-8", check=False)
    assert status is None or done.returncode == status, done.stderr
    return done.stdout + done.stderr


def studies(project):
    return json.loads((project / "reports/pain/results.json").read_bytes())["analyses"][0]["k"]


def state(project):
    files = (path for path in project.rglob("*") if path.is_file() and ".snakemake" not in path.parts)
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}


@pytest.fixture
def project(sheet, tmp_path):
    sheet(TRIALS, "pain.csv")
    sheet("formats: [html]\nreviews:\n  pain: pain.csv\n", "config/config.yaml")
    return tmp_path


@pytest.mark.parametrize("snakefile", ["Snakefile", "workflow/Snakefile"])
def test_plain_snakemake_gives_what_analyse_gives(project, snakefile):
    log = snakemake("--config", "tau2=DL", cwd=project, snakefile=ROOT / snakefile)
    assert "reports/pain/report.html" in log
    analysed = command("analyse", "pain.csv", "--json", "--set", "tau2=DL", cwd=project)
    assert (project / "reports/pain/results.json").read_text("utf-8") == analysed.stdout


def test_a_file_in_reports_is_a_target(project, sheet):
    page = project / "reports/pain/report.html"
    snakemake("reports/pain/report.html", cwd=project)
    assert "Nothing to be done" in snakemake("reports/pain/report.html", cwd=project)
    sheet(MORE, "pain.csv")
    shutil.rmtree(project / ".snakemake")
    others = ["reports/pain/tables.xlsx", "reports/pain/figures/svg/1-forest.svg", "reports/summary.csv"]
    snakemake("reports/pain/report.html", *others, cwd=project)
    assert all("Dunn 2015" in path.read_text("utf-8") for path in (page, project / others[1]))
    assert all((project / name).is_file() for name in others)

    good = page.read_bytes()
    sheet("nothing", "pain.csv")
    for _ in range(2):
        assert "cannot be read as before" in snakemake("reports/pain/report.html", cwd=project, status=1)
    assert page.read_bytes() == good
    assert 'no review "ache"' in snakemake("reports/ache/report.html", cwd=project, status=1)


def test_a_run_tells_of_its_target_and_leaves_the_rest_to_the_next(project, sheet):
    assert command("run", cwd=project).returncode == 0
    sheet(MORE, "pain.csv")
    said = command("run", "--", "reports/pain/tables.xlsx", cwd=project).stderr
    assert said.split("The reports are in reports:")[1].split() == ["reports/pain/tables.xlsx"]
    assert "report.html is from an earlier run" in said
    done = command(
        "run", "--", "reports/pain/figures/svg/none.svg", "reports/pain/figures/1-forest.svg", cwd=project
    )
    assert (done.returncode, done.stderr.count("error: there is no figure")) == (1, 2)
    assert "are: 1-forest.svg" in done.stderr
    assert not re.search("latency|reports are in", done.stderr)
    sheet(TRIALS, "pain.csv")
    assert "tables.xlsx is from an earlier run" in command("run", "--quiet", cwd=project).stderr
    assert command("run", "--quiet", cwd=project).stderr == ""


def test_a_dry_run_touches_nothing_and_tells_the_truth(project, sheet):
    def planned(flag):
        before = state(project)
        done = command("run", "--", flag, cwd=project)
        assert (done.returncode, state(project)) == (0, before), done.stderr
        assert "Nothing has changed" not in done.stderr
        return set(
            re.findall(r"^(ingest|effects|estimate|record|html|index) +1$", done.stdout + done.stderr, re.M)
        )

    assert len(planned("-n")) == 6
    assert command("run", cwd=project).returncode == 0
    assert planned("-n") == set()
    sheet("h1 { color: teal }", "templates/custom.css")
    assert planned("--dry-run") == {"html", "index"}
    sheet(MORE, "pain.csv")
    assert len(planned("-np")) == 6
    assert (command("run", cwd=project).returncode, studies(project)) == (0, 4)


def test_snakemakes_own_report(project):
    assert command("run", cwd=project).returncode == 0
    before = state(project)
    snakemake("--report", project / ".snakemake/run.zip", cwd=project)
    shutil.unpack_archive(project / ".snakemake/run.zip", project / ".snakemake/run")
    assert any(
        "Abel 2001" in path.read_text("utf-8") for path in project.glob(".snakemake/run/*/data/raw/*/*.html")
    )
    assert state(project) == before


@pytest.mark.parametrize("nested", [False, True])
def test_as_a_module_of_a_workflow_that_makes_the_data(sheet, tmp_path, nested):
    own = "{formats: [html], reviews: {pain: made/pain.csv}}"
    sheet(f"{{samples: [a, b], {'hetflow: ' + own if nested else own[1:-1]}}}", "config/config.yaml")
    sheet(TRIALS, "raw.csv")
    host = sheet(
        f"""
configfile: "config/config.yaml"
rule all:
    input: "reports/pain/report.html"
rule clean:
    input: "raw.csv"
    output: "made/pain.csv"
    shell: "cp {{input}} {{output}}"
module hetflow:
    snakefile: {str(ROOT / "workflow/Snakefile")!r}
    config: config
use rule * from hetflow as hetflow_*
""",
        "Snakefile",
    )
    snakemake(cwd=tmp_path, snakefile=host)
    assert (studies(tmp_path), (tmp_path / "reports/index.html").exists()) == (3, False)
    assert "Nothing to be done" in snakemake(cwd=tmp_path, snakefile=host)
    sheet(MORE, "raw.csv")
    snakemake("hetflow_all", cwd=tmp_path, snakefile=host)
    assert (studies(tmp_path), (tmp_path / "reports/index.html").exists()) == (4, True)
    sheet("nothing", "raw.csv")
    assert "error: made/pain.csv" in snakemake(cwd=tmp_path, snakefile=host, status=1)


def test_the_only_lint_is_that_the_rules_run_in_snakemakes_own_environment(project):
    found = re.findall(r"^ +\* (.*)", snakemake("--lint", cwd=project, status=None), re.M)
    assert set(found) == {"Specify a conda environment or container for each rule.:"}
