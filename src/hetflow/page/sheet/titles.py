"""Tables one under another, named by their titles so that the settings follow when rows are added."""

from msgspec import structs

from hetflow.ingest.sheet.finding.stacked import UNDER, titled_parts
from hetflow.ingest.sheet.grid import row_span
from hetflow.ingest.table import Table
from hetflow.model.options import ReadOptions, TableOptions


def by_title(part: TableOptions, table: Table) -> TableOptions:
    """Itself, unless its header and rows are just those under a title."""
    if part.rows and part.header_rows:
        header, rows = row_span(part.header_rows, "", table), row_span(part.rows, "", table)
        for title, one in titled_parts(table, ReadOptions(columns=part.columns)).items():
            if ((one.header.rows[0], one.header.rows[-1]), (one.rows.start + 1, one.rows.stop)) == (
                header,
                rows,
            ):
                return structs.replace(part, rows=UNDER + title, header_rows=None)
    return part


def title_over(table: Table, part: TableOptions, row: int) -> str | None:
    """`row` is as a spreadsheet numbers it, and may be that of the title or the header."""
    found = titled_parts(table, ReadOptions(columns=part.columns))
    return next((title for title, one in found.items() if row <= one.rows.stop), None)


def is_fixed(part: TableOptions) -> bool:
    return bool(part.rows and not part.rows.startswith(UNDER))
