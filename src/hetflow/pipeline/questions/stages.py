"""Reading and preparing, as every caller does them. What only a doubt needs is imported only then."""

from dataclasses import replace
from typing import TYPE_CHECKING

from hetflow.model import Refusal, Review
from hetflow.model.notice import Fix
from hetflow.model.options import Options
from hetflow.model.recipe import Recipe

if TYPE_CHECKING:
    from hetflow.analysis.effects.prepared import PreparedReview
    from hetflow.ingest.read import Opened, Read


def read(source: "Opened", options: Options, recipe: Recipe | None = None) -> "Read":
    """Read the source, with only those other readings that work."""
    found = read_or_ask(source, options, recipe)
    if not found.review.alternatives:
        return found
    return replace(found, review=replace(found.review, alternatives=other_readings_of(source, found)))


def read_or_ask(source: "Opened", options: Options, recipe: Recipe | None = None) -> "Read":
    """Read the source, or raise a question with only those answers that work."""
    from hetflow.ingest.read import read_review

    try:
        return read_review(source, options.reading, recipe)
    except Refusal as refusal:
        if not refusal.question:
            raise
        from hetflow.pipeline.questions import trying, vetting

        raise vetting.vetted(refusal.question, trying.on_source(source, options, recipe)) from None


def other_readings_of(source: "Opened", found: "Read") -> tuple[Fix, ...]:
    from hetflow.pipeline.questions import trying, vetting

    # The ingest stage is not told the settings of the analysis, and every caller is to give the same results.
    return vetting.other_readings(
        found.review.alternatives, trying.on_source(source, Options(reading=found.options))
    )


def prepared(review: Review, options: Options) -> "PreparedReview":
    from hetflow.analysis.prepare import prepare

    try:
        return prepare(review, options.analysis)
    except Refusal as refusal:
        if not refusal.question:
            raise
        from hetflow.pipeline.questions import trying, vetting

        raise vetting.vetted(refusal.question, trying.on_review(review, options)) from None
