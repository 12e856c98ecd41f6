"""The bytes that the page works on. Nothing here writes: a dropped file stays in memory."""

import contextlib
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

from hetflow.config.sources import slug, stem
from hetflow.files import portable
from hetflow.ingest.source import check_bytes, members
from hetflow.ingest.urls import is_url, shown
from hetflow.messages import in_file
from hetflow.model import Refusal
from hetflow.model.options import Options
from hetflow.pipeline.direct import files_at

Stamp = tuple[tuple[str, int, int], ...]


@dataclass(frozen=True)
class Data:
    files: dict[str, bytes]
    location: str
    """A whole path or a URL; or, for files that were dropped, the name of the chief one."""
    id: str
    title: str
    dropped: bool = False
    stamp: Stamp = ()
    lost: str = ""
    """Why the file can no longer be read, so that these are its last contents."""

    @classmethod
    def at(cls, location: str, options: Options) -> "Data":
        whole = location if is_url(location) else str(Path(location).absolute())
        stamp = stamp_of(whole)
        try:
            files = files_at(whole, options)
        except Refusal as refusal:
            raise refusal.reworded(in_file(location, refusal.wording)) from None
        return cls(files, whole, slug(stem(whole)), stem(whole), stamp=stamp)

    @classmethod
    def of_uploads(cls, uploads: dict[str, bytes]) -> "Data":
        """Several files are those of one Cochrane package."""
        files = {portable(PureWindowsPath(name).name): uploads[name] for name in sorted(uploads)}
        chief = next((name for name in files if "data-rows" in name.lower()), None)
        if not files or (len(files) > 1 and not chief):
            raise Refusal("choose one file: your sheet, a RevMan file or a Cochrane data package.")
        chief = chief or next(iter(files))
        try:
            check_bytes(sum(map(len, files.values())))
        except Refusal as refusal:
            raise refusal.reworded(in_file(chief, refusal.wording)) from None
        return cls(files, chief, slug(Path(chief).stem), Path(chief).stem, dropped=True)

    @property
    def name(self) -> str:
        return shown(self.location) if is_url(self.location) else Path(self.location).name

    @property
    def on_disk(self) -> bool:
        return not (self.dropped or is_url(self.location))

    def followed(self) -> "Data":
        """Itself, unless the file has been saved since."""
        if not self.on_disk or (stamp := stamp_of(self.location)) == self.stamp:
            return self
        try:
            return replace(self, files=files_at(self.location, Options()), stamp=stamp, lost="")
        except Refusal as refusal:
            # A spreadsheet program may only be holding the file, so an unchanged stamp is worth another try.
            failed = replace(self, stamp=(("", 0, 0),), lost=str(refusal))
            return self if failed == self else failed


def stamp_of(location: str | Path) -> Stamp:
    """The size and time of each of a source's files."""
    with contextlib.suppress(OSError, Refusal):
        found = {file: file.stat() for file in members(Path(location))}
        return tuple((str(file), one.st_size, one.st_mtime_ns) for file, one in found.items())
    return ()
