"""One run at a time in a project."""

from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from hetflow.model import Refusal
from hetflow.pipeline.layout import WORK


def hold_project(directory: Path) -> BaseFileLock:
    """Take the project's lock. The system frees it when the process ends, however it ends."""
    (directory / WORK).mkdir(parents=True, exist_ok=True)
    lock = FileLock(directory / WORK / "lock", thread_local=False)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise Refusal(
            f"another run is already at work in {directory.resolve()}. Try again when it has finished."
        ) from None
    return lock
