"""Give a kept reading the notes and warnings that a fresh one would have, without letting the guess change it."""

from collections.abc import Iterable

from msgspec import structs

from hetflow.ingest.sheet.follow.pinning import (
    centres_of,
    columns_of,
    guess,
    with_labels,
    with_numbers,
    without_flags,
)
from hetflow.ingest.sheet.follow.tracked import Tracked, with_name_replaced
from hetflow.ingest.sheet.ignoring import without_ignored
from hetflow.ingest.sheet.proposing import propose
from hetflow.ingest.table import Table
from hetflow.model.notice import Fix, Notice, in_sheet, phrase
from hetflow.model.options import ReadOptions, TableOptions
from hetflow.model.reading import Block, ColumnRole, Reading, SheetReading
from hetflow.model.refusal import Question, Refusal

KEPT = "reading-kept"
_OF_A_TABLE = TableOptions.__struct_fields__


def guessed_whole(tables: list[Table], options: ReadOptions) -> Reading | None:
    try:
        reading = propose(without_ignored(tables, options), options)
    except Refusal:
        return None
    return None if isinstance(reading, Question) else reading


def agrees(kept: SheetReading, guessed: SheetReading | None) -> bool:
    return guessed is not None and _outline(kept) == _outline(guessed)


def _outline(reading: SheetReading) -> object:
    labels = {(one.role, one.column) for one in reading.labels + reading.bias}
    control = set(map(str.casefold, reading.control)) if reading.layout == "arm_per_row" else None
    return labels, sorted(map(sorted, map(columns_of, reading.blocks))), control, set(reading.filter)


def with_remarks(
    kept: SheetReading, guessed: SheetReading | None, table: Table, options: ReadOptions, *, by_hand: bool
) -> SheetReading:
    """Take them from a guess that agrees with the reading, holding more and more of it fixed until one does.

    A question that is then still open becomes a warning. What a person has stated `by_hand` is not doubted.
    """
    if guessed and agrees(kept, guessed):
        return _with_those_of(kept, guessed)
    labelled = with_labels(kept, options)
    guessed_numbers = guess(table, kept, labelled)
    if isinstance(guessed_numbers, SheetReading) and agrees(kept, guessed_numbers):
        return _with_those_of(kept, guessed_numbers)
    doubt = None if by_hand or len(kept.blocks) > 1 else _question_in(guessed_numbers)
    remarked = kept
    for block in kept.blocks:
        pinned = with_numbers(kept, block, labelled)
        fixed = guess(table, kept, pinned)
        if question := _question_in(fixed):
            doubt = doubt or question
            fixed = guess(table, kept, without_flags(kept, pinned))
        if isinstance(fixed, SheetReading):
            remarked = _with_those_of(remarked, structs.replace(fixed, notes=(), alternatives=()))
    return structs.replace(
        remarked, warnings=(*remarked.warnings, *([_doubted(kept, doubt)] if doubt else []))
    )


def _question_in(guessed: SheetReading | Refusal) -> Question | None:
    return guessed.question if isinstance(guessed, Refusal) else None


def _doubted(kept: SheetReading, question: Question) -> Notice:
    text = in_sheet(
        kept.sheet, phrase("the table is read as before, but there is a doubt: {}", question.wording)
    )
    fixes = []
    for answer in question.answers[:4]:
        own = (
            change.for_table(kept.item) if kept.item and change.key[0] in _OF_A_TABLE else change
            for change in answer.changes
        )
        fixes.append(Fix(phrase("choose “{}”", answer.said), tuple(own)))
    return Notice(
        KEPT,
        text,
        fixes=tuple(fixes),
        subjects=tuple(sorted({one.key[-1] for one in question.answers[0].changes})),
    )


def _with_those_of(kept: SheetReading, guessed: SheetReading) -> SheetReading:
    evidence = {(one.role, one.column): one for one in guessed.roles}

    def explained(roles: Iterable[ColumnRole]) -> tuple[ColumnRole, ...]:
        twins = ((one, evidence.get((one.role, one.column), one)) for one in roles)
        return tuple(
            structs.replace(one, evidence=twin.evidence, by_user=twin.by_user) for one, twin in twins
        )

    def remarked(block: Block) -> Block:
        twin = next((one for one in guessed.blocks if centres_of(one) & centres_of(block)), None)
        twin = next((one for one in guessed.blocks if columns_of(one) == columns_of(block)), twin)
        if twin is None:
            return block
        own = {"numbers": explained(block.numbers), "spread_types": explained(block.spread_types)}
        return structs.replace(block, warnings=twin.warnings, spreads_as_named=twin.spreads_as_named, **own)

    return structs.replace(
        kept,
        labels=explained(kept.labels),
        blocks=tuple(map(remarked, kept.blocks)),
        notes=guessed.notes,
        warnings=tuple(dict.fromkeys((*kept.warnings, *guessed.warnings))),
        bias_named=guessed.bias_named,
    )


def with_outcomes_renamed(tracked: Tracked, guessed: SheetReading | None) -> None:
    """An outcome that is named for its columns follows their new names."""
    reading, renamed = tracked.reading, tracked.renamed
    if not guessed or reading.item:
        return
    for block in (block for block in reading.blocks if block.name and centres_of(block) <= renamed):
        twin = next((one for one in guessed.blocks if centres_of(one) == centres_of(block)), block)
        if twin.name not in ("", *(one.name for one in tracked.reading.blocks)):
            tracked.reading = with_name_replaced(tracked.reading, block.name, twin.name)
