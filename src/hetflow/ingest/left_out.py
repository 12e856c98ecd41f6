"""The setting `leave_out`: studies that stay in the report by name, and count in no result."""

from collections.abc import Sequence
from dataclasses import replace

from hetflow.ingest.table import tidy
from hetflow.model import Refusal, Review, Study
from hetflow.model.notice import phrase
from hetflow.model.review import BY_CHOICE


def with_left_out(review: Review, names: Sequence[str]) -> Review:
    """A name that fits no study is refused: the study may only have been respelt, and would count again."""
    if not names:
        return review
    if review.format != "sheet":
        raise Refusal(
            "`leave_out` is for your own sheets. Remove the study in RevMan, and remove that setting."
        )
    chosen: set[int] = set()
    for name in names:
        if not (studies := studies_called(name, review)):
            text = (
                '`leave_out` names "{}", but no study is called that. Give its label and year, or remove it.'
            )
            raise Refusal(phrase(text, name))
        chosen.update(map(id, studies))

    def marked(study: Study) -> Study:
        return replace(study, left_out=BY_CHOICE) if id(study) in chosen else study

    return replace(
        review, analyses=tuple(replace(a, studies=tuple(map(marked, a.studies))) for a in review.analyses)
    )


def studies_called(name: str, review: Review) -> list[Study]:
    """The rows with this label and year; or else those of the trial that is so called."""
    wanted, studies = tidy(name).casefold(), [study for one in review.analyses for study in one.studies]
    labelled = [study for study in studies if study.dated_label.casefold() == wanted]
    return labelled or [study for study in studies if study.trial.casefold() == wanted]


def name_to_leave_out(study: Study, review: Review) -> str:
    """Its label and year, unless another trial has those too."""
    namesakes = studies_called(study.dated_label, review)
    return study.dated_label if all(one.trial == study.trial for one in namesakes) else study.trial
