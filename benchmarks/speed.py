"""hetflow beside metafor, in one run: python benchmarks/speed.py REVIEWS [--only PART ...] [--work FOLDER]

REVIEWS holds Cochrane data-rows files, with reference/continuous.csv two folders up.
"""

import argparse
import csv
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

import hetflow
from hetflow.stats.groups import Groups
from hetflow.stats.heterogeneity import q_profile
from hetflow.stats.tau2 import ESTIMATORS

TYPICAL, LARGEST = "CD006124-data-rows.csv", "CD011689-data-rows.csv"
SAMPLE = 60
"""Analyses on which reporter() is timed for the whole library."""
PARTS = ("estimators", "typical", "library", "shortcut", "scaling", "largest", "simulation")
WITHOUT_SHORTCUT = (
    "import sys; from hetflow.cli import main; from hetflow.pipeline import shortcut;"
    "shortcut.unsettled = lambda plan: list(plan.sources); shortcut.remember = lambda *_: None; sys.exit(main())"
)
Effects = list[tuple[float, float]]


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    """Of the largest single process."""
    output: str = ""

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s" + (f", {self.megabytes:.0f} MB" if self.megabytes else "")


def measure(*words: object, cwd: Path | None = None) -> Cost:
    # A process starts with its parent's peak memory, so a small one stands between this and the command.
    probe = (
        "import resource, subprocess, sys, time; t = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL);"
        "print(time.perf_counter() - t, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)"
    )
    *output, last = subprocess.check_output(
        [sys.executable, "-c", probe, *map(str, words)], cwd=cwd, text=True
    ).splitlines()
    return Cost(*map(float, last.split()), output[-1] if output else "")


def ours(*words: object) -> Cost:
    return measure(sys.executable, "-m", "hetflow", *words)


