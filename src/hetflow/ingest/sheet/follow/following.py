"""Read a file by its Recipe, and bring the Recipe up to date with the file."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from msgspec import structs

from hetflow.ingest.left_out import with_left_out
from hetflow.ingest.sheet.apply.review import drafted, with_studies
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.cells.cell_checks import uncalculated_formulas
from hetflow.ingest.sheet.follow.additions import check_rests, without_waiting
from hetflow.ingest.sheet.follow.arms import new_arms
from hetflow.ingest.sheet.follow.asked import (
    hold_back_ignored_rows,
    is_no_longer_ignored,
    to_give_up,
    unmet,
    without_given_up,
)
from hetflow.ingest.sheet.follow.columns import ColumnCheck
from hetflow.ingest.sheet.follow.conditions import new_values
from hetflow.ingest.sheet.follow.extent import with_spans
from hetflow.ingest.sheet.follow.locating import Found, Lost, Workbook
from hetflow.ingest.sheet.follow.missing import check_tables, without_gone_columns
from hetflow.ingest.sheet.follow.names import left_out_now, same_study_now, with_outcomes_followed
from hetflow.ingest.sheet.follow.pinning import counterpart
from hetflow.ingest.sheet.follow.remarks import agrees, guessed_whole, with_outcomes_renamed, with_remarks
from hetflow.ingest.sheet.follow.resetting import with_settings
from hetflow.ingest.sheet.follow.rows import other_outcomes, with_rows_checked
from hetflow.ingest.sheet.follow.ties import (
    fixed_end,
    followed,
    items_of,
    meaning,
    options_now,
    retie,
    tied,
    written_in,
)
from hetflow.ingest.sheet.follow.tracked import CONDITIONS, Tracked, with_name_replaced
from hetflow.ingest.sheet.follow.writing import recipe_of
from hetflow.ingest.sheet.ignoring import is_named
from hetflow.ingest.sheet.proposing import check_reversed
from hetflow.ingest.sheet.sorting.analyses import with_analyses
from hetflow.ingest.table import Table
from hetflow.ingest.trial_arms import arms_of_trials
from hetflow.model.notice import Change, Notice, in_sheet, phrase
from hetflow.model.options import ReadOptions
from hetflow.model.reading import Reading, SheetReading
from hetflow.model.recipe import Recipe, Tie, UnreadSeen, edit_code
from hetflow.model.refusal import Refusal
from hetflow.model.review import Review


@dataclass(frozen=True)
class Followed:
    reading: Reading
    review: Review
    recipe: Recipe
    options: ReadOptions
    """The user's reading keys, in the names that the file now has."""
    is_as_guessed: bool
    """Whether those keys would give this reading without the Recipe."""


def follow(tables: list[Table], recipe: Recipe, written: ReadOptions, review_id: str, title: str) -> Followed:
    """`written` are the user's reading keys. Raises a Refusal where something that the Recipe needs is gone."""
    book, title = Workbook(tables, recipe), written.title or title
    tracked, lost = _located(book, recipe)
    before = [followed(tie, tracked, tables) for tie in recipe.seen.settings]
    ties = tied(written_in(written), before)
    was, options = options_now(before), options_now(ties)
    edited = recipe.seen.unedited != edit_code(recipe)
    stated = edited or recipe.seen.is_fresh_from_file
    insisted = options_now(tie for tie in ties if stated and not tie.from_file)
    by_hand = edited or recipe.seen.by_hand

    check_tables(lost, options, others=bool(tracked))
    given_up = to_give_up(book, tracked, recipe.seen.unread, was, options)
    tracked = with_settings(tables, tracked, was, options, insisted)
    tracked = _complete(without_given_up(tracked, given_up, was, options), options)
    joined = recipe.join_tables if was.join_tables == options.join_tables else bool(options.join_tables)
    guessed = guessed_whole(tables, options)
    withdrawn = [name for name in was.also_read if not is_named(name, options.also_read)]
    notices = [
        notice
        for one in tracked
        for notice in _checked(one, tracked, tables, guessed, options, given_up, withdrawn, by_hand=by_hand)
    ]
    known = [one for one in recipe.seen.unread if not is_no_longer_ignored(one, was, options)]
    unread, waiting, rest_notices = check_rests(
        book, tracked, known, options, may_add=not (by_hand or joined)
    )
    notices += rest_notices

    view = without_waiting(tables, tracked, waiting)
    if any(one is not other for one, other in zip(view, tables, strict=True)):
        guessed = guessed_whole(view, options)
    sheets = [_sheet_of(one, tables, view, guessed, options, by_hand=by_hand) for one in tracked]
    if recipe.seen.title not in ("", title):
        sheets = [one.relabelled(with_name_replaced(one.reading, recipe.seen.title, title)) for one in sheets]
    sheets = [one if joined == recipe.join_tables else _unlisted(one) for one in sheets]
    sheets = with_analyses(
        [with_outcomes_followed(one, recipe.seen.analyses) for one in sheets], title, joined=joined
    )
    check_reversed(sheets)

    is_as_guessed = guessed is not None and len(guessed.sheets) == len(sheets)
    is_as_guessed = is_as_guessed and all(agrees(one.reading, _twin(one.reading, guessed)) for one in sheets)
    reading = structs.replace(
        guessed if guessed and is_as_guessed else _undescribed(tables, sheets, unread),
        sheets=tuple(one.reading for one in sheets),
        title=written.title,
        encoding=written.encoding or recipe.encoding,
        joined=joined,
        warnings=(*notices, *unmet(options, sheets)),
        leave_out=options.leave_out
        if was.leave_out != options.leave_out or insisted.leave_out
        else recipe.leave_out,
    )
    draft = drafted(sheets, reading, review_id, title)
    suggested = arms_of_trials(draft.analyses)
    reading = structs.replace(
        reading, same_study=same_study_now(recipe.same_study, recipe.seen.same_study, suggested)
    )
    review = with_studies(draft, reading.same_study)
    renamed = {
        name: left_out_now(name, review, recipe.seen.left_out.get(name, "")) for name in reading.leave_out
    }
    reading = structs.replace(reading, leave_out=tuple(dict.fromkeys(chain(*renamed.values()))))
    ties = [_with_studies_renamed(tie, renamed) for tie in ties]

    former = {old: new for one in tracked for old, new in one.formerly.items()}
    review = replace(with_left_out(review, reading.leave_out), former_columns=former)
    seen = structs.replace(
        recipe.seen,
        settings=tuple(ties),
        unread=tuple(unread),
        same_study=suggested,
        by_hand=by_hand,
        is_fresh_from_file=False,
    )
    new = recipe_of(tables, reading, review, seen, tracked)
    return Followed(reading, review, new, options_now(ties), is_as_guessed and not notices)


