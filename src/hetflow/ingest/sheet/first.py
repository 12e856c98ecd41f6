"""The first reading of a file, which is all guesses but for what the user sets."""

from msgspec import structs

from hetflow.ingest.left_out import with_left_out
from hetflow.ingest.sheet.apply.review import drafted, with_studies
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.ignoring import is_ignored, without_ignored
from hetflow.ingest.sheet.proposing import propose
from hetflow.ingest.sheet.sorting.analyses import with_analyses
from hetflow.ingest.table import Table
from hetflow.ingest.trial_arms import arms_of_trials
from hetflow.model.options import ReadOptions
from hetflow.model.reading import Reading
from hetflow.model.refusal import Question, Refusal
from hetflow.model.review import Review


def first_reading(
    tables: list[Table], options: ReadOptions, review_id: str, title: str
) -> tuple[Reading, Review]:
    """Guess the whole reading, down to the kinds of data and which rows are one study, and build its review."""
    reading = propose(without_ignored(tables, options), options)
    if isinstance(reading, Question):
        raise Refusal.asking(reading)
    sheets = [Sheet(tables[one.table], one) for one in reading.sheets if not is_ignored(one, options.ignore)]
    sheets = with_analyses(sheets, reading.title or title, joined=reading.joined)
    draft = drafted(sheets, reading, review_id, title)
    reading = structs.replace(
        reading, sheets=tuple(sheet.reading for sheet in sheets), same_study=arms_of_trials(draft.analyses)
    )
    return reading, with_left_out(with_studies(draft, reading.same_study), reading.leave_out)
