"""How each review stands after a run."""

import contextlib
import hashlib
import os
from collections.abc import Collection, Iterator
from pathlib import Path

from hetflow.config.sources import Source
from hetflow.history.store import HISTORY, versions
from hetflow.ingest.urls import is_url
from hetflow.messages import in_file, problem_lines
from hetflow.model import Refusal
from hetflow.model.index import Digest, Listed
from hetflow.model.notice import Notice, advice
from hetflow.pipeline import layout
from hetflow.pipeline.failures import NOT_WRITTEN, failure_in
from hetflow.pipeline.layout import REPORTS, WORK
from hetflow.pipeline.outdated import is_outdated, noted_versions
from hetflow.report import NO_PANGO

LISTED = 12
"""With more reviews than this, the closing message points to the index."""


def failure(review: str, formats: Collection[str]) -> Notice | None:
    """Why the review's reports are not up to date."""
    markers = (layout.failure_file(review, stage) for stage in (*layout.CHAIN, *sorted(formats)))
    return next(filter(None, map(failure_in, markers)), None)


def has_results(reason: Notice | None) -> bool:
    """Whether nothing failed, or nothing but the printing of a PDF."""
    return reason is None or reason.code == NO_PANGO


def is_excused(reason: Notice | None, formats: Collection[str]) -> bool:
    """A machine without Pango has still done its job if it wrote the HTML."""
    return (
        reason is not None and reason.code == NO_PANGO and "html" in formats and "pdf-figures" not in formats
    )


def known_reviews() -> list[Listed]:
    """Every review that has results in reports/ or has failed, whichever run it came from."""
    reviews = []
    for review in sorted(path.name for path in WORK.glob("*/") if path.name != layout.SIMULATION):
        files = _linked_files(review)
        digest = _digest(review) if files else None
        failed = failure(review, ["html"])
        stale = failed.message if failed else gone(review) if digest else None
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
    reason = failure_in(layout.failure_file("", "index"))
    return reason.message if reason and reason.code == NOT_WRITTEN else None


def warning_lines(source: Source, formats: Collection[str]) -> Iterator[str]:
    reason = failure(source.id, formats)
    if has_results(reason) and (digest := _digest(source.id)):
        yield from problem_lines(source.location, digest.problems)
    for kind in layout.FORMATS if has_results(reason) else ():
        if kind in formats:
            notes = layout.text_of(layout.notes_file(source.id, kind)) or ""
            yield from (
                f"warning: {layout.published(source.id, kind)}: {note}" for note in notes.splitlines()
            )


def error_lines(sources: Collection[Source], formats: Collection[str]) -> Iterator[str]:
    reasons = [(source, reason) for source in sources if (reason := failure(source.id, formats))]
    if no_pdf := next((reason for _, reason in reasons if reason.code == NO_PANGO), None):
        yield f"{'warning' if is_excused(no_pdf, formats) else 'error'}: {no_pdf.message}"
    for source, reason in reasons:
        if reason.code != NO_PANGO:
            kept = REPORTS / source.id / "report.html"
            place = source.id if reason.code == NOT_WRITTEN else source.location
            yield f"error: {in_file(place, reason.text)}{advice(reason.fixes)}" + (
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
    done = [source.id for source in sources if has_results(failure(source.id, formats))]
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
