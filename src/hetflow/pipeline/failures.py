"""Why a stage failed, kept in a working file until the stage succeeds."""

import contextlib
import json
import os
from pathlib import Path

import msgspec

from hetflow.files import not_written
from hetflow.model import Refusal
from hetflow.model.notice import Notice

NOT_WRITTEN = "not-written"
UNFINISHED = "unfinished"


def failure_of(error: Refusal | OSError) -> Notice:
    if isinstance(error, OSError):
        return Notice(NOT_WRITTEN, not_written(error), severity="error")
    return Notice(error.code, error.wording, severity="error", fixes=error.fixes)


def encoded(failure: Notice) -> bytes:
    """A path in it need not be valid text, which msgspec's JSON must be."""
    return json.dumps(msgspec.to_builtins(failure)).encode()


def failure_in(marker: Path) -> Notice | None:
    """None if there is no such file. One that is damaged still tells of a failure."""
    if not os.access(marker, os.F_OK):
        return None
    with contextlib.suppress(OSError, ValueError):
        return msgspec.convert(json.loads(marker.read_bytes()), Notice)
    return Notice(UNFINISHED, "a step did not finish. Run again.", severity="error")
