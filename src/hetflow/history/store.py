"""history/REVIEW/0001/ and so on. A version appears whole or not at all, and is never altered."""

import errno
import hashlib
import json
import os
import shutil
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from hetflow.model import Json, Refusal

FORMAT_VERSION = 1
HISTORY = Path("history")


@dataclass(frozen=True)
class Version:
    folder: Path

    @property
    def number(self) -> int:
        return int(self.folder.name)

    @cached_property
    def about(self) -> Json:
        """version.json: the date, the source's digests, the software, and a summary of the changes."""
        about = self._read("version.json")
        if about.get("format_version") != FORMAT_VERSION:
            raise Refusal(f"{self.folder} was written by a later hetflow. Upgrade hetflow to open it.")
        return about

    @property
    def results(self) -> Json:
        return self._after_check("results.json")

    @property
    def settings(self) -> Json:
        return self._after_check("settings.json")

    @property
    def changes(self) -> Json:
        return self._after_check("changes.json")

    def _after_check(self, name: str) -> Json:
        return self._read(name) if self.about else {}

    def _read(self, name: str) -> Json:
        try:
            content: Json = json.loads((self.folder / name).read_bytes())
        except (OSError, ValueError):
            raise Refusal(
                f"{self.folder / name} is missing or damaged. Restore it from git or a backup; nothing was changed."
            ) from None
        return content


def versions(folder: Path) -> list[Version]:
    """A review's versions, oldest first."""
    found = (Version(path) for path in folder.glob("[0-9][0-9][0-9][0-9]*") if path.name.isdecimal())
    return sorted(found, key=lambda version: version.number)


def latest_number(folder: Path) -> int:
    return max((version.number for version in versions(folder)), default=0)


def add_version(
    folder: Path, draft: Path, source: dict[str, bytes], documents: dict[str, bytes], about: Json
) -> Version:
    """Write the next version at `draft`, then move it into the review's folder in one step."""
    number = latest_number(folder) + 1
    digests = {name: hashlib.sha256(data).hexdigest() for name, data in source.items()}
    about = {"format_version": FORMAT_VERSION, "version": number, **about, "sha256": digests}
    files = {f"source/{name}": data for name, data in source.items()} | documents
    # Git must not change the line ends of a source, or its digest would no longer fit.
    files |= {"version.json": readable(about), ".gitattributes": b"* -text\n"}
    target = folder / f"{number:04}"
    folder.mkdir(parents=True, exist_ok=True)
    try:
        _move_in(files, draft, target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        _move_in(files, folder / ".draft", target)
    return Version(target)


def readable(content: Json) -> bytes:
    return (
        json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False).encode("utf-8", "replace") + b"\n"
    )


def _move_in(files: dict[str, bytes], draft: Path, target: Path) -> None:
    shutil.rmtree(draft, ignore_errors=True)
    try:
        for name, data in files.items():
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            with (draft / name).open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        draft.rename(target)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
