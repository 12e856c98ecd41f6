"""Which rows of a sheet are pooled together. Its doubts make one question."""

from itertools import product

from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.asking import ask
from hetflow.ingest.sheet.sorting.comparisons import check_comparisons
from hetflow.ingest.sheet.sorting.flagged import with_flags
from hetflow.ingest.sheet.sorting.hidden_arms import check_single_groups
from hetflow.ingest.sheet.sorting.outcomes import with_outcomes
from hetflow.model import Refusal
from hetflow.model.notice import Fix, series
from hetflow.model.options import ReadOptions
from hetflow.model.reading import SheetReading
from hetflow.model.refusal import Question


def with_grouping(sheet: Sheet, options: ReadOptions) -> SheetReading:
    check_single_groups(sheet, options)
    questions = []
    for step in (_with_analyses, with_flags):
        try:
            sheet = sheet.relabelled(step(sheet, options))
        except Refusal as refusal:
            if refusal.question is None:
                raise
            questions.append(refusal.question)
    if questions:
        raise _together(questions)
    return sheet.reading


def _with_analyses(sheet: Sheet, options: ReadOptions) -> SheetReading:
    sheet = sheet.relabelled(with_outcomes(sheet, options))
    check_comparisons(sheet, options)
    return sheet.reading


def _together(questions: list[Question]) -> Refusal:
    ranked = sorted(
        product(*(enumerate(q.answers) for q in questions)), key=lambda picks: sum(i for i, _ in picks)
    )
    answers = (
        Fix(
            series((one.said for _, one in picks), "; "),
            tuple(item for _, one in picks for item in one.changes),
        )
        for picks in ranked
    )
    return ask(series((question.wording for question in questions), " "), answers)
