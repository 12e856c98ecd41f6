"""Writing that never leaves half a file, and saying why it failed."""

import contextlib
import errno
import hashlib
import os
import re
from collections.abc import Iterator
from pathlib import Path

import msgspec

PART = re.compile(r"\..+\.\d+\.part")
"""The name of a file that is still being written."""

_OPEN_ELSEWHERE = "it is open in another program. Close it there"
_CAUSES = {
    **dict.fromkeys(
        (errno.EACCES, errno.EPERM),
        "permission is denied. Get the right to write there, or use another folder",
    ),
    **dict.fromkeys((errno.EBUSY, errno.ETXTBSY), _OPEN_ELSEWHERE),
    errno.EROFS: "the disk is read-only. Use a folder on another disk",
    errno.EISDIR: "a folder of that name is in the way. Move or rename it",
    errno.ENOSPC: "the disk is full. Free some space",
    errno.EDQUOT: "your share of the disk is full. Free some space",
    errno.EFBIG: "it is larger than this system allows a file to be. Raise the limit, or use another disk",
    errno.ENAMETOOLONG: "the name is too long. Choose a shorter name or folder",
    errno.EPIPE: "the program that was reading it has stopped. Let it read to the end",
}
_WINDOWS_CAUSES = {
    5: "it is open in another program, or permission is denied. Close it, or get the right to write there",
    32: _OPEN_ELSEWHERE,
    33: _OPEN_ELSEWHERE,
    206: _CAUSES[errno.ENAMETOOLONG],
}
_NOT_ON_WINDOWS = re.compile(r'(?i)[<>:"\\|?*\x00-\x1f]|[. ]$|^(?=(con|prn|aux|nul|com\d|lpt\d) *(\.|$))')


def readable(value: object) -> bytes:
    """As JSON that a person can read."""
    return msgspec.json.format(msgspec.json.encode(value), indent=1) + b"\n"


def portable(name: str) -> str:
    """A file's name as Windows can hold it too. One that had to change gets a tag, so that no two become one."""
    safe = _NOT_ON_WINDOWS.sub("_", name)
    return name if safe == name else f"{hashlib.sha256(name.encode()).hexdigest()[:6]}-{safe}"


def write_whole(path: Path, data: bytes) -> None:
    """Replace the file in one step, so that a crash or a full disk leaves the old one."""
    draft = path.with_name(f".{path.name[:50]}.{os.getpid()}.part")
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(data)
            draft.replace(path)
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()


@contextlib.contextmanager
def writing(path: Path | str) -> Iterator[None]:
    """An OSError from within names this path, and not a draft or nothing."""
    try:
        yield
    except OSError as error:
        error.filename = str(path)
        raise


def check_way(path: Path) -> None:
    """Raise what writing the file would, if a file or folder is in its way."""
    if path.is_dir() or _file_above(path):
        code = errno.EISDIR if path.is_dir() else errno.ENOTDIR
        raise OSError(code, os.strerror(code), str(path))


def not_written(error: OSError) -> str:
    """The path, the cause and the way out."""
    path = os.fsdecode(error.filename or "a file")
    cause = _WINDOWS_CAUSES.get(getattr(error, "winerror", 0)) or _CAUSES.get(error.errno or 0)
    if not cause and (file := _file_above(Path(path) / "_")):
        cause = f"the file {file} is in the way, where a folder is needed. Move or rename it"
    return f"cannot write {path}: {cause or f'{error.strerror or error}. Mend that'}, and try again."


def _file_above(path: Path) -> Path | None:
    return next((above for above in path.parents if os.path.isfile(above)), None)  # noqa: PTH113 (never raises)
