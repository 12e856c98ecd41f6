"""Take up the new sheets and tables that are to be read, and keep what waits for an answer out of view."""

from collections.abc import Sequence
from dataclasses import replace

from msgspec import structs

from hetflow.ingest.sheet.follow.locating import Workbook
from hetflow.ingest.sheet.follow.tracked import Tracked
from hetflow.ingest.sheet.follow.unread import (
    Rest,
    is_beyond_doubt,
    new_part,
    not_read,
    readings_of,
    rests_of,
)
from hetflow.ingest.sheet.ignoring import blanked, is_named
from hetflow.ingest.table import Table, letter_of
from hetflow.model.notice import Notice, phrase
from hetflow.model.options import ReadOptions
from hetflow.model.reading import HELD_BACK
from hetflow.model.recipe import UnreadSeen
from hetflow.model.refusal import Refusal


def check_rests(
    book: Workbook,
    tracked: list[Tracked],
    known: Sequence[UnreadSeen],
    options: ReadOptions,
    *,
    may_add: bool,
) -> tuple[list[UnreadSeen], list[Rest], list[Notice]]:
    """Add to `tracked` the new sheets and tables that are to be read.

    Returns what is known to be unread, what waits for an answer, and the notices of that.
    """
    unread, waiting, notices, old = [], [], [], list(tracked)
    for rest in rests_of(book.tables, book.runs, [one.reading for one in old]):
        new = None if is_named(rest.name, options.ignore) else new_part(rest, known)
        asked = next((name for name in options.also_read if is_named(rest.name, [name])), "")
        if not (new or asked):
            unread.append(rest.seen)
            continue
        found = readings_of(rest, options)
        if asked and isinstance(found, Refusal):
            text = phrase(
                '`also_read` names "{}", which cannot be read without an item in `tables`: {}',
                asked,
                found.wording,
            )
            raise Refusal(text)
        if not isinstance(found, Refusal) and (
            asked or (may_add and is_beyond_doubt(rest, found, old, options))
        ):
            for one in found:
                blocks = tuple(structs.replace(block, also_read=asked) for block in one.blocks)
                tracked.append(Tracked(structs.replace(one, blocks=blocks, item="")))
        elif new and not is_named(new.name, options.ignore):
            waiting.append(new)
            notices.append(not_read(new, found, options, [one.reading for one in old]))
            if rows := [row for row in rest.rows if row not in new.rows]:
                unread.append(replace(rest, rows=rows).seen)
        else:
            unread.append(rest.seen)
    return unread, waiting, notices


def without_waiting(tables: list[Table], tracked: Sequence[Tracked], waiting: Sequence[Rest]) -> list[Table]:
    """The tables less all that waits for an answer, so that a guess has only what is read to remark on."""
    view = list(tables)
    for one in tracked:
        reading, table = one.reading, view[one.reading.table]
        first, last = reading.span or (reading.header_rows[-1] + 1, len(table.rows))
        table = blanked(table, one.waiting, range(first - 1, last))
        rows = {aside.row - 1 for aside in reading.set_aside if aside.reason in HELD_BACK}
        view[reading.table] = blanked(table, _letters(table) if rows else (), rows)
    for rest in waiting:
        table = view[rest.index]
        view[rest.index] = blanked(
            table, _letters(table), range(len(table.rows)) if rest.kind == "sheet" else set(rest.rows)
        )
    return view


def _letters(table: Table) -> list[str]:
    return list(map(letter_of, range(len(table.rows[0]))))
