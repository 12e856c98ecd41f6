"""How each review stands after a run."""

import contextlib
import hashlib
import os
from collections.abc import Collection, Iterator
from pathlib import Path

from hetflow.config.sources import Source
from hetflow.files import NOT_WRITTEN
from hetflow.history.store import HISTORY, versions
from hetflow.ingest.urls import is_url
from hetflow.messages import located, problem_lines
from hetflow.model import Refusal
from hetflow.model.index import Digest, Listed
from hetflow.pipeline import layout
from hetflow.pipeline.layout import REPORTS, WORK
from hetflow.pipeline.outdated import is_outdated, noted_versions
from hetflow.report import NO_PANGO

LISTED = 12
"""With more reviews than this, the closing message points to the index."""


def failure(review: str, formats: Collection[str]) -> str | None:
    """Why the review's reports are not up to date."""
    stages = [*layout.CHAIN, *sorted(formats)]
    markers = (layout.failure_file(review, stage) for stage in stages)
    reasons = (layout.text_of(marker) for marker in markers if os.access(marker, os.F_OK))
    return next(
        (reason or "a step did not finish. Run again." for reason in reasons if reason is not None), None
    )


def is_excused(reason: str | None, formats: Collection[str]) -> bool:
    """A machine without Pango has still done its job if it wrote the HTML."""
    return reason == NO_PANGO and "html" in formats and "pdf-figures" not in formats


def known_reviews() -> list[Listed]:
    """Every review that has results in reports/ or has failed, whichever run it came from."""
    reviews = []
    for review in sorted(path.name for path in WORK.glob("*/") if path.name != layout.SIMULATION):
        files = _linked_files(review)
        digest = _digest(review) if files else None
        stale = failure(review, ["html"]) or (gone(review) if digest else None)
        if digest or (stale and not layout.removed_file(review).exists()):
            known = digest or Digest(review, [], [])
            reviews.append(
                Listed(
                    known.title, known.analyses, known.problems, review, files, stale, noted_versions(review)
                )
            )
    return reviews


def _linked_files(review: str) -> list[str]:
    """A document of an earlier version is left out, unless it is the last good page of a review that is marked stale."""
    _, _, present = next(os.walk(REPORTS / review), ("", [], []))
    documents = (
        name
        for kind, name in layout.DOCUMENTS.items()
        if name in present and (not is_outdated(review, kind) or (kind == "html" and failure(review, [kind])))
    )
    return [*(name for name in layout.DATA_FILES if name in present), *documents]


def last_source(review: str) -> str | None:
    """The source that this id stood for in earlier runs."""
    if _is_intact(review, layout.origin_file(review)) and (
        noted := layout.text_of(layout.origin_file(review))
    ):
        return noted
    for version in reversed(versions(HISTORY / review)):
        with contextlib.suppress(Refusal):
            return version.about.source
    return None


def _is_intact(review: str, path: Path) -> bool:
    """A cut name would still look like a name."""
    receipt = layout.value_of(layout.receipt_file(review, "record"), dict[str, str]) or {}
    mark = receipt.get(path.as_posix())
    return path.is_file() and mark in (None, hashlib.sha256(path.read_bytes()).hexdigest())


def gone(review: str) -> str | None:
    """A review that has left the config, or a file its folder or glob, is in no run, so no stage fails for it."""
    source = last_source(review)
    if source and not is_url(source) and not Path(source).exists():
        return f"its source, {Path(source).name}, is gone."
    return "it was renamed or removed in the config." if layout.removed_file(review).exists() else None


def gone_or_deleted(running: Collection[str]) -> list[str]:
    """Reviews of earlier runs that have since lost their source or their reports, which changes the index."""
    others = (
        folder.name
        for folder in WORK.glob("*/")
        if folder.name not in running and (last_source(folder.name) or gone(folder.name))
    )
    return sorted(review for review in others if gone(review) or not (REPORTS / review).is_dir())


def damage_lines(review: str) -> Iterator[str]:
    notes = layout.text_of(layout.notes_file(review, "record")) or ""
    return (f"warning: {note}" for note in notes.splitlines())


def index_failure() -> str | None:
    reason = layout.text_of(layout.failure_file("", "index"))
    return reason if reason and reason.startswith(NOT_WRITTEN) else None


def warning_lines(source: Source, formats: Collection[str]) -> Iterator[str]:
    reason = failure(source.id, formats)
    if reason in (None, NO_PANGO) and (digest := _digest(source.id)):
        yield from problem_lines(source.location, digest.problems)
    for kind in layout.FORMATS if reason in (None, NO_PANGO) else ():
        if kind in formats:
            notes = layout.text_of(layout.notes_file(source.id, kind)) or ""
            yield from (
                f"warning: {layout.published(source.id, kind)}: {note}" for note in notes.splitlines()
            )


def error_lines(sources: Collection[Source], formats: Collection[str]) -> Iterator[str]:
    reasons = [(source, failure(source.id, formats)) for source in sources]
    if any(reason == NO_PANGO for _, reason in reasons):
        yield f"{'warning' if is_excused(NO_PANGO, formats) else 'error'}: {NO_PANGO}"
    for source, reason in reasons:
        if reason and reason != NO_PANGO:
            kept = REPORTS / source.id / "report.html"
            place = source.id if reason.startswith(NOT_WRITTEN) else source.location
            yield f"error: {located(place, reason)}" + (
                f"\nThe last good report is kept: {kept}" if kept.is_file() else ""
            )


def closing_lines(
    sources: Collection[Source],
    formats: Collection[str],
    shown_from: Path | None,
    worked_on: Collection[str] | None = None,
    *,
    index: bool = True,
) -> Iterator[str]:
    """Warnings, errors, and where the reports are, unless `shown_from` is None."""
    told = told_of([source.id for source in sources], worked_on)
    for source in sources:
        yield from damage_lines(source.id)
        if source.id in told:
            yield from warning_lines(source, formats)
    yield from error_lines(sources, formats)
    if shown_from:
        yield from _made_lines(sources, formats, shown_from, index)


def told_of(reviews: Collection[str], worked_on: Collection[str] | None) -> Collection[str]:
    """Among many reviews, old warnings are not repeated."""
    return reviews if len(reviews) <= LISTED or worked_on is None else worked_on


def _made_lines(
    sources: Collection[Source], formats: Collection[str], shown_from: Path, index: bool
) -> Iterator[str]:
    done = [source.id for source in sources if failure(source.id, formats) in (None, NO_PANGO)]
    made = [layout.published(one, kind) for one in done for kind in formats if not is_outdated(one, kind)]
    made += [] if formats else [REPORTS / one / name for one in done for name in layout.DATA_FILES]
    if made := [path for path in made if path.exists()]:
        whose = "The reports" if len(done) == len(sources) else "The other reviews' reports"
        yield f"{whose} are in {shown_from / REPORTS}:"
        listed = made if len(done) <= LISTED or not index else []
        for path in filter(Path.exists, [*listed, *[REPORTS / "index.html"] * index]):
            yield f"  {shown_from / path}"


def _digest(review: str) -> Digest | None:
    return layout.value_of(layout.digest_file(review), Digest)
