"""Sheets or stacked tables that are parts of one table."""

from collections.abc import Sequence

from msgspec import structs

from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.asking import answer
from hetflow.ingest.table import Table
from hetflow.model.options import ReadOptions
from hetflow.model.reading import Reading


def with_joining(tables: Sequence[Table], reading: Reading, options: ReadOptions) -> Reading:
    """Joined if the user says so. Tables of one layout that share no study are offered as one."""
    sheets = reading.sheets
    stacked = len({one.table for one in sheets}) == 1 and all(one.span for one in sheets)
    if options.join_tables or (stacked and len(sheets) > 1 and options.columns.get("analysis") == ("",)):
        return structs.replace(reading, joined=True)
    if options.join_tables is False or len(sheets) < 2 or len({one.names for one in sheets}) > 1:
        return reading
    read = (Sheet(tables[one.table], one) for one in sheets)
    labels = [{sheet.roles.text("study", row) for row in sheet.rows} for sheet in read]
    if len(set.union(*labels)) < 0.9 * sum(map(len, labels)):
        return reading
    offer = answer({"join_tables": "true"}, "pool the rows of all the tables")
    return structs.replace(reading, alternatives=(*reading.alternatives, offer))
