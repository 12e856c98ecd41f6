"""Carry a review's history to a new name."""

import contextlib
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock
from msgspec import structs

from hetflow.config.sources import is_reserved
from hetflow.files import readable, write_whole
from hetflow.history import recipes
from hetflow.history.matching import folded, source_rows
from hetflow.history.store import HISTORY, Damaged, Version, add_files, latest_number, usable, versions
from hetflow.model import Refusal
from hetflow.pipeline import access, layout
from hetflow.pipeline.layout import REPORTS, SIMULATION, WORK
from hetflow.pipeline.lock import hold_project
from hetflow.pipeline.redo import changes_since
from hetflow.report.changes import change_lines, headline

KEPT = "before-move"
"""The folder in which a renumbered version keeps the files that had to be written anew."""
_MENTION = re.compile(r"\bversion (\d+)")


def carry(old: str, new: str) -> dict[int, int]:
    """The versions that `new` has already follow those of `old`. If it is stopped, it can be repeated.

    Returns their new numbers, by their old ones.
    """
    if is_reserved(new):
        raise Refusal(f'Windows allows no folder called "{new}". Give the review another key in the config.')
    numbers: dict[int, int] = {}
    if not re.fullmatch(r"[A-Za-z0-9_-]+", new) or new in (old, SIMULATION):
        raise Refusal(f'the history cannot move to "{new}". Give the review\'s new key in the config.')
    source, target, aside = HISTORY / old, HISTORY / new, HISTORY / f".{new}.moved"
    with hold_project(Path()), FileLock(WORK / new / "record.lock"):
        if target.exists() and not target.samefile(source):
            for other in set(target.iterdir()) - {version.folder for version in versions(target)}:
                if other.name not in (".DS_Store", "Thumbs.db", "desktop.ini", ".draft", recipes.NAME):
                    raise Refusal(f"{other} is no version. Move it out of {target}, and try again.")
            usable(versions(source) + versions(target))  # Refuses a later format before anything is written.
            if doubt := _doubt(source, target):
                raise Refusal(
                    f"{new} has a history of its own, which does not plainly continue that of {old}: {doubt}. "
                    f"Nothing was moved. Choose a name that has no history; or, to give up that of {new}, "
                    f"move the folder {target} out of {HISTORY}, and try again."
                )
            for version in versions(target):
                numbers[version.number] = _copy_of(version, source) or _append(version, source, old, numbers)
            if (later := target / recipes.NAME).is_file() and versions(target):
                write_whole(source / recipes.NAME, later.read_bytes())
            shutil.rmtree(aside, ignore_errors=True)
            target.rename(aside)
        source.rename(target)
        shutil.rmtree(aside, ignore_errors=True)
        if old.lower() != new.lower():
            _forget(old)
        write_whole(WORK / new / "announced", str(latest_number(target)).encode())
        layout.receipt_file("", "index").unlink(missing_ok=True)
    return numbers


def _doubt(source: Path, target: Path) -> str | None:
    """Why the target's versions may be more than those stored since the source's review was renamed."""
    added = versions(target)
    if not added or any(_copy_of(version, source) for version in added):
        return None
    earlier, later = usable(access.versions(source)), usable(access.versions(target))
    if not earlier or not later:
        return "one of the two is too damaged to tell" if len(added) > 1 else None
    last, first = earlier[-1], later[0]
    if first.about.date < last.about.date:
        return f"it began before the last version of {source.name} was stored"
    if _studies(last).isdisjoint(_studies(first)):
        return "the two have no study in common"
    if len(added) > 1 and first.about.source != last.about.source:
        return f"it has {len(added)} versions, and began with another source"
    return None


def _studies(version: Version) -> set[str]:
    return {folded(row.label) for analysis in version.results.analyses for row in source_rows(analysis)}


def _copy_of(version: Version, folder: Path) -> int | None:
    """The number that a move which was stopped has given it."""
    about = version.folder / "version.json"
    copies = folder.glob(f"[0-9]*/{KEPT}/{version.folder.parent.name}-{version.number}-version.json")
    same = (path for path in copies if about.is_file() and path.read_bytes() == about.read_bytes())
    return next((Version(path.parents[1]).number for path in same), None)


def _append(version: Version, folder: Path, old: str, numbers: dict[int, int]) -> int:
    paths = filter(Path.is_file, version.folder.rglob("*"))
    files = {path.relative_to(version.folder).as_posix(): path.read_bytes() for path in paths}
    with contextlib.suppress(Damaged):
        for name, data in _renumbered(version, access.versions(folder), old, numbers):
            files[f"{KEPT}/{version.folder.parent.name}-{version.number}-{name}"] = files[name]
            files[name] = data
    return add_files(folder, folder / ".draft", files).number


def _renumbered(
    version: Version, earlier: list[Version], old: str, numbers: dict[int, int]
) -> Iterator[tuple[str, bytes]]:
    """Each file that holds a version's number, as far as they can be read."""

    def renumber(found: re.Match[str]) -> str:
        number = numbers.get(int(found[1]))
        return f"version {number}" if number else "a deleted version"

    summary = _MENTION.sub(renumber, version.about.summary)
    about = structs.replace(version.about, version=earlier[-1].number + 1, summary=summary)
    if version.number == 1 and version.is_usable and (before := usable(earlier)):
        changes = changes_since(before[-1], version.results, version.options)
        summary = f"renamed from {old}; {headline(changes)}"
        about = structs.replace(about, summary=summary, digest=list(change_lines(changes, brief=True)))
        yield "version.json", readable(about)
        if (version.folder / "changes.json").is_file():
            yield "changes.json", readable(structs.replace(changes, since=before[-1].number))
        return
    yield "version.json", readable(about)
    since = version.number - 1 if version.changes.since is None else version.changes.since
    doubt = version.changes.doubt and _MENTION.sub(renumber, version.changes.doubt)
    yield "changes.json", readable(structs.replace(version.changes, since=numbers.get(since, 0), doubt=doubt))


def _forget(review: str) -> None:
    """Remove what hetflow made under the old name, and leave whatever else is there."""
    shutil.rmtree(WORK / review, ignore_errors=True)
    for name in (*layout.DATA_FILES, *layout.DOCUMENTS.values()):
        (REPORTS / review / name).unlink(missing_ok=True)
    with contextlib.suppress(OSError):
        (REPORTS / review).rmdir()
