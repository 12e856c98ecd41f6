"""Where a table is, said without row numbers, so that the settings follow when rows are added."""

import re

from msgspec import structs

from hetflow.ingest.sheet.finding.grids import read_grid
from hetflow.ingest.sheet.finding.stacked import UNDER, titled_parts
from hetflow.ingest.sheet.grid import row_span
from hetflow.ingest.table import Table
from hetflow.model.options import ReadOptions, TableOptions


def unfixed(part: TableOptions, table: Table) -> TableOptions:
    """Without those row numbers that a title, or hetflow's own search for the header, would give again."""
    if not part.header_rows:
        return part
    header, titled = row_span(part.header_rows, "", table), titled_parts(table, part.columns)
    if not part.rows:
        found = None if titled else read_grid(table, ReadOptions(columns=part.columns)).header_rows
        return structs.replace(part, header_rows=None) if found and (found[0], found[-1]) == header else part
    place = (*header, *row_span(part.rows, "", table))
    for title, one in titled.items():
        if (one.header.rows[0], one.header.rows[-1], one.rows.start + 1, one.rows.stop) == place:
            return structs.replace(part, rows=UNDER + title, header_rows=None)
    return part


def found_again(part: TableOptions, table: Table, *, alone: bool) -> TableOptions:
    """Under its title; or, if it stands `alone` for the whole sheet, wherever hetflow finds tables."""
    titles = titled_parts(table, part.columns)
    if alone or not titles:
        return structs.replace(part, header_rows=None, rows=None)
    if not is_fixed(part):
        return structs.replace(part, header_rows=None)
    first = int(re.split(r"\D", str(part.rows).strip())[0])
    title = part.name if part.name in titles else title_over(table, part, first)
    return structs.replace(part, header_rows=None, rows=title and UNDER + title)


def title_over(table: Table, part: TableOptions, row: int) -> str | None:
    """`row` is as a spreadsheet numbers it, and may be that of the title or the header."""
    found = titled_parts(table, part.columns)
    return next((title for title, one in found.items() if row <= one.rows.stop), None)


def is_fixed(part: TableOptions) -> bool:
    return bool(part.rows and not part.rows.startswith(UNDER))
