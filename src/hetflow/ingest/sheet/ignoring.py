"""The setting `ignore`: sheets, tables and columns that are no part of the review's results."""

import re
from collections.abc import Collection, Container, Sequence
from contextlib import suppress
from dataclasses import replace

from hetflow.ingest.sheet.finding.grids import read_grid
from hetflow.ingest.table import Table, index_of, letter_of
from hetflow.model.options import ReadOptions
from hetflow.model.reading import SheetReading
from hetflow.model.refusal import Refusal


def is_named(name: str | None, names: Collection[str]) -> bool:
    return name is not None and name.casefold() in map(str.casefold, names)


def begins_with(name: str, words: str) -> bool:
    return bool(re.match(rf"(?i){re.escape(words)}[\W_]", name))


def columns_named(header: Sequence[str], names: Collection[str]) -> set[str]:
    """The letters of the columns that are so called, or else begin so: "Sleep" for "Sleep mean"."""
    found: set[str] = set()
    for name in names:
        whole = [at for at, own in enumerate(header) if is_named(own, [name])]
        whole = whole or [
            at for at in range(len(header)) if name in (letter_of(at), f"column {letter_of(at)}")
        ]
        begun = (at for at, own in enumerate(header) if begins_with(own, name))
        found.update(map(letter_of, whole or begun))
    return found


def blanked(table: Table, letters: Collection[str], rows: Container[int]) -> Table:
    """The table with nothing in these columns of these rows."""
    gone = set(map(index_of, letters))
    if not gone:
        return table
    cells = (
        ["" if at in gone else cell for at, cell in enumerate(row)] if index in rows else row
        for index, row in enumerate(table.rows)
    )
    return replace(table, rows=list(cells))


def without_ignored(tables: list[Table], options: ReadOptions) -> list[Table]:
    """The tables as a guess is to see them."""
    if not options.ignore:
        return tables
    found = []
    for table in tables:
        if is_named(table.name, options.ignore):
            table = replace(table, rows=[], lengths=())
        with suppress(Refusal):
            grid = read_grid(table, ReadOptions(header_rows=options.header_rows))
            table = blanked(
                table, columns_named(grid.names, options.ignore), range(grid.header + 1, len(table.rows))
            )
        found.append(table)
    return found


def is_ignored(sheet: SheetReading, names: Collection[str]) -> bool:
    return is_named(sheet.sheet, names) or bool(sheet.span and is_named(sheet.title, names))
