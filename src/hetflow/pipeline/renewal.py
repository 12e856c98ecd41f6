"""Bring history/REVIEW/reading.yaml up to date, once a review's results are known."""

import msgspec
from msgspec import structs

from hetflow.files import write_whole
from hetflow.history.recipes import as_yaml, recipe_in
from hetflow.model.notice import Notice, subjects_of, unannounced
from hetflow.model.recipe import Recipe, with_seen
from hetflow.model.refusal import Refusal
from hetflow.model.results import Results
from hetflow.pipeline import layout
from hetflow.pipeline.jobs import Job
from hetflow.pipeline.layout import WORK
from hetflow.pipeline.news import add_news
from hetflow.pipeline.recipes import settled_in, with_scales


class Handover(msgspec.Struct, frozen=True):
    """What the ingest stage tells the record stage of the reading."""

    run: str
    """Differs each time that the file is read."""
    recipe: Recipe
    is_first: bool
    """Whether it was guessed just now, so that nothing in the file is new to it."""
    is_restated: bool
    """Whether it was made afresh or edited, so that the same file may give other results."""
    news: tuple[str, ...] = ()


class _Problems(msgspec.Struct):
    """Of the effects stage's file, just these."""

    problems: tuple[Notice, ...]


def renewed(job: Job, handover: Handover, results: Results) -> Recipe:
    """The Recipe with what the results settle. What is new in the file is put down to be announced."""
    prepared = msgspec.json.decode((WORK / job.review / "effects.json").read_bytes(), type=_Problems)
    subjects, told = subjects_of(prepared.problems), handover.recipe.seen.announced
    if layout.text_of(marker := layout.renewed_file(job.review)) == handover.run:
        told = subjects  # This stage is running again by itself.
        handover = structs.replace(handover, news=())
    fresh = [] if handover.is_first else [one.message for one in unannounced(prepared.problems, told)]
    if handover.news or fresh:
        add_news(job.review, handover.news, fresh)

    write_whole(marker, handover.run.encode())
    recipe = with_scales(handover.recipe, settled_in(results), job.options.analysis)
    return with_seen(recipe, announced=subjects)


def keep(review: str, recipe: Recipe) -> None:
    """Write it unless the file already says the same, so that a person's comments last as long as they can."""
    path = layout.reading_file(review)
    try:
        unchanged = recipe_in(path) == recipe
    except Refusal:
        unchanged = False
    if not unchanged:
        write_whole(path, as_yaml(recipe))
