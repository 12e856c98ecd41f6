"""The setting `leave_out`: studies that stay in the report by name, and count in no result."""

from collections.abc import Sequence
from dataclasses import replace

from hetflow.ingest.table import tidy
from hetflow.model import Refusal, Review, Study
from hetflow.model.review import BY_CHOICE


def with_left_out(review: Review, names: Sequence[str]) -> Review:
    """A name that fits no study is refused: the study may only have been respelt, and would count again."""
    if not names:
        return review
    if review.format != "sheet":
        raise Refusal(
            "`leave_out` is for your own sheets. Remove the study in RevMan, and remove that setting."
        )
    wanted = {tidy(name).casefold(): name for name in names}
    known = {study.dated_label.casefold() for analysis in review.analyses for study in analysis.studies}
    for name in (wanted[key] for key in wanted if key not in known):
        raise Refusal(
            f'`leave_out` names "{name}", but no study is called that. Give its label and year, or remove it.'
        )

    def marked(study: Study) -> Study:
        return replace(study, left_out=BY_CHOICE) if study.dated_label.casefold() in wanted else study

    return replace(
        review, analyses=tuple(replace(a, studies=tuple(map(marked, a.studies))) for a in review.analyses)
    )
