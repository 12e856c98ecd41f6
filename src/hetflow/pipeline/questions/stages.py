"""Reading and preparing, as every caller does them. What only a doubt needs is imported only then."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from hetflow.model import Refusal, Review
from hetflow.model.options import Options
from hetflow.model.refusal import Question

if TYPE_CHECKING:
    from hetflow.analysis.effects.prepared import PreparedReview
    from hetflow.history.store import Version
    from hetflow.ingest.read import Opened

Last = Callable[[], "Version | None"]
"""Finds the last version of the review's history."""


def read(source: "Opened", options: Options, last: Last = lambda: None) -> Review:
    from hetflow.ingest.read import read_review

    try:
        review = read_review(source, options.reading)
    except Refusal as refusal:
        if not refusal.question:
            raise
        from hetflow.pipeline.questions import keeping, trying, vetting

        bench = trying.on_source(source, options)
        asked = vetting.vetted(refusal.question, bench)
        if kept := keeping.last_reading(bench, last()):
            return keeping.read_as_before(source, options, kept, asked)
        raise asked from None
    return _with_alternatives(review, source, options, last) if review.alternatives else review


def _with_alternatives(review: Review, source: "Opened", options: Options, last: Last) -> Review:
    """A sheet that the last version read is not dropped for a doubt."""
    from hetflow.ingest.sheet.building import NOT_READ
    from hetflow.pipeline.questions import keeping, trying, vetting

    # The ingest stage is not told the settings of the analysis, and every caller is to give the same results.
    bench = trying.on_source(source, Options(reading=options.reading))
    doubt = next((one.text for one in review.problems if one.code == NOT_READ), None)
    if doubt and (kept := keeping.last_reading(bench, last(), review.alternatives)):
        asked = vetting.vetted(Question(doubt, review.alternatives), bench)
        return keeping.read_as_before(source, options, kept, asked)
    return replace(review, alternatives=vetting.other_readings(review.alternatives, bench))


def prepared(review: Review, options: Options, last: Last = lambda: None) -> "PreparedReview":
    from hetflow.analysis.prepare import prepare

    if review.kept:
        from hetflow.pipeline.questions.keeping import beneath

        options = beneath(options, review.kept)
    try:
        return prepare(review, options.analysis)
    except Refusal as refusal:
        if not refusal.question:
            raise
        from hetflow.pipeline.questions import keeping, trying, vetting

        asked = vetting.vetted(refusal.question, trying.on_review(review, options))
        if not (kept := keeping.last_analysis(review, options, last())):
            raise asked from None
        review = replace(review, problems=(keeping.warning(asked, kept), *review.problems))
        return prepare(review, keeping.beneath(options, kept).analysis)
