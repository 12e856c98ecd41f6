"""Start Snakemake, and turn its log into a line of progress a job."""

import json
import os
import re
import subprocess
import sys
from collections import deque
from dataclasses import dataclass

from hetflow.files import write_whole
from hetflow.messages import say
from hetflow.model import Json
from hetflow.pipeline.layout import LOGS, WORK
from hetflow.resources import SNAKEFILE, WORKFLOW

LOG = LOGS / "snakemake.log"


@dataclass(frozen=True)
class Ended:
    status: int
    jobs: int
    complaint: str


def run_snakemake(config: Json, cores: str, extra: list[str]) -> Ended:
    """Run the workflow in the working directory. With words of the user's own, its output is shown whole."""
    handover = WORK / f"plan-{os.getpid()}.json"
    write_whole(handover, json.dumps(config).encode())
    profile = WORKFLOW / "profiles/default"
    command = [sys.executable, "-P", "-m", "snakemake", f"--cores={cores}", f"--snakefile={SNAKEFILE}"]
    command += [f"--configfile={handover}", f"--workflow-profile={profile}", *extra]
    LOGS.mkdir(exist_ok=True)
    jobs, total = 0, "?"
    tail: deque[str] = deque(maxlen=12)
    try:
        with (
            LOG.open("w", encoding="utf-8") as log,
            subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8", errors="replace") as process,
        ):
            for line in process.stderr or ():
                log.write(line)
                tail.append(line)
                if found := re.fullmatch(r"total +(\d+)\n", line):
                    total = str(int(found[1]) - 1)
                started = re.fullmatch(r"\s*Job \d+: (.*)\n", line)
                jobs += bool(started)
                if extra:
                    sys.stderr.write(line)
                elif started:
                    say(f"[{jobs}/{total}] {started[1]}")
    finally:
        handover.unlink(missing_ok=True)
    shown = "" if extra else "".join(tail)
    return Ended(
        process.returncode, jobs, f"{shown}error: Snakemake stopped. Its whole log is {LOG.resolve()}"
    )
