"""Run Snakemake, and turn its log into a line of progress a job."""

import contextlib
import io
import json
import os
import re
import sys
from collections import deque
from itertools import pairwise
from typing import TextIO

from hetflow.files import write_whole
from hetflow.model import Json
from hetflow.pipeline.layout import LOGS, WORK
from hetflow.resources import SNAKEFILE, WORKFLOW

LOG = LOGS / "snakemake.log"


class Progress(io.TextIOBase):
    """Stands in for Snakemake's standard error. It shows `all` of it, a line for each of its `jobs`, or `none`."""

    def __init__(self, terminal: TextIO, show: str) -> None:
        self.terminal, self.show = terminal, show
        self.jobs, self.total, self.status = 0, "?", 0
        self.tail: deque[str] = deque(maxlen=12)

    def write(self, text: str) -> int:
        with contextlib.suppress(OSError), LOG.open("a", encoding="utf-8", errors="replace") as log:
            log.write(text)
        self.tail += filter(None, text.splitlines())
        if found := re.search(r"^total +(\d+)$", text, re.MULTILINE):
            self.total = str(int(found[1]) - 1)
        for started in re.findall(r"^\s*Job \d+: (.*)$", text, re.MULTILINE):
            self.jobs += 1
            if self.show == "jobs":
                print(f"[{self.jobs}/{self.total}] {started}", file=self.terminal, flush=True)
        if self.show == "all":
            self.terminal.write(text)
        return len(text)

    @property
    def complaint(self) -> str:
        shown = [] if self.show == "all" else self.tail
        return "\n".join([*shown, f"error: Snakemake stopped. Its whole log is {LOG.resolve()}"])


def run_snakemake(
    config: Json, cores: str, extra: list[str], *, quiet: bool = False, target: str | None = None
) -> Progress:
    """Run the workflow in the working directory, and in this process, so that it cannot outlive the lock."""
    from snakemake.cli import main

    handover = WORK / f"plan-{os.getpid()}.json"
    write_whole(handover, json.dumps(config).encode())
    write_whole(LOG, b"")
    words = [target] if target else []
    words += [f"--cores={cores}", f"--snakefile={SNAKEFILE}", f"--configfile={handover}"]
    # A profile that comes with hetflow can be named as it is: --profile slurm.
    bundled = {path.name: str(path) for path in (WORKFLOW / "profiles").iterdir()}
    extra = [
        bundled.get(word, word) if before == "--profile" else word for before, word in pairwise(["", *extra])
    ]
    words += [f"--workflow-profile={WORKFLOW / 'profiles/default'}", *extra]
    progress = Progress(sys.stderr, "none" if quiet else "all" if extra else "jobs")
    try:
        with contextlib.redirect_stderr(progress):
            main(words)
    except SystemExit as ending:
        progress.status = ending.code if isinstance(ending.code, int) else 1
    finally:
        handover.unlink(missing_ok=True)
    return progress
