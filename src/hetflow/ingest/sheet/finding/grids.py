"""Find the table that the settings point to, or else the likeliest."""

from collections.abc import Sequence
from dataclasses import replace

from hetflow.ingest.sheet.asking import NotData
from hetflow.ingest.sheet.finding.header import find_header
from hetflow.ingest.sheet.finding.stacked import with_row_numbers
from hetflow.ingest.sheet.grid import Grid, grid_of, row_span
from hetflow.ingest.sheet.header import Header, has_number, header_at
from hetflow.ingest.sheet.names.words import parts
from hetflow.ingest.table import Table
from hetflow.model.options import ReadOptions
from hetflow.model.refusal import Refusal

MOST_HEADER_ROWS = 10


def read_grid(table: Table, options: ReadOptions) -> Grid:
    """The table, or the part of it that `rows` names."""
    options = with_row_numbers(table, options)
    named = {name for names in options.columns.values() for name in names}
    span = row_span(options.rows, "rows", table) if options.rows else None
    header: Header | None
    if options.header_rows:
        first, last = row_span(options.header_rows, "header_rows", table)
        if last - first >= MOST_HEADER_ROWS:
            raise Refusal(
                f'header_rows is "{options.header_rows}", which is too many rows. Give the header\'s own, such as 3-4.'
            )
        header = header_at(table, first, last)
    else:
        header = _header_of(table, named, span) if span else find_header(table, named, range(len(table.rows)))
    if header is None:
        raise NotData("it is empty. Put the table of studies in it, with a header row.")
    grid = grid_of(table, header.rows, header.names, span)
    return replace(grid, units=header.units)


def _header_of(table: Table, named: set[str], span: tuple[int, int]) -> Header | None:
    """The header among these rows; or, if they start with studies, the nearest above them."""
    first, last = span
    own = find_header(table, named, range(first - 1, last))
    if own is None or sum(map(has_number, own.names)) < 2:
        return own
    texts = (
        i for i in reversed(range(first - 1)) if is_names(table.rows[i]) or named.intersection(table.rows[i])
    )
    nearest = next(texts, None)
    return own if nearest is None else find_header(table, named, range(max(nearest - 3, 0), last)[:12])


def is_names(row: Sequence[str]) -> bool:
    """Whether the row could be a header: it names several statistics, and has no number."""
    return (
        not any(map(has_number, row)) and sum(bool(parts(c).statistics) for c in row if 0 < len(c) < 40) > 1
    )
