"""Run one job of the workflow: python -m hetflow.pipeline JOB OUTPUT [INPUT…]"""

import json
import sys
from pathlib import Path

from hetflow.files import write_whole
from hetflow.memory import collect_seldom
from hetflow.messages import say
from hetflow.model import Refusal
from hetflow.pipeline import layout
from hetflow.pipeline.stages import stage_for


def main(description: str, output: str, *inputs: str) -> int:
    job = json.loads(description)
    stage, review = job["stage"], job["review"]
    marker = layout.failure_file(review or "", stage)
    log = layout.LOGS / (review or "") / f"{stage}.log"
    try:
        write_whole(
            marker, f"the {stage} step did not finish. Run again; if it fails again, see {log}.".encode()
        )
        layout.job_file(review or "", stage).unlink(missing_ok=True)
        contents = [Path(name).read_bytes() for name in inputs] if review else []
        write_whole(Path(output), stage_for(job)(job, *contents))
        write_whole(layout.job_file(review or "", stage), description.encode())
    except (Refusal, OSError) as error:
        reason = str(error)
        if isinstance(error, OSError):
            reason = f"the {stage} step could not write its files ({error.strerror}). Check the disk, and run again."
        say(reason)
        write_whole(marker, reason.encode("utf-8", "surrogateescape"))
        return 1
    marker.unlink()
    say(f"wrote {output}")
    return 0


if __name__ == "__main__":
    collect_seldom()
    sys.exit(main(*sys.argv[1:]))
