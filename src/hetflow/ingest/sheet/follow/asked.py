"""Apply the user's `ignore` to what a kept reading reads, and check that `also_read` names something."""

from collections.abc import Collection, Iterator, Sequence

from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.follow.locating import Workbook
from hetflow.ingest.sheet.follow.pinning import centres_of
from hetflow.ingest.sheet.follow.tracked import Tracked
from hetflow.ingest.sheet.follow.unread import new_part, rests_of
from hetflow.ingest.sheet.grid import Column, grid_of
from hetflow.ingest.sheet.ignoring import columns_named, is_ignored, is_named
from hetflow.ingest.table import Table
from hetflow.model.notice import Notice, phrase
from hetflow.model.options import ReadOptions
from hetflow.model.recipe import UnreadSeen


def to_give_up(
    book: Workbook,
    tracked: Sequence[Tracked],
    known: Sequence[UnreadSeen],
    was: ReadOptions,
    now: ReadOptions,
) -> list[str]:
    """The names just added to `ignore` that take out something which is read.

    One that answers a warning means only what was warned of, and not an old sheet or outcome of that name.
    """
    added = [name for name in now.ignore if not is_named(name, was.ignore)]
    if not added:
        return []
    rests = rests_of(book.tables, book.runs, [one.reading for one in tracked])
    waiting = [rest.name for rest in rests if new_part(rest, known)]
    return [
        name
        for name in added
        if not is_named(name, waiting)
        and not any(_has_new_column(name, one, tracked, book) for one in tracked)
    ]


def _has_new_column(name: str, one: Tracked, every: Sequence[Tracked], book: Workbook) -> bool:
    reading = one.reading
    known = (other.known for other in every if other.reading.table == reading.table)
    grid = grid_of(book.tables[reading.table], reading.header_rows, reading.names, reading.span)
    return any(
        any(grid.at(letter).cells) for letter in columns_named(reading.names, [name]).difference(*known)
    )


def without_given_up(
    tracked: Sequence[Tracked], given_up: Collection[str], was: ReadOptions, now: ReadOptions
) -> list[Tracked]:
    """The tables less those, and the outcomes, that are given up. A column that is no longer ignored is new again."""
    kept = [one for one in tracked if not is_ignored(one.reading, given_up)]
    for one in kept:
        names, dropped = one.reading.names, columns_named(one.reading.names, given_up)
        one.known -= columns_named(names, was.ignore) - columns_named(names, now.ignore)
        one.change(blocks=tuple(block for block in one.reading.blocks if not centres_of(block) <= dropped))
    return kept


def hold_back_ignored_rows(
    tracked: Tracked, table: Table, names: Collection[str], given_up: Collection[str]
) -> None:
    """Set aside the rows of each outcome or arm that `ignore` names, if it is new or given up."""
    if not names:
        return
    sheet, rows = Sheet(table, tracked.reading), set()
    for column in _naming_rows(sheet):
        for name in names:
            own = {sheet.grid.rows[row] for row in sheet.rows if is_named(column.cells[row], [name])}
            rows |= own if name in given_up or own.isdisjoint(tracked.old_rows) else set()
    tracked.hold_back(sorted(rows), "ignored")


def _naming_rows(sheet: Sheet) -> list[Column]:
    return [column for role in ("analysis", "arm") for column in sheet.roles.columns.get(role, ())]


def is_no_longer_ignored(unread: UnreadSeen, was: ReadOptions, options: ReadOptions) -> bool:
    name = unread.title or unread.sheet
    return is_named(name, was.ignore) and not is_named(name, options.ignore)


def unmet(options: ReadOptions, sheets: Sequence[Sheet]) -> Iterator[Notice]:
    """Warn of a name in `also_read` that stands for nothing in the file."""
    for name in options.also_read:
        if not any(
            is_ignored(sheet.reading, [name])
            or columns_named(sheet.reading.names, [name])
            or any(block.also_read == name for block in sheet.reading.blocks)
            or any(is_named(name, set(column.cells)) for column in _naming_rows(sheet))
            for sheet in sheets
        ):
            text = phrase('`also_read` names "{}", but no sheet, table, column or arm is so called.', name)
            yield Notice("setting-unused", text)
