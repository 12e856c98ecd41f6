"""history/REVIEW/0001/ and so on. A version appears whole or not at all, and is never altered."""

import contextlib
import errno
import hashlib
import os
import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import msgspec

from hetflow.files import portable, readable, write_whole, writing
from hetflow.history import recipes
from hetflow.model import Refusal
from hetflow.model.changes import Changes, VersionNote
from hetflow.model.migration import migrated
from hetflow.model.options import Options
from hetflow.model.recipe import Recipe
from hetflow.model.results import Results
from hetflow.resources import software_versions

FORMAT_VERSION = 1
HISTORY = Path("history")

T = TypeVar("T")


class Damaged(Refusal):
    def __init__(self, path: Path) -> None:
        super().__init__(
            f"{path} is missing or damaged, and was left as it is. Restore it from git or a backup."
        )


class _Format(msgspec.Struct, frozen=True):
    format_version: int


class About(_Format, frozen=True):
    """version.json"""

    version: int
    date: str
    source: str
    software: dict[str, str]
    summary: str
    digest: list[str]
    """The changes, in brief."""
    analyses: list[str]
    sha256: dict[str, str]
    """Of each file of the source."""
    listed: bool | None = None
    """Whether the config listed the review, which may also be named on the command line."""
    whole_package: bool = False
    """Whether a package's risk-of-bias file was looked for, which the first release did not do."""


class _Settings(msgspec.Struct, frozen=True, omit_defaults=True):
    """settings.json, under the config's own keys."""

    analysis: dict[str, object]
    report: dict[str, object]
    encoding: str | None = None


@dataclass(frozen=True)
class Version:
    folder: Path

    @property
    def number(self) -> int:
        return int(self.folder.name)

    @property
    def day(self) -> str:
        return self.about.date[:10]

    @property
    def note(self) -> VersionNote:
        return VersionNote(self.number, self.about.date, self.about.summary, self.about.digest)

    @cached_property
    def about(self) -> About:
        return self._read("version.json", About)

    @property
    def results(self) -> Results:
        return migrated(self._read("results.json", Results))

    @cached_property
    def options(self) -> Options:
        stored = self._read("settings.json", _Settings)
        try:
            return Options.of(stored.analysis | stored.report | {"encoding": stored.encoding})
        except ValueError:
            raise Damaged(self.folder / "settings.json") from None

    @cached_property
    def changes(self) -> Changes:
        return self._read("changes.json", Changes)

    @cached_property
    def recipe(self) -> Recipe | None:
        """None for a version of a release that kept none."""
        path = self.folder / recipes.NAME
        try:
            return recipes.recipe_in(path) if path.exists() else None
        except recipes.BadRecipe:
            raise Damaged(path) from None

    def source(self) -> dict[str, bytes]:
        """The files as they were read, each checked against its digest."""
        digests = self._decode("version.json", About).sha256  # With the names as they are on disk.
        return {name: self._source_file(name, digest) for name, digest in digests.items()}

    def holds(self, source: dict[str, bytes]) -> bool:
        return sorted(self.about.sha256.values()) == sorted(map(_sha256, source.values()))

    @cached_property
    def is_usable(self) -> bool:
        """Whether it can be shown and compared with, for which its changes and its source can be spared."""
        return not any(_damage(lambda: self.about, lambda: self.results, lambda: self.options))

    def damage(self) -> list[str]:
        """A message for each file that is not as it was stored."""
        needed = () if self.is_usable else (lambda: self.about, lambda: self.results, lambda: self.options)
        return list(dict.fromkeys(_damage(*needed, lambda: self.changes, self.source)))

    def _source_file(self, name: str, digest: str) -> bytes:
        path = self.folder / "source" / name
        with contextlib.suppress(OSError, ValueError):
            if path.is_file() and _sha256(data := path.read_bytes()) == digest:
                return data
        raise Damaged(path)

    @cached_property
    def _is_later(self) -> bool:
        try:
            return self._decode("version.json", _Format).format_version > FORMAT_VERSION
        except Damaged:
            return False

    def _read(self, name: str, kind: type[T]) -> T:
        if self._is_later:
            raise Refusal(f"{self.folder} was written by a later hetflow. Upgrade hetflow to open it.")
        return self._decode(name, kind)

    def _decode(self, name: str, kind: type[T]) -> T:
        try:
            return msgspec.json.decode((self.folder / name).read_bytes(), type=kind)
        except (OSError, ValueError):
            raise Damaged(self.folder / name) from None


def _damage(*reads: Callable[[], object]) -> Iterator[str]:
    for read in reads:
        try:
            read()
        except Damaged as damaged:
            yield str(damaged)


def _sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


@dataclass(frozen=True)
class Draft:
    """A version that is still to be stored."""

    location: str
    source: dict[str, bytes]
    options: Options
    results: Results
    changes: Changes
    summary: str
    digest: list[str]
    recipe: Recipe
    listed: bool | None = None


def versions(folder: Path) -> list[Version]:
    """A review's versions, oldest first."""
    found = (Version(path) for path in folder.glob("[0-9][0-9][0-9][0-9]*") if path.name.isdecimal())
    return sorted(found, key=lambda version: version.number)


def usable(stored: list[Version]) -> list[Version]:
    """Without those that are too damaged. A version of a later format is refused."""
    return [version for version in stored if version.is_usable]


def latest_number(folder: Path) -> int:
    return max((version.number for version in versions(folder)), default=0)


def add_version(folder: Path, scratch: Path, draft: Draft) -> Version:
    source = {"/".join(map(portable, name.split("/"))): data for name, data in draft.source.items()}
    # Beside the working files is a note of the last number given, by which a deleted version is missed.
    number, last_given = latest_number(folder) + 1, scratch.with_name("last-version")
    about = About(
        format_version=FORMAT_VERSION,
        version=number,
        date=datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        source=draft.location,
        software=software_versions(),
        summary=draft.summary + _replacing(number, last_given),
        digest=draft.digest,
        analyses=[analysis.id for analysis in draft.results.analyses],
        sha256={name: _sha256(data) for name, data in source.items()},
        listed=draft.listed,
        whole_package=True,
    )
    files = {f"source/{name}": data for name, data in source.items()} | {
        "results.json": readable(draft.results),
        "settings.json": readable(
            _Settings(
                draft.options.deciding,
                msgspec.to_builtins(draft.options.report),
                draft.options.reading.encoding,
            )
        ),
        "changes.json": readable(draft.changes),
        recipes.NAME: recipes.as_yaml(draft.recipe),
    }
    # Git must not change the line ends of a source, or its digest would no longer fit.
    files |= {"version.json": readable(about), ".gitattributes": b"* -text\n"}
    version = add_files(folder, scratch, files)
    with contextlib.suppress(OSError):
        write_whole(last_given, str(number).encode())
    return version


def _replacing(number: int, last_given: Path) -> str:
    try:
        gone = int(last_given.read_bytes()) - number + 1
    except (OSError, ValueError):
        return ""
    what = "a version that was" if gone == 1 else f"{gone} versions that were"
    return f" (in place of {what} deleted)" if gone > 0 else ""


def add_files(folder: Path, scratch: Path, files: dict[str, bytes]) -> Version:
    """Write the next version at `scratch`, then move it into the review's folder in one step."""
    target = folder / f"{latest_number(folder) + 1:04}"
    with writing(target):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            _move_in(files, scratch, target)
        except OSError as error:
            if error.errno != errno.EXDEV:
                raise
            _move_in(files, folder / ".draft", target)
    return Version(target)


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
