"""The stages in one process, with nothing stored: what `hetflow analyse` and the Python functions call."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec import structs

from hetflow.config.sources import slug, stem
from hetflow.files import write_whole
from hetflow.ingest.source import load
from hetflow.ingest.urls import file_name, is_url
from hetflow.ingest.web.lfs import without_pointers
from hetflow.messages import in_file
from hetflow.model import Refusal, Review
from hetflow.model.changes import Timeline
from hetflow.model.options import Options, ReportOptions
from hetflow.model.results import Results

if TYPE_CHECKING:
    from pandas import DataFrame

    from hetflow.ingest.read import Opened, Read

KINDS = {".html": "html", ".htm": "html", ".pdf": "pdf", ".docx": "docx"}


def open_source(source: "str | os.PathLike[str] | DataFrame", options: Options) -> "Opened":
    from hetflow.ingest.read import open_files, open_frame

    if not isinstance(source, str | os.PathLike):
        return open_frame(source, "review", "review")
    location = os.fspath(source)
    return open_files(files_at(location, options), slug(stem(location)), stem(location), options.reading)


def files_at(location: str, options: Options) -> dict[str, bytes]:
    if not is_url(location):
        return without_pointers(load(Path(location)))
    from hetflow.ingest.download import download

    return {file_name(location): download(location, options.download).data or b""}


def read_source(source: "str | os.PathLike[str] | DataFrame", options: Options) -> Review:
    return _read(source, options)[1].review


def _read(source: "str | os.PathLike[str] | DataFrame", options: Options) -> "tuple[Opened, Read]":
    from hetflow.pipeline.questions.stages import read

    recipe = None
    if options.reading.reading:
        from hetflow.pipeline.recipes import to_follow, with_encoding

        recipe = to_follow(options.reading, None)
        options = structs.replace(options, reading=with_encoding(options.reading, recipe))
    opened = open_source(source, options)
    return opened, read(opened, options, recipe)


def analyse_review(review: Review, options: Options) -> Results:
    from hetflow.analysis.results import estimate
    from hetflow.pipeline.questions.stages import prepared

    return estimate(prepared(review, options))


def analyse_source(file: str, options: Options, save_reading: Path | None = None) -> Results:
    """Read and analyse, with the file's name in any refusal."""
    try:
        opened, found = _read(file, options)
        results = analyse_review(found.review, options)
    except Refusal as refusal:
        raise refusal.reworded(in_file(file, refusal.wording)) from None
    if save_reading:
        from hetflow.pipeline.recipes import recipe_to_save, save

        save(recipe_to_save(opened, found, results, options), save_reading)
    return results


def save_report(
    results: Results,
    path: Path,
    options: ReportOptions,
    templates: Path | None = None,
    timeline: Timeline | None = None,
) -> list[str]:
    """Write the report, and return any warnings about it."""
    from hetflow.report.render import write_report

    if not (kind := KINDS.get(path.suffix.lower())):
        raise Refusal(f"{path}: a report's name must end in .html, .pdf or .docx.")
    written = write_report(results, kind, options, templates, timeline)
    write_whole(path, written.data)
    return written.notes