def settings_now(tables: list[Table], recipe: Recipe, written: ReadOptions) -> list[Tie]:
    """The user's reading keys, tied to what they stand for in the file, as far as that can still be found."""
    try:
        tracked, _ = _located(Workbook(tables, recipe), recipe)
    except Refusal:
        tracked = []
    own = [followed(tie, tracked, tables) for tie in recipe.seen.settings if not tie.from_file]
    return tied(written_in(written), own)


def _located(book: Workbook, recipe: Recipe) -> tuple[list[Tracked], list[Lost]]:
    every = book.find_all()
    found = [one for one in every if isinstance(one, Found)]
    items, slack = items_of(options_now(recipe.seen.settings)), {}
    for one in found:
        if (end := fixed_end(items.get(one.recipe.item, ReadOptions()).rows)) is not None:
            start = int(re.split(r"\D", one.recipe.rows or "1")[0])
            first = max(start, int(one.recipe.header_rows.rpartition("-")[2]) + 1)
            slack[one] = 0 if fixed_end(one.recipe.rows) else max(end - first + 1 - len(one.marks_seen), 0)
    with_spans(book, found, recipe, slack)
    return [Tracked.of(one, book.tables) for one in found], [one for one in every if isinstance(one, Lost)]


def _complete(tracked: list[Tracked], options: ReadOptions) -> list[Tracked]:
    """The tables that have an outcome left, each with every column that it needs."""
    for one in tracked:
        without_gone_columns(one, options, others=len(tracked) > 1)
    if not (tracked := [one for one in tracked if one.reading.blocks]):
        raise Refusal(phrase("the settings leave no table to read. Check `ignore` and `sheet`."))
    return tracked


def _twin(reading: SheetReading, guessed: Reading | None) -> SheetReading | None:
    return counterpart(reading, guessed.sheets if guessed else ())


def _checked(
    one: Tracked,
    every: Sequence[Tracked],
    tables: list[Table],
    guessed: Reading | None,
    options: ReadOptions,
    given_up: Sequence[str],
    withdrawn: Sequence[str],
    *,
    by_hand: bool,
) -> Iterator[Notice]:
    """Check the rows and the columns of a table that was read before."""
    if one.found is None:
        return
    table, own = (
        tables[one.reading.table],
        items_of(options).get(one.reading.item) or structs.replace(options, tables=()),
    )
    try:
        with_rows_checked(one, table, own)
        with_outcomes_renamed(one, _twin(one.reading, guessed))
        hold_back_ignored_rows(one, table, options.ignore, given_up)
        yield from new_arms(one, table, own, withdrawn)
        sheet = Sheet(table, one.reading)
        for key in CONDITIONS:
            yield from new_values(key, one, sheet, options)
        yield from other_outcomes(one, sheet, own)
    except Refusal as refusal:
        raise refusal.reworded(in_sheet(table.name, refusal.wording)) from None
    beside = [other for other in every if other.found and other.found.place == one.found.place]
    yield from ColumnCheck(one, table, own, beside).check(_twin(one.reading, guessed), by_hand=by_hand)


def _sheet_of(
    one: Tracked,
    tables: list[Table],
    view: list[Table],
    guessed: Reading | None,
    options: ReadOptions,
    *,
    by_hand: bool,
) -> Sheet:
    reading, index = one.reading, one.reading.table
    if one.found:
        own = items_of(options).get(reading.item, ReadOptions())
        reading = with_remarks(reading, _twin(reading, guessed), view[index], own, by_hand=by_hand)
    sheet = Sheet(tables[index], reading)
    uncalculated_formulas(sheet)
    return sheet


def _unlisted(sheet: Sheet) -> Sheet:
    """Tables that are joined, or parted again, give their analyses other names."""
    return sheet.with_blocks(structs.replace(block, analyses=()) for block in sheet.reading.blocks)


def _undescribed(tables: list[Table], sheets: Sequence[Sheet], unread: Iterable[UnreadSeen]) -> Reading:
    """What is said of the whole file, where no guess agrees with the reading."""
    read = dict.fromkeys(sheet.grid.table.name for sheet in sheets)
    notes = [note for table in tables if table.name in read for note in table.notes]
    notes += [f'Sheet "{one.sheet}" was not read.' for one in unread if one.sheet not in read]
    return Reading((), notes=tuple(notes))


def _with_studies_renamed(tie: Tie, renamed: Mapping[str, Sequence[str]]) -> Tie:
    if tie.written.key != ("leave_out",):
        return tie
    return retie(
        tie, (Change(one.key, name) for one in meaning(tie) for name in renamed.get(one.value, [one.value]))
    )
