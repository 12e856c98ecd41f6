"""Zip files, unpacked in memory."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from hetflow.ingest.source import SUFFIXES
from hetflow.model import Refusal

MAX_UNPACKED = 300 * 2**20
MAX_DEPTH = 3


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK") and data[2:4] in (b"\x03\x04", b"\x05\x06")


def is_workbook(data: bytes) -> bool:
    """XLS, or one of the zips that are XLSX and ODS."""
    if not is_zip(data):
        return data.startswith(b"\xd0\xcf\x11\xe0")
    with opened(data) as archive:
        return not {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}.isdisjoint(archive.namelist())


@contextmanager
def opened(data: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        raise Refusal(
            "this zip file or workbook is incomplete, damaged or protected by a password. Download or save it again."
        ) from None


def check_unpacked_size(size: int) -> None:
    if size > MAX_UNPACKED:
        raise Refusal(
            f"it unpacks to more than {MAX_UNPACKED >> 20} MB, which is hetflow's limit. Give the data files alone."
        )


def unpack(files: dict[str, bytes]) -> dict[str, bytes]:
    """The files, with each zip replaced by the data files in it. A member's name is only ever a key."""
    total = 0
    for depth in range(MAX_DEPTH + 1):
        zips = [name for name, data in files.items() if is_zip(data) and not is_workbook(data)]
        if zips and depth == MAX_DEPTH:
            raise Refusal(f"it holds zips within zips more than {MAX_DEPTH} deep. Give the innermost one.")
        files = dict(files)
        for name in zips:
            with opened(files.pop(name)) as archive:
                members = [member for member in archive.infolist() if _is_data(member.filename)]
                total += sum(member.file_size for member in members)
                check_unpacked_size(total)
                for member in members:
                    with archive.open(member) as stream:
                        files[f"{name}/{member.filename}"] = stream.read(member.file_size)
    return files


def _is_data(name: str) -> bool:
    path = PurePosixPath(name)
    return path.suffix.lower() in SUFFIXES - {".txt"} and not path.name.startswith((".", "~$"))
