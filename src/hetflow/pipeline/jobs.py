"""A job's file holds all that a stage depends on and Snakemake cannot see: options, data, code and templates.

It is an input of the stage's rule, and is rewritten only when it changes, so Snakemake decides what to run.
"""

import hashlib
import os
import time
from collections.abc import Mapping
from pathlib import Path

import msgspec

from hetflow.files import write_whole
from hetflow.model.options import Options
from hetflow.model.simulation import Simulation
from hetflow.pipeline import layout
from hetflow.pipeline.digests import history_digest, reading_mark


class Job(msgspec.Struct, frozen=True, omit_defaults=True):
    stage: str
    review: str
    """Empty for the index."""
    code: str
    options: Options = Options()
    """Only those that this stage reads."""
    source: str = ""
    """In the form that `escaped` gives."""
    data: str = ""
    saved_reading: str = ""
    """A digest of the file that the key `reading` names."""
    named: dict[str, str] = {}
    """The names and ids under `analyses`, each with a digest of its settings."""
    reread: bool = False
    listed: bool = False
    """Whether the config lists the review."""
    title: str | None = None
    others: tuple[str, ...] = ()
    """What else the index tells of: reviews that are gone, and the simulation study."""
    simulation: Simulation | None = None
    attempt: int = 0
    """Goes up when the same job must be done again."""

    @property
    def location(self) -> str:
        return os.fsdecode(bytes.fromhex(self.source))


def escaped(location: str) -> str:
    """A file's name need not be valid text, and JSON must be."""
    return os.fsencode(location).hex()


def changed_content(job: Job) -> bytes | None:
    """What the job's file should hold, if it does not already."""
    before = layout.value_of(layout.job_file(job.review, job.stage), Job)
    # Snakemake passes over a newer input whose checksum it knows, so a lost count must not start at an old number.
    attempt = (before.attempt if before else time.time_ns()) + _must_be_repeated(job)
    content = msgspec.json.encode(msgspec.structs.replace(job, attempt=attempt))
    return None if before and content == msgspec.json.encode(before) else content


def write_receipt(job: Job, files: Mapping[Path, bytes]) -> None:
    receipt = {path.as_posix(): _mark(path, data) for path, data in files.items()}
    write_whole(layout.receipt_file(job.review, job.stage), msgspec.json.encode(receipt))


def _mark(path: Path, data: bytes) -> str:
    """Only working files are read again, so a report that someone has edited is left alone."""
    return hashlib.sha256(data).hexdigest() if path.is_relative_to(layout.WORK) else ""


def _must_be_repeated(job: Job) -> bool:
    """The last report outlives a failure, so its time cannot tell that the stage failed, or its files were harmed."""
    receipt = layout.value_of(layout.receipt_file(job.review, job.stage), dict[str, str])
    if receipt is None or job.reread:
        return True
    if job.stage == "ingest" and layout.text_of(layout.reading_mark_file(job.review)) != reading_mark(
        job.review
    ):
        return True
    if job.stage == "record" and layout.text_of(layout.history_file(job.review)) != history_digest(
        job.review
    ):
        return True
    return not all(
        (path := Path(name)).is_file() and (not mark or _mark(path, path.read_bytes()) == mark)
        for name, mark in receipt.items()
    )
