"""A question about some of a review's analyses, whose answer must not overrule what the others show."""

from hetflow.analysis.effects.choices import choose_settings, file_settings
from hetflow.model import Refusal, Review, Stated
from hetflow.model.notice import Change, Fix
from hetflow.model.options import AnalysisOptions
from hetflow.model.refusal import Question


def narrowed(refusal: Refusal, review: Review, options: AnalysisOptions) -> Refusal:
    """Its answers name the analyses in doubt, where another analysis has a scale of its own."""
    doubted, settled = [], False
    for analysis in review.analyses:
        try:
            variants = choose_settings(analysis, file_settings(analysis, Stated()), options, [])
            settled |= any(one.log_scale is not None for one in variants)
        except Refusal:
            doubted.append(review.key_of(analysis))
    if not (refusal.question and settled and doubted):
        return refusal
    answers = (
        Fix(
            one.said,
            tuple(
                Change(("analyses", name, *item.key), item.value) for name in doubted for item in one.changes
            ),
        )
        for one in refusal.question.answers
    )
    return Refusal(refusal.wording, Question(refusal.question.wording, tuple(answers)))