def middle(costs: list[Cost]) -> Cost:
    return sorted(costs)[len(costs) // 2]


def metafor(job: str, analyses: list[Effects], folder: Path) -> Cost:
    folder.mkdir()
    lines = [f"{i},{y},{v}" for i, effects in enumerate(analyses) for y, v in effects]
    (folder / "effects.csv").write_text("\n".join(["analysis,y,v", *lines, ""]))
    cost = measure("Rscript", Path(__file__).with_name("peer.R"), job, folder / "effects.csv", folder)
    if (done := int(cost.output.split()[1])) < len(analyses):
        print(f"(metafor failed on {len(analyses) - done} of {len(analyses)})", file=sys.stderr)
    return cost


def row(work: str, own: Cost, other: Cost, ratio: str) -> None:
    print(f"| {work} | {own} | {other} | {ratio} |", flush=True)


def faster(work: str, own: Cost, peer: Cost) -> None:
    row(work, own, peer, f"{peer.seconds / own.seconds:.1f} times as fast")


def relative(work: str, own: Cost, base: Cost) -> None:
    row(
        work,
        own,
        base,
        f"{own.seconds / base.seconds:.1f} times the time, {own.megabytes / base.megabytes:.1f} the memory",
    )


@cache
def effects_of(reviews: Path) -> dict[tuple[str, str], Effects]:
    return {
        (path.name, analysis["id"]): [
            (s["y"], s["v"]) for s in analysis["studies"] if s["scope"] != "subgroup"
        ]
        for path in sorted(reviews.glob("*.csv"))
        for analysis in hetflow.analyse(hetflow.read(path), totals="none")["analyses"]
    }


def estimators(reviews: Path, effects: dict[tuple[str, str], Effects], work: Path) -> None:
    with (reviews.parents[1] / "reference/continuous.csv").open() as file:
        analyses = [
            effects[f"{line['review']}-data-rows.csv", line["analysis"]] for line in csv.DictReader(file)
        ]
    began = time.perf_counter()
    (y, v), groups = np.concatenate(analyses).T, Groups(list(map(len, analyses)))
    ESTIMATORS["REML"](y, v, groups)
    q_profile(y, v, groups, 0.95)
    own, peer = Cost(time.perf_counter() - began, 0), metafor("fit", analyses, work / "fit")
    faster(f"REML and Q-profile, {len(analyses):,} analyses", own, Cost(float(peer.output.split()[0]), 0))


def typical(reviews: Path, effects: dict[tuple[str, str], Effects], work: Path) -> Cost:
    peer = metafor(
        "report", [e for (name, _), e in effects.items() if name == TYPICAL and len(e) >= 3], work / "typical"
    )
    faster(
        "CD006124, `analyse` to HTML",
        middle([ours("analyse", reviews / TYPICAL, "-o", work / "a.html") for _ in range(3)]),
        peer,
    )
    costs = {}
    for formats in ("html", "html,pdf"):
        runs = [
            ours("run", reviews / TYPICAL, "-d", work / f"{formats}{i}", "--formats", formats, "-c", 2)
            for i in range(3)
        ]
        costs[formats] = middle(runs)
        faster(f"CD006124, `run` to {formats}", costs[formats], peer)
    return costs["html"]


def library_run(reviews: Path, project: Path) -> tuple[object, ...]:
    """The words that run all the reviews, on a copy of them."""
    if not (project / "data").exists():
        shutil.copytree(reviews, project / "data", copy_function=shutil.copyfile)
    return ("run", project / "data", "-d", project, "--formats", "html", "-c", 2)


def changed(project: Path, run: Callable[[], Cost]) -> Cost:
    """Before each of three runs, a study of the typical review gets another year."""
    path, costs = project / "data" / TYPICAL, []
    for _ in range(3):
        content = path.read_bytes()
        years = (b"Kok 2006", b"Kok 2007") if b"Kok 2006" in content else (b"Kok 2007", b"Kok 2006")
        path.write_bytes(content.replace(*years))
        costs.append(run())
    return middle(costs)


def library(
    reviews: Path, effects: dict[tuple[str, str], Effects], alone: Cost, work: Path, project: Path
) -> None:
    eligible = [e for e in effects.values() if len(e) >= 3]
    sample = random.Random(1).sample(eligible, SAMPLE)
    with ThreadPoolExecutor(2) as pool:
        halves = list(pool.map(lambda i: metafor("report", sample[i::2], work / f"sample{i}"), range(2)))
    each = sum(float(half.output.split()[0]) for half in halves) / SAMPLE
    run = library_run(reviews, project)
    faster(
        f"All reviews to HTML ({len(eligible):,} analyses with k ≥ 3)",
        ours(*run),
        Cost(each * len(eligible) / 2, halves[0].megabytes),
    )

    (work / "Snakefile").write_text("rule all:\n    input: 'Snakefile'\n")
    empty = middle([measure(sys.executable, "-m", "snakemake", "-c", 2, cwd=work) for _ in range(3)])
    relative(
        "All reviews, nothing changed; against Snakemake's empty run",
        middle([ours(*run) for _ in range(3)]),
        empty,
    )
    relative(
        "All reviews, CD006124 changed; against its run alone", changed(project, lambda: ours(*run)), alone
    )


def shortcut(reviews: Path, project: Path) -> None:
    run = library_run(reviews, project)
    ours(*run)  # It builds the project only if that is missing or out of date.

    def without() -> Cost:
        return measure(sys.executable, "-c", WITHOUT_SHORTCUT, *run)

    unchanged = middle([ours(*run) for _ in range(3)]), middle([without() for _ in range(3)])
    faster("All reviews, nothing changed; against no shortcut", *unchanged)
    own = changed(project, lambda: ours(*run))
    faster("All reviews, CD006124 changed; against no shortcut", own, changed(project, without))


def scaling(work: Path) -> None:
    def cost(analyses: int, k: int) -> Cost:
        rng = random.Random(2)
        rows = (
            f"A{a},S{i},{1950 + i % 70},{rng.randint(20, 99)},{rng.gauss(5, 1):.3f},"
            f"{rng.uniform(2, 3):.3f},50,5,{rng.uniform(2, 3):.3f}"
            for a in range(analyses)
            for i in range(k)
        )
        (work / "sheet.csv").write_text(
            "\n".join(["analysis,study,year,n_t,mean_t,sd_t,n_c,mean_c,sd_c", *rows, ""])
        )
        return middle([ours("analyse", work / "sheet.csv", "-o", work / "sheet.html") for _ in range(3)])

    relative("1,000 analyses of 10 studies; against 100", cost(1000, 10), cost(100, 10))
    relative("200 studies in one; against 20", cost(1, 200), cost(1, 20))
    relative("50,000 studies in one; against 5,000", cost(1, 50_000), cost(1, 5000))


def main(reviews: Path, parts: list[str], work: Path, project: Path) -> None:
    if "library" in parts and project.exists():
        sys.exit(f"The part `library` times a first run, so remove {project} or choose another folder.")
    print(f"{os.cpu_count()} cores\n\n| Work | hetflow | Against | Ratio |\n|---|---|---|---|")
    if "estimators" in parts:
        estimators(reviews, effects_of(reviews), work)
    if "typical" in parts or "library" in parts:
        alone = typical(reviews, effects_of(reviews), work)
    if "library" in parts:
        library(reviews, effects_of(reviews), alone, work, project)
    if "shortcut" in parts:
        shortcut(reviews, project)
    if "scaling" in parts:
        scaling(work)
    for part, name, words in (
        ("largest", "CD011689 to HTML and PDF", ("run", reviews / LARGEST)),
        ("simulation", "The simulation study", ("simulate",)),
    ):
        if part in parts:
            print(f"| {name} | {ours(*words, '-d', work / words[0], '-c', 2)} | | |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reviews", type=Path)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="library includes typical")
    parser.add_argument("--work", type=Path, help="a folder in which to keep the project of all the reviews")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        kept = (given.work or Path(scratch)).resolve() / "library"
        main(given.reviews.resolve(), given.only, Path(scratch).resolve(), kept)
