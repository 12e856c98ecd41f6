"""Run one job of the workflow: python -m hetflow.pipeline JOB_FILE"""

import contextlib
import sys
from pathlib import Path

import msgspec

from hetflow.files import write_whole
from hetflow.messages import say
from hetflow.model import Refusal
from hetflow.model.notice import Notice
from hetflow.pipeline import interrupt, layout
from hetflow.pipeline.failures import UNFINISHED, encoded, failure_in, failure_of
from hetflow.pipeline.jobs import Job, write_receipt
from hetflow.pipeline.stages import stage_for
from hetflow.process import start_lean


def main(job_file: str) -> int:
    job = msgspec.json.decode(Path(job_file).read_bytes(), type=Job)
    marker = layout.failure_file(job.review, job.stage)
    earlier = failure_in(marker)
    try:
        with interrupt.watched():
            _work(job, marker)
    except KeyboardInterrupt:
        _mark(marker, earlier)
        return 130
    except (Refusal, OSError) as error:
        failure = failure_of(error)
        _mark(marker, failure)
        say(failure.message)
        return 1
    return 0


def _work(job: Job, marker: Path) -> None:
    log = (layout.LOGS / job.review / f"{job.stage}.log").as_posix()
    layout.receipt_file(job.review, job.stage).unlink(missing_ok=True)
    unfinished = f"the {job.stage} step did not finish. Run again; if it fails again, see {log}."
    write_whole(marker, encoded(Notice(UNFINISHED, unfinished, severity="error")))
    files = stage_for(job)(job)
    for path, data in files.items():
        write_whole(path, data)
        say(f"wrote {path}")
    marker.unlink()
    write_receipt(job, files)


def _mark(marker: Path, failure: Notice | None) -> None:
    with contextlib.suppress(OSError):
        if failure is None:
            marker.unlink()
        else:
            # In place, since a full disk has no room for a draft.
            marker.write_bytes(encoded(failure))


if __name__ == "__main__":
    start_lean()
    sys.exit(main(*sys.argv[1:]))
