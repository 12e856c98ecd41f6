"""What has changed since a run last said so."""

from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

import msgspec

from hetflow.files import write_whole
from hetflow.history.store import HISTORY, latest_number
from hetflow.messages import directory_flag
from hetflow.pipeline import layout
from hetflow.pipeline.layout import WORK
from hetflow.pipeline.outcome import gone
from hetflow.pipeline.outdated import noted_versions


def mark_announced(reviews: Collection[str]) -> None:
    """In a fresh clone, the versions in the history are known. A number that it has lost will be news again."""
    for review in reviews:
        marker, latest = WORK / review / "announced", latest_number(HISTORY / review)
        if (known := layout.value_of(marker, int)) is None or known > latest:
            write_whole(marker, str(latest).encode())


class _News(msgspec.Struct):
    lines: list[str] = []
    warnings: list[str] = []


def add_news(review: str, lines: Iterable[str], warnings: Iterable[str]) -> None:
    """Put these down for the end of this run, or of the next if this one is killed."""
    earlier = layout.value_of(layout.news_file(review), _News) or _News()
    news = _News([*earlier.lines, *lines], list(dict.fromkeys([*earlier.warnings, *warnings])))
    write_whole(layout.news_file(review), msgspec.json.encode(news))


def news_lines(reviews: Collection[str], directory: Path = Path(), *, warnings: bool = True) -> Iterator[str]:
    """The versions that have not been announced yet, which includes those of a run that was killed.

    With them goes what is new in each file, unless the run prints all its `warnings` anyway.
    """
    yield from departure_lines(reviews, directory)
    for review in reviews:
        marker = WORK / review / "announced"
        known, latest = layout.value_of(marker, int) or 0, latest_number(HISTORY / review)
        fresh = [version for version in noted_versions(review) if known < version.version <= latest]
        for version in fresh:
            yield f"{review}, version {version.version}: {version.summary}"
            yield from (f"  {line}" for line in version.digest)
        if fresh:
            write_whole(marker, str(fresh[-1].version).encode())
        if news := layout.value_of(layout.news_file(review), _News):
            yield from news.lines
            yield from (f"{review}: warning: {line}" for line in news.warnings if warnings)
            layout.news_file(review).unlink()


def departure_lines(reviews: Collection[str], directory: Path) -> Iterator[str]:
    for folder in sorted(WORK.glob("*/")):
        review = folder.name
        if review in reviews:
            (folder / "gone").unlink(missing_ok=True)
        elif not (folder / "gone").exists() and (reason := gone(review)):
            yield f"{review} is no longer updated: {reason}"
            successor = layout.text_of(layout.removed_file(review))
            if successor is not None and latest_number(HISTORY / review):
                yield (
                    "  If it was renamed, carry its history along: "
                    f"hetflow history {review} --move-to {successor or 'NEW_NAME'}{directory_flag(directory)}"
                )
            (folder / "gone").touch()


def not_yet_told(review: str, subject: str, warnings: Iterable[str]) -> list[str]:
    """For a quiet run, which tells of a damaged or outdated file once."""
    marker, lines = WORK / review / f"announced-{subject}", list(warnings)
    if lines != (told := layout.value_of(marker, list[str]) or []):
        write_whole(marker, msgspec.json.encode(lines))
    return [line for line in lines if line not in told]
