"""Seconds from a change on the page until Chromium has painted its result: python benchmarks/page.py

Beside each size stands `hetflow analyse` to HTML on the same sheet, which is how a change is seen without the page.
"""

import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, sync_playwright

HETFLOW = [sys.executable, "-m", "hetflow"]
REPEATS = 6
TIMED = """async ([selector, value]) => {
  const [target, began] = [document.querySelector(selector), performance.now()];
  if (value === null) target.click();
  else Object.assign(target, { value }).dispatchEvent(new Event("change", { bubbles: true }));
  while (document.body.matches(".waiting")) await new Promise(requestAnimationFrame);
  await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
  return (performance.now() - began) / 1000;
}"""


def write_sheet(path: Path, rows: int) -> None:
    rng = random.Random(1)
    lines = (
        f"Trial {i},{1980 + i % 45},{rng.randint(20, 99)},{rng.gauss(5, 1):.2f},{rng.uniform(2, 3):.2f},"
        f"{rng.randint(20, 99)},{rng.gauss(5.5, 1):.2f},{rng.uniform(2, 3):.2f},"
        f"{rng.choice(['home', 'clinic', 'ward'])},{rng.randint(1, 60)}\n"
        for i in range(1, rows + 1)
    )
    path.write_text("study,year,n_t,mean_t,sd_t,n_c,mean_c,sd_c,setting,dose\n" + "".join(lines))


def changes(page: Page) -> dict[str, list[float]]:
    def timed(selector: str, value: str | None = None) -> float:
        before = page.inner_text("#result")
        seconds = page.evaluate(TIMED, [selector, value])
        if page.inner_text("#result") == before:
            sys.exit(f"{selector} changed nothing.")
        return seconds

    def role(name: str) -> float:
        page.click("#column-E")
        page.wait_for_selector("dialog[open]")
        return timed(f"dialog [value={name}]")

    ways = {
        "Measure": lambda i: timed("#set-measure", ["MD", ""][i % 2]),
        "Model": lambda i: timed("#set-model", ["multilevel", ""][i % 2]),
        "Subgroups": lambda i: timed("#set-subgroup", ["8", ""][i % 2]),
        "A moderator": lambda i: timed("#set-moderators-form [value=dose]"),
        "A column’s role": lambda i: role(["se_t", "sd_t"][i % 2]),
    }
    found: dict[str, list[float]] = {}
    for name, change in ways.items():
        for i in range(REPEATS):
            # So that no change leads to a result that is remembered.
            page.evaluate(TIMED, ["#set-title", f"{name} {i}"])
            found.setdefault(name, []).append(change(i))
    return found


def main(folder: Path) -> None:
    print(
        "| Rows | Change | Median | Slowest | `hetflow analyse`, as a multiple of the median |\n|---|---|---|---|---|"
    )
    for rows in (100, 5000):
        write_sheet(sheet := folder / "sheet.csv", rows)
        began = time.perf_counter()
        subprocess.run(
            [*HETFLOW, "analyse", sheet, "-o", folder / "report.html"], check=True, capture_output=True
        )
        command = time.perf_counter() - began
        line = [*HETFLOW, "open", sheet, "--no-browser"]
        with (
            subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server,
            sync_playwright() as playwright,
        ):
            try:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page(viewport={"width": 1440, "height": 900})
                page.goto(server.stdout.readline().strip())
                for name, seconds in changes(page).items():
                    usual = median(seconds)
                    print(
                        f"| {rows:,} | {name} | {usual:.2f} s | {max(seconds):.2f} s | {command / usual:.1f} |"
                    )
            finally:
                server.terminate()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
