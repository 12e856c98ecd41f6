"""The outcomes that a table's new columns may hold."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from msgspec import structs

from hetflow.ingest.fields import CENTRES, stem
from hetflow.ingest.revman import distinct
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.follow.pinning import (
    centres_of,
    columns_of,
    guess,
    with_labels,
    without_flags,
    without_numbers,
)
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.sheet.ignoring import blanked
from hetflow.ingest.sheet.sets.stems import is_about_people
from hetflow.ingest.table import index_of
from hetflow.model.options import ReadOptions
from hetflow.model.reading import Block, SheetReading
from hetflow.model.refusal import Refusal


class NewOutcome(NamedTuple):
    block: Block
    is_sure: bool


def outcomes_in(
    letters: set[str], sheet: Sheet, old: Sequence[Block], guessed: SheetReading | None, options: ReadOptions
) -> list[NewOutcome]:
    """Those in these columns, each with a name. `old` are the outcomes that are read, and `guessed` a fresh reading."""
    if not letters:
        return []
    columns = [sheet.grid.at(letter) for letter in sorted(letters, key=index_of)]
    found = _in_fresh_reading(letters, old, guessed) or _copies(columns, old, sheet.grid)
    found = found or _by_themselves(letters, sheet, old, options) or _further_arms(columns, old)
    taken, named = {block.name for block in old}, []
    for block, is_sure in found:
        own = [sheet.grid.at(one.column) for one in block.numbers if one.column in letters]
        first = next((column for column in own if column.letter in centres_of(block)), own[0])
        name = (
            block.name
            or common_start([column.name for column in own])
            or first.name
            or f"Column {first.letter}"
        )
        taken.add(name := distinct(name, taken))
        named.append(
            NewOutcome(structs.replace(block, name=name, analyses=(), alternatives=(), also_read=""), is_sure)
        )
    return named


def _in_fresh_reading(
    letters: set[str], old: Sequence[Block], guessed: SheetReading | None
) -> list[NewOutcome]:
    """They are sure where that reading has the old outcomes too, as they are."""
    blocks = guessed.blocks if guessed else ()
    beside = all(columns_of(block) in map(columns_of, blocks) for block in old)
    centres = {letter for block in old for letter in centres_of(block)}
    # Person-time beside the old events gives a rate. Anything else that takes in old results is no outcome of its own.
    own = (
        b for b in blocks if centres_of(b) <= letters or (centres_of(b) & letters and not _has_two_arms(b))
    )
    return [NewOutcome(block, beside and centres.isdisjoint(centres_of(block))) for block in own]


def _copies(columns: Sequence[Column], old: Sequence[Block], grid: Grid) -> list[NewOutcome]:
    """Columns that are named as an old outcome's are, after some words of their own, and in the same order."""
    for block in old:
        letters = sorted({one.column for one in block.numbers}, key=index_of)
        for at in range(len(columns) - len(letters) + 1):
            pairs = dict(zip(letters, columns[at:], strict=False))
            starts = {new.name.removesuffix(grid.at(letter).name) for letter, new in pairs.items()}
            if len(starts) == 1 and all(
                new.name.endswith(grid.at(letter).name) for letter, new in pairs.items()
            ):
                name = starts.pop().strip(" _-:.")
                numbers = tuple(
                    structs.replace(one, column=pairs[one.column].letter) for one in block.numbers
                )
                plain = bool(name) and not any(
                    new.parts.time or is_about_people(new) for new in pairs.values()
                )
                copy = Block(numbers, name, measure=block.measure, log_scale=block.log_scale)
                rest = [*columns[:at], *columns[at + len(letters) :]]
                return [NewOutcome(copy, plain and _has_two_arms(block)), *_copies(rest, old, grid)]
    return []


def _by_themselves(
    letters: set[str], sheet: Sheet, old: Sequence[Block], options: ReadOptions
) -> list[NewOutcome]:
    """What a guess makes of the table with no other numbers than these and the sample sizes."""
    reading, grid = sheet.reading, sheet.grid
    shown = letters | {one.column for one in reading.labels + reading.bias}
    shown |= {one.column for one in reading.filter + reading.reverse_rows}
    shown |= {one.column for block in old for one in block.numbers if stem(one.role) == "n" and not one.piece}
    hidden = {column.letter for column in grid.columns if column.letter not in shown}
    table = blanked(grid.table, hidden, range(grid.header + 1, len(grid.table.rows)))
    alone = guess(table, reading, without_flags(reading, with_labels(reading, without_numbers(options))))
    blocks = () if isinstance(alone, Refusal) else (one for one in alone.blocks if centres_of(one) <= letters)
    # One group whose columns name an arm is a further arm of another outcome.
    whole = (
        b for b in blocks if _has_two_arms(b) or not any(grid.at(one).parts.arm for one in centres_of(b))
    )
    return [NewOutcome(block, False) for block in whole]


def _further_arms(columns: Sequence[Column], old: Sequence[Block]) -> list[NewOutcome]:
    """One more arm, set against the control of the outcome that it stands next to."""
    at = index_of(columns[0].letter)
    nearest = min(old, key=lambda block: min(abs(index_of(one.column) - at + 0.5) for one in block.numbers))
    statistics = {"n" if column.statistic == "total" else column.statistic: column for column in columns}
    treated = {stem(one.role) for one in nearest.numbers if one.role.endswith("_t") and not one.piece}
    if (
        len(statistics) != len(columns)
        or statistics.keys() != treated
        or not all(c.parts.arm for c in columns)
    ):
        return []
    numbers = (
        structs.replace(one, column=statistics[stem(one.role)].letter) if one.role.endswith("_t") else one
        for one in nearest.numbers
        if one.role != stem(one.role)
    )
    return [NewOutcome(Block(tuple(numbers)), False)]


def _has_two_arms(block: Block) -> bool:
    return any(one.role.endswith("_c") and stem(one.role) in CENTRES for one in block.numbers)


def common_start(names: Sequence[str]) -> str:
    """The whole words with which all the names begin."""
    pieces = zip(*(re.split(r"([\W_]+)", name)[:-1] for name in names), strict=False)
    shared = takewhile(lambda alike: len(set(alike)) == 1, pieces) if len(set(names)) > 1 else ()
    return re.sub(r"[\W_]+$", "", "".join(alike[0] for alike in shared))
