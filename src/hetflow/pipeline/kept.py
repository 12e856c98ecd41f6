"""Read a review's source as its history says."""

import time

from hetflow.history.recipes import BadRecipe
from hetflow.history.store import HISTORY, usable
from hetflow.ingest.keys import with_names_tied
from hetflow.ingest.read import afresh, open_files, recipe_for
from hetflow.model.options import Options
from hetflow.model.recipe import Recipe, Seen, edit_code, with_seen
from hetflow.model.refusal import Refusal
from hetflow.model.review import Review
from hetflow.pipeline import layout
from hetflow.pipeline.access import default_title, versions
from hetflow.pipeline.jobs import Job
from hetflow.pipeline.questions.stages import read
from hetflow.pipeline.recipes import differences, load, to_follow, with_encoding
from hetflow.pipeline.renewal import Handover


def kept_recipe(review: str, encoding: str | None = None) -> Recipe | None:
    """The one in the history; or else that of its last version, which is worked out if it stored none."""
    if (path := layout.reading_file(review)).exists():
        return load(path)
    last = next(reversed(usable(versions(HISTORY / review))), None)
    if last is None:
        return None
    from hetflow.pipeline.redo import recipe_of_version

    try:
        return recipe_of_version(last, encoding)
    except Refusal:
        return None


def read_and_kept(job: Job, files: dict[str, bytes]) -> tuple[Review, Handover]:
    """Read the files as the review's history says, or afresh if the job asks for that."""
    options = job.options.reading
    try:
        kept = kept_recipe(job.review, options.encoding)
    except BadRecipe:
        if not job.reread:
            raise
        kept = None
    start = to_follow(options, kept and with_seen(kept, file="") if job.reread else kept)
    source = open_files(
        files, job.review, default_title(job.review, job.location), with_encoding(options, start)
    )
    if start and job.reread and not options.reading:
        options, start = afresh(source, options, start)
    found = read(source, Options(reading=options), start)
    review, names = with_names_tied(found.review, job.named, start.seen if start else Seen())
    recipe = with_seen(recipe_for(source, found), names=names, is_restated=False)
    news: list[str] = []
    if kept and start and job.reread:
        recipe = with_seen(recipe, settings=start.seen.settings or recipe.seen.settings)
        lines = [f"  {line}" for line in differences(kept, recipe)]
        news = [f"{job.review} was read afresh{':' if lines else ', with no difference.'}", *lines]
    edited = start is not None and (
        start.seen.is_fresh_from_file
        or start.seen.is_restated
        or start.seen.unedited != edit_code(start)
        or {tie.written for tie in start.seen.settings} != {tie.written for tie in recipe.seen.settings}
    )
    return review, Handover(
        str(time.time_ns()), recipe, found.followed is None, job.reread or edited, tuple(news)
    )
