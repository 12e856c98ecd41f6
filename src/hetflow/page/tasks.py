"""What takes too long for one request: writing a report, and running the pipeline. The page shows the progress."""

import logging
import os
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from tempfile import gettempdir
from threading import Thread
from typing import NamedTuple

from hetflow.files import not_written, readable
from hetflow.model import Refusal
from hetflow.page.outcome import Outcome, faults_refused
from hetflow.pipeline.recipes import as_saved, recipe_to_save
from hetflow.report.render import write_report

DOWNLOADS = {
    "html": "HTML report",
    "pdf": "PDF report",
    "docx": "Word report",
    "json": "results file",
    "yaml": "reading",
}
_numbers = count(1)


class Made(NamedTuple):
    name: str
    data: bytes


class Task:
    def __init__(self, title: str, work: Callable[["Task"], str]) -> None:
        """`work` returns the words that say it is done."""
        self.number, self.title, self._work = next(_numbers), title, work
        self.step, self.finished, self.failed = "Starting", False, False
        self.share: float | None = None
        self.lines: list[str] = []
        self.file: Made | None = None
        self.process: subprocess.Popen[str] | None = None

    @property
    def progress(self) -> tuple[int, str, bool]:
        return self.number, self.step, self.finished

    def start(self) -> None:
        Thread(target=self._run, daemon=True).start()

    def _run(self) -> None:
        try:
            with faults_refused():
                self.step = self._work(self)
        except (Refusal, OSError) as error:
            self.step, self.failed = not_written(error) if isinstance(error, OSError) else str(error), True
        self.finished = True


def download(outcome: Outcome, kind: str, own_templates: Path | None) -> Task:
    def work(task: Task) -> str:
        task.step = "Analysing"
        results, name = outcome.whole(), f"{outcome.data.id}.{kind}"
        task.step = "Drawing the figures and tables"
        if kind == "json":
            task.file = Made(name, readable(results))
        elif kind == "yaml" and outcome.source and outcome.read:
            recipe = recipe_to_save(outcome.source, outcome.read, results, outcome.options)
            task.file = Made(f"{outcome.data.id}-reading.yaml", as_saved(recipe))
        else:
            with _pages_counted(task):
                data, task.lines = write_report(results, kind, outcome.options.report, own_templates)
            task.file = Made(name, data)
        return f"The {DOWNLOADS[kind]} is ready."

    return Task(f"Writing the {DOWNLOADS[kind]}", work)


class _PageCounter(logging.Handler):
    def __init__(self, task: Task) -> None:
        super().__init__()
        self._task, self._pages = task, 0

    def emit(self, record: logging.LogRecord) -> None:
        if re.search(r"layout - Page \d+$", record.getMessage()):
            self._pages += 1
            self._task.step = f"Setting the pages ({self._pages:,} so far)"


@contextmanager
def _pages_counted(task: Task) -> Iterator[None]:
    logger, counter = logging.getLogger("weasyprint.progress"), _PageCounter(task)
    logger.setLevel(logging.INFO)
    logger.propagate = False
    logger.addHandler(counter)
    try:
        yield
    finally:
        logger.removeHandler(counter)


def run(folder: Path, source: str | None = None) -> Task:
    """`hetflow run`, of one source or of all, in a process of its own."""

    def work(task: Task) -> str:
        named = [f"./{source}" if source.startswith("-") else source] if source else []
        with subprocess.Popen(
            [sys.executable, "-P", "-m", "hetflow", "run", *named],
            cwd=folder,
            env=os.environ | {"PYTHONIOENCODING": "utf-8", "TMPDIR": gettempdir()},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        ) as task.process:
            said = []
            for line in task.process.stdout or ():
                if job := re.fullmatch(r"\[(\d+)/(\d+)\] (.*)\n", line):
                    task.share, task.step = (int(job[1]) - 1) / int(job[2]), job[3]
                else:
                    said.append(line.rstrip())
        task.lines = said
        if task.process.returncode:
            raise Refusal("the run did not finish every report. What it said is below.")
        return "The run is done."

    return Task("Running the project", work)
