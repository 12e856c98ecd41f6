"""Build the review that a reading describes."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from hetflow.ingest.bias.trials import with_shared_judgements
from hetflow.ingest.fields import CENTRES, stem
from hetflow.ingest.left_out import with_left_out
from hetflow.ingest.sheet.apply.analyses import analyses_of, label_doubts, two_outcomes
from hetflow.ingest.sheet.apply.describing import column_lists, notes_on
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.apply.traits import names_by_role, roles_by_name
from hetflow.ingest.trial_notes import with_missing_ids, with_trial_notes
from hetflow.ingest.trials import with_given_trials, with_trials
from hetflow.model.notice import Fix, Notice, OffPage, Wording, in_sheet, phrase, series
from hetflow.model.reading import Reading, Unread
from hetflow.model.refusal import Refusal
from hetflow.model.review import Analysis, ColumnList, Review
from hetflow.model.settings import Stated

NOT_READ = "sheet-not-read"
_WITH_ARM_ROWS = Stated(multi_arm="combine")


def build(sheets: Sequence[Sheet], reading: Reading, review_id: str, title: str) -> Review:
    """`sheets` are the reading's own tables. `title` serves unless the reading has one."""
    review = with_studies(drafted(sheets, reading, review_id, title), reading.same_study)
    return with_left_out(review, reading.leave_out)


def drafted(sheets: Sequence[Sheet], reading: Reading, review_id: str, title: str) -> Review:
    """The review before it is said which rows are one study."""
    analyses: list[Analysis] = []
    problems = list(reading.warnings)
    notes: list[Wording] = list(reading.notes)
    columns: list[ColumnList] = []
    for sheet in sheets:
        analyses += _analyses(sheet, problems)
        if name := sheet.reading.sheet:
            notes.append(phrase('Sheet "{}": {}', name, series(notes_on(sheet), " ")))
        else:
            notes += notes_on(sheet)
        listed = list(column_lists(sheet))
        columns += listed
        notes += [found.sentence for found in listed]
    for unread in reading.unread:
        if unread.kind in ("unclear", "other columns"):
            problems.append(_not_read(unread))
        else:
            what = "hidden" if unread.kind == "hidden" else "no table of studies"
            notes.append(f'Sheet "{unread.sheet}" is {what}, and was not read.')
    if not analyses:
        listed_first = f" {problems[0].message}" if problems else ""
        raise Refusal(
            f"this sheet has no analysis with numbers in it.{listed_first} Check that it is the right file."
        )
    analyses = joined(analyses) if reading.joined else analyses
    numbered = tuple(replace(analysis, id=str(i)) for i, analysis in enumerate(analyses, 1))
    described = tuple(problems), tuple(notes), tuple(columns), reading.alternatives
    return Review(review_id, reading.title or title, "sheet", numbered, *described)


def with_studies(review: Review, same_study: Iterable[Sequence[str]]) -> Review:
    """Give each row its study: by the column of ids where there is one, and else by its label."""
    by_id = any(study.trial for analysis in review.analyses for study in analysis.studies)
    review = with_given_trials(with_missing_ids(review)) if by_id else with_trials(review, same_study)
    return with_shared_judgements(with_trial_notes(review, by_id=by_id))


def _not_read(unread: Unread) -> Notice:
    why = in_sheet(unread.sheet, unread.question.wording if unread.question else unread.reason)
    text = phrase("{}\nThis sheet is not analysed.", why)
    if unread.kind == "unclear":
        return Notice(NOT_READ, text, fixes=(Fix.setting("begin with it alone", "sheet", str(unread.sheet)),))
    way_out = OffPage(" Give it its own columns under `tables`, or leave it out with `sheet`.")
    return Notice(NOT_READ, phrase("{}{}", text, way_out))


def _analyses(sheet: Sheet, problems: list[Notice]) -> list[Analysis]:
    reading = sheet.reading
    for aside in reading.set_aside:
        if aside.reason == "header":
            text = '{} repeats the header. If a new outcome starts there, add a column "analysis".'
            problems.append(Notice("repeated-header", phrase(text, sheet.grid.table.place(aside.row - 1))))
    analyses: list[Analysis] = []
    for block in reading.blocks:
        base = Analysis(
            "",
            "",
            (),
            settings=_WITH_ARM_ROWS if reading.layout == "arm_per_row" else Stated(),
            labels=reading.arms,
            columns=roles_by_name(reading, block, sheet.grid),
            headers=names_by_role(reading, block),
        )
        analyses += analyses_of(sheet, block, base)
        problems += (*label_doubts(sheet, block), *block.warnings)
    problems += [*two_outcomes(analyses), *reading.warnings]
    return analyses


def joined(analyses: Sequence[Analysis]) -> list[Analysis]:
    """Those of one name and one kind of data as one."""
    found: list[Analysis] = []
    for analysis in analyses:
        at = next((i for i, other in enumerate(found) if _are_one(analysis, other)), None)
        if at is None:
            found.append(analysis)
        else:
            found[at] = replace(found[at], studies=found[at].studies + analysis.studies)
    return found


def _are_one(a: Analysis, b: Analysis) -> bool:
    first, second = (
        {name for study in one.studies for name in study.values if stem(name) in (*CENTRES, "effect")}
        for one in (a, b)
    )
    return (a.name.casefold(), a.settings) == (b.name.casefold(), b.settings) and not first.isdisjoint(second)
