"""The record stage: add a version to history/ if anything has changed, and publish the results."""

from pathlib import Path

import msgspec
from filelock import FileLock

from hetflow.files import readable, write_whole
from hetflow.history.compare import compare
from hetflow.history.store import HISTORY, Draft, Version, add_version, usable
from hetflow.history.timeline import timeline
from hetflow.model.changes import Changes
from hetflow.model.recipe import Recipe
from hetflow.model.results import Results
from hetflow.pipeline import layout
from hetflow.pipeline.access import versions
from hetflow.pipeline.digests import history_digest, reading_mark
from hetflow.pipeline.jobs import Job
from hetflow.pipeline.layout import REPORTS, WORK
from hetflow.pipeline.redo import changes_since
from hetflow.pipeline.renewal import Handover, keep, renewed
from hetflow.report.changes import change_lines, headline
from hetflow.report.exports import effects_csv, review_digest

FEED_ENTRIES = 50


def record(job: Job, results: Results) -> dict[Path, bytes]:
    review = job.review
    # A job of a killed run may still be at work, after the project's lock has gone with its parent.
    with FileLock(WORK / review / "record.lock"):
        source = msgspec.msgpack.decode(layout.source_file(review).read_bytes(), type=dict[str, bytes])
        handover = msgspec.json.decode(layout.handover_file(review).read_bytes(), type=Handover)
        recipe = renewed(job, handover, results)
        every = versions(HISTORY / review)
        stored = usable(every)
        changes = _changes(job, stored[-1], results, source, handover) if stored else compare(None, results)
        lost = every[-1] if every and not every[-1].is_usable else None
        is_new = not stored or changes.found or lost
        if is_new:
            since = stored[-1].number if stored else 0
            changes = msgspec.structs.replace(changes, since=since) if lost else changes
            stored.append(
                _add(job, source, recipe, results, changes, _summary(changes, since, lost), first=not since)
            )
        keep(review, recipe)
        write_whole(layout.reading_mark_file(review), reading_mark(review).encode())
        state = history_digest(review)
        if is_new:
            write_whole(layout.author_file(review), f"{job.code} {state}".encode())
    return published_results(review, results, stored) | {
        layout.origin_file(review): job.location.encode("utf-8", "surrogateescape"),
        layout.history_file(review): state.encode(),
        layout.notes_file(review, "record"): "\n".join(
            line for one in every for line in one.damage()
        ).encode(),
        WORK / review / "timeline.json": msgspec.json.encode(
            timeline(stored, None if is_new else changes.matches)
        ),
    }


def _changes(
    job: Job, last: Version, results: Results, source: dict[str, bytes], handover: Handover
) -> Changes:
    ours = layout.text_of(layout.author_file(job.review)) == f"{job.code} {history_digest(job.review)}"
    return changes_since(last, results, job.options, source, by_this_code=ours, restated=handover.is_restated)


def _summary(changes: Changes, since: int, lost: Version | None) -> str:
    if not lost:
        return headline(changes) if since else "first version"
    said = f"{headline(changes)} since version {since}" if since else "stored anew"
    return f"{said} (version {lost.number} is damaged)"


def published_results(review: str, results: Results, stored: list[Version]) -> dict[Path, bytes]:
    """With them goes what the index and the feed need, so that these do not read every review's history."""
    return {
        layout.digest_file(review): msgspec.json.encode(review_digest(results)),
        layout.versions_file(review): msgspec.json.encode(
            [version.note for version in stored[-FEED_ENTRIES:]]
        ),
        REPORTS / review / "effects.csv": effects_csv(results),
        REPORTS / review / "results.json": readable(results),
    }


def _add(
    job: Job,
    source: dict[str, bytes],
    recipe: Recipe,
    results: Results,
    changes: Changes,
    summary: str,
    *,
    first: bool,
) -> Version:
    draft = Draft(
        location=job.location.encode("utf-8", "replace").decode(),
        source=source,
        options=job.options,
        results=results,
        changes=changes,
        summary=summary,
        recipe=recipe,
        listed=job.listed,
        digest=[] if first else list(change_lines(changes, brief=True)),
    )
    return add_version(HISTORY / job.review, WORK / job.review / "draft", draft)
