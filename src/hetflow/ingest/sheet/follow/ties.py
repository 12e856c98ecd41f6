"""Keep the user's reading keys tied to the sheets, columns and values that they were written for."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain

from msgspec import structs

from hetflow.ingest.sheet.cells.spreads import with_spread_settings
from hetflow.ingest.sheet.finding.listed import each_table
from hetflow.ingest.sheet.finding.stacked import UNDER
from hetflow.ingest.sheet.follow.locating import Found
from hetflow.ingest.sheet.follow.runs import title_over
from hetflow.ingest.sheet.follow.tracked import Tracked
from hetflow.ingest.sheet.grid import position_named, reference_of, span_text
from hetflow.ingest.table import Table, letter_of
from hetflow.model.notice import Change
from hetflow.model.options import ReadOptions, changes_of, read_options
from hetflow.model.recipe import Tie

_NO_PART = ("title", "encoding", "reading")


def written_in(options: ReadOptions) -> list[Change]:
    """The keys that are part of a Recipe."""
    return [change for change in changes_of(options) if change.key[0] not in _NO_PART]


def options_now(ties: Iterable[Tie]) -> ReadOptions:
    """The settings, in the names that the sheet now has."""
    return read_options(change for tie in ties for change in meaning(tie))


def meaning(tie: Tie) -> tuple[Change, ...]:
    return (tie.written,) if tie.now is None else tie.now


def retie(tie: Tie, now: Iterable[Change]) -> Tie:
    changes = tuple(now)
    return structs.replace(tie, now=None if changes == (tie.written,) else changes)


def tied(written: Sequence[Change], before: Sequence[Tie]) -> list[Tie]:
    """Keys that are written as before keep their meaning. Those of a saved reading stay, unless the user sets them."""
    known = {tie.written: tie for tie in before}
    moved = {tie.written.key: tie.now[0].key for tie in before if tie.now}
    own = []
    for change in written:
        tie = known.get(change) or retie(
            Tie(change), [Change(moved.get(change.key, change.key), change.value)]
        )
        own.append(structs.replace(tie, from_file=False))
    keys = {change.key for tie in own for change in (tie.written, *meaning(tie))}
    return [tie for tie in before if tie.from_file and keys.isdisjoint(one.key for one in meaning(tie))] + own


def followed(tie: Tie, tracked: Sequence[Tracked], tables: list[Table]) -> Tie:
    """The tie after an edit to the file. Where the tables that it holds for disagree, it stays as it is."""
    changes = []
    for change in meaning(tie):
        concerned = (one for one in tracked if change.table in ("", one.reading.item))
        now = {_in_table(change, one, tables[one.reading.table]) for one in concerned} - {None}
        changes.append((now.pop() if len(now) == 1 else None) or change)
    return retie(tie, changes)


def _in_table(change: Change, tracked: Tracked, table: Table) -> Change | None:
    """None where the setting does not speak of this table."""
    found, reading = tracked.found, tracked.reading
    if found is None:
        return None
    key, value = change.own_key[0], change.value
    if key in ("ignore", "also_read") and not re.fullmatch("(column )?[A-Z]{1,3}", value):
        return None
    if key in ("columns", "ignore_flags", "ignore", "also_read"):
        letter, before = _letter_now(value, found), found.recipe.seen.columns
        if letter:
            return Change(change.key, reference_of(letter, reading.names))
        # A letter must not pass to the column that has taken the place of one that is gone.
        old = position_named(value, before)
        return Change(change.key, before[old]) if old is not None and before[old] else None
    if key in ("filter", "reverse_rows"):
        if not (letter := _letter_now(change.key[-1], found)):
            return None
        stated, after = getattr(found.recipe, key), getattr(reading, key)
        pairs = (
            zip(a.values, b.values, strict=True)
            for a, b in zip(stated, after, strict=True)
            if b.column == letter
        )
        return Change(
            (*change.key[:-1], reference_of(letter, reading.names)), dict(chain(*pairs)).get(value, value)
        )
    if key == "control":
        return Change(
            change.key, dict(zip(found.recipe.control, reading.control, strict=True)).get(value, value)
        )
    if key == "sheet" and value.casefold() == (found.recipe.sheet or "").casefold():
        return Change(change.key, value if found.recipe.sheet == reading.sheet else reading.sheet or value)
    if key in ("rows", "header_rows") and not found.is_unchanged:
        return Change(change.key, _rows_now(key, value, found, table))
    return None


def _letter_now(reference: str, found: Found) -> str | None:
    old = position_named(reference, found.recipe.seen.columns)
    return letter_of(found.moved[old]) if old is not None and old in found.moved else None


def _rows_now(key: str, value: str, found: Found, table: Table) -> str:
    if key == "header_rows":
        return span_text(found.header.rows[0], found.header.rows[-1])
    if value.startswith(UNDER):
        title = title_over(table, found.header.rows, found.span)
        return UNDER + title if title and found.recipe.under not in (None, title) else value
    first, last = found.span or (1, len(table.rows))
    end = fixed_end(value)
    return f"{first}-" if end is None else f"{first}-{last if last < len(table.rows) else max(last, end)}"


def fixed_end(rows: str | None) -> int | None:
    """The last row that the setting `rows` gives, if it gives one."""
    found = re.search(r"(\d+) *$", rows or "")
    return int(found[1]) if found and not str(rows).startswith(UNDER) else None


def items_of(options: ReadOptions) -> dict[str, ReadOptions]:
    """The settings for each item of `tables`. Without any, the one item has no name."""
    listed = each_table(options) if options.tables else [("", options)]
    return {name: with_spread_settings(own) for name, own in listed}
